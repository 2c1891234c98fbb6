// A streaming parser for JSON and other nested brackets. A row is an object that names the wanted columns, or the
// innermost list with enough numbers. Only the open brackets are held, so a document may have any size and any spacing.

import { ELLIPSIS, isMissingValue, isNumeric } from './cells.js';
import { type Header, headerOf, spreadModes } from './headers.js';
import type { RowPicker } from './row-picker.js';
import { type Listener, Tokenizer } from './tokens.js';

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
/** Calls that leave their numbers as they are. */
const HARMLESS =
  /^(.*\.)?(|u?int\d*|float\d*|double|(as)?array|matrix|tensor|list|tuple|(frozen)?set|c|rbind|any|vector|mode|cartesianindex)$/i;
/** Arguments of those calls that hold no data. */
const ANNOTATION = /^(dtype|shape|device|index)$/;
const MOST_CELLS = 1024;
/** A flat list is held until it closes. */
const MOST_LISTED = 2 ** 17;
const MOST_DEPTH = 32;
/** Stands for a list or an object where one number would be. */
const NO_NUMBER = '[…]';
const ONE_PER_ROW = 'give each row a list or an object of its own';

/** An open bracket. The outermost stands for the text outside all brackets, one line at a time. */
class Frame {
  cells: string[] = [];
  readonly keys: string[] = [];
  readonly fields: string[][] = [];
  /** The key whose value comes next. */
  key?: string;
  hasRows = false;
  /** Whether its rows stand in it directly, ended by semicolons or lines. */
  isMatrix = false;
  isAfterComma = true;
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
  private readonly width: number;
  private readonly mostCells: number;
  private readonly last = {
    path: undefined as string | undefined,
    line: 0,
    ordinal: 0,
    keys: '',
    header: undefined as Header | undefined,
  };

  constructor(
    private readonly picker: RowPicker,
    firstLine: number,
  ) {
    this.tokenizer = new Tokenizer(picker.reading, this, firstLine);
    this.width = picker.reading.columns.length;
    this.mostCells = picker.reading.isSingle ? MOST_LISTED : MOST_CELLS;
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
    this.put([text]);
  }

  assign(): void {
    const { top } = this;
    if (top.key !== undefined || top.cells.length === 0)
      this.fail('a : or = has no name before it', 'correct the line');
    top.key = top.cells.pop();
  }

  separate(mark: string): void {
    const { top } = this;
    if (mark === ';' && top.bracket === '[' && top.cells.length >= this.width) this.emitCells(top);
    else if (mark === ',' && top.isAfterComma && top.bracket)
      this.fail('a value is missing before a comma', 'fill it in');
    top.isAfterComma = true;
  }

  /** MATLAB and Julia end the rows of one bracket with the line. */
  endLine(): void {
    const { top, frames } = this;
    const isFull =
      top.cellsLine === this.tokenizer.line && top.cells.length === this.width && top.cells.every(isNumeric);
    if (frames.length === 2 && top.bracket === '[' && isFull && this.width > 1) this.emitCells(top);
    if (frames.length > 1 || top.key !== undefined) return;
    if (!top.hasRows && top.cells.length > 0) this.emitCells(top);
    else this.dropLeftovers(top);
    this.top = frames[0] = new Frame('', '', this.tokenizer.line + 1);
  }

  private fail(cause: string, remedy: string, line = this.tokenizer.line): never {
    return this.picker.reading.fail(line, cause, remedy);
  }

  private get isField(): boolean {
    return this.top.key !== undefined && this.frames.length > 1;
  }

  private put(cells: string[], line = this.tokenizer.line): void {
    const { top } = this;
    top.isAfterComma = false;
    if (top.key !== undefined) {
      top.keys.push(top.key);
      top.fields.push(cells);
      top.key = undefined;
    } else if (!top.isMuted || top.cells.length === 0) {
      if (top.cells.length === 0) top.cellsLine = line;
      if (top.cells.length < this.mostCells) for (const cell of cells) top.cells.push(cell);
    }
    if (top.keys.length > MOST_CELLS) this.fail(`an object has over ${MOST_CELLS} keys`, ONE_PER_ROW);
  }

