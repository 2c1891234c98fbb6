// Counts the quartets within a relative limit, without listing them. A quartet must be within the limit of each of its
// two pairs. So pair i reaches up to some pair, pair j down to some pair, and (i, j) counts if each reaches the other.

import type { Limit } from '../flow/search.js';
import { firstIndex } from '../math/integers.js';
import { PAIR } from '../math/pairs.js';
import { QUARTET, SIDE } from '../math/quartet.js';
import type { Detuner } from './detuner.js';
import type { Keys, Reach } from './keys.js';
import type { SortedPairs } from './sorted-pairs.js';

/** The integers for each pair that the count needs. */
export const RELATIVE_ROOM = 3;
const NONE = -1;

export function relativeCounter(
  sorted: SortedPairs,
  keys: Keys,
  { frequencies }: Detuner,
  memory: Int32Array,
  mostPairs: number,
) {
  const { pairs } = sorted;
  /** A Fenwick tree of the pairs that still reach upwards, and for each pair a list of those that stop just before it. */
  const [tree, stops, nextStop] = [0, 1, 2].map((part) =>
    memory.subarray(part * (mostPairs + 2), (part + 1) * (mostPairs + 2)),
  );

  function change(index: number, count: number, by: number): void {
    for (let at = index + 1; at <= count; at += at & -at) tree[at] += by;
  }

  function reachingBelow(index: number): number {
    let total = 0;
    for (let at = index; at > 0; at -= at & -at) total += tree[at];
    return total;
  }

  /** How many pairs in a direction, of at most so many, are within the limit of one pair. */
  function extent(index: number, direction: number, most: number, limit: Limit, { sure, possible }: Reach): number {
    const at = PAIR * index;
    const isOut = (steps: number) => {
      const other = at + PAIR * direction * steps;
      const gap = direction * (pairs[other] - pairs[at]);
      if (gap <= sure || gap > possible) return gap > possible;
      return direction > 0
        ? !limit.admits(sorted.rowOf(at, other), SIDE, QUARTET)
        : !limit.admits(sorted.rowOf(other, at), 0, SIDE);
    };
    let step = 1;
    while (step <= most && !isOut(step)) step *= 2;
    return step === 1 ? 0 : firstIndex(step / 2 + 1, Math.min(step, most + 1), isOut) - 1;
  }

  /** The exact quartets are included. */
  return (end: number, limit: Limit): number => {
    const count = end / PAIR;
    const widest = keys.reachOf(limit.value * keys.largest).possible;
    tree.fill(0, 0, count + 1);
    stops.fill(NONE, 0, count + 1);
    let [total, reaching] = [0, 0];
    for (let index = 0; index < count; index++) {
      for (let stopped = stops[index]; stopped !== NONE; stopped = nextStop[stopped], reaching--)
        change(stopped, count, -1);
      if (reaching === 0 && pairs[PAIR * index + PAIR] - pairs[PAIR * index] > widest) continue;
      const [m1, n1, m2, n2] = sorted.rowOf(PAIR * index, PAIR * index);
      const least = Math.min(Math.abs(frequencies.value(m1, n1)), Math.abs(frequencies.value(m2, n2)));
      const reach = keys.reachOf(limit.value * least);
      if (reaching > 0) total += reaching - reachingBelow(index - extent(index, -1, index, limit, reach));
      const above = extent(index, 1, count - 1 - index, limit, reach);
      if (above === 0) continue;
      change(index, count, 1);
      reaching++;
      nextStop[index] = stops[index + above + 1];
      stops[index + above + 1] = index;
    }
    return total;
  };
}
