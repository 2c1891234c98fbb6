// The head of NumPy's .npy format, as numpy.lib.format describes it.

import { fail } from '../../errors.js';

export const NPY_MAGIC = Buffer.from('\x93NUMPY', 'latin1');
/** The magic, the version and the length of the rest. */
const PREFIX_BYTES = NPY_MAGIC.length + 4;
/** A head is a multiple of this, for memory maps. */
const ALIGNMENT = 64;

export type NpyField = readonly [name: string, type: string];

/**
 * Columns of one type make a plain array unless they are to be named, and others a structured one. The head has the same
 * length for any number of rows, so that it can be filled in last.
 */
export function npyHead(fields: readonly NpyField[], rows: number | bigint, isNamed = false): Uint8Array {
  const isPlain = !isNamed && fields.every(([, type]) => type === fields[0][1]);
  const descr = isPlain
    ? `'${fields[0][1]}'`
    : `[${fields.map(([name, type]) => `('${name}', '${type}')`).join(', ')}]`;
  const dictionary = (count: number | bigint) =>
    `{'descr': ${descr}, 'fortran_order': False, 'shape': (${count},${isPlain ? ` ${fields.length}` : ''}), }`;
  const length = ALIGNMENT * Math.ceil((PREFIX_BYTES + dictionary(2n ** 64n).length + 1) / ALIGNMENT) - PREFIX_BYTES;
  const text = `${dictionary(rows).padEnd(length - 1)}\n`;
  return Buffer.concat([NPY_MAGIC, Uint8Array.of(1, 0, length & 255, length >> 8), Buffer.from(text)]);
}

export function refuseNpyStream(): never {
  fail('npy needs the number of rows first, which this command cannot know', 'write it uncompressed with -o FILE');
}
