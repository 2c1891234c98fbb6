// NumPy's .npy format, as numpy.lib.format describes it.
import { fail } from '../errors.js';
import { QUARTET } from '../math/quartet.js';

export const NPY_MAGIC = Buffer.from('\x93NUMPY', 'latin1');
/** A multiple of 64, for memory maps, and the same for any number of rows, so that it can be filled in last. */
const HEAD_BYTES = 128;

export function npyHead(rows: number | bigint): Uint8Array {
  const dictionary = `{'descr': '<i4', 'fortran_order': False, 'shape': (${rows}, ${QUARTET}), }`;
  const text = `${dictionary.padEnd(HEAD_BYTES - NPY_MAGIC.length - 5)}\n`;
  return Buffer.concat([NPY_MAGIC, Uint8Array.of(1, 0, text.length, 0), Buffer.from(text)]);
}

export interface NpyArray {
  readonly rows: number;
  readonly cellBytes: number;
  cell(view: DataView, at: number): number | bigint;
}

/** The length of the whole head, from its first 12 bytes. */
export function npyHeadBytes(start: Buffer): number {
  return start[6] === 1 ? 10 + start.readUInt16LE(8) : 12 + start.readUInt32LE(8);
}

export function parseNpyHead(head: Buffer, columns: number, name: string): NpyArray {
  const text = head.toString('latin1');
  const [, order, type] = /'descr':\s*'([<>|])(\w+)'/.exec(text) ?? [];
  const [, rows, width] = /'shape':\s*\((\d+),\s*(\d+),?\)/.exec(text) ?? [];
  const little = order !== '>';
  const cells: Record<string, NpyArray['cell'] | undefined> = {
    i1: (view, at) => view.getInt8(at),
    i2: (view, at) => view.getInt16(at, little),
    i4: (view, at) => view.getInt32(at, little),
    i8: (view, at) => view.getBigInt64(at, little),
    f4: (view, at) => view.getFloat32(at, little),
    f8: (view, at) => view.getFloat64(at, little),
  };
  const cell = cells[type];
  if (!cell || Number(width) !== columns || !/'fortran_order':\s*False/.test(text)) {
    fail(
      `${name} must be an N×${columns} array of signed integers or floats in row order; save numpy.ascontiguousarray(rows, 'int64')`,
    );
  }
  return { rows: Number(rows), cellBytes: Number(type[1]), cell };
}
