// What the first lines of a table settle for all of them: which are titles, the separator, and the columns.

import { FROM_Q_POINTS } from '../../disk/file-types.js';
import {
  contentsOf,
  cutAt,
  ELLIPSIS,
  type Entry,
  mayHaveDecimalComma,
  type Separator,
  withoutEmptyEnd,
} from './cells.js';
import { type Columns, flawOf, headerOf, isIndexName, isOurs, namesFor, partsOf, spreadModes } from './headers.js';
import { arrangeByName, hasRowNames, namesIn } from './named-columns.js';
import { doubleIn, isFraction, isNumeric, isValue, nearestWhole } from './numbers.js';
import type { Arrangement, Reading } from './reading.js';
import { arrangeByOrder, isLabelled, likeliestLayout, rowsOnLine } from './unnamed-columns.js';

export interface Start {
  readonly arrangement: Arrangement;
  /** It is not known before the first row. */
  readonly separator?: Separator;
  readonly rows: readonly Entry[];
  /** The lines above the rows that are neither their header nor a comment. */
  readonly titles: readonly Entry[];
  /** Whether a line is their header, understood or not. */
  readonly hasHeading: boolean;
}

/** pandas numbers the columns that have no names. */
export function isNumbered({ cells }: Entry): boolean {
  return cells.length > 1 && cells.slice(+(cells[0] === '')).every((cell, i) => cell === String(i));
}

/** The number of rows, or of rows and columns, as Fortran programs write them first. */
export function isCount(entry: Entry, width: number): boolean {
  const cells = contentsOf(entry);
  const isShape = width > 2 && cells.length === 2 && cells[1] === String(width);
  return width > 1 && /^\d+$/.test(cells[0]) && (cells.length === 1 || isShape);
}

/** The rows all cut alike: as the first of them is, unless the separator of the header suits that better. */
function cutAlike(rows: readonly Entry[], heading?: Entry): Pick<Start, 'rows' | 'separator'> {
  if (rows.length === 0) return { rows };
  const fits = (row: Entry) => heading && withoutEmptyEnd(row.cells).length === namesIn(heading).length;
  const numbersIn = (row: Entry) => row.cells.filter(isNumeric).length;
  const cuts = [rows[0], cutAt(heading?.separator ?? ' ', rows[0])].filter(fits);
  const [{ separator } = rows[0]] = cuts.sort((one, other) => numbersIn(other) - numbersIn(one));
  return { separator, rows: rows.map((row) => cutAt(separator, row)) };
}

/** Crystal codes list wave vectors as fractions of the zone. */
function refuseQPoints(rows: readonly Entry[], reading: Reading): void {
  const numbers = rows.map((row) => contentsOf(row).map(doubleIn));
  const areInZone = numbers.every((row) => row.length > 3 && row.slice(0, 3).every((q) => Math.abs(q) <= 1));
  const isNotWhole = (q: number) => nearestWhole(q) === undefined;
  if (reading.hasOmega && areInZone && numbers.some((row) => row.slice(0, 3).some(isNotWhole)))
    reading.fail(rows[0].line, 'these look like q-points as fractions, each with its bands', FROM_Q_POINTS);
}

/** Of a table with a header that names all that is asked for. */
export function startUnder(heading: Entry, titles: readonly Entry[], rows: readonly Entry[], reading: Reading): Start {
  if (heading.cells.some((cell) => ELLIPSIS.test(cell)))
    reading.fail(heading.line, 'the printout leaves columns out', 'save the whole table, as with to_csv');
  const cut = cutAlike(rows, heading);
  const { header, arrangement } = arrangeByName(heading, cut.rows, reading);
  // A name with a unit counts only over whole numbers, so the rows may show that this is no such header after all.
  if (!arrangement) return startWithoutNames([...titles, heading, ...rows], [], reading);
  if (header.names.slice(0, 3).every(isIndexName)) refuseQPoints(cut.rows, reading);
  return { ...cut, arrangement, titles, hasHeading: true };
}

/** Whether a line is a row of so many numbers, and no title. */
function isRow(entry: Entry, next: Entry | undefined, width: number): boolean {
  const cells = contentsOf(entry);
  const isAboveIndex = cells[0] === '' || (next !== undefined && hasRowNames(entry, [next]));
  if (isNumbered(entry) && (isAboveIndex || (cells.length === width && width > 2))) return false;
  if (next && isCount(entry, width)) return cells.length === 1 && isCount(next, width);
  const values = cells.filter(isValue).length;
  if (values === 0) return mayHaveDecimalComma(entry);
  if (entry.separator !== ' ' || (2 * values >= cells.length && isValue(cells[0]))) return true;
  if (values > cells.filter(isNumeric).length && values >= width) return true;
  return (
    isLabelled(entry, width) && (cells.length === width + 1 || (next ? isLabelled(next, width) : cells[1] === '='))
  );
}

/** Whether the line above some rows is as wide as a header of theirs would be. */
function heads(entry: Entry, rows: readonly Entry[], layout: Columns): boolean {
  const names = namesIn(entry);
  const own = [names, spreadModes(names, ['m', 'n']), spreadModes(names, partsOf(layout))].map(({ length }) => length);
  const widths = [layout.length, ...rows.slice(0, 1).flatMap((row) => [row.cells.length, contentsOf(row).length])];
  const isList = entry.separator !== ' ' && (rows.length === 0 || names.length >= Math.min(...widths));
  return (
    !isCount(entry, layout.length) &&
    (isList || own.some((width) => widths.includes(width)) || hasRowNames(entry, rows))
  );
}

