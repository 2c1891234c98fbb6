// What stands above the first row of a table: comments, titles, a count of the rows, a header. A line is passed over
// in silence only if it can be neither data nor a header.

import { type Cells, isMissingValue, isNumeric } from './cells.js';
import { flawOfHeader, type Header, headerOf, spreadModes } from './headers.js';
import type { Reading } from './reading.js';

/** A line of a table, or an innermost bracket. */
export interface Entry extends Cells {
  readonly line: number;
  readonly ordinal?: number;
  /** The line as it was written. */
  readonly text: string;
}

export interface Start {
  readonly header?: Header;
  /** The entries that turned out to be rows. */
  readonly rows: readonly Entry[];
  /** The number of rows that a line above them announces. */
  readonly announced?: { line: number; rows: number };
}

/** After so many lines without a header or a plain row, the file has shown what it is. */
const MOST_LINES = 100;

function numbersIn({ cells }: Entry): number {
  return cells.filter(isNumeric).length;
}

/** Whether a row starts with the index that pandas and R print under no heading. */
export function hasIndex(row: Entry, header: Entry | undefined, width: number): boolean {
  if (row.cells.length !== width + 1) return false;
  if (/^"[^"]*" /.test(row.text)) return true;
  if (!header || row.delimiter !== ' ') return false;
  const indexEnd = /^\s*\d+\s/.exec(row.text)?.[0].length ?? Number.POSITIVE_INFINITY;
  return indexEnd <= header.text.search(/\S/) && row.text.trimEnd().length === header.text.trimEnd().length;
}

export class Preamble {
  /** The line of the header, once there is one. */
  heading?: Entry;
  private readonly held: Entry[] = [];
  private readonly comments: Entry[] = [];
  private readonly width: number;

  constructor(private readonly reading: Reading) {
    this.width = reading.columns.length;
  }

  get hasText(): boolean {
    return this.held.length > 0;
  }

  addComment(entry: Entry): void {
    if (this.comments.push(entry) > MOST_LINES) this.comments.shift();
  }

  /** Takes the next line, and returns the start of the table once that is clear. */
  add(entry: Entry): Start | undefined {
    const header = headerOf(entry.cells, this.reading.columns);
    if (header) return { header, rows: [], announced: this.passOver(this.held, entry) };
    const isPlain = isNumeric(entry.cells[0]) && numbersIn(entry) === this.width && !this.isNumbered(entry);
    return this.held.push(entry) > MOST_LINES || isPlain ? this.settle() : undefined;
  }

  /** Decides about the lines so far, none of which is a header with our names. */
  settle(): Start {
    const { held, reading } = this;
    const found = held.findIndex((entry, i) => this.isRow(entry, held[i + 1]));
    const first = found < 0 ? held.length : found;
    const [above, rows] = [held.slice(0, first), held.slice(first)];
    const last = above.at(-1);
    const flaw = last && flawOfHeader(last.cells, reading.columns);
    if (flaw) reading.fail(last.line, flaw);
    const [row] = rows;
    if (!row) return { rows, announced: this.passOver(above) };
    if (this.isNumbered(row) && !reading.isSingle)
      reading.warn(row.line, 'this is read as the mode (0, 1), but may be a header of pandas', 'if so, remove it');
    if (this.isLabelled(row) && rows[1] && !this.isLabelled(rows[1]))
      reading.warn(row.line, 'this is read as a row with a label', 'if it is a title, start it with #');
    if (last && this.heads(last, row))
      return { header: this.foreignHeader(last, row), rows, announced: this.passOver(above.slice(0, -1), last) };
    return { header: this.commentedHeader(row), rows, announced: this.passOver(above) };
  }

  /** pandas numbers the columns that have no names. */
  private isNumbered({ cells }: Entry): boolean {
    const names = cells[0] === '' ? cells.slice(1) : cells;
    return names.length === this.width && names.every((cell, i) => cell === String(i));
  }

  private isLabelled({ cells }: Entry): boolean {
    const start = cells.findIndex(isNumeric);
    const run = cells.slice(start, start + this.width).filter(isNumeric);
    return start > 0 && run.length === this.width && cells.filter(isNumeric).length === this.width;
  }

