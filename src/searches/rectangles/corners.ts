// The multiplicities of Schrödinger waves in a box of W × H modes. Every quartet is a rectangle, so the multiplicity of a
// mode is the number of rectangles with a corner there.
//
// A shape has the sides (u, v) and (−x, y), at a right angle, and its bounding box is w = u + x by h = v + y. As it takes
// all its places, each of its corners fills a box of modes: the lowest, for one, fills x ≤ i < W − u and j < H − h. A shape is
// taken together with its mirror image, so their corners are symmetric about the middle and one quarter of the domain tells
// all. With the step S(t) = [t ≤ i] − [W − t ≤ i] along i, and T likewise along j, the eight corners add up there to
//
//   (S(u) + S(x))·(T(0) + T(h)) + (S(0) + S(w))·(T(v) + T(y)).
//
// Each product of two steps is one entry in a table of differences, which is summed once at the end.

import { KIB } from '../../config.js';
import { fail } from '../../errors.js';
import type { ModeTally, Search, Searcher, Workspace } from '../../flow/search.js';
import { RowDivisors } from '../../math/divisors.js';
import { gcd } from '../../math/integers.js';
import { type Fold, orbitSize } from '../../math/modes.js';
import type { Extent } from '../../problem/domain/runs.js';
import type { Problem } from '../../problem/problem.js';
import { foldOf } from '../../problem/symmetry.js';

const SHAPES_PER_STEP = 2 ** 16;
/** A box has about so many shapes for each of its modes, and each takes so long. */
const SHAPES_PER_MODE = 2;
const SHAPE_SECONDS = 3e-8;

/** `copies` is ½ for a shape that comes up twice, as itself and as its mirror image, and otherwise 1. */
type ShapeVisitor = (u: number, v: number, x: number, y: number, copies: number) => void;

/** Visits the shapes with one u, and x ≤ u. It yields for a breath. */
function shapeWalker({ normM, normN }: Problem, width: number, height: number) {
  const row = new RowDivisors(height);
  const isSquare = normM === normN;

  /** Returns the number of shapes. */
  function visitSide(u: number, v: number, visit: ShapeVisitor): number {
    // Two sides are at a right angle if normM·u·x = normN·v·y.
    const common = isSquare ? normM * row.divisors[row.greatest[v]] : gcd(normM * u, normN * v);
    const [stepX, stepY] = [(normN * v) / common, (normM * u) / common];
    const steps = Math.floor(Math.min((height - 1 - v) / stepY, v === 0 ? height : Math.min(u, width - 1 - u) / stepX));
    for (let step = 1; step <= steps; step++) {
      const x = (step * stepX) | 0;
      visit(u, v, x, (step * stepY) | 0, x === u || x === 0 ? 0.5 : 1);
    }
    return steps;
  }

  return function* (u: number, visit: ShapeVisitor): Generator<undefined> {
    row.load(u, height);
    for (let v = 0; v < height; ) {
      for (let shapes = 0; v < height && shapes < SHAPES_PER_STEP; v++) shapes += visitSide(u, v, visit);
      yield;
    }
  };
}

/** The corners in the first quarter of the box. */
function quarterTable(width: number, height: number, cells: Float64Array) {
  const stride = (height >> 1) + 1;

  /** Adds S(s)·T(t). Within the quarter, S(s) rises at s or else falls at W − s. */
  function addSteps(s: number, t: number, amount: number): void {
    const at = Math.min(s, width - s) * stride + Math.min(t, height - t);
    cells[at] += 2 * s > width === 2 * t > height ? amount : -amount;
  }

  const addShape: ShapeVisitor = (u, v, x, y, copies) => {
    addSteps(u, 0, copies);
    addSteps(x, 0, copies);
    addSteps(u, v + y, copies);
    addSteps(x, v + y, copies);
    addSteps(0, v, copies);
    addSteps(0, y, copies);
    addSteps(u + x, v, copies);
    addSteps(u + x, y, copies);
  };

  /** Turns the differences of one line into its counts. The line before it must have had its turn. */
  function sumLine(i: number): void {
    for (let at = i * stride, sum = 0; at < (i + 1) * stride; at++) {
      sum += cells[at];
      cells[at] = i > 0 ? sum + cells[at - stride] : sum;
    }
  }

  const cornersAt = (i: number, j: number) => cells[Math.min(i, width - 1 - i) * stride + Math.min(j, height - 1 - j)];
  return { addShape, sumLine, cornersAt };
}

