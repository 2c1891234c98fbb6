// Counts the rows within absolute limits, without listing them, for up to three waves on each side. Each streamed side
// has a window of held sides. That also counts the pairs of sides that share a mode, and such a pair is, in one way
// only, what it shares and a row of a smaller process. So those are counted in the same way, and taken off.

import { isBreathDue } from '../../flow/breath.js';
import type { Limit, Workspace } from '../../flow/search.js';
import { Detuner } from '../../frequency/detuner.js';
import { PAIR } from '../../math/pairs.js';
import { sumOf } from '../../math/sum.js';
import { yielding } from '../../once.js';
import type { Detuning, Problem } from '../../problem/problem.js';
import { type Process, wavesOf } from '../../problem/process.js';
import { meetingOf, type Stretch, shareAt } from './meeting.js';
import { type ModeSet, type ModeTable, sideList } from './side-list.js';
import { splitOf } from './splits.js';

/** The exact ones, and then those within each limit, exact or not. Equal sides count in both orders. */
type RowCounts = Float64Array;
/** Now and then it yields the share of the total that is done. */
export type Counter = (total: number) => Generator<number, RowCounts>;

const PAUSED = -1;

interface Setting {
  readonly problem: Problem;
  readonly table: ModeTable;
  readonly modes: ModeSet;
  readonly detuner: Detuner;
  readonly limits: readonly Limit[];
}

/** Counts all pairs of sides of a process, which may be smaller than the problem's, and the held sides themselves. */
function pairCounter({ problem, table, modes, detuner, limits }: Setting, process: Process, workspace?: Workspace) {
  const spectators = problem.process.left - process.left;
  const [left, right] = splitOf(process);
  const split = [left, right.map((term) => ({ ...term, place: term.place + spectators }))] as const;
  const memory = workspace?.arena.part(Int32Array);
  const { held, heldList, streamedList, stretches } = meetingOf(table, split, modes, modes, memory);
  const { block, find, nextMatch } = held;
  const row = new Int32Array(2 * wavesOf(problem));
  // The places that a smaller process leaves open have the table's first mode on both sides, which adds nothing to Δ.
  const numbers = new Int32Array(wavesOf(problem));
  const { tolerance } = table.ticks;
  const reaches = limits.map(({ value }) => table.ticks.reachOf(value));
  const widest = reaches[0]?.possible ?? tolerance;
  /** One side may have thousands of ties that each need many digits. This is how far their count has come. */
  const pause = { ties: 0, next: 0 };
  const tickOf = (side: number) => block.records[PAIR * side];

  function rowOf(stretch: Stretch, side: number, other: number): Int32Array {
    streamedList.decode(stretch.sides, side, numbers);
    heldList.decode(block, other, numbers);
    return table.write(numbers, row);
  }

  /** Returns PAUSED for a breath, and must then be called again. */
  function countTies(stretch: Stretch, side: number, tick: number): number {
    if (tolerance === 0) return find(tick + 1) - find(tick);
    const isInner = stretch.sides === block && side > 0 && side + 1 < block.count;
    if (isInner && tick - tickOf(side - 1) > tolerance && tickOf(side + 1) - tick > tolerance) return 1;
    let { ties, next } = pause;
    pause.ties = pause.next = 0;
    for (next ||= find(tick - tolerance); next < block.count && tickOf(next) <= tick + tolerance; next++) {
      if (stretch.sides === block && next === side) ties++;
      else if (detuner.signOf(rowOf(stretch, side, next)) === 0) ties++;
      if (!isBreathDue()) continue;
      [pause.ties, pause.next] = [ties, next + 1];
      return PAUSED;
    }
    return ties;
  }

  /** Only the sides at the two ends of a window are judged. */
  function countWindow(stretch: Stretch, side: number, tick: number, limit: number): number {
    const { sure, possible } = reaches[limit];
    const from = find(tick - Math.max(0, sure));
    const to = sure < 0 ? from : find(tick + sure + 1);
    let count = to - from;
    for (let other = from - 1; other >= 0 && tickOf(other) >= tick - possible; other--)
      if (limits[limit].admits(rowOf(stretch, side, other))) count++;
    for (let other = to; other < block.count && tickOf(other) <= tick + possible; other++)
      if (limits[limit].admits(rowOf(stretch, side, other))) count++;
    return count;
  }

  /** A side of the block with no other in reach matches only itself. This counts those, and returns the next that is not one. */
  function pastLoners(from: number, to: number, counts: RowCounts): number {
    const { records } = block;
    const end = Math.min(to, block.count - 1);
    let side = from;
    if (side === 0 || side >= end || records[PAIR * side] - records[PAIR * side - PAIR] <= widest) return side;
    while (side < end && records[PAIR * side + PAIR] - records[PAIR * side] > widest) side++;
    for (let i = 0; i < counts.length; i++) counts[i] += side - from;
    return side;
  }

  /** Counts from one side of a stretch on, and returns where it stopped for a breath, or the end. */
  function countStretch(stretch: Stretch, from: number, counts: RowCounts): number {
    const { sides, to } = stretch;
    const next = (side: number) =>
      sides === block ? pastLoners(side, to, counts) : nextMatch(sides, side, to, widest);
    for (let side = next(from); side < to; side = next(side + 1)) {
      const tick = sides.records[PAIR * side];
      const ties = countTies(stretch, side, tick);
      if (ties === PAUSED) return side;
      counts[0] += ties;
      for (let limit = 0; limit < limits.length; limit++) counts[1 + limit] += countWindow(stretch, side, tick, limit);
    }
    return to;
  }

  return function* (total: number): Generator<number, { counts: RowCounts; heldSides: number }> {
    const counts = new Float64Array(1 + limits.length);
    const before = { ...held.seen };
    let share = 0;
    pause.ties = pause.next = 0;
    for (const stretch of stretches(total, workspace?.hasExtras ? widest : undefined)) {
      for (let side = stretch?.from ?? 0; stretch && side < stretch.to; ) {
        side = countStretch(stretch, side, counts);
        share = shareAt(stretch, side);
        if (side < stretch.to) yield share;
      }
      yield share;
    }
    // Each side that was left out matches itself alone.
    for (let i = 0; i < counts.length; i++) counts[i] += held.seen.loners - before.loners;
    return { counts, heldSides: held.seen.sides - before.sides };
  };
}

