// Writes the answer of an analysis.

import { formatByName } from '../../disk/file-types.js';
import { type Destination, OutputFile, writeTo } from '../../disk/output.js';
import { fail } from '../../errors.js';
import { sumOf } from '../../math/sum.js';
import { writeDecimal } from '../rows/encoding.js';
import { type NpyField, npyHead, refuseNpyStream } from '../rows/npy.js';
import type { Format } from '../rows/style.js';

export type Cell = number | bigint | string | null;

export interface TableColumns {
  readonly columns: readonly string[];
  /** The columns that hold other things than whole numbers. */
  readonly types?: Readonly<Record<string, 'real' | 'text'>>;
}

/** The answer of an analysis. Nothing is computed until its cells are read. */
export interface Table extends TableColumns {
  /** About how many rows it has, if that is known beforehand. */
  readonly lines?: number;
  /** Whether its batches are slow in coming, so that each is passed on at once. */
  readonly isLive?: boolean;
  /** Whole rows, end to end. A batch lasts until the next is asked for. */
  readonly cells: AsyncIterable<ArrayLike<Cell>>;
}

export const TABLE_FORMATS = ['csv', 'tsv', 'json', 'ndjson', 'npy'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

/** What a user may say about the format. A command that also writes rows offers their formats. */
export interface TableChoice {
  readonly format?: Format;
  readonly json?: boolean;
  readonly output?: string;
}

/** The format that the options ask for, or else the name of the output. */
export function chosenFormat({ format, json, output }: TableChoice, offered: readonly Format[]): Format | undefined {
  return json ? 'json' : (format ?? formatByName(output, offered));
}

export function tableFormatOf(choice: TableChoice, usual: TableFormat = 'csv'): TableFormat {
  if (choice.format === 'msgpack') fail('a table cannot be msgpack', `use --format ${TABLE_FORMATS.join(' or ')}`);
  return (chosenFormat(choice, TABLE_FORMATS) as TableFormat | undefined) ?? usual;
}

const BUFFER_BYTES = 256 * 1024;
export const MOST_ROW_BYTES = 4096;
export const NPY_CELL_BYTES = 8;
/** A cell of text has room for so many letters, of 4 bytes each. */
const NPY_LETTERS = 64;
/** A cell of text, with its separator. */
const USUAL_WHOLE_BYTES = 5;
const USUAL_REAL_BYTES = 8;

/** What goes around the cells. */
interface Framing {
  /** Its length is the same for any number of rows. */
  head(rows: number): Uint8Array;
  /** What comes before each cell, after each row, and between two rows. */
  readonly before: readonly string[];
  readonly rowEnd: string;
  readonly between: string;
  tail(rows: number): string;
}

/** Writes a cell and returns its end. */
type CellWriter = (at: number, cell: Cell, column: number) => number;

const typesOf = ({ columns, types }: TableColumns) => columns.map((name) => types?.[name] ?? 'whole');

function textFraming({ columns }: TableColumns, format: TableFormat): Framing {
  const isJson = format.endsWith('json');
  const separator = format === 'tsv' ? '\t' : ',';
  const [open, rowEnd] = { json: ['\n{', '}'], ndjson: ['{', '}\n'] }[format as string] ?? ['', '\n'];
  return {
    head: () => Buffer.from(format === 'json' ? '[' : isJson ? '' : columns.join(separator) + rowEnd),
    before: columns.map((name, i) => (i === 0 ? open : separator) + (isJson ? `"${name}":` : '')),
    rowEnd,
    between: format === 'json' ? ',' : '',
    tail: (rows) => (format === 'json' ? `${rows > 0 ? '\n' : ''}]\n` : ''),
  };
}

/** A plain array of 64-bit integers, or with other columns a structured one. */
function npyFraming(table: TableColumns, isNamed: boolean): Framing {
  const typeOf = typesOf(table);
  if (typeOf.includes('text') && !isNamed)
    fail('this table holds text, so it cannot be a plain npy', 'write it as csv or json', 'add --named');
  const codes = { whole: '<i8', real: '<f8', text: `<U${NPY_LETTERS}` };
  const fields = table.columns.map((name, i): NpyField => [name, codes[typeOf[i]]]);
  const before = fields.map(() => '');
  return { head: (rows) => npyHead(fields, rows, isNamed), before, rowEnd: '', between: '', tail: () => '' };
}

export function framingOf(table: TableColumns, format: TableFormat, isNamed = false): Framing {
  return format === 'npy' ? npyFraming(table, isNamed) : textFraming(table, format);
}

function textCellWriter(format: TableFormat, bytes: Buffer, view: DataView): CellWriter {
  const isJson = format.endsWith('json');
  const spell = (cell: Cell) => {
    if (typeof cell !== 'string') return cell === null && !isJson ? '' : String(cell);
    if (isJson) return JSON.stringify(cell);
    return format === 'csv' && /[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  };
  return (at, cell) =>
    typeof cell === 'number' && cell === (cell | 0)
      ? writeDecimal(view, at, cell | 0)
      : at + bytes.write(spell(cell), at);
}

/** An empty cell is NaN. */
function npyCellWriter(table: TableColumns, view: DataView): CellWriter {
  const typeOf = typesOf(table);

  function writeText(at: number, text: string): number {
    for (let i = 0; i < NPY_LETTERS; i++) view.setInt32(at + 4 * i, text.charCodeAt(i) || 0, true);
    return at + 4 * NPY_LETTERS;
  }

  return (at, cell, column) => {
    if (typeOf[column] === 'text') return writeText(at, String(cell ?? ''));
    if (typeOf[column] === 'real') view.setFloat64(at, Number(cell ?? Number.NaN), true);
    else if (Math.abs(Number(cell)) < 2 ** 63) view.setBigInt64(at, BigInt(cell as number), true);
    else fail(`${cell} does not fit the 64-bit integers of npy`, 'write the table as csv or json');
    return at + NPY_CELL_BYTES;
  };
}

/** About the bytes of a table, or null if its rows are not known beforehand. */
export function tableBytesOf({ columns, types, lines }: Table, format: TableFormat): number | null {
  if (lines === undefined) return null;
  const bytesOf = (name: string) => {
    if (format === 'npy') return NPY_CELL_BYTES;
    return (types?.[name] ? USUAL_REAL_BYTES : USUAL_WHOLE_BYTES) + (format.endsWith('json') ? `"${name}":`.length : 0);
  };
  return columns.join().length + lines * sumOf(columns.map(bytesOf));
}

/** Returns the number of its rows. */
export function writeTable(
  destination: Destination,
  table: Table,
  format: TableFormat,
  isNamed = false,
): Promise<number> {
  const bytes = Buffer.alloc(BUFFER_BYTES);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const framing = framingOf(table, format, isNamed);
  const writeCell = format === 'npy' ? npyCellWriter(table, view) : textCellWriter(format, bytes, view);
  const before = framing.before.map((text, i) => Buffer.from(i === 0 ? framing.between + text : text));
  const rowEnd = Buffer.from(framing.rowEnd);
  let length = Buffer.from(framing.head(0)).copy(bytes);
  let rows = 0;

  function fill(batch: ArrayLike<Cell>, start: number): number {
    let at = start;
    let end = length;
    for (; at < batch.length && end < BUFFER_BYTES - MOST_ROW_BYTES; rows++) {
      for (let column = 0; column < before.length; column++) {
        const piece = before[column];
        for (let i = rows + column === 0 ? framing.between.length : 0; i < piece.length; i++) bytes[end++] = piece[i];
        end = writeCell(end, batch[at++], column);
      }
      for (let i = 0; i < rowEnd.length; i++) bytes[end++] = rowEnd[i];
    }
    length = end;
    return at;
  }

  return writeTo(destination, async (sink) => {
    if (format === 'npy' && !(sink instanceof OutputFile)) refuseNpyStream();
    async function flush(): Promise<void> {
      await sink.write(bytes.subarray(0, length));
      length = 0;
    }
    for await (const batch of table.cells) {
      for (let at = fill(batch, 0); at < batch.length; at = fill(batch, at)) await flush();
      if (table.isLive) await flush();
    }
    length += bytes.write(framing.tail(rows), length);
    await flush();
    if (sink instanceof OutputFile) sink.rewriteHead(framing.head(rows));
    return rows;
  });
}

/** The types of some columns that are all real. */
export function realTypesOf(columns: readonly string[]): Table['types'] {
  return Object.fromEntries(columns.map((name) => [name, 'real']));
}

/** The rows as objects. */
export async function* rowsOf<Row>({ columns, cells }: Table): AsyncGenerator<Row> {
  for await (const batch of cells) {
    for (let at = 0; at < batch.length; at += columns.length)
      yield Object.fromEntries(columns.map((name, column) => [name, batch[at + column]])) as Row;
  }
}
