// The closest rows of all are the best of each shard's best. To rank them exactly and print them again, `merge` needs
// more than the rounded numbers of a shard's file, so its receipt carries the rows and what their frequencies follow from.

import { MIB } from '../../config.js';
import { bytesOf } from '../../disk/files.js';
import { fail } from '../../errors.js';
import type { RowBatch } from '../../flow/search.js';
import { rankingOf } from '../../frequency/rankings.js';
import { SHORTLISTED_BYTES, Shortlist } from '../../frequency/shortlist.js';
import type { Mode } from '../../math/modes.js';
import { sumOf } from '../../math/sum.js';
import { domainBytesOf, memoryOf } from '../../plan/budget.js';
import type { Resources } from '../../plan/job.js';
import type { Variable } from '../../problem/formula/expression.js';
import { type FrequencyTable, frequencyTableOf } from '../../problem/listed/frequency-table.js';
import { type ListedValues, listedValuesOf } from '../../problem/listed/further-columns.js';
import { GivenModes } from '../../problem/listed/given-modes.js';
import { exactTextAt } from '../../problem/listed/written-numbers.js';
import { furtherColumnsOf } from '../../problem/options/formulas.js';
import { defined, type Problem } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';
import { formatBytes, formatCount } from '../../problem/quantities.js';
import { fromRecord } from '../../problem/record.js';
import type { Piece } from './pieces.js';
import { type ByMode, type Cargo, type RankedReceipt, readReceipt } from './receipt.js';

export function cargoOf(problem: Problem, rows: RowBatch): Cargo {
  const [{ table, further }, coordinates] = [problem, coordinatesOf(problem)];
  function valuesOf(variable: Variable): ByMode {
    const [{ numbers, entryOf }, values] = [
      listedValuesOf(problem, variable) as ListedValues,
      {} as Record<string, string>,
    ];
    for (let row = 0; row < rows.length; row += coordinates + 1)
      for (let at = row; at < row + coordinates; at += 2)
        values[`${rows[at]},${rows[at + 1]}`] ??= exactTextAt(numbers, entryOf(rows[at], rows[at + 1]));
    return values;
  }
  return defined({
    rows: Buffer.from(bytesOf(rows)).toString('base64'),
    frequencies: table && valuesOf('omega'),
    further: further && Object.fromEntries(Object.keys(further.tables).map((name) => [name, valuesOf(`${name}_`)])),
  });
}

/** One cargo is held at a time, as there may be many large ones. */
function cargoIn({ path }: Piece): Cargo {
  return (readReceipt(path) as RankedReceipt).cargo as Cargo;
}

/** The part of a user's table that the rows of the shards have: its frequencies, or a further column. */
function tableOf(pieces: readonly Piece[], problem: Problem, column?: string): FrequencyTable {
  const list = new GivenModes(['m', 'n'], true, 'the receipt of shard');
  const modes = new Map<string, Mode>();
  for (const piece of pieces) {
    const { frequencies, further } = cargoIn(piece);
    for (const [name, omega] of Object.entries((column ? further?.[column] : frequencies) ?? {})) {
      if (modes.has(name)) continue;
      const [m, n] = name.split(',').map(Number);
      modes.set(name, [m, n]);
      list.add({ m, n, omega }, piece.receipt.index);
    }
  }
  const inOrder = [...modes.values()];
  return frequencyTableOf(list, (entry) => inOrder[entry], problem);
}

/** The problem of some shards, as far as their rows need it. */
function problemOf(pieces: readonly Piece<RankedReceipt>[]): Problem {
  const { problem: record, box, ranked } = pieces[0].receipt;
  const { coupling } = ranked;
  const recorded = { ...fromRecord(record), box, ...(coupling && { coupling }) };
  const tables = furtherColumnsOf({ coupling }).map((name) => [name, tableOf(pieces, recorded, name)]);
  const problem = { ...recorded, further: { tables: Object.fromEntries(tables), areShared: false } };
  const { dispersion } = problem;
  if (dispersion.type === 'table') return { ...problem, table: tableOf(pieces, problem) };
  const hasDepth = dispersion.type === 'formula' && ranked.depth !== undefined;
  return hasDepth ? { ...problem, dispersion: { ...dispersion, depth: Number(ranked.depth) } } : problem;
}

/** A shard has later units than the one before it, so its number breaks ties as those would. */
export function bestOfShards(pieces: readonly Piece<RankedReceipt>[], resources: Resources): [Problem, RowBatch] {
  const { ranked } = pieces[0].receipt;
  const top = Math.min(ranked.top, sumOf(pieces.map(({ receipt }) => receipt.rows)) || 1);
  const lacking = 2 * SHORTLISTED_BYTES * top - domainBytesOf(resources);
  if (lacking > 0)
    fail(
      `ranking ${formatCount(top)} rows needs --memory ${formatBytes(memoryOf(resources) + lacking + MIB)}`,
      'raise it',
    );
  const problem = problemOf(pieces);
  const shortlist = new Shortlist(problem, top, rankingOf(problem, ranked.style));
  for (const piece of pieces) {
    const rows = new Int32Array(Uint8Array.from(Buffer.from(cargoIn(piece).rows, 'base64')).buffer);
    for (let at = 0; at < rows.length; at += coordinatesOf(problem) + 1) shortlist.add(rows, at, piece.receipt.index);
  }
  return [problem, shortlist.rowsOf(shortlist.best())];
}