/** A smaller process is asked for each of its totals many times. */
function remembered(counter: Counter, totals: number, width: number): Counter {
  const known = new Float64Array(totals * width).fill(Number.NaN);
  return function* (total) {
    // It is counted once the larger process has been, so the share that is done stays whole.
    if (Number.isNaN(known[width * total])) known.set(yield* yielding(1, counter(total)), width * total);
    return known.subarray(width * total, width * (total + 1));
  };
}

/** The number of sides of so many modes at each total. */
function sideNumbers({ table, modes }: Setting, size: number): (total: number) => number {
  const list = sideList(table, splitOf({ left: size, right: 0 })[0], () => modes);
  const known = new Float64Array(table.momenta.totals).fill(Number.NaN);
  return (total) => {
    if (Number.isNaN(known[total])) known[total] = sumOf(Array.from(list.chunks(total), ({ count }) => count));
    return known[total];
  };
}

/**
 * Counts the pairs of equal sides that share all their modes but one. What is left is two branches at one k with about
 * one frequency. Few k have such twins, so those are found first.
 */
function twinCounter(setting: Setting, size: number): Counter {
  const { momenta, ms, ns } = setting.table;
  const [countTwins, sidesAt] = [rowCounter(setting, { left: 1, right: 1 }), sideNumbers(setting, size - 1)];
  const twins: { mode: number; counts: RowCounts }[] = [];
  let next = 0;
  const totalAt = (mode: number) => momenta.totalOf(ms[mode], ns[mode]);
  return function* (total) {
    for (; next < ms.length; next++) {
      if (next > 0 && totalAt(next) === totalAt(next - 1)) continue;
      const counts = yield* yielding(1, countTwins(totalAt(next)));
      if (counts.some((count) => count > 0)) twins.push({ mode: next, counts });
    }
    const sum = new Float64Array(1 + setting.limits.length);
    for (const { mode, counts } of twins) {
      const rest = momenta.without(total, ms[mode], ns[mode]);
      for (let i = 0; rest >= 0 && i < sum.length; i++) sum[i] += sidesAt(rest) * counts[i];
      if (isBreathDue()) yield 1;
    }
    return sum;
  };
}

/** Counts the pairs of sides that share no mode. */
function rowCounter(setting: Setting, { left, right }: Process, workspace?: Workspace): Counter {
  const { momenta, ms, ns } = setting.table;
  const width = 1 + setting.limits.length;
  const countPairs = pairCounter(setting, { left, right }, workspace);
  const without = (shared: number) => rowCounter(setting, { left: left - shared, right: right - shared });
  const withoutRight = right > 0 ? remembered(without(right), momenta.zero + 1, width) : undefined;
  // What is left of equal sides may be 1:1. Without branches, two single modes with one momentum are the same mode.
  const twins = left === right && left > 1 && momenta.mostPerPosition > 1 ? twinCounter(setting, left) : undefined;
  const withoutOne = right > 1 && left > 2 ? remembered(without(1), momenta.totals, width) : undefined;
  return function* (total) {
    const { counts, heldSides } = yield* countPairs(total);
    const takeOff = (shared: RowCounts, times: number) => {
      for (let i = 0; i < width; i++) counts[i] -= times * shared[i];
    };
    if (withoutRight && heldSides > 0) takeOff(yield* withoutRight(momenta.zero), heldSides);
    if (twins && heldSides > 0) takeOff(yield* twins(total), 1);
    for (let mode = 0; withoutOne && heldSides > 0 && mode < ms.length; mode++) {
      const rest = momenta.without(total, ms[mode], ns[mode]);
      if (rest >= 0) takeOff(yield* withoutOne(rest), 1);
    }
    return counts;
  };
}

export function sideCounter(
  problem: Problem,
  table: ModeTable,
  modes: ModeSet,
  detunings: readonly Detuning[],
  workspace: Workspace,
): Counter {
  const detuner = new Detuner(problem);
  const limits = detunings.map((detuning) => detuner.limitOf(detuning));
  return rowCounter({ problem, table, modes, detuner, limits }, problem.process, workspace);
}
