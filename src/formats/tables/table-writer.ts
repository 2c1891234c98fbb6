// Writes the answer of an analysis.

import { type Destination, OutputFile, writeTo } from '../../disk/output.js';
import { fail } from '../../errors.js';
import { sumOf } from '../../math/sum.js';
import { writeDecimal } from '../rows/encoding.js';
import { type NpyField, npyHead, refuseNpyStream } from '../rows/npy.js';

export type Cell = number | bigint | string | null;

/** The answer of an analysis. Nothing is computed until its cells are read. */
export interface Table {
  readonly columns: readonly string[];
  /** The columns that hold other things than whole numbers. */
  readonly types?: Readonly<Record<string, 'real' | 'text'>>;
  /** About how many rows it has, if that is known beforehand. */
  readonly lines?: number;
  /** Whole rows, end to end. A batch lasts until the next is asked for. */
  readonly cells: AsyncIterable<ArrayLike<Cell>>;
}

export const TABLE_FORMATS = ['csv', 'tsv', 'json', 'ndjson', 'npy'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

const BUFFER_BYTES = 256 * 1024;
const MOST_ROW_BYTES = 4096;
const NPY_CELL_BYTES = 8;
/** A cell of text, with its separator. */
const USUAL_WHOLE_BYTES = 5;
const USUAL_REAL_BYTES = 8;

interface Spelling {
  head(rows: number): Uint8Array;
  /** What comes before each cell. A row starts with the end of the one before, which the first row leaves out. */
  readonly before: readonly string[];
  readonly rowEnd: string;
  tail(rows: number): string;
  /** Writes a cell and returns its end. */
  cell(at: number, cell: Cell, column: number): number;
}

function textSpelling(format: TableFormat, { columns }: Table, bytes: Buffer, view: DataView): Spelling {
  const isJson = format === 'json' || format === 'ndjson';
  const spell = (cell: Cell) => {
    if (typeof cell !== 'string') return cell === null && !isJson ? '' : String(cell);
    if (isJson) return JSON.stringify(cell);
    return format === 'csv' && /[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  };
  const separator = format === 'tsv' ? '\t' : ',';
  const [open, rowEnd] = { json: ['\n{', '},'], ndjson: ['{', '}\n'] }[format as string] ?? ['\n', ''];
  return {
    head: () => Buffer.from(format === 'json' ? '[' : isJson ? '' : columns.join(separator)),
    before: columns.map((name, i) => (i === 0 ? open : separator) + (isJson ? `"${name}":` : '')),
    rowEnd,
    tail: (rows) => (isJson ? (rows > 0 ? '}\n' : '') + (format === 'json' ? ']\n' : '') : '\n'),
    cell: (at, cell) =>
      typeof cell === 'number' && cell === (cell | 0)
        ? writeDecimal(view, at, cell | 0)
        : at + bytes.write(spell(cell), at),
  };
}

/** A plain array of 64-bit integers, or with other columns a structured one, in which an empty cell is NaN. */
function npySpelling({ columns, types }: Table, view: DataView): Spelling {
  if (Object.values(types ?? {}).includes('text'))
    fail('this table holds text, so it cannot be npy', 'write it as csv or json');
  const isReal = columns.map((name) => types?.[name] === 'real');
  const fields = columns.map((name, i): NpyField => [name, isReal[i] ? '<f8' : '<i8']);
  return {
    head: (rows) => npyHead(fields, rows),
    before: columns.map(() => ''),
    rowEnd: '',
    tail: () => '',
    cell(at, cell, column) {
      if (isReal[column]) view.setFloat64(at, Number(cell ?? Number.NaN), true);
      else if (Math.abs(Number(cell)) < 2 ** 63) view.setBigInt64(at, BigInt(cell as number), true);
      else fail(`${cell} does not fit the 64-bit integers of npy`, 'write the table as csv or json');
      return at + NPY_CELL_BYTES;
    },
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
export function writeTable(destination: Destination, table: Table, format: TableFormat): Promise<number> {
  const bytes = Buffer.alloc(BUFFER_BYTES);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const spelling = format === 'npy' ? npySpelling(table, view) : textSpelling(format, table, bytes, view);
  const before = spelling.before.map((text, i) => Buffer.from(i === 0 ? spelling.rowEnd + text : text));
  let length = Buffer.from(spelling.head(0)).copy(bytes);
  let rows = 0;

  function fill(batch: ArrayLike<Cell>, start: number): number {
    let at = start;
    let end = length;
    for (; at < batch.length && end < BUFFER_BYTES - MOST_ROW_BYTES; rows++) {
      for (let column = 0; column < before.length; column++) {
        const piece = before[column];
        for (let i = rows + column === 0 ? spelling.rowEnd.length : 0; i < piece.length; i++) bytes[end++] = piece[i];
        end = spelling.cell(end, batch[at++], column);
      }
    }
    length = end;
    return at;
  }

  return writeTo(destination, async (sink) => {
    if (format === 'npy' && !(sink instanceof OutputFile)) refuseNpyStream();
    for await (const batch of table.cells) {
      for (let at = fill(batch, 0); at < batch.length; at = fill(batch, at)) {
        await sink.write(bytes.subarray(0, length));
        length = 0;
      }
    }
    length += bytes.write(spelling.tail(rows), length);
    await sink.write(bytes.subarray(0, length));
    if (sink instanceof OutputFile) sink.rewriteHead(spelling.head(rows));
    return rows;
  });
}

/** The rows as objects. */
export async function* rowsOf<Row>({ columns, cells }: Table): AsyncGenerator<Row> {
  for await (const batch of cells) {
    for (let at = 0; at < batch.length; at += columns.length) {
      yield Object.fromEntries(columns.map((name, column) => [name, batch[at + column]])) as Row;
    }
  }
}

export async function allRowsOf<Row>(table: Table): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of rowsOf<Row>(table)) rows.push(row);
  return rows;
}