/** Those words of a line that are our names. */
function oursIn(entry: Entry, columns: Columns): string[] {
  return namesFor(headerOf(namesIn(entry)), columns).filter(isOurs);
}

/** Whether a comment is a name for each cell of a row, and no sentence that happens to be as long. */
function labelsCells(comment: Entry, row: Entry, columns: Columns): boolean {
  const names = namesIn(comment);
  const areNames = names.every((name) => name.length <= 3 || /[\d_]/.test(name)) || oursIn(comment, columns).length > 1;
  return names.length === contentsOf(row).length && !names.some(isNumeric) && areNames;
}

/** A header that is not understood may stand over columns in our order, but not if some names in it say otherwise. */
function checkForeign(heading: Entry, rows: readonly Entry[], columns: Columns, reading: Reading): void {
  const { header } = arrangeByName(heading, rows, reading);
  const names = namesFor(header, columns).slice(+(header.cells[0] === ''));
  const isAstray = names.some((name, at) => columns.includes(name) && name !== columns[at]);
  const isPartial = names.some((name) => /^[mnp]\d?$/.test(name)) && (!heading.isComment || reading.hasOmega);
  const isSure = header.cells.some(isOurs) || (isAstray && names.filter(isOurs).length > 1);
  if (!isSure || !(isAstray || isPartial)) return;
  const wanted = reading.columnsUnder(header);
  if (isPartial) reading.request.onChoice?.(wanted, header);
  reading.fail(heading.line, flawOf(header, wanted));
}

/** On a line, the one row of a file may be a list of all its modes. */
function asList(rows: readonly Entry[], columns: Columns, { single }: Reading): readonly Entry[] {
  const cells = columns === single && rows.length === 1 ? contentsOf(rows[0]) : [];
  if (cells.filter(isNumeric).length < 2) return rows;
  const { line, ordinal, separator } = rows[0];
  return cells.map((cell) => ({ line, ordinal, separator, cells: [cell] }));
}

/** Of a table in which no line names all that is asked for, with an index among it. */
export function startWithoutNames(lines: readonly Entry[], comments: readonly Entry[], reading: Reading): Start {
  const entries = lines.flatMap((line) => rowsOnLine(line, reading));
  const layout = likeliestLayout(entries, reading);
  const named = comments.filter((comment) => oursIn(comment, layout).length > 1).map((each) => namesIn(each).length);
  const fitsComment = ({ cells }: Entry) => named.includes(cells.length) && cells.filter(isNumeric).length > 1;
  const isLoneFrequency = (entry: Entry) => String(layout) === 'omega' && isFraction(contentsOf(entry).join());
  const first = entries.findIndex(
    (entry, i) => isRow(entry, entries[i + 1], layout.length) || fitsComment(entry) || isLoneFrequency(entry),
  );
  const [above, below] = first < 0 ? [entries, []] : [entries.slice(0, first), entries.slice(first)];
  const heading = above.slice(-1).find((last) => heads(last, below, layout));
  const top = { titles: heading ? above.slice(0, -1) : above, hasHeading: heading !== undefined };
  const notes = comments.filter(({ line }) => line < (below[0]?.line ?? 0));

  // Some headers are understood only with the rows in sight. numpy writes its header as a comment.
  for (const candidate of below.length > 0 ? [...(heading ? [heading] : []), ...notes.toReversed()] : []) {
    const cut = cutAlike(below, candidate);
    const { arrangement, isExact } = arrangeByName(candidate, cut.rows, reading);
    if (arrangement && candidate === heading) return { ...top, ...cut, arrangement };
    if (arrangement && isExact) return { titles: above, hasHeading: false, ...cut, arrangement };
  }

  const { separator, rows } = cutAlike(below, heading);
  refuseQPoints(rows, reading);
  // Without names, a fraction may be the frequency or a note behind that.
  const doubtful = reading.hasOmega && rows.find(({ cells }) => cells.some(isFraction));
  if (doubtful) reading.fail(doubtful.line, 'a table with fractions needs a header', 'add one, such as m,b,omega');
  const skipped = heading && (heading.cells[0] === '' || hasRowNames(heading, rows)) ? 1 : 0;
  const columns = skipped > 0 ? likeliestLayout(rows, reading, skipped) : layout;
  const foreign = heading ?? notes.slice(-1).find((last) => labelsCells(last, rows[0], columns));
  if (foreign) checkForeign(foreign, rows, columns, reading);
  const isOtherOrder = (ours: readonly string[]) => new Set(ours).size > 1 && String(ours) !== String(columns);
  const doubted = foreign ?? [...notes, ...top.titles].findLast((entry) => isOtherOrder(oursIn(entry, columns)));
  const inOrder = `so the columns are taken in the order ${columns}`;
  if (rows.length > 0 && doubted && !isNumbered(doubted))
    reading.warn(doubted.line, `this header was not understood, ${inOrder}`, 'name them so, in any order');
  if (rows.length > 0 && isNumbered(rows[0]) && rows[0].cells.length === 2 && columns.length === 2)
    reading.warn(rows[0].line, `this is read as ${columns}, but may be a header of pandas`, 'if so, remove it');
  const arrangement = arrangeByOrder(columns, rows, skipped, reading);
  return { ...top, separator, rows: asList(rows, columns, reading), arrangement };
}
