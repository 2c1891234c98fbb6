import { Input } from '../disk/input.js';
import { fail } from '../errors.js';
import { toInteger } from '../formats/tables/numbers.js';
import { type Row, requestFor, type TableHooks } from '../formats/tables/reading.js';
import { openRowTable, type RowTable } from '../formats/tables/row-table.js';
import { QUARTET, TRIAD } from '../math/row.js';
import { modesOfRow, type RowObject } from '../run/objects.js';

type Given = Pick<RowObject, `k${1 | 2 | 3 | 4 | 5 | 6}`> | ArrayLike<number | bigint>;

/** The path of a file in any format that `solve` writes, or rows as objects or as their integers. */
export type QuartetSource = string | Iterable<Given> | AsyncIterable<Given>;

async function* rowsFrom(
  source: Exclude<QuartetSource, string>,
  columns: readonly string[],
  hooks: TableHooks,
): AsyncGenerator<Row[]> {
  if (!(Symbol.iterator in Object(source) || Symbol.asyncIterator in Object(source)))
    fail('the quartets must be a path or an iterable of rows');
  const { layouts } = requestFor(columns, hooks.line);
  let line = 0;
  for await (const given of source) {
    const row = Object(given);
    const parts = 'k1' in row ? modesOfRow(row) : [row];
    const numbers = parts
      .flatMap((part) => (typeof part === 'number' ? [part] : Array.from(part ?? [])))
      .map(toInteger);
    const layout = layouts.find(({ length }) => length === numbers.length);
    line++;
    if (!layout)
      fail(
        `row ${line} has ${numbers.length} numbers`,
        columns.length > QUARTET || columns.includes('b1')
          ? `give ${columns.join(',')}`
          : `a quartet has ${QUARTET}, and with --waves 3 a triad has ${TRIAD}`,
      );
    yield [{ line, values: columns.map((column) => numbers[layout.indexOf(column)] ?? 0), detuning: row.detuning }];
  }
}

/** Does some work with the rows, and closes their file whatever happens. */
export async function withRows<Result>(
  source: QuartetSource,
  work: (table: RowTable) => Promise<Result>,
): Promise<Result> {
  if (typeof source !== 'string')
    return work({ hasP: false, hasB: false, read: (columns, hooks) => rowsFrom(source, columns, hooks) });
  const input = Input.open(source);
  try {
    return await work(await openRowTable(input));
  } finally {
    await input.close();
  }
}
