// The quartets within a relative limit, without a list of them. A quartet must be within the limit of each of its
// two pairs. So pair i reaches up to some pair, pair j down to some pair, and (i, j) counts if each reaches the other.

import type { Limit } from '../../flow/search.js';
import { addToTree, sumBefore } from '../../math/fenwick.js';
import { PAIR } from '../../math/pairs.js';
import { QUARTET, SIDE } from '../../math/row.js';
import type { PairSource } from './pair-source.js';
import type { SortedPairs } from './sorted-pairs.js';
import type { Ticks } from './ticks.js';

/** The integers for each pair that the count needs. */
export const RELATIVE_ROOM = 3;
const NONE = -1;
/** One sum may have millions of pairs, so there is a breath after so many. */
export const PAIRS_PER_STEP = 2 ** 16;

export function relativeReach(
  sorted: SortedPairs,
  ticks: Ticks,
  source: PairSource,
  memory: Int32Array,
  mostPairs: number,
) {
  const { pairs } = sorted;
  /** A Fenwick tree of the pairs that still reach upwards, and for each pair a list of those that stop just before it. */
  const [tree, stops, nextStop] = [0, 1, 2].map((part) =>
    memory.subarray(part * (mostPairs + 2), (part + 1) * (mostPairs + 2)),
  );

  /** Whether the quartet of two pairs is within the limit that the first of them sets. */
  function admits(limit: Limit, at: number, other: number): boolean {
    return at < other
      ? limit.admits(sorted.rowOf(at, other), SIDE, QUARTET)
      : limit.admits(sorted.rowOf(other, at), 0, SIDE);
  }

  /** How many pairs in a direction, of at most so many, are within the limit of one pair, which is near a gap. */
  function extent(at: number, direction: number, most: number, limit: Limit, gap: number, doubt: number): number {
    let within = 0;
    let beyond = most + 1;
    // The steps double until one is out, and then the rest is halved.
    for (let steps = 1; beyond - within > 1; steps = Math.min(2 * steps, (within + beyond) >> 1)) {
      const other = at + PAIR * direction * steps;
      const excess = direction * (pairs[other] - pairs[at]) - gap;
      const isIn = Math.abs(excess) > doubt ? excess < 0 : admits(limit, at, other);
      if (isIn) within = steps;
      else beyond = steps;
    }
    return within;
  }

  /** The pairs from one on in a direction, 1 or −1, that are within its own limit. There are `count` pairs in all. */
  function reachOf(index: number, direction: number, count: number, limit: Limit): number {
    const at = PAIR * index;
    // A tick plus `zero` is the frequency times the scale.
    const zero = ticks.least * ticks.scale;
    const doubt = ticks.tolerance + limit.value * (ticks.tolerance + 1e-9 * ticks.largest * ticks.scale);
    const first = source.firstTick(pairs[at + 1]);
    const gap = limit.value * Math.min(Math.abs(first + zero), Math.abs(pairs[at] - first + zero));
    return extent(at, direction, direction > 0 ? count - 1 - index : index, limit, gap, doubt);
  }

  /**
   * Goes through the pairs, and tells each how many of those before it make a quartet with it, exact or near. `reach`
   * gives the pairs within the limit of one, in a direction. It yields for a breath.
   */
  function* sweep(
    count: number,
    reach: (index: number, direction: number) => number,
    tell: (index: number, partners: number) => void,
  ): Generator<undefined> {
    tree.fill(0, 0, count + 1);
    stops.fill(NONE, 0, count + 1);
    for (let from = 0, reaching = 0; from < count; from += PAIRS_PER_STEP) {
      if (from > 0) yield;
      reaching = sweepSome(from, count, reaching, reach, tell);
    }
  }

  /** One step of a sweep. It is given the number of pairs that still reach upwards, and returns that. */
  function sweepSome(
    from: number,
    count: number,
    reachingBefore: number,
    reach: (index: number, direction: number) => number,
    tell: (index: number, partners: number) => void,
  ): number {
    let reaching = reachingBefore;
    for (let index = from, to = Math.min(count, from + PAIRS_PER_STEP); index < to; index++) {
      for (let stopped = stops[index]; stopped !== NONE; stopped = nextStop[stopped], reaching--)
        addToTree(tree, count, stopped, -1);
      if (reaching > 0) tell(index, reaching - sumBefore(tree, index - reach(index, -1)));
      const above = reach(index, 1);
      if (above === 0) continue;
      addToTree(tree, count, index, 1);
      reaching++;
      nextStop[index] = stops[index + above + 1];
      stops[index + above + 1] = index;
    }
    return reaching;
  }

  /** The exact quartets are included. */
  function* countWithin(end: number, limit: Limit): Generator<undefined, number> {
    const count = end / PAIR;
    const widest = ticks.reachOfLimit(limit).possible;
    const isAlone = (index: number) => pairs[PAIR * index + PAIR] - pairs[PAIR * index] > widest;
    let total = 0;
    yield* sweep(
      count,
      (index, direction) => (direction > 0 && isAlone(index) ? 0 : reachOf(index, direction, count, limit)),
      (_, partners) => {
        total += partners;
      },
    );
    return total;
  }

  return { reachOf, sweep, countWithin };
}

export type RelativeReach = ReturnType<typeof relativeReach>;
