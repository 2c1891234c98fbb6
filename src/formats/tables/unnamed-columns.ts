// The columns of a table that does not name them. The numbers in its lines choose among the layouts that the options allow.

import { fail } from '../../errors.js';
import { QUARTET, TRIAD } from '../../math/row.js';
import { contentsOf, type Entry, mayHaveDecimalComma, opened, vectorIn, withoutEmptyEnd } from './cells.js';
import type { Columns } from './headers.js';
import { doubleIn, isFraction, isNumeric, isValue } from './numbers.js';
import { type Arrangement, IN_SPACE, ON_A_LINE, type Reading } from './reading.js';

const INNERMOST_BRACKETS = /[([{][^()[\]{}]*[)\]}]/g;
const AS_M_AND_OMEGA = 'if they are m and omega, give the domain as -D Nx0 or --grid Nx1';

/** A line of nothing but vectors that are each a whole row, such as `(1, 2) (3, 4)`, is several entries. */
export function rowsOnLine(entry: Entry, reading: Reading): Entry[] {
  const vectors = entry.text?.match(INNERMOST_BRACKETS)?.map((text) => vectorIn(text) ?? []) ?? [];
  const areRows =
    vectors.length > 1 &&
    vectors.every(({ length }) => length > 1 && reading.layoutOfWidth(length)) &&
    /^[\s,;()[\]{}]*$/.test(entry.text?.replace(INNERMOST_BRACKETS, '') ?? '');
  return areRows ? vectors.map((cells) => ({ line: entry.line, cells, separator: ',', isEnclosed: true })) : [entry];
}

/** The layout that is as wide as most of the lines. `skipped` is 1 if each of them starts with the name of its row. */
export function likeliestLayout(entries: readonly Entry[], reading: Reading, skipped = 0): Columns {
  const { layouts, single } = reading;
  const all = entries.map(({ cells }) => opened(cells.slice(skipped)));
  const lines = all.filter((cells) => cells.some(isNumeric));
  // A table may be nothing but frequencies, and those nothing but fractions.
  const isBare = reading.hasOmega && lines.length === 0 && all.flat().some(isFraction);
  if (isBare) return reading.layoutOfWidth(1) ?? layouts[0];
  const [m, n, more] = lines.length === 1 ? lines[0].filter(isNumeric).map(doubleIn) : [];
  const isLonePair = n !== undefined && more === undefined && !entries.some(({ isEnclosed }) => isEnclosed);
  if (single && isLonePair) return reading.layoutOfPair(m, n) ?? single;
  // A word such as nan stands for a number, unless it can only be a label.
  for (const isCounted of [isValue, isNumeric]) {
    const widths = lines.map((cells) => cells.filter(isCounted).length);
    const linesOf = (width: number) => widths.filter((each) => each === width).length;
    const most = Math.max(1, ...widths.map(linesOf));
    const layout = layouts.find(({ length }) => linesOf(length) === most);
    // One number among words is no frequency.
    if (layout && (String(layout) !== 'omega' || withoutEmptyEnd(lines.at(-1) ?? []).length === 1)) return layout;
  }
  return single ?? layouts[0];
}

/** Whether it has words, and then as many numbers as a row. */
export function isLabelled(entry: Entry, width: number): boolean {
  const cells = contentsOf(entry);
  const start = cells.findIndex(isNumeric);
  return start > 0 && cells.filter(isNumeric).length === width && cells.slice(start, start + width).every(isNumeric);
}

/** Labels may stand in front of the numbers of a row, and behind them. */
export function arrangeByOrder(
  columns: Columns,
  rows: readonly Entry[],
  skipped: number,
  reading: Reading,
): Arrangement {
  const [{ length: width }, { hasOmega }] = [columns, reading];
  const hasLabels = rows.length > 0 && rows.slice(0, 2).every((row) => isLabelled(row, width));
  let isWarned = false;

  function align(entry: Entry): readonly string[] {
    const cells = opened(withoutEmptyEnd(entry.cells.slice(skipped)));
    const numbers = cells.filter(isNumeric).length;
    const atFirst = (remedy: string, applies: boolean) => applies && entry.line === rows[0]?.line && remedy;
    if (mayHaveDecimalComma(entry))
      fail('it has both blanks and a comma between its numbers', 'if that is a decimal comma, write a point');
    if (numbers > width)
      fail(
        `it is ambiguous which ${width} of its ${numbers} numbers are meant`,
        `give ${columns.join(',')} in each row`,
        'add a header that names them',
        atFirst(ON_A_LINE, width === 2 && !hasOmega),
        atFirst(IN_SPACE, hasOmega ? numbers === 4 : 2 * numbers === 3 * width),
      );
    if (cells.length < width)
      fail(
        `expected the ${width} numbers ${columns.join(',')}, but found ${cells.length}`,
        'complete the row',
        atFirst('for triads add --waves 3', width === QUARTET && cells.length === TRIAD),
        atFirst(AS_M_AND_OMEGA, hasOmega && cells.length === 2),
        atFirst(ON_A_LINE, !hasOmega && 2 * cells.length === width),
      );
    const start = numbers === width ? cells.findIndex(isNumeric) : 0;
    if (hasLabels || !/\p{L}/u.test(cells[start - 1] ?? '')) return cells.slice(start);
    // One labelled line among plain ones may be a title or a total.
    const remedy = 'if it is a title or a total, start it with #';
    if (width === 1 && entry.line !== rows[0]?.line) fail(`"${cells[0].slice(0, 40)}" is not a number`, remedy);
    if (!isWarned) reading.warn(entry.line, 'this is read as a row with a label', remedy);
    isWarned = true;
    return cells.slice(start);
  }
  return { columns, places: [...columns.keys()], width: skipped > 0 ? -1 : width, align };
}
