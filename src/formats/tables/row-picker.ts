// Picks the wanted columns from the entries of a text file. Where one could be read in two ways it stops.

import { fail } from '../../errors.js';
import { QUARTET, TRIAD } from '../../math/row.js';
import { ELLIPSIS, isMissingValue, isNumeric, parseCell } from './cells.js';
import { type Header, headerOf } from './headers.js';
import { type Entry, hasIndex, Preamble, type Start } from './preamble.js';
import type { Reading, Row } from './reading.js';

export class RowPicker {
  readonly preamble: Preamble;
  private rows: Row[] = [];
  private count = 0;
  private start?: Start;
  private header?: Header;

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
    if (!this.hasRows || integers.length !== (header?.width ?? this.reading.columns.length)) return false;
    this.push({
      line,
      detuning: header?.detuning === undefined ? undefined : integers[header.detuning],
      values: header ? header.indices.map((index) => integers[index]) : integers,
    });
    return true;
  }

  /** A row whose cells are the wanted columns already. */
  addChosen({ line, ordinal, cells, delimiter }: Omit<Entry, 'text'>, detuning?: string): void {
    if (!this.start) this.begin(this.preamble.settle());
    const round = (value: number) => this.reading.round(line, value);
    this.push({
      line,
      ordinal,
      detuning: detuning ? Number(detuning) : undefined,
      values: this.reading.at(line, () => cells.map((cell) => parseCell(cell, delimiter, round))),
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
    if (announced && announced.rows !== this.count)
      this.reading.fail(
        announced.line,
        `this announces ${announced.rows} rows, but ${this.count} follow`,
        'complete the file',
        'remove the line',
      );
  }

  private begin(start?: Start): Start | undefined {
    [this.start, this.header] = [start, start?.header];
    for (const entry of start?.rows ?? []) this.pick(entry);
    return start;
  }

  private push(row: Row): void {
    this.rows.push(row);
    this.count++;
  }

  private pick(entry: Entry): void {
    const { reading } = this;
    const again = entry.cells.every(isNumeric) ? undefined : headerOf(entry.cells, reading.columns);
    if (again && !this.header) reading.fail(entry.line, 'a header follows rows that had none', 'move it to the top');
    if (again) this.header = again;
    else {
      const shift = this.header ? +hasIndex(entry, this.preamble.heading, this.header.width) : 0;
      const detuning = entry.cells[(this.header?.detuning ?? Number.NaN) + shift];
      this.addChosen({ ...entry, cells: reading.at(entry.line, () => this.choose(entry)) }, detuning);
    }
  }

  private choose(entry: Entry): string[] {
    const { cells } = entry;
    if (cells.some((cell) => ELLIPSIS.test(cell)))
      fail('the printout leaves rows out here', 'save the whole array, as with numpy.savetxt or to_csv');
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
      );
    }
    if (cells.length < columns.length)
      fail(
        `expected the ${columns.length} numbers ${columns.join(',')}, but found ${cells.length}`,
        `complete the row${columns.length === QUARTET && cells.length === TRIAD ? ', or for triads add --waves 3' : ''}`,
      );
    const start = numbers === columns.length ? cells.findIndex(isNumeric) : 0;
    return cells.slice(start, start + columns.length);
  }
}
