// The pairs k1 + k2 = k3 of one k3 at a time, through the kernel: on all branches, and with Umklapp around the grid.

import { isBreathDue } from '../../flow/breath.js';
import { formOf } from '../../math/mode-form.js';
import { SIDE } from '../../math/row.js';
import type { Range } from '../../problem/domain/domain.js';
import { Hull } from '../../problem/domain/hull.js';
import type { Problem } from '../../problem/problem.js';
import type { Symmetry } from '../../problem/symmetry.js';
import { cellsOf, fillKernel, LEAST_FREQUENCY } from './fill.js';
import { type Kernel, openKernel, putCoarse } from './kernel.js';
import { COARSE_ABSENT, DOUBTFUL, SURELY_EXACT, SURELY_NEAR } from './loops.js';

/** Floats have 24 bits. This covers all roundings on the way to a miss and its bounds, as a share of the frequencies. */
const FLOAT_ERROR = 2 ** -20;
/** Frequencies are scaled to at most 1, so no pair misses by more than this. */
const MOST_MISS = 4;
/** A larger relative limit would multiply the errors too much, so nothing is sure. */
const MOST_FACTOR = 2 ** 20;
const NONE = -1;

/** What a scan is to find. */
export interface Aim {
  /** A bound on |Δ|, which is relative for a count only. It may fall during a scan. */
  bound(): number;
  readonly isRelative?: boolean;
  /** Whether the rows of a kind that are sure need not be handed on. */
  readonly countsNear: boolean;
  readonly countsExact: boolean;
}

/** What `Loops.scan` takes. */
interface Block extends Range {
  readonly first: number;
  readonly last: number;
  readonly lineSum: number;
  readonly columnSum: number;
}

export interface TriadLines {
  readonly kernel: Kernel;
  /** The rows that scans have counted and not handed on. */
  readonly sure: { near: number; exact: number };
  /** For the k3 of a row, yields true when the row holds a pair in doubt, and now and then false. */
  scan(row: Int32Array, aim: Aim): Generator<boolean>;
  cellOf(m: number, n: number): number;
}

export function* triadLines(
  problem: Problem,
  symmetry: Symmetry,
  hasTallies: boolean,
  mayUseVectors: boolean,
): Generator<number, TriadLines> {
  const [hull, form] = [new Hull(problem), formOf(problem)];
  const kernel = openKernel(hull, hasTallies, mayUseVectors);
  const { scale, error, steps, areWhole, hasNegatives } = yield* fillKernel(problem, hull, symmetry, kernel);
  const { table, coarse, result, doubts, pitch, loops } = kernel;
  const { height, branchLines, reaches, sizes } = hull;
  const cellOf = cellsOf(hull, kernel);
  const branches = form.branches.length;
  const sure = { near: 0, exact: 0 };

  function takeAim(target: number, { bound, isRelative, countsNear, countsExact }: Aim): void {
    const given = bound();
    const factor = isRelative && given <= MOST_FACTOR && given >= LEAST_FREQUENCY ? given : 0;
    const isTooWide = isRelative && given > MOST_FACTOR;
    const limit = isTooWide ? MOST_MISS : isRelative ? 0 : Math.min(MOST_MISS, given * scale);
    // Positive frequencies that nearly add up to the target are no larger than it and the limit.
    const size = hasNegatives ? 1 : Math.min(1, target + limit + factor * target);
    const tolerance = FLOAT_ERROR * size + 4 * error;
    const doubt = tolerance + factor * (FLOAT_ERROR * Math.abs(target) + 2 * error);
    const surely = countsNear && !isTooWide ? limit - doubt : Number.NEGATIVE_INFINITY;
    loops.aim(target, tolerance, surely, limit + doubt, factor, !countsExact ? NONE : areWhole ? MOST_MISS : 0, steps);
  }

  /** The sums of two places along one axis of the hull whose indices add up to a mode's. */
  function sumsAlong(axis: number, m: number, n: number): number[] {
    const sum = form.index(hull.axes[axis], m, n) + 2 * reaches[axis];
    const period = problem.umklapp?.[hull.axes[axis]];
    return period ? [sum - period, sum, sum + period].filter((each) => each >= 0 && each <= 4 * reaches[axis]) : [sum];
  }

  /** Adds the lines that k1 may lie on for one sum of places, on each two branches. */
  function addBlocks(blocks: Block[], columnSum: number, across: number, up: number): void {
    const [first, last] = [Math.max(0, across - height + 1), Math.min(height - 1, across)];
    const [lowest, highest] = [Math.max(0, up - sizes[2] + 1), Math.min(sizes[2] - 1, up)];
    for (let branch = 0; branch < branches; branch++) {
      for (let other = branch; other < branches; other++) {
        const lineSum = (branch + other) * branchLines + up * height + across;
        const to = Math.min(branch * branchLines + (highest + 1) * height, (lineSum >> 1) + 1);
        blocks.push({ from: branch * branchLines + lowest * height, to, first, last, lineSum, columnSum });
      }
    }
  }

  function blocksOf(m: number, n: number): Block[] {
    const blocks: Block[] = [];
    for (const up of sumsAlong(2, m, n))
      for (const across of sumsAlong(1, m, n))
        for (const along of sumsAlong(0, m, n)) addBlocks(blocks, along, across, up);
    return blocks;
  }

  /** No mode is on both sides of a row, so the cell of k3 is empty meanwhile. */
  function scanWithout(own: number, from: number, { to, first, last, lineSum, columnSum }: Block): number {
    const [fine, rough] = [table[own], steps > 0 ? coarse[own] : 0];
    table[own] = Number.POSITIVE_INFINITY;
    if (steps > 0) putCoarse(kernel, own, COARSE_ABSENT);
    const next = loops.scan(from, to, first, last, lineSum, columnSum);
    table[own] = fine;
    if (steps > 0) putCoarse(kernel, own, rough);
    sure.near += result[SURELY_NEAR];
    sure.exact += result[SURELY_EXACT];
    return next;
  }

  function write(cell: number, row: Int32Array, at: number): void {
    const line = Math.floor(cell / pitch);
    hull.write(line, cell - line * pitch - reaches[0], row, at);
  }

  function* scan(row: Int32Array, aim: Aim): Generator<boolean> {
    const own = cellOf(row[SIDE], row[SIDE + 1]);
    takeAim(table[own], aim);
    for (const block of blocksOf(row[SIDE], row[SIDE + 1])) {
      for (let line = block.from; line < block.to; ) {
        line = scanWithout(own, line, block);
        // The order of rows must not depend on the loops.
        if (result[DOUBTFUL] > 1) doubts.subarray(0, result[DOUBTFUL]).sort();
        for (let i = 0; i < result[DOUBTFUL]; i++) {
          write(doubts[i], row, 0);
          write(block.lineSum * pitch + block.columnSum - doubts[i], row, 2);
          yield true;
        }
        if (result[DOUBTFUL] > 0) takeAim(table[own], aim);
      }
      if (isBreathDue()) yield false;
    }
  }

  return { kernel, sure, scan, cellOf };
}
