// NumPy's .npy format, as numpy.lib.format describes it: in either order, with plain or named columns.

import { closeSync } from 'node:fs';
import { MAX_LINE_BYTES } from '../../config.js';
import { readAt } from '../../disk/files.js';
import type { Input } from '../../disk/input.js';
import { fail } from '../../errors.js';
import { headerOf, spreadModes } from './headers.js';
import { IN_SPACE, ON_A_LINE, type Reading, type Row, toInteger } from './reading.js';

const ROWS_PER_BATCH = 512;
const FIELD = /\('([^']*)',\s*'([<>|=])([a-zA-Z])(\d+)'(?:,\s*\(([\d,\s]*)\))?\)/g;

/** One number of a row: where it lies in the row, in bytes, and how to read it. */
interface NpyColumn {
  readonly offset: number;
  readonly bytes: number;
  readonly read: (view: DataView, at: number) => number | bigint;
}

interface NpyLayout {
  readonly rows: number;
  readonly rowBytes: number;
  /** Whether each column is stored whole, one after another. */
  readonly isByColumn: boolean;
  readonly isList?: boolean;
  readonly columns: readonly NpyColumn[];
  readonly detuning?: NpyColumn;
}

function columnOf(name: string, order: string, type: string, offset: number): NpyColumn {
  const little = order !== '>';
  const readers: Record<string, NpyColumn['read'] | undefined> = {
    i1: (view, at) => view.getInt8(at),
    i2: (view, at) => view.getInt16(at, little),
    i4: (view, at) => view.getInt32(at, little),
    i8: (view, at) => view.getBigInt64(at, little),
    u1: (view, at) => view.getUint8(at),
    u2: (view, at) => view.getUint16(at, little),
    u4: (view, at) => view.getUint32(at, little),
    u8: (view, at) => view.getBigUint64(at, little),
    f4: (view, at) => view.getFloat32(at, little),
    f8: (view, at) => view.getFloat64(at, little),
  };
  const read = readers[type] ?? fail(`${name} holds neither integers nor floats`, "save numpy.asarray(rows, 'int64')");
  return { offset, bytes: Number(type[1]), read };
}

const sizesIn = (text = '') => Array.from(text.matchAll(/\d+/g), Number);
const productOf = (sizes: readonly number[]) => sizes.reduce((product, size) => product * size, 1);

function namedLayout(descr: string, shape: number[], { name, columns, modeWidth, hooks }: Reading): NpyLayout {
  const cells: { name: string; column: () => NpyColumn }[] = [];
  let rowBytes = 0;
  for (const [, field, order, kind, size, inner] of descr.matchAll(FIELD)) {
    const [bytes, count] = [Number(size) * (kind === 'U' ? 4 : 1), productOf(sizesIn(inner))];
    for (const [i, cell] of (count === modeWidth
      ? spreadModes([field], columns)
      : count === 1
        ? [field]
        : []
    ).entries()) {
      const offset = rowBytes + i * bytes;
      cells.push({ name: cell, column: () => columnOf(name, order, kind + size, offset) });
    }
    rowBytes += bytes * count;
  }
  const header = headerOf(
    cells.map((cell) => cell.name),
    columns,
  );
  if (!header || shape.length !== 1 || /[^\s,[\]]/.test(descr.replace(FIELD, '')) || rowBytes > MAX_LINE_BYTES)
    fail(
      `${name} is a structured array, but not a list with the fields ${columns.join(',')}`,
      `save a plain N×${columns.length} array`,
    );
  hooks.onHeader?.(cells.map((cell) => cell.name));
  const detuning = /'detuning',\s*'.f8'/.test(descr) ? cells[header.detuning ?? -1]?.column() : undefined;
  return {
    rows: shape[0],
    rowBytes,
    isByColumn: false,
    columns: header.indices.map((index) => cells[index].column()),
    detuning,
  };
}

