// The count of the scale quartets of Schrödinger waves in a box. All its quartets are rectangles, and the rectangle
// with the sides (u, v) = g·(p, r) and b·(−r, p) has (W − u − b·r)(H − v − b·p) placements among W × H modes. From those
// this takes the angle quartets, and the rectangles with a corner at (0, 0) unless that is a mode.

import { fail } from '../../errors.js';
import type { Search, Searcher } from '../../flow/search.js';
import { RowDivisors } from '../../math/divisors.js';
import { normOf, SHAPES } from '../../math/row.js';
import { canCountDirectly, directCounter } from '../../pipeline/direct-count.js';
import { Layout } from '../../pipeline/layout.js';
import { type Extent, filledBoxOf } from '../../problem/domain/runs.js';
import { powerOf, spellPower } from '../../problem/laws/dispersion.js';
import { hasClassKinds, type Problem } from '../../problem/problem.js';
import { foldOf } from '../../problem/symmetry.js';
import { corneredIn, mirroredIn } from './offset-box.js';
import { modeBoxOf } from './outlines.js';

/** Below this, the placements of all rectangles with one side add up exactly in a double. */
const MOST_EXACT = 2 ** 51;

/** The rectangles with the side g·(p, r) that are no scale quartets. */
type Unwanted = (g: number, p: number, r: number) => number;

/** The box that the modes fill, if they do and their exact quartets are rectangles. */
export function rectanglesBoxOf(problem: Problem): Extent | undefined {
  if (!hasClassKinds(problem) || spellPower(powerOf(problem)) !== '2') return undefined;
  if (foldOf(problem) === 1) return filledBoxOf(problem);
  const { maxM, maxN, minNorm, maxNorm } = problem;
  return minNorm === 1 && maxNorm === normOf(problem, maxM, maxN) ? { m: [-maxM, maxM], n: [-maxN, maxN] } : undefined;
}

export function countsRectangles(problem: Problem): boolean {
  const { maxM, maxN, shapes } = problem;
  const fits = (2 * maxM + 1) * (2 * maxN + 1) * (2 * Math.max(maxM, maxN) + 1) < MOST_EXACT;
  return rectanglesBoxOf(problem) !== undefined && shapes.length === SHAPES.length && fits && canCountDirectly(problem);
}

/** Unit i is the rectangles with u = i + 1, less the angle quartets at the points with a = i + 1. */
export function rectangleSearch(problem: Problem): Search {
  const { maxM, maxN, zeroMode } = problem;
  const box = modeBoxOf(problem, rectanglesBoxOf(problem) as Extent);
  const { width, height } = box;
  const layout = new Layout(problem, foldOf(problem));

  function placements(u: number, v: number, p: number, r: number): number {
    let total = 0;
    for (let x = width - u - r, y = height - v - p; x > 0 && y > 0; x -= r, y -= p) total += x * y;
    return total;
  }

  /**
   * The rectangles with a corner at (0, 0) and the side (u, v) = g·(p, r), in the box |m| ≤ reachU, |n| ≤ reachV. The corners
   * b·(−r, p) and (u, v) + b·(−r, p) lie in it while b·r ≤ reachU and v + b·p ≤ reachV. Each counts twice, as it has a
   * twin that is turned by half a turn.
   */
  function cornered(g: number, p: number, r: number, reachU: number, reachV: number): number {
    return g * p > reachU || g * r > reachV ? 0 : 2 * Math.floor(Math.min(reachU / r, (reachV - g * r) / p));
  }

  /** Partial counts of the rectangles with one u and each v below an end, less those that `unwanted` gives for each. */
  function* countSides(u: number, end: number, row: RowDivisors, unwanted: Unwanted): Generator<number[]> {
    row.load(u, end);
    let total = 0;
    for (let v = 0; v < end; v++) {
      const g = row.divisors[row.greatest[v]];
      total += placements(u, v, u / g, v / g) - unwanted(g, u / g, v / g);
      if (total < MOST_EXACT) continue;
      yield [total];
      total = 0;
    }
    yield [total];
  }

  function centredCounter(): Searcher['count'] {
    const [row, angles] = [new RowDivisors(Math.max(height, maxM + 1)), directCounter(layout)];
    const unwanted: Unwanted = (g, p, r) =>
      zeroMode ? 0 : cornered(g, p, r, maxM, maxN) + cornered(g, p, r, maxN, maxM);
    return function* (unit) {
      const [u, before] = [unit + 1, angles.counts()[1]];
      // A side that fits the box only when it is turned may still have a corner at (0, 0).
      yield* countSides(u, Math.max(u < width ? height : 1, u <= maxN ? maxM + 1 : 1), row, unwanted);
      angles.addRow(u * layout.width * layout.orbitKeys, layout.keys.to);
      yield [Number(before - angles.counts()[1])];
    };
  }

  /** A box that is not centred has no symmetry to use. */
  function offsetCounter(): Searcher['count'] {
    const row = new RowDivisors(Math.max(width, height));
    const unwanted: Unwanted = (g, p, r) => mirroredIn(box, g, p, r) + (zeroMode ? 0 : corneredIn(box, g, p, r));
    const endOf = (u: number) => Math.max(u < width ? height : 1, u < height ? width : 1);
    return (unit) => countSides(unit + 1, endOf(unit + 1), row, unwanted);
  }

  const rows = () => fail('rectangles are counted, not listed');
  const units = 2 * Math.max(maxM, maxN);
  return {
    name: 'scale',
    tally: 'rectangles',
    kinds: ['scale'],
    units,
    threadBytes: 16 * units,
    seconds: 4e-8 * width * height,
    open: () => ({ rows, count: foldOf(problem) === 1 ? offsetCounter() : centredCounter() }),
  };
}
