// A streaming parser for JSON and other nested brackets. A row is an object that names the wanted columns, or the
// innermost list with enough numbers. Only the open brackets are held, so a document may have any size and any spacing.

import { remember } from '../../once.js';
import { ELLIPSIS } from './cells.js';
import { type Columns, headerOf, isIndexName, isModeName, partsOf, placesIn, spreadModes } from './headers.js';
import { isMissingValue, isNumeric } from './numbers.js';
import type { Reading } from './reading.js';
import type { RowPicker } from './row-picker.js';
import { type Listener, Tokenizer } from './tokens.js';

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
/** Calls that leave their numbers as they are. */
const HARMLESS =
  /^(.*\.)?(|u?int\d*|float\d*|double|(as)?array|matrix|tensor|list|tuple|(frozen)?set|c|rbind|any|vector|mode|cartesianindex)$/i;
/** Arguments of those calls that hold no data. */
const ANNOTATION = /^(dtype|shape|device|index|columns)$/;
const MOST_CELLS = 1024;
/** A flat list is held until it closes. */
const MOST_LISTED = 2 ** 17;
const MOST_DEPTH = 32;
/** Stands for a list or an object where one number would be. */
const NO_NUMBER = '[…]';
const ONE_PER_ROW = 'give each row a list or an object of its own';

/** What a key has: one number or word, or the cells of a list. */
type Field = string | string[];

/** An open bracket. The outermost stands for the text outside all brackets, one line at a time. */
class Frame {
  cells: string[] = [];
  readonly keys: string[] = [];
  readonly fields: Field[] = [];
  /** The key whose value comes next. */
  key?: string;
  hasRows = false;
  /** Whether its rows stand in it directly, ended by semicolons or lines. */
  isMatrix = false;
  isAfterComma = true;
  /** Whether its cells are those of one list, which is a row unless more numbers follow. */
  mayBeRow = false;
  /** Where the cells so far begin. */
  cellsLine = 0;

  constructor(
    readonly bracket: string,
    readonly call: string,
    readonly line: number,
    /** The keys that lead here. */
    readonly path = '',
    /** Whether it lies within something that is known to hold no rows. */
    readonly isMuted = false,
  ) {}
}

export class NestedParser implements Listener {
  private readonly tokenizer: Tokenizer;
  private readonly frames = [new Frame('', '', 0)];
  private top = this.frames[0];
  private readonly reading: Reading;
  /** The numbers of the narrowest row. */
  private readonly leastWidth: number;
  private readonly mostCells: number;
  private readonly columnsByKeys = new Map<string, Columns>();
  private readonly last = { path: undefined as string | undefined, line: 0, ordinal: 0 };

  constructor(
    private readonly picker: RowPicker,
    firstLine: number,
  ) {
    this.reading = picker.reading;
    this.tokenizer = new Tokenizer(this.reading, this, firstLine);
    this.leastWidth = Math.min(...this.reading.layouts.map(({ length }) => length));
    this.mostCells = this.reading.single ? MOST_LISTED : MOST_CELLS;
  }

  push(text: string): void {
    this.tokenizer.push(text);
  }

  end(): void {
    const { bracket, line } = this.top;
    if (bracket) this.fail(`the ${bracket} is never closed, so the file is cut short`, 'save it again', line);
  }

  open(bracket: string, call: string): void {
    const { top } = this;
    if (top.mayBeRow) this.emitCells(top, true);
    const isKeyed = top.key !== undefined;
    const isMuted = top.isMuted || top.keys[0] === 'wavesieve' || (isKeyed && this.isRowAlready(top));
    this.top = new Frame(bracket, call, this.tokenizer.line, isKeyed ? `${top.path}/${top.key}` : top.path, isMuted);
    if (this.frames.push(this.top) > MOST_DEPTH) this.fail(`the brackets nest over ${MOST_DEPTH} deep`, ONE_PER_ROW);
  }

  close(bracket: string): void {
    const frame = this.top;
    if (CLOSERS[frame.bracket] !== bracket) this.fail(`this ${bracket} closes no such bracket`, 'correct the brackets');
    if (frame.key !== undefined) this.fail(`"${frame.key}" has no value`, 'add one');
    this.frames.pop();
    this.top = this.frames[this.frames.length - 1];
    if (frame.isMuted || frame.keys[0] === 'wavesieve') this.put([]);
    else if (frame.keys.length > 0 && !frame.hasRows && frame.cells.length === 0) this.closeObject(frame);
    else this.closeList(frame);
  }

