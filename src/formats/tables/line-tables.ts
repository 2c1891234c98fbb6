// Rows of modes that lie on one axis, which papers write with one number for each mode.

import { Readable } from 'node:stream';
import { KIB } from '../../config.js';
import { Input } from '../../disk/input.js';
import { WavesieveError } from '../../errors.js';
import { NPY_MAGIC } from '../rows/npy.js';
import { namesOf } from './headers.js';
import type { Integer, Row } from './reading.js';
import { readTable, type TableHooks } from './table-reader.js';

/** So much of a file decides whether it has one number for each mode. */
const TRIAL_BYTES = 64 * KIB;

/** Whether the start of a file gives a row of these columns. */
async function startsWith(start: Buffer, name: string, columns: readonly string[]): Promise<boolean> {
  try {
    for await (const rows of readTable(new Input(Readable.from([start]), name), columns))
      if (rows.length > 0) return true;
  } catch (error) {
    if (!(error instanceof WavesieveError)) throw error;
  }
  return false;
}

/** Whether a file has the few columns, and not all. One that has all is read in full, so that no index goes unchecked. */
async function hasColumns(input: Input, few: readonly string[], all: readonly string[]): Promise<boolean> {
  const start = await input.peek(TRIAL_BYTES);
  const text = start.toString('latin1');
  if (start.subarray(0, NPY_MAGIC.length).equals(NPY_MAGIC))
    return Number(/'shape': *\(\d+, *(\d+)\)/.exec(text)?.[1]) === few.length;
  const names = namesOf(text.replaceAll('\0', '').match(/\w+/g) ?? [], all);
  if (all.every((column) => names.includes(column))) return false;
  if ((await input.isMessagePack()) || (await startsWith(start, input.name, all))) return false;
  // If neither can be read, the fault to name is that of the width which its lines have.
  const isNarrow = (line: string) => (line.match(/\d[\d.]*/g)?.length ?? 0) < all.length - 1;
  return (await startsWith(start, input.name, few)) || text.split('\n').every(isNarrow);
}

/** The indices along one axis as whole modes. */
export function onLine(indices: readonly Integer[], line: 'm' | 'n'): Integer[] {
  return indices.flatMap((index) => (line === 'm' ? [index, 0] : [0, index]));
}

/** Like `readTable`, but on a line it takes both kinds of table. */
export async function* readRows(
  input: Input,
  columns: readonly string[],
  hooks: TableHooks = {},
): AsyncGenerator<Row[]> {
  const { line } = hooks;
  const short = columns.filter((column) => column[0] === line);
  if (!line || !(await hasColumns(input, short, columns))) return yield* readTable(input, columns, hooks);
  for await (const rows of readTable(input, short, hooks))
    yield rows.map((row) => ({ ...row, values: onLine(row.values, line) }));
}
