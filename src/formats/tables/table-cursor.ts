// Reads back a table that table-writer.ts wrote, and that its checksum has shown to be unchanged. So nothing is checked
// here, and what lies between two cells is skipped by its length. Users' tables go through table-reader.ts instead.

import { bytesOfFile } from '../../disk/input.js';
import { fail } from '../../errors.js';
import { noteGarbage } from '../../flow/memory.js';
import {
  type Cell,
  framingOf,
  MOST_ROW_BYTES,
  NPY_CELL_BYTES,
  type TableColumns,
  type TableFormat,
} from './table-writer.js';

/** A table of numbers in a file. */
export interface TableFile extends TableColumns {
  readonly format: TableFormat;
  readonly named?: boolean;
}

const [MINUS, ZERO] = Buffer.from('-0');
/** 1 for the bytes that end a cell of text. */
const ENDS_CELL = Uint8Array.from({ length: 256 }, (_, byte) => +',\t\n}'.includes(String.fromCharCode(byte)));
const MOST_SAFE_DIGITS = 15;
const ROWS_PER_BATCH = 4096;

/** Most cells are small whole numbers, for which no string is made. */
function parseWhole(bytes: Buffer, start: number, end: number): Cell {
  if (end - start > MOST_SAFE_DIGITS) return BigInt(bytes.toString('latin1', start, end));
  const isNegative = bytes[start] === MINUS;
  let value = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) value = 10 * value + bytes[at] - ZERO;
  return isNegative ? -value : value;
}

function parseReal(bytes: Buffer, start: number, end: number): Cell {
  const text = bytes.toString('latin1', start, end);
  return text === '' || text === 'null' ? null : Number(text);
}

function readWhole(bytes: Buffer, start: number): Cell {
  const value = 2 ** 32 * bytes.readInt32LE(start + 4) + bytes.readUInt32LE(start);
  return Number.isSafeInteger(value) ? value : bytes.readBigInt64LE(start);
}

function readReal(bytes: Buffer, start: number): Cell {
  return bytes.readDoubleLE(start);
}

/** It holds no file open between two readings, as a merge may have a hundred thousand. */
export class TableCursor {
  private offset?: number;

  /** Only the cells of `wanted` are read, in the order of the table. */
  constructor(
    private readonly path: string,
    private readonly file: TableFile,
    private readonly wanted: readonly string[] = file.columns,
  ) {}

  /** The next so many rows, in batches. */
  async *take(rows: number): AsyncGenerator<Cell[]> {
    const { columns, types, format } = this.file;
    const { head, before, rowEnd, between } = framingOf(this.file, format, this.file.named);
    const [real, whole] = format === 'npy' ? [readReal, readWhole] : [parseReal, parseWhole];
    const readers = columns.map((name) => (this.wanted.includes(name) ? (types?.[name] ? real : whole) : undefined));
    let [left, at, bytes] = [rows, 0, Buffer.of()];

    function readRow(cells: Cell[]): void {
      for (let column = 0; column < readers.length; column++) {
        const start = at + before[column].length;
        if (format === 'npy') at = start + NPY_CELL_BYTES;
        else for (at = start; ENDS_CELL[bytes[at]] === 0; ) at++;
        const read = readers[column];
        if (read) cells.push(read(bytes, start, at));
      }
      at += rowEnd.length + between.length;
    }

    /** The rows that start before an end. */
    function* batchesBefore(end: number): Generator<Cell[]> {
      while (left > 0 && at < end) {
        const cells: Cell[] = [];
        for (const least = Math.max(0, left - ROWS_PER_BATCH); left > least && at < end; left--) readRow(cells);
        yield cells;
      }
    }

    this.offset ??= head(0).length;
    for await (const piece of bytesOfFile(this.path, this.offset)) {
      this.offset += at;
      [bytes, at] = [Buffer.concat([bytes.subarray(at), piece]), 0];
      noteGarbage(bytes.length);
      yield* batchesBefore(bytes.length - MOST_ROW_BYTES);
      if (left === 0) break;
    }
    yield* batchesBefore(bytes.length);
    this.offset += at;
    if (left > 0) fail(`${this.path} changed while it was read`, 'run the command again');
  }
}
