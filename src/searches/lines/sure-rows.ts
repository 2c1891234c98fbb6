// Turns the pairs that the kernel is sure of into rows, many at a time.

import { NEAR } from '../../math/labels.js';
import { formOf } from '../../math/mode-form.js';
import { SIDE, TRIAD } from '../../math/row.js';
import type { Problem } from '../../problem/problem.js';
import type { Bulk } from '../sieve.js';
import type { Table } from './table.js';

/** The pairs of a scan have these sums of their lines and of their columns. */
export interface Pairing {
  readonly lineSum: number;
  readonly columnSum: number;
  readonly isAcross: boolean;
}

/**
 * Adds the pairs from one to before another of those that a scan has handed on, up to one in doubt or a full batch, and
 * returns where to go on. They are for the k3 of `row`. A pair across the layers is a y and a −x, and becomes k3 + x = y.
 */
export type SureRows = (row: Int32Array, pairing: Pairing, bulk: Bulk, from: number, to: number) => number;

export function sureRowsOf(problem: Problem, { hull, kernel }: Table): SureRows {
  const [{ doubts, pitch, lines }, form] = [kernel, formOf(problem)];
  const [stepM, stepN] = hull.step;
  /** For each line, the mode of its column 0. In the second layer that is x. */
  const starts = new Int32Array(2 * lines);
  for (let line = 0, at = 0; line < lines; line++, at += 2) {
    hull.write(line % hull.lines, -hull.reaches[0], starts, at);
    if (line >= hull.lines) form.negate(starts, at);
  }
  const perCell = 1 / pitch;

  return (row, { lineSum, columnSum, isAcross }, { out, reflections }, from, to) => {
    const { values, length, room, tag } = out.open(NEAR, reflections);
    const m = row[SIDE];
    const n = row[SIDE + 1];
    const ofFirst = isAcross ? SIDE : 0;
    const ofGiven = SIDE - ofFirst;
    const sign = isAcross ? -1 : 1;
    const end = Math.min(to, from + Math.floor(room / (TRIAD + 1)));
    let next = from;
    let at = length;
    for (; next < end && doubts[next] < 0; next++, at += TRIAD + 1) {
      const cell = ~doubts[next];
      const line = ((cell + 0.5) * perCell) | 0;
      const column = cell - line * pitch;
      const other = 2 * (lineSum - line);
      const steps = Math.imul(sign, columnSum - column);
      values[at + ofFirst] = starts[2 * line] + Math.imul(column, stepM);
      values[at + ofFirst + 1] = starts[2 * line + 1] + Math.imul(column, stepN);
      values[at + 2] = starts[other] + Math.imul(steps, stepM);
      values[at + 3] = starts[other + 1] + Math.imul(steps, stepN);
      values[at + ofGiven] = m;
      values[at + ofGiven + 1] = n;
      values[at + TRIAD] = tag;
    }
    out.close(at);
    return next;
  };
}
