// Takes the entries of a text file. The first ones settle its columns, which are then picked from each row.

import { fail, placed } from '../../errors.js';
import { remember } from '../../once.js';
import { contentsOf, ELLIPSIS, type Entry, plainEntryOf, type Separator } from './cells.js';
import { FrequencyCells } from './frequency-cells.js';
import { flawOf } from './headers.js';
import { arrangeByName, namesIn } from './named-columns.js';
import {
  type Integer,
  isNumeric,
  isValue,
  isWholeOrEmpty,
  parseIndex,
  plainInteger,
  plainIntegers,
} from './numbers.js';
import { isHeading, Preamble, passOverTitles } from './preamble.js';
import type { Arrangement, Reading, Row } from './reading.js';
import { rowsOnLine } from './unnamed-columns.js';
import { UnusedColumns } from './unused-columns.js';

/** An arrangement, ready for its rows. */
interface Table extends Arrangement {
  /** The cell of each column of the request, of the frequency and of the detuning, or −1. */
  readonly sources: readonly number[];
  readonly omega: number;
  readonly detuning: number;
  readonly further: readonly number[];
  readonly watchUnused: ReturnType<UnusedColumns['watch']>;
}

const mayBeVector = (cell: string) => cell[0] === '(' || cell[0] === '[' || cell[0] === '{';

export class RowPicker {
  /** That of the table, once its first lines have been seen. Until then they are in the preamble. */
  separator?: Separator;
  private table?: Table;
  private preamble?: Preamble;
  /** Each object names its own columns. */
  private readonly tablesByKeys = new Map<string, Table>();
  private readonly frequencies: FrequencyCells;
  private readonly furtherCells: FrequencyCells[] = [];
  private readonly unused: UnusedColumns;
  private rows: Row[] = [];
  private count = 0;
  private readonly firstRows: Row[] = [];
  private firstCells: readonly string[] = [];
  /** The line that gives the number of rows. */
  private announcement?: Entry;

  constructor(readonly reading: Reading) {
    this.frequencies = new FrequencyCells(reading);
    this.unused = new UnusedColumns(reading);
  }

  get hasRows(): boolean {
    return this.count > 0 || this.preamble?.hasRows === true;
  }

  add(entry: Entry): void {
    const { reading } = this;
    const isHeader = this.hasRows && !entry.keys && !entry.cells.some(isNumeric) && isHeading(entry, reading);
    if (isHeader || entry.keys || this.preamble?.isFull) this.settle();
    const { table, preamble } = this;
    if (entry.keys) this.pick(entry, this.tableOfObject(entry, entry.keys));
    else if (preamble || !table || (isHeader && this.startsAnew(entry, table))) {
      [this.preamble, this.separator] = [preamble ?? new Preamble(reading), undefined];
      this.preamble.add(entry);
    } else if (!entry.isComment)
      for (const row of table.header ? [entry] : rowsOnLine(entry, reading)) this.pick(row, table);
  }

  /** The quick way for a line of nothing but numbers, once the table is known. It says whether the line was one. */
  addPlain(text: string, line: number): boolean {
    const { table, separator } = this;
    if (!table || !separator) return false;
    const integers = table.omega < 0 && table.further.length === 0 ? plainIntegers(text, separator) : undefined;
    if (integers?.length === table.width) {
      const values = table.sources.map((source) => (source < 0 ? 0 : integers[source]));
      this.push({ line, values, detuning: table.detuning < 0 ? undefined : integers[table.detuning] });
      return true;
    }
    const entry = plainEntryOf(text, line, separator);
    if (entry) this.pick(entry, table);
    return entry !== undefined;
  }

  /** The rows since the last call. */
  take(): Row[] {
    const { rows } = this;
    this.rows = [];
    return rows;
  }

  end(): void {
    this.settle(true);
    const { reading, announcement, count } = this;
    if (announcement && Number(announcement.cells[0]) !== count)
      reading.fail(
        announcement.line,
        `this announces ${announcement.cells[0]} rows, but ${count} follow`,
        'complete the file',
        'remove the line',
      );
    for (const cells of [this.frequencies, ...this.furtherCells]) cells.end(this.firstCells);
    this.checkFirstNumber();
    this.unused.warn();
  }

  /** Files may be joined end to end, each with its header. A comment is one if it has a name for each column. */
  private startsAnew(entry: Entry, { header, columns }: Table): boolean {
    if (entry.isComment) return namesIn(entry).length === (header?.cells ?? columns).length;
    return header ? true : this.reading.fail(entry.line, 'a header follows rows that had none', 'move it to the top');
  }

  private settle(isAtEnd = false): void {
    const { reading, preamble } = this;
    if (!preamble) return;
    this.preamble = undefined;
    const start = preamble.start();
    const { arrangement, rows, titles, hasHeading } = start;
    if (rows.length > 0 || arrangement.header) {
      [this.table, this.separator] = [this.tableOf(arrangement, rows[0]?.line), start.separator];
      this.firstCells = rows.flatMap(({ cells }) => cells);
      for (const row of rows) this.pick(row, this.table);
    }
    const count = passOverTitles(start, reading);
    this.announcement ??= count;
    if (isAtEnd && !this.table && !this.hasRows && (hasHeading || titles.length > 0))
      fail(`${reading.name} has no row of ${arrangement.columns}`, 'check that it is the right file');
  }

