// The frequencies of a text file, or a further column of its numbers. They must share one decimal mark and one unit, which only the whole column can show.

import { fail } from '../../errors.js';
import type { Entry, Separator } from './cells.js';
import { isNumeric, TWO_READINGS, twoReadingsOf, withPointAndE } from './numbers.js';
import type { Reading } from './reading.js';

/** What may follow a frequency and belong to it: a unit, or the rest of its number. */
const UNIT = /^[([]?([TGMkmμu]?(Hz|eV|Ha|Ry|rad\/?([mp]?s|sec))|rpm|1\/(s|cm)|(s|cm)\^?-1)[)\]]?$/i;
const EXPONENT = /^([ed][+-]\d+\b|([x×*·] ?)?10 ?(\^|\*\*))/i;

type Mark = '.' | ',';

interface Witness {
  readonly cell: string;
  readonly line: number;
}

export class FrequencyCells {
  /** The first frequency that shows a mark to be decimal, as 950.5 does, and the first that does not, as 1.200. */
  private readonly sure: Partial<Record<Mark, Witness>> = {};
  private readonly unsure: Partial<Record<Mark, Witness>> = {};
  /** Beside 900, 1.200 is likely to be 1200. Beside 2400 it is not, as thousands are then not grouped. */
  private mostPlainDigits = 0;
  private separator: Separator = ',';
  /** The unit after the first frequency, and the first word after any that has no heading. */
  private unit?: Witness;
  private stray?: Witness;

  constructor(
    private readonly reading: Reading,
    private readonly noun = 'frequency',
  ) {}

  /** The frequency in some cells, with a point and an e. What is no number stays as it was written. */
  read({ line, separator, text }: Entry, cells: readonly string[], place: number, headings = cells.length): string {
    const [cell, next = ''] = [cells[place], cells[place + 1]];
    const isWord = next !== '' && !isNumeric(next);
    if (isWord && EXPONENT.test(cells.slice(place + 1, place + 4).join(' ')))
      fail(`"${next}" may belong to the ${this.noun} ${cell}`, 'write that as one number, such as 1.2e3');
    if (isWord && place + 1 >= headings) this.stray ??= { cell: next, line };
    const unit = isWord && UNIT.test(next) ? next : '';
    this.unit ??= { cell: unit, line };
    if (unit !== this.unit.cell)
      fail(
        `the ${this.noun} has ${unit ? `the unit ${unit}` : 'no unit'}, but that of line ${this.unit.line} has ${this.unit.cell || 'none'}`,
        'give the whole column in one unit, and name that in the header',
      );

    const [point, comma] = [cell.indexOf('.'), cell.indexOf(',')];
    if ((comma >= 0 || point !== cell.lastIndexOf('.')) && isNumeric(cell)) {
      if (point >= 0 || comma !== cell.lastIndexOf(','))
        fail(`the ${this.noun} "${cell}" groups its thousands`, 'write plain digits and one decimal mark');
      if (separator === ' ' && !text?.includes(`"${cell}"`))
        fail(
          `"${cell}" has a decimal comma, but blanks separate the cells`,
          'write a point',
          'separate them with semicolons',
        );
    }
    const hasTwoReadings = TWO_READINGS.test(cell);
    if (point >= 0 || comma >= 0) (hasTwoReadings ? this.unsure : this.sure)[comma < 0 ? '.' : ','] ??= { cell, line };
    if (!hasTwoReadings && this.mostPlainDigits < 4 && (point < 0 || point > this.mostPlainDigits))
      this.mostPlainDigits = Math.max(this.mostPlainDigits, /^[+-]?(\d*)/.exec(cell)?.[1].length ?? 0);
    this.separator = separator;
    return /[,dq*]/i.test(cell) && isNumeric(cell) ? withPointAndE(cell) : cell;
  }

  /** Every mark was read as a decimal one. This refuses a file in which it may group thousands. `others` are any of its cells. */
  end(others: readonly string[]): void {
    const { sure, unsure, separator, stray, reading } = this;
    for (const mark of this.mostPlainDigits < 4 ? (['.', ','] as const) : []) {
      const [doubted, other] = [unsure[mark], mark === '.' ? ',' : '.'] as const;
      const rival = sure[other] ?? (sure[mark] ? undefined : unsure[other]);
      const shows = (cell: string) => isNumeric(cell) && cell.includes(mark) && !TWO_READINGS.test(cell);
      if (!doubted || (!rival && (sure[mark] || others.some(shows)))) continue;
      const cause = twoReadingsOf(doubted.cell) + (rival ? `, and line ${rival.line} has "${rival.cell}"` : '');
      const remedy = 'write no mark for thousands, and more or fewer than three decimals';
      const isUsual = mark === (separator === ';' ? ',' : '.');
      // Spreadsheets write tabs and semicolons, and may group thousands with the usual mark too.
      const isBesideLarge = isUsual ? this.mostPlainDigits > 2 && /[;\t]/.test(separator) : this.mostPlainDigits > 1;
      if (rival || isBesideLarge) reading.fail(doubted.line, cause, remedy);
      if (!isUsual) reading.warn(doubted.line, `${cause}, and is read as the second`, remedy);
    }
    if (stray)
      reading.warn(
        stray.line,
        `"${stray.cell.slice(0, 40)}" has no heading, and is taken for a note`,
        'start a note with #',
      );
  }
}