function layoutOf(head: string, reading: Reading): NpyLayout {
  const { name, columns } = reading;
  const [, descr, order = '', type = ''] = /'descr':\s*(\[.*\]|'([<>|=])(\w+)')/.exec(head) ?? [];
  const [, sizes] = /'shape':\s*\(([\d,\sL]*)\)/.exec(head) ?? [];
  const [, fortran] = /'fortran_order':\s*(True|False)/.exec(head) ?? [];
  if (!descr || sizes === undefined || !fortran) fail(`${name} has a damaged npy header`, 'save it again');
  const shape = sizesIn(sizes);
  if (descr.startsWith('[')) return namedLayout(descr, shape, reading);
  // A flat array is one row, unless a row is one number. Then it is the whole list, as is a matrix of one line.
  const isList = reading.isSingle && (shape.length === 1 || (shape.length === 2 && shape[0] === 1));
  const flat = isList ? [productOf(shape), 1] : [Math.min(1, shape[0]), shape[0] || columns.length];
  const [rows, ...inner] = isList || shape.length === 1 ? flat : shape;
  if (productOf(inner) !== columns.length || (inner.length > 1 && inner.at(-1) !== reading.modeWidth)) {
    const remedy =
      inner.length === 1 && rows === columns.length ? 'save its transpose' : 'check that it is the right file';
    fail(
      `${name} is an array of shape (${shape.join(', ')}), not N×${columns.length} with the columns ${columns.join(',')}`,
      remedy,
      ...(shape.length === 1 || 2 * productOf(inner) === columns.length ? [ON_A_LINE] : []),
      ...(2 * productOf(inner) === 3 * columns.length ? [IN_SPACE] : []),
    );
  }
  const { bytes } = columnOf(name, order, type, 0);
  // In Fortran's order the first index of a row varies fastest, so the digits of a column's number are reversed.
  const stored = (column: number) =>
    inner.reduce(
      (at, size, axis) =>
        at + (Math.floor(column / productOf(inner.slice(axis + 1))) % size) * productOf(inner.slice(0, axis)),
      0,
    );
  const isByColumn = fortran === 'True';
  return {
    rows,
    rowBytes: bytes * columns.length,
    isByColumn,
    isList,
    columns: columns.map((_, i) => columnOf(name, order, type, bytes * (isByColumn ? stored(i) : i))),
  };
}

function rowsIn(bytes: Uint8Array, layout: NpyLayout, before: number, reading: Reading): Row[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = bytes.length / layout.rowBytes;
  return Array.from({ length }, (_, row) => {
    const line = before + row + 1;
    const numbers = layout.columns.map(({ offset, bytes, read }) =>
      read(view, layout.isByColumn ? offset * length + row * bytes : row * layout.rowBytes + offset),
    );
    const omega = reading.hasOmega ? numbers.pop() : undefined;
    const values = numbers.map((value) => {
      if (Number.isSafeInteger(value)) return (value as number) + 0;
      return (typeof value === 'number' && reading.round(line, value)) || reading.at(line, () => toInteger(value));
    });
    const { detuning } = layout;
    return {
      line,
      values,
      omega: typeof omega === 'bigint' ? String(omega) : omega,
      isInList: layout.isList,
      detuning: detuning && Number(detuning.read(view, row * layout.rowBytes + detuning.offset)),
    };
  });
}

function refuseLength(name: string, isShort: boolean): never {
  fail(`${name} ${isShort ? 'is truncated: it ends before' : 'goes on after'} its last row`, 'write it again');
}

/** The columns lie far apart, so this reads from a file that it can move about in. */
async function* rowsByColumn(input: Input, layout: NpyLayout, reading: Reading): AsyncGenerator<Row[]> {
  const { rows, rowBytes, columns } = layout;
  const { fd, start, length } = await input.restAsFile();
  try {
    if (length !== rows * rowBytes) refuseLength(input.name, length < rows * rowBytes);
    for (let done = 0; done < rows; done += ROWS_PER_BATCH) {
      const count = Math.min(ROWS_PER_BATCH, rows - done);
      const block = new Uint8Array(count * rowBytes);
      for (const { offset, bytes } of columns) {
        const part = block.subarray(offset * count, (offset + bytes) * count);
        if (readAt(fd, part, start + offset * rows + done * bytes) < part.length) refuseLength(input.name, true);
      }
      yield rowsIn(block, layout, done, reading);
    }
  } finally {
    closeSync(fd);
  }
}

export async function* npyRows(input: Input, reading: Reading): AsyncGenerator<Row[]> {
  const peek = async (length: number) => {
    const bytes = await input.peek(length);
    return bytes.length < length ? refuseLength(input.name, true) : bytes.subarray(0, length);
  };
  const start = await peek(12);
  const head = await peek(
    Math.min(MAX_LINE_BYTES, start[6] === 1 ? 10 + start.readUInt16LE(8) : 12 + start.readUInt32LE(8)),
  );
  const layout = layoutOf(head.toString('latin1'), reading);
  input.skip(head.length);
  if (layout.isByColumn) return yield* rowsByColumn(input, layout, reading);
  for (let done = 0; done < layout.rows; done += ROWS_PER_BATCH) {
    const bytes = await peek(Math.min(ROWS_PER_BATCH, layout.rows - done) * layout.rowBytes);
    yield rowsIn(bytes, layout, done, reading);
    input.skip(bytes.length);
  }
  if ((await input.peek(1)).length > 0) refuseLength(input.name, false);
}
