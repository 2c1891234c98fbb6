// NumPy's .npy format, as numpy.lib.format describes it: in either order, with plain or named columns.

import { closeSync } from 'node:fs';
import { MAX_LINE_BYTES } from '../../config.js';
import { readAt } from '../../disk/files.js';
import type { Input } from '../../disk/input.js';
import { fail } from '../../errors.js';
import { sumOf } from '../../math/sum.js';
import { type Columns, flawOf, headerOf, partsOf, placesIn, spreadModes } from './headers.js';
import { doubleIn, nearestWhole, parseIndex, plainInteger, toInteger } from './numbers.js';
import { IN_SPACE, ON_A_LINE, type Reading, type Row } from './reading.js';
import { UnusedColumns } from './unused-columns.js';

const ROWS_PER_BATCH = 512;
/** A name is as Python prints it, in either kind of quotes. */
const FIELD =
  /\(('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"),\s*'([<>|=])([a-zA-Z]\d*)(?:\[\w+\])?'(?:,\s*\(([\d,\s]*)\))?\)/g;

/** One number of a row, which may be spelled out: where it lies in the row, in bytes, and how to read it. */
interface Cell {
  readonly offset: number;
  readonly bytes: number;
  readonly read: (view: DataView, at: number) => number | bigint | string;
}

interface NpyLayout {
  readonly rows: number;
  readonly rowBytes: number;
  /** Whether each column is stored whole, one after another. */
  readonly isByColumn?: boolean;
  readonly columns: Columns;
  /** One for each of those. */
  readonly cells: readonly Cell[];
  readonly detuning?: Cell;
  readonly further?: readonly Cell[];
  /** Is shown each row of a structured array, by where it starts. */
  readonly watch?: (view: DataView, start: number) => void;
}

const letterBytesOf = (type: string) => (type[0] === 'U' ? 4 : 1);
const bytesOf = (type: string) => Number(type.slice(1)) * letterBytesOf(type);

/** Undefined for a type that is neither a real number nor text. */
function cellOf(order: string, type: string, offset: number): Cell | undefined {
  const [little, bytes, step] = [order !== '>', bytesOf(type), letterBytesOf(type)];
  function readText(view: DataView, start: number): string {
    let text = '';
    for (let at = start; at < start + bytes; at += step) {
      const letter = step === 1 ? view.getUint8(at) : view.getUint32(at, little);
      if (letter === 0) break;
      text += String.fromCharCode(letter);
    }
    return text.trim();
  }
  const readers: Record<string, Cell['read'] | undefined> = {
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
  const read = /^[SU][1-9]\d{0,3}$/.test(type) ? readText : readers[type];
  return read && { offset, bytes, read };
}

/** NaN for text that is no number. */
function doubleAt({ read }: Cell, view: DataView, at: number): number {
  const value = read(view, at);
  return typeof value === 'string' ? doubleIn(value) : Number(value);
}

/** `subject` is an array, or one field of it. */
function refuseType(subject: string, type: string): never {
  if (type[0] === 'c') fail(`${subject} holds complex numbers`, 'save the real part, as array.real gives it');
  const held = type[0] === 'O' ? 'Python objects, which only Python can read' : 'neither integers nor usual floats';
  fail(`${subject} holds ${held}`, 'leave out what is no number', 'convert it with astype(float)');
}

const sizesIn = (text = '') => Array.from(text.matchAll(/\d+/g), Number);
const productOf = (sizes: readonly number[]) => sizes.reduce((product, size) => product * size, 1);

/** `start` has the first rows. */
function namedLayout(
  descr: string,
  shape: number[],
  start: DataView,
  unused: UnusedColumns,
  reading: Reading,
): NpyLayout {
  const { name, layouts } = reading;
  const fields: { title: string; type: string; cell?: Cell }[] = [];
  let rowBytes = 0;
  for (const [, quoted, order, type, inner] of descr.matchAll(FIELD)) {
    const title = quoted.slice(1, -1);
    // Such an array is a pickle, whichever columns are wanted of it.
    if (type[0] === 'O') refuseType(`the column ${title} of ${name}`, type);
    const [bytes, count] = [bytesOf(type), productOf(sizesIn(inner))];
    const spread =
      count === 1 ? [title] : spreadModes([title], layouts.map(partsOf).find(({ length }) => length === count) ?? []);
    for (const [i, each] of spread.length === count ? spread.entries() : [])
      fields.push({ title: each, type, cell: cellOf(order, type, rowBytes + i * bytes) });
    rowBytes += bytes * count;
  }
  if (shape.length !== 1 || /[^\s,[\]]/.test(descr.replace(FIELD, '')) || rowBytes > MAX_LINE_BYTES)
    fail(
      `${name} is a structured array, but not a list with the fields ${layouts[0]}`,
      `save a plain N×${layouts[0].length} array`,
    );

  const isWholeIn = (view: DataView, row: number, cell?: Cell) =>
    cell !== undefined && nearestWhole(doubleAt(cell, view, row + cell.offset)) !== undefined;
  const firstRows = Array.from(
    { length: Math.min(shape[0], Math.floor(start.byteLength / rowBytes)) },
    (_, row) => row * rowBytes,
  );
  const isWhole = fields.map(({ cell }) => firstRows.every((row) => isWholeIn(start, row, cell)));
  const titles = fields.map(({ title }) => title);
  const header = headerOf(titles, isWhole);
  const columns = reading.columnsUnder(header);
  reading.request.onChoice?.(columns, header);
  const places = placesIn(header, columns) ?? fail(`${name} is a structured array, and ${flawOf(header, columns)}`);
  const further = reading.furtherUnder(header);
  const watch = firstRows.length > 0 ? unused.watch(header, columns, [...places, ...further]) : undefined;
  const cellAt = (at: number) => fields[at].cell ?? refuseType(`the column ${titles[at]} of ${name}`, fields[at].type);
  return {
    rows: shape[0],
    rowBytes,
    columns,
    cells: places.map(cellAt),
    further: further.length > 0 ? further.map(cellAt) : undefined,
    detuning: fields[header.names.indexOf('detuning')]?.cell,
    watch: watch && ((view, row) => watch((at) => isWholeIn(view, row, fields[at].cell))),
  };
}

/** The columns of an array without names, and the shape of one of its rows. `pair` gives its first two numbers. */
function unnamedColumns(shape: number[], pair: () => [number, number], reading: Reading): [Columns, inner: number[]] {
  const { name, layouts, hasOmega } = reading;
  const inner = shape.length === 1 ? shape : shape.slice(1);
  const width = productOf(inner);
  const columns =
    shape.length === 1 && width === 2 && reading.single
      ? reading.layoutOfPair(...pair())
      : reading.layoutOfWidth(width);
  // A flat array is one row, unless a row may be one number. Then it is the whole list, as is a matrix of one line.
  const lone = reading.layoutOfWidth(1);
  const isList =
    shape.length === 1
      ? width !== 2 || columns?.length !== 2
      : shape.length === 2 && shape[0] === 1 && !columns && !hasOmega;
  if (lone && isList) return [lone, [1]];
  if (width === 0 && shape.length === 1) return [layouts[0], [layouts[0].length]];
  if (columns && (inner.length === 1 || inner.at(-1) === Math.max(2, partsOf(columns).length))) return [columns, inner];
  const [{ length }] = layouts;
  fail(
    `${name} is an array of shape (${shape.join(', ')}), not N×${length} with the columns ${layouts[0]}`,
    shape.length === 2 && shape[0] === length ? 'save its transpose' : 'check that it is the right file',
    (shape.length === 1 || width === (hasOmega ? 2 : length / 2)) && ON_A_LINE,
    width === (hasOmega ? 4 : 1.5 * length) && IN_SPACE,
  );
}

function layoutOf(head: string, start: DataView, unused: UnusedColumns, reading: Reading): NpyLayout {
  const { name } = reading;
  const [, descr, order = '', type = ''] = /'descr':\s*(\[.*\]|'([<>|=])(\w+)')/.exec(head) ?? [];
  const [, sizes] = /'shape':\s*\(([\d,\sL]*)\)/.exec(head) ?? [];
  const [, fortran] = /'fortran_order':\s*(True|False)/.exec(head) ?? [];
  if (!descr || sizes === undefined || !fortran) fail(`${name} has a damaged npy header`, 'save it again');
  const shape = sizesIn(sizes);
  if (descr.startsWith('[')) return namedLayout(descr, shape, start, unused, reading);
  const first = cellOf(order, type, 0) ?? refuseType(name, type);
  const numberAt = (at: number) =>
    at + first.bytes > start.byteLength ? refuseLength(name, true) : doubleAt(first, start, at);
  const [columns, inner] = unnamedColumns(shape, () => [numberAt(0), numberAt(first.bytes)], reading);
  reading.request.onChoice?.(columns);
  // In Fortran's order the first index of a row varies fastest, so the digits of a column's number are reversed.
  const digitOf = (column: number, axis: number) => Math.floor(column / productOf(inner.slice(axis + 1))) % inner[axis];
  const stored = (column: number) =>
    sumOf(inner.map((_, axis) => digitOf(column, axis) * productOf(inner.slice(0, axis))));
  const isByColumn = fortran === 'True';
  const cells = columns.map((_, i) => ({ ...first, offset: first.bytes * (isByColumn ? stored(i) : i) }));
  return {
    rows: productOf(shape) / columns.length,
    rowBytes: first.bytes * columns.length,
    isByColumn,
    columns,
    cells,
  };
}

function rowsIn(bytes: Uint8Array, layout: NpyLayout, before: number, reading: Reading): Row[] {
  const { rowBytes, isByColumn, columns, cells, detuning, further, watch } = layout;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = bytes.length / rowBytes;
  const cellNamed = (column: string): Cell | undefined => cells[columns.indexOf(column)];
  const [sources, omega] = [reading.request.columns.map(cellNamed), cellNamed('omega')];
  const numberOf = ({ offset, bytes, read }: Cell, row: number) =>
    read(view, isByColumn ? offset * length + row * bytes : row * rowBytes + offset);
  return Array.from({ length }, (_, row) => {
    const line = before + row + 1;
    const values = sources.map((cell) => {
      const value = cell ? numberOf(cell, row) : 0;
      if (Number.isSafeInteger(value)) return (value as number) + 0;
      if (typeof value === 'string')
        return (
          plainInteger(value) ?? reading.at(line, () => parseIndex(value, ',', (double) => reading.round(line, double)))
        );
      return (
        (typeof value === 'number' ? reading.round(line, value) : undefined) ?? reading.at(line, () => toInteger(value))
      );
    });
    watch?.(view, row * rowBytes);
    const writtenIn = (cell: Cell) => {
      const value = numberOf(cell, row);
      return typeof value === 'bigint' ? String(value) : value;
    };
    return {
      line,
      values,
      omega: omega && writtenIn(omega),
      further: further?.map(writtenIn),
      detuning: detuning && Number(numberOf(detuning, row)),
    };
  });
}

function refuseLength(name: string, isShort: boolean): never {
  fail(`${name} ${isShort ? 'is truncated: it ends before' : 'goes on after'} its last row`, 'write it again');
}

/** The columns lie far apart, so this reads from a file that it can move about in. */
async function* rowsByColumn(input: Input, layout: NpyLayout, reading: Reading): AsyncGenerator<Row[]> {
  const { rows, rowBytes, cells } = layout;
  const { fd, start, length } = await input.restAsFile();
  try {
    if (length !== rows * rowBytes) refuseLength(input.name, length < rows * rowBytes);
    for (let done = 0; done < rows; done += ROWS_PER_BATCH) {
      const count = Math.min(ROWS_PER_BATCH, rows - done);
      const block = new Uint8Array(count * rowBytes);
      for (const { offset, bytes } of cells) {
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
  const prefix = await peek(12);
  const version = prefix[6];
  const head = await peek(
    Math.min(MAX_LINE_BYTES, version === 1 ? 10 + prefix.readUInt16LE(8) : 12 + prefix.readUInt32LE(8)),
  );
  input.skip(head.length);
  const start = (await input.peek(MAX_LINE_BYTES)).subarray(0, MAX_LINE_BYTES);
  const unused = new UnusedColumns(reading);
  const view = new DataView(start.buffer, start.byteOffset, start.length);
  const layout = layoutOf(head.toString(version < 3 ? 'latin1' : 'utf8'), view, unused, reading);
  if (layout.isByColumn) return yield* rowsByColumn(input, layout, reading);
  for (let done = 0; done < layout.rows; done += ROWS_PER_BATCH) {
    const bytes = await peek(Math.min(ROWS_PER_BATCH, layout.rows - done) * layout.rowBytes);
    yield rowsIn(bytes, layout, done, reading);
    input.skip(bytes.length);
  }
  if ((await input.peek(1)).length > 0) refuseLength(input.name, false);
  unused.warn();
}
