// A few rows as a table: their modes, and then some real columns.

import { isBreathDue } from '../flow/breath.js';
import type { RowBatch } from '../flow/search.js';
import type { Measure } from '../formats/rows/style.js';
import { realTypesOf, type Table } from '../formats/tables/table-writer.js';
import { formOf } from '../math/mode-form.js';
import { roundReal } from '../math/rounding.js';
import { pauser } from '../plan/pauses.js';
import type { Problem } from '../problem/problem.js';
import { columnNamesOf, coordinatesOf } from '../problem/process.js';

/** The rows are asked for when the cells are. */
export function measuredTable(
  problem: Problem,
  measures: Record<string, Measure>,
  find: () => Promise<RowBatch>,
  signal?: AbortSignal,
): Table {
  const [form, coordinates, names] = [formOf(problem), coordinatesOf(problem), Object.keys(measures)];
  async function* cells(): AsyncGenerator<number[]> {
    const [rows, pause] = [await find(), pauser(signal)];
    for (let at = 0; at < rows.length; at += coordinates + 1) {
      const measured = names.map((name) => roundReal(measures[name](rows, at, rows[at + coordinates])));
      yield [...form.columnsOf(rows.subarray(at, at + coordinates)), ...measured];
      if (isBreathDue()) await pause();
    }
  }
  return { columns: [...columnNamesOf(problem, form.columns), ...names], types: realTypesOf(names), cells: cells() };
}
