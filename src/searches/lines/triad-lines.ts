// The pairs k1 + k2 = k3 of one k3 at a time, through the kernel: on all branches, and with Umklapp around the grid.

import { isBreathDue } from '../../flow/breath.js';
import { periodOf } from '../../math/axes.js';
import { formOf } from '../../math/mode-form.js';
import { SIDE } from '../../math/row.js';
import { once } from '../../once.js';
import type { Range } from '../../problem/domain/domain.js';
import type { Problem } from '../../problem/problem.js';
import type { Bulk, NearTaker } from '../sieve.js';
import { LEAST_FREQUENCY, type Scaling } from './fill.js';
import { DOUBTFUL, DOUBTS_PER_SCAN, SURELY_EXACT, SURELY_NEAR } from './loops.js';
import { type Pairing, sureRowsOf } from './sure-rows.js';
import { ABSENT, type Table } from './table.js';

/** Floats have 24 bits. This covers all roundings on the way to a miss and its bounds, as a share of the frequencies. */
const FLOAT_ERROR = 2 ** -20;
/** Frequencies are scaled to at most 1, so no pair misses by more than this. */
const MOST_MISS = 4;
/** A larger relative limit would multiply the errors too much, so nothing is sure. */
const MOST_FACTOR = 2 ** 20;
const NONE = -1;
/** A limit of fewer coarse steps leaves too many pairs in doubt to be listed from those, and one of more has no use for them. */
const LEAST_LISTED_STEPS = 32;
const MOST_LISTED_STEPS = 16_000;

/** What a scan is to find. */
export interface Aim {
  /** A bound on |Δ|, which may fall during a scan. */
  bound(): number;
  readonly isRelative?: boolean;
  /** Whether the rows of a kind that are sure need not be handed on. */
  readonly countsNear?: boolean;
  readonly countsExact?: boolean;
  /** The pairs that are surely near within its limit go to this, and are not yielded. */
  readonly taker?: NearTaker;
  /** Or else to this, if the limit is wide. The bound then stays as it is. */
  readonly bulk?: Bulk;
  /** Whether k2 comes from the second layer. */
  readonly isAcross?: boolean;
  /** ω1 + ω2 as the table would hold it. Without this it is the frequency of k3. Then, or for a bulk, k3 is in no pair. */
  target?: number;
  /** For a scan that may be left early: about so many pairs are found at once. */
  readonly portion?: number;
}

/** What `Loops.scan` takes. */
interface Block extends Range, Pairing {
  readonly first: number;
  readonly last: number;
}

export interface TriadLines {
  readonly table: Table;
  /** The rows that scans have counted and not handed on. */
  readonly sure: { near: number; exact: number };
  /** For the k3 of a row, yields true when the row holds a pair in doubt, and now and then false. */
  scan(row: Int32Array, aim: Aim): Generator<boolean>;
}

/** What `Loops.aim` takes, for a limit in the units of the problem. */
function marginsOf({ scale, error, hasNegatives }: Scaling, target: number, given: number, isRelative = false) {
  const factor = isRelative && given <= MOST_FACTOR && given >= LEAST_FREQUENCY ? given : 0;
  const isTooWide = isRelative && given > MOST_FACTOR;
  const limit = isTooWide ? MOST_MISS : isRelative ? 0 : Math.min(MOST_MISS, given * scale);
  // Positive frequencies that nearly add up to the target are no larger than it and the limit.
  const size = hasNegatives ? 1 : Math.min(1, target + limit + factor * target);
  const tolerance = FLOAT_ERROR * size + 4 * error;
  const doubt = tolerance + factor * (FLOAT_ERROR * Math.abs(target) + 2 * error);
  return { tolerance, sure: isTooWide ? Number.NEGATIVE_INFINITY : limit - doubt, possible: limit + doubt, factor };
}