  value(text: string): void {
    if (ELLIPSIS.test(text))
      this.fail('the printout leaves rows out here', 'save the whole array, as with numpy.savetxt');
    this.put(text);
  }

  assign(): void {
    const { top } = this;
    if (top.key !== undefined || top.cells.length === 0)
      this.fail('a : or = has no name before it', 'correct the line');
    top.key = top.cells.pop();
  }

  separate(mark: string): void {
    const { top } = this;
    if (mark === ';' && top.bracket === '[' && top.cells.length >= this.leastWidth) this.emitCells(top);
    else if (mark === ',' && top.isAfterComma && top.bracket)
      this.fail('a value is missing before a comma', 'fill it in');
    top.isAfterComma = true;
  }

  /** MATLAB and Julia end the rows of one bracket with the line. */
  endLine(): void {
    const { top, frames } = this;
    const { cells, cellsLine, bracket } = top;
    const isFull = cellsLine === this.tokenizer.line && cells.length > 1 && this.reading.layoutOfWidth(cells.length);
    if (frames.length === 2 && bracket === '[' && isFull && cells.every(isNumeric)) this.emitCells(top, top.mayBeRow);
    if (frames.length > 1 || top.key !== undefined) return;
    if ((!top.hasRows || top.mayBeRow) && top.cells.length > 0) this.emitCells(top);
    else this.dropLeftovers(top);
    this.top = frames[0] = new Frame('', '', this.tokenizer.line + 1);
  }

  private fail(cause: string, remedy: string, line = this.tokenizer.line): never {
    return this.reading.fail(line, cause, remedy);
  }

  private get isField(): boolean {
    return this.top.key !== undefined && this.frames.length > 1;
  }

  private put(field: Field, line = this.tokenizer.line): void {
    const { top } = this;
    [top.isAfterComma, top.mayBeRow] = [false, false];
    if (top.key !== undefined) {
      top.keys.push(top.key);
      top.fields.push(field);
      top.key = undefined;
    } else if (!top.isMuted || top.cells.length === 0) {
      if (top.cells.length === 0) top.cellsLine = line;
      if (top.cells.length >= this.mostCells) return;
      if (typeof field === 'string') top.cells.push(field);
      else for (const cell of field) top.cells.push(cell);
    }
    if (top.keys.length > MOST_CELLS) this.fail(`an object has over ${MOST_CELLS} keys`, ONE_PER_ROW);
  }

  /** The columns of a row that an object has so far, or none. Of its lists only those count that may be one mode. */
  private columnsOf({ keys, fields }: Frame): Columns {
    const { reading } = this;
    const mayBeMode = ({ length }: string[]) => reading.isPart(length) || reading.layoutOfWidth(length);
    const names = keys.filter((key, i) => typeof fields[i] === 'string' || (isModeName(key) && mayBeMode(fields[i])));
    return remember(this.columnsByKeys, String(names), () => {
      const columns = reading.columnsNamedBy(names);
      return columns.length > 0 ? columns : reading.columnsNamedBy(spreadModes(names, partsOf(reading.layouts[0])));
    });
  }

  private isRowAlready(frame: Frame): boolean {
    return frame.keys.length > 0 && this.columnsOf(frame).some(isIndexName);
  }

  private closeList(frame: Frame): void {
    const { cells, call, line } = frame;
    const { top, reading } = this;
    if (!HARMLESS.test(call))
      this.fail(`${call}${frame.bracket}…) would have to be worked out`, 'write its numbers', line);
    if ((frame.isMatrix || frame.mayBeRow) && cells.length > 0) this.emitCells(frame, frame.mayBeRow);
    if (frame.hasRows) {
      this.dropLeftovers(frame);
      this.holdsRows();
    } else if (call !== '' && cells.length === 1) this.put(cells[0], line);
    else if (this.isField || (reading.isPart(cells.length) && cells.every(isNumeric))) {
      if (this.isField && top.key === 'columns') this.picker.add({ line, cells, separator: ',' });
      const isFirst = !this.isField && top.cells.length === 0;
      this.put(cells, line);
      top.mayBeRow = isFirst && reading.layoutOfWidth(cells.length) !== undefined;
    } else {
      frame.cellsLine = line;
      this.emitCells(frame, top.bracket !== '' && top.call === '');
      this.holdsRows();
    }
  }

