// Rows as numbers and objects instead of bytes.

import type { Flow, RowBatch } from '../flow/search.js';
import { chooseStyle, measuresOf, type RowStyle, type StyleOptions } from '../formats/rows/style.js';
import { LABELS } from '../math/labels.js';
import { formOf } from '../math/mode-form.js';
import { roundReal } from '../math/rounding.js';
import type { Kind, Shape } from '../math/row.js';
import type { Needs, Resources } from '../plan/job.js';
import type { Problem } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';
import { rowChunks } from './listing.js';
import type { Run } from './run.js';

/** Those of a mode. */
type Columns = readonly number[];

/** A row of any problem. The library's types say which fields each problem gives. */
export interface RowObject {
  k1: Columns;
  k2: Columns;
  k3: Columns;
  k4?: Columns;
  k5?: Columns;
  k6?: Columns;
  kind: Kind;
  shape?: Shape;
  detuning?: number;
  coupling?: number;
  relative_detuning?: number;
}

const PLACES = ['k1', 'k2', 'k3', 'k4', 'k5', 'k6'] as const;

export function modesOfRow(row: Pick<RowObject, (typeof PLACES)[number]>): Columns[] {
  return PLACES.map((place) => row[place]).filter((mode) => mode !== undefined);
}

/** What a job needs whose rows go to a program. */
export const LISTING: Needs = { renders: true };

/** Rows of integers. A batch lasts until the next is asked for. */
export async function* integerRows(
  run: Run,
  style: Pick<RowStyle, 'indexed' | 'isInner'> = {},
): AsyncGenerator<Int32Array> {
  for await (const { bytes } of rowChunks(run, { ...chooseStyle({ format: 'npy' }), ...style })) {
    if (bytes.length > 0)
      yield new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / Int32Array.BYTES_PER_ELEMENT);
  }
}

export async function* objectsFrom(
  problem: Problem,
  batches: Flow<RowBatch>,
  options: Resources & StyleOptions,
  named = measuresOf(options, problem),
): AsyncGenerator<RowObject> {
  const [coordinates, form] = [coordinatesOf(problem), formOf(problem)];
  const measures = Object.entries(named);
  for await (const rows of batches) {
    for (let at = 0; at < rows.length; at += coordinates + 1) {
      options.signal?.throwIfAborted();
      const label = rows[at + coordinates];
      const row = {} as RowObject;
      for (let i = 0; i < coordinates; i += 2) {
        const mode = [rows[at + i], rows[at + i + 1]];
        row[PLACES[i / 2]] = form.isPlanar ? mode : form.columnsOf(mode);
      }
      Object.assign(row, LABELS[label]);
      for (const [name, measure] of measures) Object.assign(row, { [name]: roundReal(measure(rows, at, label)) });
      yield row;
    }
  }
}

/** The run closes with them. */
export function objectsOf(run: Run): AsyncGenerator<RowObject> {
  return run.stream(() => objectsFrom(run.problem, integerRows(run, { indexed: true, isInner: true }), run.options));
}
