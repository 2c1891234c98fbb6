// The one reader of users' tables. It recognises the layout first and then parses it, under one rule: nothing that could
// be data is dropped, and no header is ignored, in silence.

import { Readable } from 'node:stream';
import { KIB } from '../../config.js';
import { Input } from '../../disk/input.js';
import { fail, type Warn, WavesieveError } from '../../errors.js';
import type { ProblemRecord } from '../../problem/record.js';
import { NPY_MAGIC } from '../rows/npy.js';
import { namesOf } from './headers.js';
import { npyRows } from './npy-reader.js';
import { packedRows } from './packed-reader.js';
import { type Integer, Reading, type Row } from './reading.js';
import { textRows } from './text-reader.js';

export interface TableHooks {
  readonly onWarning?: Warn;
  /** Called with the problem that a file says it was made for. */
  readonly onProblem?: (problem: ProblemRecord) => void;
  /** If the modes lie on one axis, a table may have only their index along it. */
  readonly line?: 'm' | 'n';
}

/** Unlike a table of text, these formats cannot hold no rows in no bytes. */
const NEVER_EMPTY = /\.(npy|msgpack|mpk|json|gz)$/i;

async function* readColumns(input: Input, columns: readonly string[], hooks: TableHooks): AsyncGenerator<Row[]> {
  const reading = new Reading(input.name, columns, hooks.onWarning);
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

/** So much of a file decides whether it has one number for each mode. */
const TRIAL_BYTES = 64 * KIB;

/** Whether the start of a file gives a row of these columns. */
async function startsWith(start: Buffer, name: string, columns: readonly string[]): Promise<boolean> {
  try {
    for await (const rows of readColumns(new Input(Readable.from([start]), name), columns, {}))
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

/** Streams the named columns of a table, as batches of rows. */
export async function* readTable(
  input: Input,
  columns: readonly string[],
  hooks: TableHooks = {},
): AsyncGenerator<Row[]> {
  const { line } = hooks;
  const short = columns.filter((column) => column[0] === line);
  if (!line || !(await hasColumns(input, short, columns))) return yield* readColumns(input, columns, hooks);
  for await (const rows of readColumns(input, short, hooks))
    yield rows.map((row) => ({ ...row, values: onLine(row.values, line) }));
}
