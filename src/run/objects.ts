// Rows as numbers instead of bytes.

import { LABELS } from '../math/labels.js';
import { type Kind, QUARTET, type Shape } from '../math/quartet.js';
import type { Mode } from '../math/symmetry.js';
import type { Problem } from '../problem/problem.js';
import { chooseStyle } from '../rows/encoding.js';
import { rowChunks } from './rows.js';
import { Run, type RunOptions } from './run.js';

/** k1 + k2 = k3 + k4. In an angle quartet, k1 and k3 have one norm, and so have k2 and k4. */
export interface Quartet {
  k1: Mode;
  k2: Mode;
  k3: Mode;
  k4: Mode;
  kind: Kind;
  /** Only scale quartets have one. */
  shape?: Shape;
}

export function toQuartet(values: ArrayLike<number>, at: number, label: number): Quartet {
  const mode = (place: number): Mode => [values[at + 2 * place], values[at + 2 * place + 1]];
  return { k1: mode(0), k2: mode(1), k3: mode(2), k4: mode(3), ...LABELS[label] };
}

/** Rows of eight integers, or of nine with the index of their label. A batch lasts until the next is asked for. */
export async function* integerRows(run: Run, label = false): AsyncGenerator<Int32Array> {
  for await (const { bytes } of rowChunks(run, { ...chooseStyle({ format: 'npy' }), label })) {
    if (bytes.length > 0)
      yield new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / Int32Array.BYTES_PER_ELEMENT);
  }
}

export async function* quartetsOf(problem: Problem, options: RunOptions): AsyncGenerator<Quartet> {
  for await (const rows of Run.open(problem, options, { renders: true }).stream((run) => integerRows(run, true))) {
    for (let at = 0; at < rows.length; at += QUARTET + 1) {
      options.signal?.throwIfAborted();
      yield toQuartet(rows, at, rows[at + QUARTET]);
    }
  }
}