/**
 * Tells `take` the other three corners of each place of a shape with a corner at (0, 0). If the box is its own mirror
 * image along both axes, one place stands for four.
 */
function zeroVisitor({ m, n }: Extent, fold: Fold, take: (m: number, n: number, copies: number) => void): ShapeVisitor {
  const isInside = (a: number, b: number) => a >= m[0] && a <= m[1] && b >= n[0] && b <= n[1];

  function place(u: number, v: number, x: number, y: number, copies: number): void {
    if (!isInside(x, y) || !isInside(u + x, v + y)) return;
    take(u, v, copies);
    take(x, y, copies);
    take(u + x, v + y, copies);
  }

  function placeBothWays(u: number, v: number, x: number, y: number, copies: number): void {
    if (!isInside(u, v)) return;
    place(u, v, -x, y, copies);
    place(u, v, x, -y, copies);
  }

  return (u, v, x, y, copies) => {
    placeBothWays(u, v, x, y, fold > 1 ? 4 * copies : copies);
    if (fold > 1) return;
    placeBothWays(-u, v, -x, y, copies);
    placeBothWays(u, -v, x, -y, copies);
    placeBothWays(-u, -v, -x, -y, copies);
  };
}

function openCorners(problem: Problem, box: Extent, { arena }: Workspace): Searcher {
  const [width, height] = [box.m, box.n].map(([least, most]) => most + 1 - least);
  const fold = foldOf(problem);
  const eachShape = shapeWalker(problem, width, height);
  const cells = arena.part(Float64Array).subarray(0, cellsOf(box));
  const { addShape, sumLine, cornersAt } = quarterTable(width, height, cells);

  function* count(unit: number): Generator<number[]> {
    let total = 0;
    const takeZero = zeroVisitor(box, fold, (_m, _n, copies) => {
      total -= copies / 3;
    });
    const countShape: ShapeVisitor = (u, v, x, y, copies) => {
      total += 2 * copies * (width - u - x) * (height - v - y);
      if (!problem.zeroMode) takeZero(u, v, x, y, copies);
    };
    for (const _ of eachShape(unit + 1, countShape)) yield [];
    yield [Math.round(total)];
  }

  function* tallyModes(units: Iterable<number>, { add }: ModeTally): Generator<undefined> {
    // A unit has the mirror images of its rectangles, but not their transposes. So with a fold of 8, a mode with |m| > |n|
    // stands for its transpose too.
    const takeZero = zeroVisitor(box, fold, (m, n, copies) => {
      const excess = fold === 8 ? Math.abs(m) - Math.abs(n) : 0;
      if (excess >= 0) add(m, n, excess > 0 ? -2 * copies : -copies);
    });
    cells.fill(0);
    for (const unit of units) {
      yield* eachShape(unit + 1, addShape);
      if (!problem.zeroMode) yield* eachShape(unit + 1, takeZero);
    }
    for (let i = 0; 2 * i < width; i++) sumLine(i);
    const [leastM, leastN] = fold > 1 ? [0, 0] : [box.m[0], box.n[0]];
    for (let m = leastM; m <= box.m[1]; m++) {
      for (let n = leastN, mostN = fold === 8 ? m : box.n[1]; n <= mostN; n++) {
        if (m !== 0 || n !== 0 || problem.zeroMode)
          add(m, n, orbitSize(m, n, fold) * cornersAt(m - box.m[0], n - box.n[0]));
      }
      yield;
    }
  }

  return { rows: () => fail('rectangles are tallied, not listed'), count, tallyModes };
}

function cellsOf({ m, n }: Extent): number {
  return (((m[1] + 1 - m[0]) >> 1) + 1) * (((n[1] + 1 - n[0]) >> 1) + 1);
}

/** Unit i is the shapes with u = i + 1. Its count is of all kinds at once, and serves only for estimates. */
export function cornerSearch(problem: Problem, box: Extent): Search {
  const [width, height] = [box.m, box.n].map(([least, most]) => most + 1 - least);
  return {
    name: 'corners',
    tally: 'corners',
    kinds: ['exact'],
    units: width - 1,
    arenaBytes: Float64Array.BYTES_PER_ELEMENT * cellsOf(box) + KIB,
    threadBytes: Uint16Array.BYTES_PER_ELEMENT * height,
    talliesModes: true,
    seconds: SHAPE_SECONDS * SHAPES_PER_MODE * width * height * (problem.zeroMode ? 1 : 2),
    open: (workspace) => openCorners(problem, box, workspace),
  };
}
