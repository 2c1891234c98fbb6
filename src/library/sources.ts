import { Input } from '../disk/input.js';
import { fail } from '../errors.js';
import { readRows } from '../formats/tables/line-tables.js';
import type { TableHooks } from '../formats/tables/reading.js';
import { type Row, toInteger } from '../formats/tables/reading.js';
import { QUARTET, TRIAD } from '../math/row.js';
import { onLine } from '../problem/problem.js';
import { modesOfRow, type RowObject } from '../run/objects.js';

type Given = Pick<RowObject, `k${1 | 2 | 3 | 4 | 5 | 6}`> | ArrayLike<number | bigint>;

/** The path of a file in any format that `solve` writes, or rows as objects or as their integers. */
export type QuartetSource = string | Iterable<Given> | AsyncIterable<Given>;

export async function* rowsFrom(
  source: QuartetSource,
  columns: readonly string[],
  hooks: TableHooks,
): AsyncGenerator<Row[]> {
  if (typeof source === 'string') return yield* readRows(Input.open(source), columns, hooks);
  if (!(Symbol.iterator in Object(source) || Symbol.asyncIterator in Object(source)))
    fail('the quartets must be a path or an iterable of rows');
  let line = 0;
  for await (const given of source) {
    const row = Object(given);
    const parts = 'k1' in row ? modesOfRow(row) : [row];
    const numbers = parts
      .flatMap((part) => (typeof part === 'number' ? [part] : Array.from(part ?? [])))
      .map(toInteger);
    const values = hooks.line && 2 * numbers.length === columns.length ? onLine(numbers, hooks.line) : numbers;
    line++;
    if (values.length !== columns.length)
      fail(
        `row ${line} has ${values.length} numbers`,
        columns.length > QUARTET
          ? `give ${columns.join(',')}`
          : `a quartet has ${QUARTET}, and with --waves 3 a triad has ${TRIAD}`,
      );
    yield [{ line, values, detuning: row.detuning }];
  }
}
