// What the studies need of the quartets of one sum, from its sorted pairs and without a list of the quartets.
// Here pairs are counted from 0 in their sorted order. The window of a pair is those within its own limit, and two pairs
// are a quartet if each lies in the other's window. With an absolute limit, one implies the other.

import type { Limit } from '../../flow/search.js';
import { PAIR } from '../../math/pairs.js';
import { PAIRS_PER_STEP, type RelativeReach } from './relative-reach.js';
import type { SortedPairs } from './sorted-pairs.js';
import type { Ticks } from './ticks.js';

/** The integers for each pair that `Windows` needs. */
export const WINDOW_ROOM = 3;

export interface Rule {
  readonly limit?: Limit;
  readonly relative?: RelativeReach;
  /** If not, two pairs of one frequency are no quartet. */
  readonly wantsExact: boolean;
}

export type Windows = ReturnType<typeof windowsOf>;

export function windowsOf(sorted: SortedPairs, ticks: Ticks, rule: Rule, memory: Int32Array, mostPairs: number) {
  const { pairs, tied, rowOf } = sorted;
  const { limit, relative, wantsExact } = rule;
  /** The first and the last pair of each window, and room for a result or a stack. */
  const [firsts, lasts, spare] = [0, 1, 2].map((part) => memory.subarray(part * mostPairs, (part + 1) * mostPairs));
  // In the exact order a tick may lie below the one before it, so even a negative gap is no proof of a tie.
  const { sure, possible } = ticks.reachOf(limit?.value ?? 0);

  /** Both ends of a window only move forward. */
  function findAbsolute(count: number): void {
    const isWithin = (at: number, far: number) => tied[far >> 1] === 1 || limit?.admits(rowOf(at, far)) === true;
    for (let index = 0, next = 0; index < count; index++) {
      const tick = pairs[PAIR * index];
      if (next === index) firsts[next++] = index;
      while (pairs[PAIR * next] - tick <= sure) firsts[next++] = index;
      while (pairs[PAIR * next] - tick <= possible && isWithin(PAIR * index, PAIR * next)) firsts[next++] = index;
      lasts[index] = next - 1;
    }
  }

  function findRelative(from: number, count: number, { reachOf }: RelativeReach, within: Limit): void {
    for (let index = from, to = Math.min(count, from + PAIRS_PER_STEP); index < to; index++) {
      firsts[index] = index - reachOf(index, -1, count, within);
      lasts[index] = index + reachOf(index, 1, count, within);
    }
  }

  function* findInSteps(count: number, reach: RelativeReach, within: Limit): Generator<undefined> {
    for (let from = 0; from < count; from += PAIRS_PER_STEP) {
      if (from > 0) yield;
      findRelative(from, count, reach, within);
    }
  }

  /**
   * Finds the windows of so many sorted pairs. The other functions work on them. A relative limit is slow, so that work
   * is left in steps for the caller to take. V8 would compile the other loops badly inside a generator.
   */
  function find(count: number): Iterable<undefined> {
    if (relative && limit) return findInSteps(count, relative, limit);
    findAbsolute(count);
    return [];
  }

  /** The end of the pairs, from one on in a direction, that make no quartet with it because they are equal to it. */
  function endOfEquals(index: number, direction: number): number {
    let end = index;
    if (!wantsExact) while (tied[direction > 0 ? end + 1 : end] === 1) end += direction;
    return end;
  }

  function dropEquals(count: number): void {
    for (let first = 0; !wantsExact && first < count; ) {
      const last = endOfEquals(first, 1);
      for (let index = first; index <= last; index++) spare[index] -= last - first;
      first = last + 1;
    }
  }

  function* countInSteps(count: number, { sweep }: RelativeReach): Generator<undefined> {
    spare.fill(0, 0, count);
    // The second sweep sees the pairs in reverse.
    for (const turn of [1, -1]) {
      const turned = (index: number) => (turn > 0 ? index : count - 1 - index);
      const reach = (index: number, direction: number) =>
        Math.abs((direction === turn ? lasts : firsts)[turned(index)] - turned(index));
      yield* sweep(count, reach, (index, partners) => {
        spare[turned(index)] += partners;
      });
    }
    dropEquals(count);
  }

  /** Writes to `partners`, for each pair, the quartets that have it as a side. It leaves steps as `find` does. */
  function countPartners(count: number): Iterable<undefined> {
    if (relative) return countInSteps(count, relative);
    for (let index = 0; index < count; index++) spare[index] = lasts[index] - firsts[index];
    dropEquals(count);
    return [];
  }

  /**
   * Visits enough quartets to connect the pairs that all would. Going down from a pair, it stops at a partner whose
   * window starts no later, as every further partner is that one's too.
   */
  function eachLink(count: number, visit: (index: number, other: number) => void): void {
    for (let index = 1; index < count; index++) {
      for (let other = endOfEquals(index, -1) - 1, stop = firsts[index]; other >= stop; other--) {
        if (lasts[other] < index) continue;
        visit(index, other);
        if (firsts[other] <= firsts[index]) stop = Math.max(stop, endOfEquals(other, -1));
      }
    }
  }

  /** Visits the pairs that are no source and make a quartet with a source on one side of them. */
  function spread(count: number, direction: number, isSource: Uint8Array, visit: (index: number) => void): void {
    const [behind, ahead] = direction > 0 ? [firsts, lasts] : [lasts, firsts];
    // The stack has the sources passed so far. One that does not reach a pair reaches no later one.
    let height = 0;
    for (let first = direction > 0 ? 0 : count - 1; first >= 0 && first < count; ) {
      const end = endOfEquals(first, direction) + direction;
      for (let index = first; index !== end; index += direction) {
        if (isSource[index] === 1) continue;
        while (height > 0 && direction * (ahead[spare[height - 1]] - index) < 0) height--;
        if (height > 0 && direction * (spare[height - 1] - behind[index]) >= 0) visit(index);
      }
      for (; first !== end; first += direction) if (isSource[first] === 1) spare[height++] = first;
    }
  }

  function eachReached(count: number, isSource: Uint8Array, visit: (index: number) => void): void {
    for (const direction of [1, -1]) spread(count, direction, isSource, visit);
  }

  return { find, firsts, lasts, endOfEquals, countPartners, partners: spare, eachLink, eachReached };
}