export function triadLines(problem: Problem, table: Table, scaling: Scaling): TriadLines {
  const { hull, values, layerCells } = table;
  const { result, doubts, pitch, loops } = table.kernel;
  const { height, branchLines, reaches, sizes } = hull;
  const form = formOf(problem);
  const branches = form.branches.length;
  const sure = { near: 0, exact: 0 };

  function takeAim(target: number, { bound, isRelative, countsNear, countsExact, bulk }: Aim): void {
    const { tolerance, sure, possible, factor } = marginsOf(scaling, target, bound(), isRelative);
    const lists =
      bulk !== undefined && possible * table.steps >= LEAST_LISTED_STEPS && possible * table.steps < MOST_LISTED_STEPS;
    loops.list?.(lists);
    current.reach = possible + factor * Math.abs(target) + FLOAT_ERROR;
    const exactUpTo = !countsExact ? NONE : scaling.areWhole ? MOST_MISS : 0;
    loops.aim(
      target,
      tolerance,
      countsNear || lists ? sure : Number.NEGATIVE_INFINITY,
      possible,
      factor,
      exactUpTo,
      table.steps,
    );
  }

  /** The sums of two places along one axis of the hull whose indices add up to a mode's. */
  function sumsAlong(axis: number, m: number, n: number): number[] {
    const sum = form.index(hull.axes[axis], m, n) + 2 * reaches[axis];
    const period = periodOf(problem, hull.axes[axis]);
    return period ? [sum - period, sum, sum + period].filter((each) => each >= 0 && each <= 4 * reaches[axis]) : [sum];
  }

  /** Whether two branches have frequencies that might add up to one of use. The kernel asks the same of lines. */
  function mayMeet(branch: number, other: number): boolean {
    const [{ lowest, highest }, { target, reach }] = [table, current];
    return lowest[branch] + lowest[other] <= target + reach && highest[branch] + highest[other] >= target - reach;
  }

  /** Adds the lines that k1 may lie on for one sum of places, on each two branches. */
  function addBlocks(blocks: Block[], isAcross: boolean, columnSum: number, across: number, up: number): void {
    const [first, last] = [Math.max(0, across - height + 1), Math.min(height - 1, across)];
    const [lowest, highest] = [Math.max(0, up - sizes[2] + 1), Math.min(sizes[2] - 1, up)];
    for (let branch = 0; branch < branches; branch++) {
      for (let other = isAcross ? 0 : branch; other < branches; other++) {
        if (!mayMeet(branch, isAcross ? branches + other : other)) continue;
        const lineSum = (isAcross ? hull.lines : 0) + (branch + other) * branchLines + up * height + across;
        const to = Math.min(branch * branchLines + (highest + 1) * height, (lineSum >> 1) + 1);
        blocks.push({ from: branch * branchLines + lowest * height, to, first, last, lineSum, columnSum, isAcross });
      }
    }
  }

  function blocksOf(m: number, n: number, isAcross = false): Block[] {
    const blocks: Block[] = [];
    const [alongs, acrosses] = [sumsAlong(0, m, n), sumsAlong(1, m, n)];
    for (const up of sumsAlong(2, m, n))
      for (const across of acrosses) for (const along of alongs) addBlocks(blocks, isAcross, along, across, up);
    return blocks;
  }

  function scanFrom(from: number, { to, first, last, lineSum, columnSum }: Block, portion = DOUBTS_PER_SCAN): number {
    const next = loops.scan(from, to, first, last, lineSum, columnSum, portion);
    sure.near += result[SURELY_NEAR];
    sure.exact += result[SURELY_EXACT];
    return next;
  }

  /** No mode is on both sides of a row, so the cell of k3 is empty meanwhile. A scan across must not have it as a k2. */
  function scanWithout(own: number, from: number, block: Block, portion?: number): number {
    const value = values[own];
    table.put(own, ABSENT);
    const next = scanFrom(from, block, portion);
    table.put(own, value);
    return next;
  }

  /** The scan that is under way, and how far the pairs that it has found have been handed on. */
  const current = { target: 0, reach: 0, total: 0, shift: 0, next: 0, margins: marginsOf(scaling, 0, 0) };

  const sureRows = once(() => sureRowsOf(problem, table));

  /** Hands pairs to the taker up to one in doubt, and then returns true. It returns false at their end, or for a full batch. */
  function handOn(row: Int32Array, block: Block, { taker, bulk }: Aim): boolean {
    const { target, total, shift } = current;
    const { tolerance, sure, possible, factor } = current.margins;
    while (current.next < result[DOUBTFUL]) {
      if (bulk && doubts[current.next] < 0) {
        current.next = sureRows()(row, block, bulk, current.next, result[DOUBTFUL]);
        if (bulk.out.isFull) break;
        continue;
      }
      const cell = doubts[current.next++];
      const one = values[cell];
      const other = values[total - cell];
      const miss = Math.abs(one + other - target);
      const excess = factor > 0 ? miss - factor * Math.min(Math.abs(target), Math.abs(one), Math.abs(other)) : miss;
      if (taker && excess > possible) continue;
      table.write(cell, row, 0);
      table.write(total - cell - shift, row, 2);
      if (!taker || excess > sure || miss <= tolerance) return true;
      if (taker.takeNear()) break;
    }
    return false;
  }

  function* scan(row: Int32Array, aim: Aim): Generator<boolean> {
    const own = aim.target === undefined || aim.bulk ? table.cellOf(row[SIDE], row[SIDE + 1]) : NONE;
    const { target = values[own], taker, bulk, isAcross, portion } = aim;
    current.target = target;
    current.shift = isAcross ? layerCells : 0;
    if (taker) current.margins = marginsOf(scaling, target, taker.limit?.value ?? 0, taker.limit?.relative);
    takeAim(target, aim);
    for (const block of blocksOf(row[SIDE], row[SIDE + 1], isAcross)) {
      current.total = block.lineSum * pitch + block.columnSum;
      for (let line = block.from; line < block.to; ) {
        line = own === NONE ? scanFrom(line, block, portion) : scanWithout(own, line, block, portion);
        for (current.next = 0; current.next < result[DOUBTFUL]; ) {
          const isCandidate = handOn(row, block, aim);
          if (isCandidate || !bulk || bulk.out.isFull) yield isCandidate;
        }
        if (result[DOUBTFUL] > 0 && !bulk) takeAim(target, aim);
      }
      if (!bulk && isBreathDue()) yield false;
    }
  }

  return { table, sure, scan };
}
