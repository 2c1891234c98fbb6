// The multiplicities of Schrödinger waves in a box of W × H modes. Every quartet is a rectangle, so the multiplicity of a
// mode is the number of rectangles with a corner there.
//
// An outline with the sides (u, v) and (−x, y) has a bounding box of w = u + x by h = v + y. As it takes all its places, each of
// its corners fills a box of modes: the lowest, for one, fills x ≤ i < W − u and j < H − h. The corners of an outline and its
// mirror image are symmetric about the middle, so one quarter of the domain tells all. With the step
// S(t) = [t ≤ i] − [W − t ≤ i] along i, and T likewise along j, those eight corners add up there to
//
//   (S(u) + S(x))·(T(0) + T(h)) + (S(0) + S(w))·(T(v) + T(y)).
//
// Each product of two steps is one entry in a table of differences, which is summed once at the end.

import { KIB } from '../../config.js';
import { fail } from '../../errors.js';
import type { ModeTally, Search, Searcher, Workspace } from '../../flow/search.js';
import { type Fold, isFolded, orbitSize } from '../../math/modes.js';
import type { Extent } from '../../problem/domain/runs.js';
import type { Problem } from '../../problem/problem.js';
import { foldOf } from '../../problem/symmetry.js';
import {
  type ModeBox,
  modeBoxOf,
  OUTLINE,
  outlineBytesOf,
  outlineLister,
  QUARTERS,
  V,
  WHOLE,
  X,
  Y,
} from './outlines.js';

/** The time of a box for each of its modes. */
const MODE_SECONDS = 1e-7;
/** With more modes, a difference might not fit 32 bits. */
export const MOST_CORNER_MODES = 2 ** 28;

const cellsOf = ({ width, height }: ModeBox) => ((width >> 1) + 1) * ((height >> 1) + 1);

/** The differences of the corners in the first quarter of the box. */
function differenceTable({ width, height, isSquare }: ModeBox, cells: Int32Array) {
  const stride = (height >> 1) + 1;

  /**
   * Adds S(s)·T(t). Within the quarter, S(s) rises at s, or else falls at W − s. The masks are −1 for a fall. A branch for
   * them would often be mispredicted, and the cells, which lie all over, could then not be fetched side by side.
   */
  function addSteps(s: number, t: number, quarters: number): void {
    const falls = (width - 2 * s) >> 31;
    const fallsToo = (height - 2 * t) >> 31;
    const at = Math.imul(s + ((width - 2 * s) & falls), stride) + t + ((height - 2 * t) & fallsToo);
    cells[at] += (quarters ^ falls ^ fallsToo) - (falls ^ fallsToo);
  }

  function addOutlines(u: number, outlines: Int32Array): void {
    for (let at = 0; at < outlines.length; at += OUTLINE) {
      const quarters = outlines[at + QUARTERS];
      addSteps(u, 0, quarters);
      addSteps(outlines[at + X], 0, quarters);
      addSteps(0, outlines[at + V], quarters);
      addSteps(0, outlines[at + Y], quarters);
    }
    for (let at = 0; at < outlines.length; at += OUTLINE) {
      const h = outlines[at + V] + outlines[at + Y];
      const w = u + outlines[at + X];
      const quarters = outlines[at + QUARTERS];
      addSteps(u, h, quarters);
      addSteps(outlines[at + X], h, quarters);
      addSteps(w, outlines[at + V], quarters);
      addSteps(w, outlines[at + Y], quarters);
    }
  }

  /** Turns the corners on the line before i into those on the line i. */
  function advance(corners: Float64Array, i: number): void {
    for (let j = 0, sum = 0; j < stride; j++) {
      sum += cells[i * stride + j] + (isSquare ? cells[j * stride + i] : 0);
      corners[j] += sum / WHOLE;
    }
  }

  return { addOutlines, advance };
}

