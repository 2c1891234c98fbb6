// Holds the first lines of a table: comments, titles, a count of the rows, a header, and enough rows to show their form.
// A line is passed over in silence only if it can be neither data nor a header.

import { contentsOf, type Entry } from './cells.js';
import { headerOf, isIndexName, isOurs } from './headers.js';
import { namesIn } from './named-columns.js';
import { isNumeric, isValue } from './numbers.js';
import type { Reading } from './reading.js';
import { isCount, isNumbered, type Start, startUnder, startWithoutNames } from './start.js';

/** After so many lines, a table has shown what it is. */
const MOST_LINES = 200;

/** Whether a line names all that is asked for, with an index among it. */
export function isHeading(entry: Entry, reading: Reading): boolean {
  return !entry.cells.every(isNumeric) && reading.columnsNamedBy(namesIn(entry)).some(isIndexName);
}

export class Preamble {
  /** Whether it holds a line that is surely a row. Any header after that starts another table. */
  hasRows = false;
  private readonly lines: Entry[] = [];
  private readonly comments: Entry[] = [];
  /** Which of the lines is the header. Anything may stand above it, such as the settings of a run. */
  private heading = -1;

  constructor(private readonly reading: Reading) {}

  get isFull(): boolean {
    return this.lines.length >= MOST_LINES;
  }

  add(entry: Entry): void {
    const { lines, comments, reading } = this;
    if (entry.isComment) {
      if (!this.hasRows && comments.push(entry) > MOST_LINES) comments.shift();
      return;
    }
    lines.push(entry);
    if (this.hasRows) return;
    const cells = contentsOf(entry);
    const numbers = cells.filter(isNumeric).length;
    const isPlainRow = isNumeric(cells[0]) && numbers > 1 && reading.layoutOfWidth(numbers) && !isNumbered(entry);
    // One name among other words, as in "a ring of 5 m", is a header only if the rows fit it.
    const mayBeTitle =
      entry.separator === ' ' && cells.length > 1 && headerOf(namesIn(entry)).names.filter(isOurs).length < 2;
    if (!mayBeTitle && isHeading(entry, reading)) this.heading = lines.length - 1;
    else this.hasRows = this.heading >= 0 ? cells.some(isValue) : Boolean(isPlainRow);
  }

  start(): Start {
    const { lines, heading, reading } = this;
    return heading < 0
      ? startWithoutNames(lines, this.comments, reading)
      : startUnder(lines[heading], lines.slice(0, heading), lines.slice(heading + 1), reading);
  }
}

/** Looks over the titles of a table, and returns the one that is a count of its rows. */
export function passOverTitles({ titles, hasHeading, arrangement }: Start, reading: Reading): Entry | undefined {
  const count = hasHeading ? undefined : titles.findLast((title) => isCount(title, arrangement.columns.length));
  for (const { text = '', line } of titles)
    if (/[([{]\s*[-+]?\d[\d.]*[\s,]+[-+]?\d/.test(text) && /[([{]\s*[([{]|,\s*$/.test(text))
      reading.fail(line, 'this has rows after other text', 'start a new line where the rows begin');
  const numbersIn = ({ cells }: Entry) => cells.join(' ').match(/(?<![\p{L}\d_.])\d[\d.]*/gu)?.length ?? 0;
  const mayBeData = (title: Entry) => title !== count && (numbersIn(title) > 1 || contentsOf(title).every(isValue));
  const [first, ...more] = titles.filter(mayBeData);
  const subject =
    more.length > 0 ? `this and ${more.length} more lines are taken for titles` : 'this is taken for a title';
  if (first) reading.warn(first.line, `${subject}, numbers and all`, 'if that is right, start such lines with #');
  return count;
}
