// Picks the wanted columns from the entries of a text file. Where one could be read in two ways it stops.

import { fail } from '../../errors.js';
import { QUARTET, TRIAD } from '../../math/row.js';
import type { Cells } from './cells.js';
import { asDecimal, ELLIPSIS, isMissingValue, isNumeric, parseCell } from './cells.js';
import { type Header, headerOf } from './headers.js';
import { type Entry, hasIndex, Preamble, type Start } from './preamble.js';
import { IN_SPACE, ON_A_LINE, type Reading, type Row } from './reading.js';

function checkWhole({ cells }: Entry): void {
  if (cells.some((cell) => ELLIPSIS.test(cell)))
    fail('the printout leaves rows out here', 'save the whole array, as with numpy.savetxt or to_csv');
}

export class RowPicker {
  readonly preamble: Preamble;
  private rows: Row[] = [];
  private count = 0;
  private start?: Start;
  private header?: Header;
  /** Whether the rows so far were one flat list, which nothing may follow. */
  private isList = false;
  private readonly firstRows: Row[] = [];

  constructor(readonly reading: Reading) {
    this.preamble = new Preamble(reading);
  }

  get hasRows(): boolean {
    return this.count > 0;
  }

  add(entry: Entry): void {
    if (this.start) this.pick(entry);
    else this.begin(this.preamble.add(entry));
  }

  /** The quick way for a line of plain integers. Returns false if the line needs a closer look. */
  addIntegers(line: number, integers: number[]): boolean {
    const { header } = this;
    if (!this.isUsual(integers.length) || this.reading.hasOmega) return false;
    this.push({
      line,
      detuning: header?.detuning === undefined ? undefined : integers[header.detuning],
      values: header ? header.indices.map((index) => integers[index]) : integers,
    });
    return true;
  }

  /** The same for a line of plain decimals. */
  addDecimals(line: number, { cells, delimiter }: Cells): boolean {
    const { header } = this;
    if (!this.isUsual(cells.length)) return false;
    const chosen = header ? header.indices.map((index) => cells[index]) : cells;
    this.addChosen(
      { line, cells: chosen, delimiter },
      header?.detuning === undefined ? undefined : cells[header.detuning],
    );
    return true;
  }

  /** A row whose cells are the wanted columns already. */
  addChosen({ line, ordinal, cells, delimiter }: Omit<Entry, 'text'>, detuning?: string): void {
    if (!this.start) this.begin(this.preamble.settle());
    const { hasOmega } = this.reading;
    const round = (value: number) => this.reading.round(line, value);
    this.push({
      line,
      ordinal,
      detuning: detuning ? Number(detuning) : undefined,
      omega: hasOmega ? asDecimal(cells[cells.length - 1]) : undefined,
      values: this.reading.at(line, () =>
        (hasOmega ? cells.slice(0, -1) : cells).map((cell) => parseCell(cell, delimiter, round)),
      ),
    });
  }

  /** The rows since the last call. */
  take(): Row[] {
    const { rows } = this;
    this.rows = [];
    return rows;
  }

  end(): void {
    const { name, columns } = this.reading;
    const { announced } = this.start ?? this.begin(this.preamble.settle()) ?? {};
    if (!this.hasRows && !this.header && this.preamble.hasText)
      fail(`${name} has no row of ${columns.join(',')}`, 'check that it is the right file');
    if (this.reading.isSingle && !this.header && !this.isList && this.count > 3) this.checkFirstNumber();
    if (announced && announced.rows !== this.count)
      this.reading.fail(
        announced.line,
        `this announces ${announced.rows} rows, but ${this.count} follow`,
        'complete the file',
        'remove the line',
      );
  }

  /** Above a column may stand its length, or the 0 by which pandas names it. One in step with the rest is a mode. */
  private checkFirstNumber(): void {
    const [first, second, third] = this.firstRows.map(({ values }) => Number(values[0]));
    if (second - first === third - second || Math.abs(Math.abs(second) - first) <= 1) return;
    const isCount = first === this.count - 1;
    if (isCount || (first === 0 && this.reading.hooks.keepsZero))
      this.reading.warn(
        this.firstRows[0].line,
        `${first} is read as a mode, but may be ${isCount ? 'the number of rows' : 'a header of pandas'}`,
        'if so, remove it',
        `else put the header ${this.reading.columns} above it`,
      );
  }