/** The other corners of the rectangles that have one at (0, 0), with a batch of outlines. */
function zeroCorners({ m, n, isSquare }: ModeBox, fold: Fold) {
  const [[leastM, mostM], [leastN, mostN]] = [m, n];
  // The reflections of a folded mode are tallied together, so there one image of an outline stands for `fold` of them.
  const reflections = Array.from({ length: isSquare ? 8 : 4 }, (_, i) => i).filter((i) => i % fold === 0);

  /** For the first side of each outline in one reflection, and the second on one hand of it or the other. */
  function takeImage(u: number, outlines: Int32Array, reflection: number, hand: number, take: ModeTally['add']): void {
    const [signM, signN, isTransposed] = [reflection & 1 ? -1 : 1, reflection & 2 ? -1 : 1, reflection >= 4];
    for (let at = 0; at < outlines.length; at += OUTLINE) {
      const x = Math.imul(-hand, outlines[at + X]);
      const y = Math.imul(hand, outlines[at + Y]);
      const m1 = Math.imul(signM, isTransposed ? outlines[at + V] : u);
      const n1 = Math.imul(signN, isTransposed ? u : outlines[at + V]);
      const m2 = Math.imul(signM, isTransposed ? y : x);
      const n2 = Math.imul(signN, isTransposed ? x : y);
      if (Math.min(m1, m2, m1 + m2) < leastM || Math.max(m1, m2, m1 + m2) > mostM) continue;
      if (Math.min(n1, n2, n1 + n2) < leastN || Math.max(n1, n2, n1 + n2) > mostN) continue;
      const rows = (-fold * outlines[at + QUARTERS]) / WHOLE;
      take(m1, n1, rows);
      take(m2, n2, rows);
      take(m1 + m2, n1 + n2, rows);
    }
  }

  /** `take` is given each corner with its rectangles, negated. */
  return (u: number, outlines: Int32Array, take: ModeTally['add']): void => {
    if (u > Math.max(-leastM, mostM, -leastN, mostN)) return;
    for (const reflection of reflections) for (const hand of [1, -1]) takeImage(u, outlines, reflection, hand, take);
  };
}

function openCorners(problem: Problem, box: ModeBox, { arena }: Workspace): Searcher {
  const { width, height } = box;
  const fold = foldOf(problem);
  const outlinesWith = outlineLister(problem, box);
  const cells = arena.part(Int32Array).subarray(0, cellsOf(box));
  const { addOutlines, advance } = differenceTable(box, cells);
  const takeZero = problem.zeroMode ? undefined : zeroCorners(box, fold);

  function* count(unit: number): Generator<number[]> {
    const [u, images] = [unit + 1, box.isSquare ? 4 : 2];
    let [quarters, corners] = [0, 0];
    for (const outlines of outlinesWith(u)) {
      for (let at = 0; at < outlines.length; at += OUTLINE)
        quarters +=
          outlines[at + QUARTERS] * (width - u - outlines[at + X]) * (height - outlines[at + V] - outlines[at + Y]);
      takeZero?.(u, outlines, (_m, _n, rows) => {
        corners += rows;
      });
      yield [];
    }
    yield [(images * quarters) / WHOLE + corners / 3];
  }

  /** `corners` are those of the first half of the line. */
  function tallyLine(m: number, corners: Float64Array, { add }: ModeTally): void {
    const [least, most] = box.n;
    for (let n = least; n <= most; n++) {
      if (isFolded(m, n, fold) && (m !== 0 || n !== 0 || problem.zeroMode))
        add(m, n, orbitSize(m, n, fold) * corners[Math.min(n - least, most - n)]);
    }
  }

  function* tallyModes(units: Iterable<number>, tally: ModeTally): Generator<undefined> {
    cells.fill(0);
    for (const unit of units) {
      for (const outlines of outlinesWith(unit + 1)) {
        addOutlines(unit + 1, outlines);
        takeZero?.(unit + 1, outlines, tally.add);
        yield;
      }
    }
    const corners = new Float64Array((height >> 1) + 1);
    for (let i = 0; 2 * i < width; i++) {
      advance(corners, i);
      for (const m of new Set([box.m[0] + i, box.m[1] - i])) tallyLine(m, corners, tally);
      yield;
    }
  }

  return { rows: () => fail('rectangles are tallied, not listed'), count, tallyModes };
}

/** Unit i is the outlines with u = i + 1. Its count is of all kinds at once, and serves only for estimates. */
export function cornerSearch(problem: Problem, extent: Extent): Search {
  const box = modeBoxOf(problem, extent);
  const { width, height } = box;
  return {
    name: 'corners',
    tally: 'corners',
    kinds: ['exact'],
    units: width - 1,
    arenaBytes: Int32Array.BYTES_PER_ELEMENT * cellsOf(box) + KIB,
    threadBytes: Float64Array.BYTES_PER_ELEMENT * height + outlineBytesOf(box),
    offers: () => 'tallies',
    seconds: MODE_SECONDS * width * height * (problem.zeroMode || foldOf(problem) > 1 ? 1 : 4),
    open: (workspace) => openCorners(problem, box, workspace),
  };
}
