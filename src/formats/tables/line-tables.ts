// Modes on a line, which people write as one number each. A table of them is narrow, and one with m and n is wide.

import type { Input } from '../../disk/input.js';
import type { Line } from '../../problem/reaches.js';
import { namesOf } from './headers.js';
import type { Integer, Row, TableHooks } from './reading.js';
import { readTable } from './table-reader.js';
import { Trials } from './trials.js';

/** Whether the middle one of the lines with numbers has about so many of them. */
function hasWidth(text: string, width: number): boolean {
  const widths = text.split('\n').flatMap((line) => line.match(/\d[\d.]*(e[-+]?\d+)?/gi)?.length ?? []);
  const typical = widths.sort((a, b) => a - b)[widths.length >> 1];
  return width > 2 ? typical >= width - 1 : typical === 2;
}

async function isNarrow(input: Input, few: readonly string[], all: readonly string[], hooks: TableHooks) {
  if (await input.isMessagePack()) return false;
  const trials = await Trials.of(input);
  const { text, isNpy, npyWidth } = trials;
  const words = text.match(/\w+/g) ?? [];
  const names = (columns: readonly string[]) => columns.every((column) => namesOf(words, columns).includes(column));
  // A table that names both indices is read in full, so that neither goes unchecked.
  if (names(all)) return false;
  if (npyWidth !== undefined) return npyWidth !== all.length;
  const { process } = hooks;
  const [wide, narrow] = [await trials.firstRows(all, { process }), await trials.firstRows(few, { process })];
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

/** Those that a narrow table has. */
export function columnsOnLine(columns: readonly string[], line?: Line): readonly string[] {
  return line ? columns.filter(([part]) => part === line || part === 'b') : columns;
}

/** The values of a few columns as those of all, with 0 for the others. */
export function widened(values: readonly Integer[], few: readonly string[], all: readonly string[]): Integer[] {
  return all.map((column) => values[few.indexOf(column)] ?? 0);
}

/** Like `readTable`, but on a line it takes both kinds of table. */
export async function* readRows(
  input: Input,
  columns: readonly string[],
  hooks: TableHooks = {},
): AsyncGenerator<Row[]> {
  const { line } = hooks;
  const few = columnsOnLine(columns, line);
  if (!line || !(await isNarrow(input, few, columns, hooks))) return yield* readTable(input, columns, hooks);
  for await (const rows of readTable(input, few, hooks))
    yield rows.map((row) => ({ ...row, values: widened(row.values, few, columns) }));
}
