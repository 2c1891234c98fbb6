// The paper's convention: it builds halves only from two different unsigned decompositions of a norm, and folds all
// signs into the first quadrant. So each of its halves is one of our mirror pairs, unless L and R differ only in signs.

import type { Point } from '../../pipeline/point.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import type { Run } from '../../run/run.js';
import { Sweeper } from '../../run/sweeper.js';
import type { Visitor } from '../../run/sweeps.js';
import type { Thread } from '../../run/thread.js';

/** Whether a class has a half at a point shared with another class: under the paper's convention, and at all. */
export const SHARES = 1;
export const SHARES_COMPLETE = 2;

export interface PaperState {
  /** By class. */
  readonly flags: Uint8Array;
  /** By norm: the paper's halves at points that two classes share. */
  readonly sharedByNorm: Uint16Array;
  /** By rank: the paper's solutions that contain the mode or its transpose. */
  readonly solutionsByRank: Int32Array;
}

const NO_TOTALS = { halves: 0, sharedHalves: 0, solutions: 0, completeHalves: 0, completeSharedHalves: 0 };
type PaperTotals = typeof NO_TOTALS;

function isPaperHalf(point: Point, half: number): boolean {
  return point.b > 0 && point.across[half] > 0;
}

/** The classes that have one of the paper's halves at a point. */
function countPaperClasses(point: Point): number {
  let classes = 0;
  for (let half = 0; half < point.count; half = point.classEnd[half])
    if (isPaperHalf(point, point.classEnd[half] - 1)) classes++;
  return classes;
}

export function paperVisitor(thread: Thread, work: PaperState): Visitor<PaperTotals> {
  const { flags, sharedByNorm, solutionsByRank } = work;
  const index = new ModeIndex(thread.problem);
  const totals = { ...NO_TOTALS };
  const flag = (q: number, bits: number) => (flags[q] & bits) === bits || Atomics.or(flags, q, bits);
  const countIn = (point: Point, from: number, to: number) => {
    let count = 0;
    for (let half = from; half < to; half++) if (isPaperHalf(point, half)) count++;
    return count;
  };

  function visit(point: Point): void {
    point.orient(0);
    const { m, n, dm, dn, count, classEnd, firstQuadrantImages: images } = point;
    const isShared = countPaperClasses(point) > 1;
    const halves = countIn(point, 0, count);
    totals.completeHalves += count * point.images.length;
    if (classEnd[0] < count) totals.completeSharedHalves += count * point.images.length;
    totals.halves += images * halves;
    if (isShared) totals.sharedHalves += images * halves;
    for (let start = 0; start < count; start = classEnd[start]) {
      const inClass = countIn(point, start, classEnd[start]);
      flag(point.q[start], (classEnd[0] < count ? SHARES_COMPLETE : 0) | (inClass > 0 && isShared ? SHARES : 0));
      totals.solutions += (images * inClass * (halves - inClass)) / 2;
      for (let half = start; isShared && half < classEnd[start]; half++) {
        if (!isPaperHalf(point, half)) continue;
        Atomics.add(sharedByNorm, point.norm[half], images);
        Atomics.add(solutionsByRank, index.rankOf(m[half], n[half]), images * (halves - inClass));
        Atomics.add(solutionsByRank, index.rankOf(m[half] - dm, n[half] - dn), images * (halves - inClass));
      }
    }
  }

  function take(): PaperTotals {
    const taken = { ...totals };
    Object.assign(totals, NO_TOTALS);
    return taken;
  }

  return { point: visit, take };
}

/** Fills the state, and returns the totals. */
export async function sweepPaper(run: Run, state: PaperState): Promise<PaperTotals> {
  const totals = { ...NO_TOTALS };
  const arrays = [state.flags, state.sharedByNorm, state.solutionsByRank];
  function gather(parts: readonly PaperTotals[]): void {
    for (const part of parts)
      for (const name of Object.keys(totals) as (keyof PaperTotals)[]) totals[name] += part[name];
  }
  const sweeper = new Sweeper<PaperTotals>(run, 'paper');
  sweeper.recall(({ facts, read }) => {
    gather([facts]);
    read(arrays);
  });
  await sweeper.sweep(paperVisitor, () => state, { gather, arrays: () => arrays, facts: () => totals });
  return totals;
}
