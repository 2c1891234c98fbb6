// Modes on a line, which people write as one number each. A table of them is narrow, and one with m and n is wide.

import { Readable } from 'node:stream';
import { KIB } from '../../config.js';
import { Input } from '../../disk/input.js';
import { WavesieveError } from '../../errors.js';
import { onLine } from '../../problem/problem.js';
import { NPY_MAGIC } from '../rows/npy.js';
import { namesOf } from './headers.js';
import type { Row, TableHooks } from './reading.js';
import { readTable } from './table-reader.js';

/** So much of a file decides whether it is narrow. */
const TRIAL_BYTES = 64 * KIB;

/** The first rows that the start of a file gives with these columns. There are none if it cannot be read so. */
async function firstRows(start: Buffer, columns: readonly string[], { process }: TableHooks): Promise<Row[]> {
  const found: Row[] = [];
  try {
    for await (const rows of readTable(new Input(Readable.from([start]), ''), columns, { process }))
      if (found.push(...rows.slice(0, 2)) > 1) break;
  } catch (error) {
    if (!(error instanceof WavesieveError)) throw error;
  }
  return found;
}

/** Whether the middle one of the lines with numbers has about so many of them. */
function hasWidth(text: string, width: number): boolean {
  const widths = text.split('\n').flatMap((line) => line.match(/\d[\d.]*(e[-+]?\d+)?/gi)?.length ?? []);
  const typical = widths.sort((a, b) => a - b)[widths.length >> 1];
  return width > 2 ? typical >= width - 1 : typical === 2;
}

async function isNarrow(input: Input, few: readonly string[], all: readonly string[], hooks: TableHooks) {
  if (await input.isMessagePack()) return false;
  const start = await input.peek(TRIAL_BYTES);
  const isNpy = start.subarray(0, NPY_MAGIC.length).equals(NPY_MAGIC);
  const text = start.toString('latin1', 0, isNpy ? start.indexOf('}') : TRIAL_BYTES).replaceAll('\0', '');
  const words = text.match(/\w+/g) ?? [];
  const names = (columns: readonly string[]) => columns.every((column) => namesOf(words, columns).includes(column));
  // A table that names both indices is read in full, so that neither goes unchecked.
  if (names(all)) return false;
  const rowShape = isNpy ? /'shape': *\(\d+, *(\d[\d, ]*)\)/.exec(text)?.[1].match(/\d+/g) : undefined;
  if (rowShape) return rowShape.reduce((size, side) => size * Number(side), 1) !== all.length;

  const [wide, narrow] = [await firstRows(start, all, hooks), await firstRows(start, few, hooks)];
  // If neither can be read, the fault to name is that of the kind which the header or the lines look like.
  if (wide.length === 0) return narrow.length > 0 || isNpy || names(few) || !hasWidth(text, all.length);
  if (few.length > 1) return false;
  // Modes that can be read in both ways are a flat list, or else a header has named their one column.
  if (narrow.length > 0 && !narrow[0].isInList) return true;
  // Two numbers alone are two modes, as in [1, -1], unless they are a pair in a list or one mode of the line.
  if (wide.length > 1 || /[([{]\s*[([{]/.test(text.replace(/\w\(/g, ''))) return false;
  const isMode = wide[0].values[hooks.line === 'm' ? 1 : 0] === 0;
  if (isMode && narrow.length > 0 && hooks.keepsZero)
    hooks.onWarning?.(
      `${input.name}: ${wide[0].values.join(', ')} is read as the m and n of one mode`,
      'if they are two modes, put each on a line of its own',
    );
  return !isMode;
}

/** Like `readTable`, but on a line it takes both kinds of table. */
export async function* readRows(
  input: Input,
  columns: readonly string[],
  hooks: TableHooks = {},
): AsyncGenerator<Row[]> {
  const { line } = hooks;
  const few = columns.filter((column) => column[0] === line);
  if (!line || !(await isNarrow(input, few, columns, hooks))) return yield* readTable(input, columns, hooks);
  for await (const rows of readTable(input, few, hooks))
    yield rows.map((row) => ({ ...row, values: onLine(row.values, line) }));
}
