// Rows as numbers and objects instead of bytes.

import type { Flow, RowBatch } from '../flow/search.js';
import { LABELS } from '../math/labels.js';
import { type Kind, QUARTET, type Shape } from '../math/row.js';
import type { Mode } from '../math/symmetry.js';
import type { Resources } from '../plan/resources.js';
import { coordinatesOf, type Problem } from '../problem/problem.js';
import { roundReal } from '../formats/rows/encoding.js';
import { chooseStyle, measuresOf, type RowStyle } from '../formats/rows/style.js';
import { rowChunks } from './listing.js';
import { Run, type RunOptions } from './run.js';

/** A row of any problem. The library's types say which fields each problem gives. */
export interface RowObject {
  k1: Mode;
  k2: Mode;
  k3: Mode;
  k4?: Mode;
  kind: Kind;
  shape?: Shape;
  detuning?: number;
  coupling?: number;
}

/** Rows of integers, perhaps each with the index of its label. A batch lasts until the next is asked for. */
export async function* integerRows(run: Run, indexed = false): AsyncGenerator<Int32Array> {
  for await (const { bytes } of rowChunks(run, { ...chooseStyle({ format: 'npy' }), indexed })) {
    if (bytes.length > 0)
      yield new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / Int32Array.BYTES_PER_ELEMENT);
  }
}

export async function* objectsFrom(
  problem: Problem,
  batches: Flow<RowBatch>,
  options: Resources & Partial<RowStyle>,
): AsyncGenerator<RowObject> {
  const coordinates = coordinatesOf(problem);
  const measures = Object.entries(measuresOf(options, problem));
  for await (const rows of batches) {
    for (let at = 0; at < rows.length; at += coordinates + 1) {
      options.signal?.throwIfAborted();
      const mode = (place: number): Mode => [rows[at + 2 * place], rows[at + 2 * place + 1]];
      const label = rows[at + coordinates];
      const row: RowObject = {
        k1: mode(0),
        k2: mode(1),
        k3: mode(2),
        ...(coordinates === QUARTET && { k4: mode(3) }),
        ...LABELS[label],
      };
      for (const [name, measure] of measures) Object.assign(row, { [name]: roundReal(measure(rows, at, label)) });
      yield row;
    }
  }
}

export function objectsOf(problem: Problem, options: RunOptions & Partial<RowStyle>): AsyncGenerator<RowObject> {
  async function* batches() {
    yield* Run.open(problem, options, { renders: true }).stream((run) => integerRows(run, true));
  }
  return objectsFrom(problem, batches(), options);
}