  private isRowAlready({ keys }: Frame): boolean {
    const { columns } = this.picker.reading;
    return keys.length > 0 && headerOf(spreadModes(keys, columns), columns) !== undefined;
  }

  private closeList(frame: Frame): void {
    const { cells, call, line } = frame;
    if (!HARMLESS.test(call))
      this.fail(`${call}${frame.bracket}…) would have to be worked out`, 'write its numbers', line);
    if (frame.isMatrix && cells.length > 0) this.emitCells(frame);
    if (frame.hasRows) {
      this.dropLeftovers(frame);
      this.holdsRows();
      return;
    }
    const isScalar = call !== '' && cells.length === 1;
    const isPart =
      cells.length < this.width && cells.length % this.picker.reading.modeWidth === 0 && cells.every(isNumeric);
    if (this.isField && this.top.key === 'columns') this.picker.add({ line, cells, delimiter: ',', text: '' });
    const isFlatList =
      this.width === 1 && cells.some(isNumeric) && !ANNOTATION.test(this.top.key ?? '') && this.top.key !== 'columns';
    if (isScalar || (!isFlatList && (this.isField || isPart))) this.put(cells, line);
    else {
      this.emitCells(frame, line);
      this.holdsRows();
    }
  }

  private closeObject({ keys, fields, line, path }: Frame): void {
    const { columns, modeWidth, hooks } = this.picker.reading;
    const [names, cells]: string[][] = [[], []];
    for (const [i, key] of keys.entries()) {
      const spread = fields[i].length === modeWidth ? spreadModes([key], columns) : [key];
      names.push(...spread);
      cells.push(...(spread.length === fields[i].length ? fields[i] : [NO_NUMBER]));
    }
    const chosen = (header?: Header) =>
      header?.indices.every((index) => cells[index] !== NO_NUMBER)
        ? header.indices.map((index) => cells[index])
        : undefined;
    const { last } = this;
    if (last.keys !== String(names)) [last.keys, last.header] = [String(names), headerOf(names, columns)];
    const row = this.isField ? undefined : chosen(last.header);
    if (row) {
      if (!this.picker.hasRows) hooks.onHeader?.(names);
      this.picker.addChosen(
        { line, ordinal: this.number(path, line), cells: row, delimiter: ',' },
        cells[last.header?.detuning ?? -1],
      );
      this.holdsRows();
      return;
    }
    const mode = chosen(headerOf(names, spreadModes(['k'], columns)));
    if (!mode && !this.isField)
      this.fail(
        `the object needs one number for each of ${columns.join(',')}`,
        `${ONE_PER_ROW}, as with pandas' orient="records"`,
        line,
      );
    this.put(mode ?? [NO_NUMBER], line);
  }

  private holdsRows(): void {
    Object.assign(this.top, { hasRows: true, key: undefined, isAfterComma: false });
  }

  private emitCells(frame: Frame, line = frame.cellsLine): void {
    const { cells, path } = frame;
    if (cells.length >= this.mostCells)
      this.fail(
        `a list has over ${this.mostCells - 1} numbers`,
        this.width > 1 ? ONE_PER_ROW : 'save it as one column',
        line,
      );
    const ordinal = cells.some(isNumeric) ? this.number(path, line) : undefined;
    const isWords = ordinal === undefined && !this.picker.hasRows;
    if (cells.length === 1 && this.width > 1 && !isWords) this.fail(`"${cells[0]}" stands alone`, ONE_PER_ROW, line);
    this.picker.add({ line, ordinal, cells, delimiter: ',', text: '' });
    frame.cells = [];
    frame.hasRows = frame.isMatrix = true;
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
    const keys = frame.keys.filter((key, i) => !ANNOTATION.test(key) && frame.fields[i].some(isNumeric));
    if (keys.length > 0)
      this.picker.reading.warn(frame.line, `the numbers under "${keys.join('", "')}" are not read as rows`);
  }
}
