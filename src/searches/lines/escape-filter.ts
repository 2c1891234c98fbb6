// Which starting modes may leave their set together with a given one, k. The kernel finds them without trying the others.
//
// The first layer has the modes y outside the set. The second has each starting mode x at −x, with the frequency −ω(x).
// A pair across the layers then stands for y − x, which is k in a row k + x = y, and −k in a row k + y = x.

import { isBreathDue } from '../../flow/breath.js';
import { formOf } from '../../math/mode-form.js';
import { mOf, nOf } from '../../math/modes.js';
import { SIDE, TRIAD } from '../../math/row.js';
import { yielding } from '../../once.js';
import { Hull } from '../../problem/domain/hull.js';
import { hasDegrees } from '../../problem/laws/dispersion.js';
import type { Problem } from '../../problem/problem.js';
import { startingModesOf } from '../../problem/question.js';
import { fromReaches, reachesOf } from '../../problem/reaches.js';
import type { Symmetry } from '../../problem/symmetry.js';
import { fillTable } from './fill.js';
import { fitsKernel, openKernel } from './kernel.js';
import { ABSENT, Table } from './table.js';
import { triadLines } from './triad-lines.js';

/** With more cells for each starting mode, or fewer modes, it is quicker to try them all. */
const MOST_CELLS_PER_MODE = 200;
const LEAST_MODES = 200;

/** Besides its kernel, a filter holds a number and a flag for each starting mode. */
export const FILTER_MODE_BYTES = 5;

/** Gives the numbers of those starting modes in increasing order, for the number of k and a bound on |Δ|. */
export type EscapeFilter = (own: number, bound: number) => Generator<boolean, Int32Array>;

/** The hull that holds every row of an escape from so many modes, if a filter is of use. */
export function escapeHullOf(problem: Problem, start: Problem, modes: number): Hull | undefined {
  const [outer, inner] = [reachesOf(problem), reachesOf(start)];
  const reaches = problem.umklapp ? outer : outer.map((most, axis) => Math.min(most, 2 * inner[axis]));
  const hull = new Hull({ ...problem, ...fromReaches(reaches) });
  const isOfUse = modes >= LEAST_MODES && hull.cells <= MOST_CELLS_PER_MODE * modes;
  return isOfUse && !hasDegrees(problem) && fitsKernel(hull) ? hull : undefined;
}

export function* escapeFilter(
  problem: Problem,
  start: Problem,
  hull: Hull,
  symmetry: Symmetry,
): Generator<number, EscapeFilter> {
  const table = new Table(hull, openKernel(hull, 'layer', true));
  const { scan } = triadLines(problem, table, { ...(yield* fillTable(problem, symmetry, table)), hasNegatives: true });
  const [{ modes, numberOf }, form, row] = [startingModesOf(start), formOf(problem), new Int32Array(TRIAD)];
  const { values, layerCells } = table;

  /** Writes −k on the branch of k, and does not wrap it. */
  function writeNegated(m: number, n: number, at: number): void {
    row[at] = form.innerM(-form.index(0, m, n), form.branchOf(m));
    row[at + 1] = -n;
  }

  function cellOfNegated(mode: number): number {
    writeNegated(mOf(mode), nOf(mode), 0);
    return layerCells + table.cellOf(row[0], row[1]);
  }

  for (const mode of modes) {
    const cell = table.cellOf(mOf(mode), nOf(mode));
    values[cellOfNegated(mode)] = -values[cell];
    values[cell] = ABSENT;
    if (isBreathDue()) yield 1;
  }
  yield* yielding(1, table.settle());

  const [found, isFound] = [new Int32Array(modes.length), new Uint8Array(modes.length)];
  return function* (own, bound) {
    const [m, n, frequency] = [mOf(modes[own]), nOf(modes[own]), -values[cellOfNegated(modes[own])]];
    let count = 0;
    for (const sign of [1, -1]) {
      if (sign > 0) row.set([m, n], SIDE);
      else writeNegated(m, n, SIDE);
      for (const isPair of scan(row, { bound: () => bound, isAcross: true, target: sign * frequency })) {
        if (isBreathDue()) yield false;
        if (!isPair) continue;
        writeNegated(row[2], row[3], 2);
        const number = numberOf(row[2], row[3]);
        if (!isFound[number]) found[count++] = number;
        isFound[number] = 1;
      }
    }
    for (let i = 0; i < count; i++) isFound[found[i]] = 0;
    return found.subarray(0, count).sort();
  };
}