  /** The rows, or the rows and the columns, as Fortran programs write them first. */
  private isCount({ cells }: Entry): boolean {
    const isShape = this.width > 2 && cells.length === 2 && cells[1] === String(this.width);
    return this.width > 1 && /^\d+$/.test(cells[0]) && (cells.length === 1 || isShape);
  }

  private isRow(entry: Entry, next?: Entry): boolean {
    const { cells, delimiter } = entry;
    if (this.isNumbered(entry))
      return this.width <= 2 && cells[0] !== '' && !(next && hasIndex(next, entry, this.width));
    if (next && this.isCount(entry)) return entry.cells.length === 1 && this.isCount(next);
    const values = cells.filter((cell) => isNumeric(cell) || isMissingValue(cell)).length;
    if (values === 0) return false;
    if (delimiter !== ' ' || (2 * values >= cells.length && (isNumeric(cells[0]) || isMissingValue(cells[0]))))
      return true;
    if (values > numbersIn(entry) && values >= this.width) return true;
    return (
      this.isLabelled(entry) && (cells.length === this.width + 1 || (next ? this.isLabelled(next) : cells[1] === '='))
    );
  }

  private heads(entry: Entry, row: Entry): boolean {
    const { length } = entry.cells;
    if (this.isCount(entry)) return false;
    const widths = [length, spreadModes(entry.cells, this.reading.columns).length];
    const isList = entry.delimiter !== ' ' && length >= this.width;
    return isList || widths.includes(row.cells.length) || widths.includes(this.width);
  }

  /** A header without our names for the columns. */
  private foreignHeader(entry: Entry, row: Entry): Header | undefined {
    const { columns } = this.reading;
    const spread = headerOf(spreadModes(entry.cells, columns), columns);
    if (spread?.width === row.cells.length) return spread;
    if (!this.isNumbered(entry)) this.warnOfHeader(entry);
    const skipped = +(entry.cells[0] === '');
    const isPositional = entry.cells.length === this.width + skipped;
    const isIndexed = skipped > 0 || hasIndex(row, entry, this.width);
    return isPositional && isIndexed
      ? { indices: columns.map((_, i) => i + skipped), width: entry.cells.length }
      : undefined;
  }

  /** numpy writes a header as a comment. It counts if the rows are as wide. */
  private commentedHeader(row: Entry): Header | undefined {
    const { columns } = this.reading;
    const comments = this.comments.filter(({ line }) => line < row.line);
    const headers = comments.map(
      ({ cells }) => headerOf(cells, columns) ?? headerOf(spreadModes(cells, columns), columns),
    );
    const fitting = headers.findLast((header) => header?.width === row.cells.length);
    if (fitting) return fitting;
    const reordered = headers.findLastIndex((header) => header?.indices.some((index, i, all) => index < all[i - 1]));
    const last = comments.at(-1);
    const isName = (cell: string) => !isNumeric(cell) && (cell.length <= 3 || /[\d_]/.test(cell));
    if (reordered >= 0) this.warnOfHeader(comments[reordered]);
    else if (last?.cells.length === row.cells.length && last.cells.every(isName)) this.warnOfHeader(last);
    return undefined;
  }

  private warnOfHeader({ line }: Entry): void {
    const order = this.reading.columns.join(',');
    this.reading.warn(
      line,
      `this header was not understood, so the columns are taken in the order ${order}`,
      'name them so, in any order',
    );
  }

  /** Leaves out titles, and returns the count of rows if one of them is that. */
  private passOver(titles: readonly Entry[], heading?: Entry): Start['announced'] {
    this.heading = heading;
    const count = heading ? undefined : titles.findLast((entry) => this.isCount(entry));
    for (const title of titles) {
      if (/[([{]\s*[-+]?\d[\d.]*[\s,]+[-+]?\d/.test(title.text) && /[([{]\s*[([{]|,\s*$/.test(title.text))
        this.reading.fail(title.line, 'this has rows after other text', 'start a new line where the rows begin');
      const numbers = title.cells.join(' ').match(/(?<![\p{L}\d_.])\d[\d.]*/gu) ?? [];
      if (title !== count && (numbers.length > 1 || title.cells.every(isNumeric) || title.cells.every(isMissingValue)))
        this.reading.warn(
          title.line,
          'this is taken for a title, though it has numbers',
          'if it is one, start it with #',
        );
    }
    return count && { line: count.line, rows: Number(count.cells[0]) };
  }
}
