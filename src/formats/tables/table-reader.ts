// The one reader of users' tables, under one rule: nothing that could be data is dropped, and no header is ignored, in
// silence. Text is cut into cells first (cells.ts, nested.ts). Its first lines then settle the columns, by name or by order
// (start.ts), and every row must fit those (row-picker.ts).

import type { Input } from '../../disk/input.js';
import { fail } from '../../errors.js';
import { NPY_MAGIC } from '../rows/npy.js';
import type { Columns } from './headers.js';
import { npyRows } from './npy-reader.js';
import { packedRows } from './packed-reader.js';
import { Reading, type Request, type Row, requestFor, type TableHooks } from './reading.js';
import { textRows } from './text-reader.js';

/** Unlike a table of text, these formats cannot hold no rows in no bytes. */
const NEVER_EMPTY = /\.(npy|msgpack|mpk|json|gz)$/i;

/** Streams some columns of a table, as batches of rows. A list of names asks for just those, or on a line for fewer. */
export async function* readTable(
  input: Input,
  wanted: Columns | Request,
  hooks: TableHooks = {},
): AsyncGenerator<Row[]> {
  const reading = new Reading(input.name, 'layouts' in wanted ? wanted : requestFor(wanted, hooks.line), hooks);
  try {
    const start = (await input.peek(NPY_MAGIC.length)).subarray(0, NPY_MAGIC.length);
    if (start.length === 0 && NEVER_EMPTY.test(input.name.replace(input.isCompressed ? /\.gz$/i : '', '')))
      fail(`${input.name} is truncated: it is empty`, 'write it again');
    const isNpy = start.length > 0 && start.equals(NPY_MAGIC.subarray(0, start.length));
    if (!isNpy && !(await input.isMessagePack())) return yield* textRows(input, reading);
    reading.unit = 'row';
    yield* isNpy ? npyRows(input, reading) : packedRows(input, reading);
  } finally {
    await input.close();
  }
}