  private isUsual(width: number): boolean {
    return this.hasRows && !this.isList && width === (this.header?.width ?? this.reading.columns.length);
  }

  private begin(start?: Start): Start | undefined {
    [this.start, this.header] = [start, start?.header];
    if (start?.header?.cells) this.reading.hooks.onHeader?.(start.header.cells);
    for (const entry of start?.rows ?? []) this.pick(entry);
    return start;
  }

  private push(row: Row): void {
    this.rows.push(this.isList ? { ...row, isInList: true } : row);
    if (this.count++ < 3) this.firstRows.push(row);
  }

  private pick(entry: Entry): void {
    const { reading } = this;
    const { line, cells, sides } = entry;
    const { process } = reading.hooks;
    if (sides && process && (sides[0] !== process.left || sides[1] !== process.right))
      reading.fail(
        line,
        `this equation is of a ${sides.join(':')} process, not ${process.left}:${process.right}`,
        `add --waves ${sides.join(':')}`,
      );
    const isList = reading.isSingle && !this.header && cells.filter(isNumeric).length > 1;
    if (this.isList || (isList && this.hasRows))
      reading.fail(
        line,
        'it is ambiguous which numbers are the modes',
        'give them as one column or as one list',
        `add a header that names the column ${reading.columns}`,
      );
    const again = cells.every(isNumeric) ? undefined : headerOf(entry.cells, reading.columns);
    if (again && !this.header) reading.fail(line, 'a header follows rows that had none', 'move it to the top');
    if (again) this.header = again;
    else if (isList) this.addList(entry);
    else {
      const shift = this.header ? +hasIndex(entry, this.preamble.heading, this.header.width) : 0;
      const detuning = entry.cells[(this.header?.detuning ?? Number.NaN) + shift];
      this.addChosen({ ...entry, cells: reading.at(entry.line, () => this.choose(entry)) }, detuning);
    }
  }

  private addList(entry: Entry): void {
    this.isList = true;
    this.reading.at(entry.line, () => checkWhole(entry));
    for (const cell of entry.cells) this.addChosen({ ...entry, cells: [cell] });
  }

  private choose(entry: Entry): string[] {
    const { cells } = entry;
    checkWhole(entry);
    const hasWord = cells.some((cell) => /^\p{L}{3}/u.test(cell) && !isMissingValue(cell));
    if (
      this.hasRows &&
      hasWord &&
      cells.filter(isNumeric).length <= 1 &&
      (cells.length < this.reading.columns.length || !isNumeric(cells[0]))
    )
      fail(
        `"${cells[0].slice(0, 40)}" is not a number or a row`,
        'if it is a closing line, such as a total, remove it or start it with #',
      );
    if (!this.header) return this.byPosition(cells);
    const { indices, width } = this.header;
    const shift = +hasIndex(entry, this.preamble.heading, width);
    // Under an indented header, a cell too many may be an index in front as well as a note behind.
    const isDoubtful = entry.delimiter === ' ' && /^\s/.test(this.preamble.heading?.text ?? '');
    if (cells.slice(width + shift).some((cell) => isDoubtful || isNumeric(cell) || isMissingValue(cell)))
      fail(`it has ${cells.length} cells, but the header has ${width}`, 'make them agree');
    return indices.map((index) => cells[index + shift] ?? '');
  }

  private byPosition(cells: string[]): string[] {
    const { columns } = this.reading;
    const numbers = cells.filter(isNumeric).length;
    if (numbers > columns.length) {
      fail(
        `it is ambiguous which ${columns.length} of its ${numbers} numbers are meant`,
        `give ${columns.join(',')} in each row`,
        'add a header that names them',
        ...(columns.length === 2 && !this.reading.hasOmega && !this.hasRows ? [ON_A_LINE] : []),
        ...(2 * numbers === 3 * columns.length && !this.hasRows ? [IN_SPACE] : []),
      );
    }
    if (cells.length < columns.length)
      fail(
        `expected the ${columns.length} numbers ${columns.join(',')}, but found ${cells.length}`,
        'complete the row',
        ...(columns.length === QUARTET && cells.length === TRIAD ? ['for triads add --waves 3'] : []),
        ...(2 * cells.length === columns.length ? [ON_A_LINE] : []),
      );
    const start = numbers === columns.length ? cells.findIndex(isNumeric) : 0;
    return cells.slice(start, start + columns.length);
  }
}
