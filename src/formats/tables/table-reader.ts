// The one reader of users' tables. It recognises the layout first and then parses it, under one rule: nothing that could
// be data is dropped, and no header is ignored, in silence.

import type { Input } from '../../disk/input.js';
import { fail } from '../../errors.js';
import { NPY_MAGIC } from '../rows/npy.js';
import { npyRows } from './npy-reader.js';
import { packedRows } from './packed-reader.js';
import { Reading, type Row, type TableHooks } from './reading.js';
import { textRows } from './text-reader.js';

/** Unlike a table of text, these formats cannot hold no rows in no bytes. */
const NEVER_EMPTY = /\.(npy|msgpack|mpk|json|gz)$/i;

/** Streams the named columns of a table, as batches of rows. */
export async function* readTable(
  input: Input,
  columns: readonly string[],
  hooks: TableHooks = {},
): AsyncGenerator<Row[]> {
  const reading = new Reading(input.name, columns, hooks);
  try {
    const start = (await input.peek(NPY_MAGIC.length)).subarray(0, NPY_MAGIC.length);
    if (start.length === 0 && NEVER_EMPTY.test(input.name.replace(input.isCompressed ? /\.gz$/i : '', '')))
      fail(`${input.name} is truncated: it is empty`, 'write it again');
    const isNpy = start.length > 0 && start.equals(NPY_MAGIC.subarray(0, start.length));
    if (!isNpy && !(await input.isMessagePack())) return yield* textRows(input, reading);
    reading.unit = 'row';
    yield* isNpy ? npyRows(input, reading) : packedRows(input, reading, hooks.onProblem);
  } finally {
    await input.close();
  }
}
