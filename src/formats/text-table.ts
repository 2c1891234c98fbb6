// Finds the wanted columns in lines of text. Where a file could be read in two ways it stops instead of guessing.
import { MAX_LINE_BYTES } from '../config.js';
import { fail, messageOf } from '../errors.js';
import {
  type Cells,
  type Integer,
  isNumeric,
  isOpen,
  normalise,
  parseCell,
  plainIntegers,
  splitCells,
} from './cells.js';

export interface Row {
  /** The line of a text file, or the row of a binary one, from 1. */
  readonly line: number;
  readonly values: Integer[];
}

interface Header {
  /** Where each wanted column is. */
  readonly places: number[];
  readonly width: number;
}

/** A # may also head an index column, or start a spreadsheet's error value. */
const COMMENT = /^(%|\/\/|```|#(?![,;\t]|N\/A|[A-Z/\d]+[!?]|#+[,;\t]))/;
const ONLY_PAIRS = /^[\s,;()[\]{}]*(?:[([{]\s*[^\s,;()[\]{}]+[\s,]+[^\s,;()[\]{}]+\s*[)\]}][\s,;)\]}]*){2,}$/;

/** `M_1`, `kx1` and `k1x` all name the column m1. */
function canonical(cell: string): string {
  const name = cell.toLowerCase().replace(/[^a-z\d]/g, '');
  const [, before, axis, after] = /^k?(\d?)([xy])(\d?)$/.exec(name) ?? [];
  return axis ? `${axis === 'x' ? 'm' : 'n'}${before}${after}` : name;
}

export class TextTable {
  private line = 0;
  private header?: Header;
  /** numpy writes a header as a comment. It counts if the rows turn out to be as wide. */
  private commented?: Header;
  /** What was wrong with a line that only a later header could show to be part of a title. */
  private doubt?: string;
  private hasText = false;
  private hasRows = false;
  private unclosed = '';

  constructor(
    private readonly columns: readonly string[],
    private readonly name: string,
  ) {}

  add(text: string, rows: Row[]): void {
    this.line++;
    const before = rows.length;
    try {
      this.read(text, rows);
    } catch (error) {
      const message = `${this.name}, line ${this.line}: ${messageOf(error)}`;
      if (this.hasRows || this.header) fail(message);
      this.doubt ??= message;
    }
    if (rows.length === before) return;
    if (this.doubt) fail(this.doubt);
    this.hasRows = true;
  }

  end(): void {
    if (this.doubt) fail(this.doubt);
    if (this.unclosed) fail(`${this.name}, line ${this.line}: a quoted cell never ends; close the quote`);
    if (!this.hasRows && !this.header && this.hasText)
      fail(`${this.name} has no row of ${this.columns.join(',')}; check that it is the right file`);
  }

  private read(raw: string, rows: Row[]): void {
    const plain = this.hasRows && !this.unclosed ? plainIntegers(raw) : undefined;
    const { header, line } = this;
    if (plain && plain.length === (header?.width ?? this.columns.length)) {
      rows.push({ line, values: header ? header.places.map((place) => plain[place]) : plain });
    } else if (/^\s*\{"/.test(raw)) this.readObject(raw.trim(), rows);
    else this.readText(this.unclosed + normalise(raw), rows);
  }

  private readText(text: string, rows: Row[]): void {
    const trimmed = text.trim();
    if (COMMENT.test(trimmed)) {
      if (!this.hasRows)
        this.commented = this.headerOf(splitCells(trimmed.replace(/^[#%/]+/, '')).cells, false) ?? this.commented;
      return;
    }
    this.unclosed = isOpen(text) && text.length < MAX_LINE_BYTES ? `${text} ` : '';
    if (this.unclosed) return;
    const split = splitCells(text);
    if (this.columns.length === 2 && ONLY_PAIRS.test(trimmed) && !this.header) {
      for (let at = 0; at < split.cells.length; at += 2)
        this.readCells({ ...split, cells: split.cells.slice(at, at + 2) }, text, rows);
    } else if (split.cells.length > 0) this.readCells(split, text, rows);
  }

  private readCells({ cells, delimiter }: Cells, text: string, rows: Row[]): void {
    const numeric = cells.filter(isNumeric);
    const header = numeric.length < cells.length && this.headerOf(cells, numeric.length === 0);
    if (header) {
      if (this.hasRows && !this.header) fail('a header follows rows that had none; move it to the top');
      [this.header, this.doubt] = [header, undefined];
      return;
    }
    if (!this.hasRows) {
      this.hasText = true;
      const isTitle =
        numeric.length === 0 || (delimiter === ' ' && (2 * numeric.length < cells.length || !isNumeric(cells[0])));
      if (isTitle && !this.header) return;
      if (this.commented?.width === cells.length) this.header ??= this.commented;
    }
    const chosen = this.header ? this.byHeader(this.header, cells, text) : this.byPosition(cells, numeric);
    rows.push({ line: this.line, values: chosen.map((cell) => parseCell(cell, delimiter)) });
  }

  private byHeader({ places, width }: Header, cells: string[], text: string): string[] {
    // R writes quoted row names without a heading for them.
    const shift = cells.length === width + 1 && /^"[^"]*" /.test(text) ? 1 : 0;
    if (cells.slice(width + shift).some(isNumeric))
      fail(`it has ${cells.length} cells, but the header has ${width}; make them agree`);
    return places.map((place) => cells[place + shift] ?? '');
  }

  private byPosition(cells: string[], numeric: string[]): string[] {
    const { columns } = this;
    if (numeric.length > columns.length) {
      fail(
        `it is ambiguous which ${columns.length} of its ${numeric.length} numbers are meant; add a header that names ${columns.join(',')}`,
      );
    }
    if (cells.length < columns.length)
      fail(`expected the ${columns.length} numbers ${columns.join(',')}, but found ${cells.length}; complete the row`);
    const start = numeric.length === columns.length ? cells.findIndex(isNumeric) : 0;
    return cells.slice(start, start + columns.length);
  }

  private headerOf(cells: string[], isStrict: boolean): Header | undefined {
    // A column that is called m beats one that is called x.
    const plain = cells.map((cell) => cell.toLowerCase().replace(/[^a-z\d]/g, ''));
    const names = this.columns.every((column) => plain.includes(column)) ? plain : cells.map(canonical);
    const places = this.columns.map((column) => names.indexOf(column));
    const missing = this.columns.filter((_, i) => places[i] < 0);
    const repeated = this.columns.find((column, i) => names.lastIndexOf(column) !== places[i]);
    if (isStrict && missing.length === 0 && repeated)
      fail(`the header is ambiguous, as it names ${repeated} twice; rename one`);
    if (
      isStrict &&
      missing.length > 0 &&
      missing.length < this.columns.length &&
      cells.length === this.columns.length
    ) {
      fail(`the header has no column ${missing.join(', ')}; name the columns ${this.columns.join(',')}`);
    }
    return missing.length === 0 && !repeated ? { places, width: cells.length } : undefined;
  }

  /** The numbers are taken from the text, because JSON.parse would round large ones. */
  private readObject(text: string, rows: Row[]): void {
    this.hasRows = true;
    if (text.startsWith('{"wavesieve"')) return;
    if (!/\},?$/.test(text)) fail('the JSON object is cut short; put each object on one line');
    const fields = new Map(
      Array.from(text.matchAll(/"([^"]*)"\s*:\s*"?([^,}"\s]*)/g), ([, key, value]) => [canonical(key), value]),
    );
    const values = this.columns.map((column) =>
      parseCell(fields.get(column) ?? fail(`the object has no "${column}"; add it`)),
    );
    rows.push({ line: this.line, values });
  }
}