  private closeObject(frame: Frame): void {
    const { keys, fields, line, path } = frame;
    const { layouts, single } = this.reading;
    const spell = (field: Field, i: number) =>
      typeof field === 'string' ? field : isModeName(keys[i]) ? `[${field.join(' ')}]` : NO_NUMBER;
    const cells = fields.map(spell);
    if (!this.isField && this.columnsOf(frame).length > 0) {
      this.picker.add({ line, ordinal: this.number(path, line), keys, cells, separator: ',' });
      this.holdsRows();
      return;
    }
    // It may be one mode of a row, or on a line hold the flat list of all modes.
    const parts = partsOf(layouts[0]);
    const mode = placesIn(headerOf(keys), parts)?.map((place) => cells[place]);
    const lists = keys.flatMap((key, i) =>
      Array.isArray(fields[i]) && fields[i].some(isNumeric) && !ANNOTATION.test(key) ? [i] : [],
    );
    if (mode && !mode.includes(NO_NUMBER)) this.put(mode, line);
    else if (single && lists.length === 1) {
      keys.splice(lists[0], 1);
      [frame.cells, frame.cellsLine] = [fields.splice(lists[0], 1).flat(), line];
      this.emitCells(frame);
      this.dropLeftovers(frame);
      this.holdsRows();
    } else if (this.isField) this.put([NO_NUMBER], line);
    else
      this.fail(
        `the object needs one number for each of ${layouts[0]}`,
        `${ONE_PER_ROW}, as with pandas' orient="records"`,
        line,
      );
  }

  private holdsRows(): void {
    Object.assign(this.top, { hasRows: true, key: undefined, isAfterComma: false });
  }

  private emitCells(frame: Frame, isEnclosed = false): void {
    const { cells, path, cellsLine: line } = frame;
    if (cells.length >= this.mostCells)
      this.fail(
        `a list has over ${this.mostCells - 1} numbers`,
        this.reading.single ? 'save it as one column' : ONE_PER_ROW,
        line,
      );
    const ordinal = cells.some(isNumeric) ? this.number(path, line) : undefined;
    const isWords = ordinal === undefined && !this.picker.hasRows;
    if (cells.length === 1 && this.leastWidth > 1 && !isWords)
      this.fail(`"${cells[0]}" stands alone`, ONE_PER_ROW, line);
    if (cells.length > 0) this.picker.add({ line, ordinal, cells, separator: ',', isEnclosed });
    Object.assign(frame, { cells: [], hasRows: true, isMatrix: true, mayBeRow: false });
  }

  /** Counts a row, and returns its number if its line has had one before. */
  private number(path: string, line: number): number | undefined {
    const { last } = this;
    last.path ??= path;
    if (path !== last.path) {
      const [one, other] = [last.path, path].map((keys) => `"${keys.slice(1)}"`);
      this.fail(`it is ambiguous whether the rows are those under ${one} or under ${other}`, 'keep one list', line);
    }
    const isShared = line === last.line;
    last.line = line;
    last.ordinal++;
    return isShared ? last.ordinal : undefined;
  }

  /** What stands beside rows may be labels and notes, but no data. */
  private dropLeftovers(frame: Frame): void {
    const stray = frame.cells.find((cell) => !/^\p{L}/u.test(cell) || isMissingValue(cell));
    if (stray !== undefined) this.fail(`"${stray.slice(0, 40)}" is in no row`, ONE_PER_ROW, frame.cellsLine);
    if (this.isRowAlready(frame))
      this.fail('this object is a row and holds rows too', 'keep one of the two', frame.line);
    const keys = frame.keys.filter((key, i) => !ANNOTATION.test(key) && [frame.fields[i]].flat().some(isNumeric));
    if (keys.length > 0) this.reading.warn(frame.line, `the numbers under "${keys.join('", "')}" are not read as rows`);
  }
}
