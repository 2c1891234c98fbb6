// --physical for a table that has a mode in each row.

import { type Cell, realTypesOf, type Table } from '../../formats/tables/table-writer.js';
import { physicalColumnsOf, physicalValuesOf } from '../../frequency/physical.js';
import { formOf } from '../../math/mode-form.js';
import type { Mode } from '../../math/modes.js';
import type { Physics } from '../../problem/problem.js';
import type { Study, StudyOptions } from '../study.js';

/** The same table with the wave vector and the frequency of each mode after its columns. */
export function withPhysical<Given extends Table>(table: Given, physics: Physics): Given {
  const [form, added, values] = [formOf(physics), physicalColumnsOf(physics), physicalValuesOf(physics)];
  const [width, modeStart] = [table.columns.length, table.columns.indexOf('m')];
  async function* cells(): AsyncGenerator<Cell[]> {
    for await (const batch of table.cells) {
      const wider: Cell[] = [];
      for (let at = 0; at < batch.length; at += width) {
        for (let column = 0; column < width; column++) wider.push(batch[at + column]);
        const mode = form.join(batch as ArrayLike<number>, at + modeStart) as Mode;
        for (const valueAt of values) wider.push(valueAt(mode[0], mode[1]));
      }
      yield wider;
    }
  }
  const types = { ...table.types, ...realTypesOf(added) };
  return { ...table, columns: [...table.columns, ...added], types, cells: cells() };
}

/** A study of modes, with those columns if they are asked for. */
export function studyOfModes<Given extends Study>(study: Given, { physical }: StudyOptions): Given {
  return physical ? withPhysical(study, study.job.problem) : study;
}