  private tableOf(arrangement: Arrangement, line = 0): Table {
    const { columns, places, header } = arrangement;
    const { request } = this.reading;
    const choose = () => request.onChoice?.(columns, header);
    if (this.count > 0 && line > 0) this.reading.at(line, choose);
    else choose();
    const placeOf = (column: string) => places[columns.indexOf(column)] ?? -1;
    const further = this.reading.furtherUnder(header);
    while (this.furtherCells.length < further.length) this.furtherCells.push(new FrequencyCells(this.reading, 'value'));
    return {
      ...arrangement,
      further,
      sources: request.columns.map(placeOf),
      omega: placeOf('omega'),
      detuning: header?.names.indexOf('detuning') ?? -1,
      watchUnused: header && this.unused.watch(header, columns, [...places, ...further]),
    };
  }

  private tableOfObject(entry: Entry, keys: readonly string[]): Table {
    const { reading } = this;
    return remember(this.tablesByKeys, String(keys), () => {
      const { header, arrangement } = arrangeByName({ ...entry, cells: keys }, [entry], reading);
      return arrangement
        ? this.tableOf(arrangement, entry.line)
        : reading.fail(entry.line, flawOf(header, reading.columnsUnder(header)));
    });
  }

  private pick(entry: Entry, table: Table): void {
    const isUsual = entry.cells.length === table.width && !entry.cells.some(mayBeVector);
    if (!isUsual || entry.sides) this.checkUnusual(entry);
    try {
      this.push(this.rowOf(entry, isUsual ? entry.cells : table.align(entry), table));
    } catch (error) {
      this.checkUnusual(entry);
      const cells = contentsOf(entry);
      if (this.count > 0 && /^\p{L}{3}/u.test(cells[0]) && !isValue(cells[0]) && cells.filter(isNumeric).length <= 1)
        this.reading.fail(
          entry.line,
          `"${cells[0].slice(0, 40)}" is not a number or a row`,
          'if it is a closing line, such as a total, remove it or start it with #',
        );
      throw placed(this.reading.placeOf(entry.line), error);
    }
  }

  private push(row: Row): void {
    this.rows.push(row);
    if (this.count++ < 3) this.firstRows.push(row);
  }

  private rowOf(
    entry: Entry,
    cells: readonly string[],
    { sources, omega, detuning, further, header, watchUnused }: Table,
  ): Row {
    const { line, ordinal, separator } = entry;
    const round = (value: number) => this.reading.round(line, value);
    const values: Integer[] = [];
    for (const source of sources)
      values.push(source < 0 ? 0 : (plainInteger(cells[source]) ?? parseIndex(cells[source], separator, round)));
    watchUnused?.((place) => isWholeOrEmpty(cells[place]));
    return {
      line,
      ordinal,
      values,
      omega: omega < 0 ? undefined : this.frequencies.read(entry, cells, omega, header?.cells.length),
      further:
        further.length === 0
          ? undefined
          : further.map((place, i) => this.furtherCells[i].read(entry, cells, place, header?.cells.length)),
      detuning: detuning >= 0 && cells[detuning] ? Number(cells[detuning]) : undefined,
    };
  }

  private checkUnusual(entry: Entry): void {
    const [{ reading }, { line, sides }] = [this, entry];
    const { process } = reading.hooks;
    if (contentsOf(entry).some((cell) => ELLIPSIS.test(cell)))
      reading.fail(line, 'the printout leaves rows out here', 'save the whole array, as with numpy.savetxt or to_csv');
    if (sides && process && (sides[0] !== process.left || sides[1] !== process.right))
      reading.fail(
        line,
        `this equation is of a ${sides.join(':')} process, not ${process.left}:${process.right}`,
        `add --waves ${sides.join(':')}`,
      );
  }

  /** Above a lone column may stand its length, or the 0 by which pandas names it. One in step with the rest is a mode. */
  private checkFirstNumber(): void {
    const { table, firstRows, count, reading } = this;
    if (!table || table.header || table.columns !== reading.single) return;
    if (count <= 3 || firstRows[0].line === firstRows[1].line) return;
    const [first, second, third] = firstRows.map(({ values }) => Number(values[table.sources.indexOf(0)]));
    if (second - first === third - second || Math.abs(Math.abs(second) - first) <= 1) return;
    const isCount = first === count - 1;
    if (isCount || (first === 0 && reading.hooks.keepsZero))
      reading.warn(
        firstRows[0].line,
        `${first} is read as a mode, but may be ${isCount ? 'the number of rows' : 'a header of pandas'}`,
        'if so, remove it',
        `else put the header ${table.columns} above it`,
      );
  }
}
