// The pairs of one sum in the exact order of ω1 + ω2. Any two of them are a quartet, never trivial and never repeated.
// The ticks give nearly the whole order, and the detuner settles it wherever they lie within their tolerance.

import { isBreathDue } from '../../flow/breath.js';
import type { Detuner } from '../../frequency/detuner.js';
import { bitLength } from '../../math/integers.js';
import { PAIR } from '../../math/pairs.js';
import { QUARTET, SIDE } from '../../math/row.js';
import { exactOrder } from './exact-order.js';
import type { PairSource } from './pair-source.js';
import type { Ticks } from './ticks.js';

const MOST_DIGIT_BITS = 12;
/** The radix sort looks at the top log2(pairs) + SPARE_BITS bits. Few pairs agree in all those, and insertion orders them. */
const SPARE_BITS = 8;
const LEAST_RADIX_PAIRS = 40;
/** After so many moves for each pair, the ticks have proved too crowded for insertion. */
const MOST_MOVES = 8;
/** The tick that follows the pairs, and how often. */
const END = 2 ** 31 - 1;
const ENDS = 4;
/** So many pairs with close ticks are compared once beforehand, with breaths, which works out their frequencies. */
const LEAST_REHEARSED = 64;

/** The integers that `sortedPairs` needs. */
export function sortingRoom(mostPairs: number): number {
  return 2 * PAIR * (mostPairs + ENDS) + Math.ceil((mostPairs + ENDS) / 4);
}

/** Given the numbers of the source's modes, it may take `FINE_BYTES` for each. */
export function sortedPairs(
  source: PairSource,
  ticks: Ticks,
  detuner: Detuner,
  memory: Int32Array,
  mostPairs: number,
  numbers?: number,
) {
  const size = PAIR * (mostPairs + ENDS);
  /** (tick, pair) in order, and then a tick that is out of any reach. Pairs are named by where they are in this. */
  const pairs = memory.subarray(0, size);
  const spare = memory.subarray(size, 2 * size);
  /** tied[at / 2] is 1 if the pair at `at` has exactly the frequency of the one before it. */
  const tied = new Uint8Array(memory.buffer, memory.byteOffset + 2 * spare.byteLength, mostPairs + ENDS);
  const lows = new Int32Array(1 << MOST_DIGIT_BITS);
  const highs = new Int32Array(1 << MOST_DIGIT_BITS);
  const row = new Int32Array(QUARTET);
  /** The quartets of equal pairs. */
  const ties = { count: 0 };
  /** The end of the pairs, of those that are settled, and of those that have been compared beforehand. */
  const ends = { loaded: 0, settled: 0, rehearsed: 0 };
  const tolerance = ticks.tolerance | 0;
  const mayBeSlow = tolerance > 0 && detuner.frequencies.agreement > 0;
  const tickBits = bitLength(2 * ticks.most);
  const { order, settle } = exactOrder(source, detuner, { pairs, spare, tied }, tolerance === 0, numbers);

  function countDigits(end: number, shift: number, bits: number): void {
    const mask = (1 << bits) - 1;
    for (let at = 0; at < end; at += PAIR) {
      const digits = pairs[at] >> shift;
      lows[digits & mask] += PAIR;
      highs[(digits >> bits) & mask] += PAIR;
    }
  }

  function accumulate(digits: number): void {
    for (let digit = 0, low = 0, high = 0; digit < digits; digit++) {
      const lowCount = lows[digit];
      const highCount = highs[digit];
      lows[digit] = low;
      highs[digit] = high;
      low = (low + lowCount) | 0;
      high = (high + highCount) | 0;
    }
  }

  function moveOut(end: number, shift: number, mask: number): void {
    for (let at = 0; at < end; at += PAIR) {
      const tick = pairs[at];
      const pair = pairs[at + 1];
      const target = lows[(tick >> shift) & mask];
      lows[(tick >> shift) & mask] = target + PAIR;
      spare[target] = tick;
      spare[target + 1] = pair;
    }
  }

  function moveBack(end: number, shift: number, mask: number): void {
    for (let at = 0; at < end; at += PAIR) {
      const tick = spare[at];
      const pair = spare[at + 1];
      const target = highs[(tick >> shift) & mask];
      highs[(tick >> shift) & mask] = target + PAIR;
      pairs[target] = tick;
      pairs[target + 1] = pair;
    }
  }

  /** A stable sort by two digits of so many bits, the lower of which starts at `shift`. */
  function sortByDigits(end: number, shift: number, bits: number): void {
    lows.fill(0, 0, 1 << bits);
    highs.fill(0, 0, 1 << bits);
    countDigits(end, shift, bits);
    accumulate(1 << bits);
    moveOut(end, shift, (1 << bits) - 1);
    moveBack(end, shift + bits, (1 << bits) - 1);
  }

  /** Finishes the sort by insertion. Returns false if it gave up. */
  function insert(end: number, mostMoves: number): boolean {
    let moves = 0;
    for (let next = PAIR, last = pairs[0]; next < end; next += PAIR) {
      const tick = pairs[next];
      if (tick >= last) {
        last = tick;
        continue;
      }
      const pair = pairs[next + 1];
      let at = next;
      for (; at > 0 && pairs[at - PAIR] > tick; at -= PAIR) {
        pairs[at] = pairs[at - PAIR];
        pairs[at + 1] = pairs[at - 1];
      }
      pairs[at] = tick;
      pairs[at + 1] = pair;
      moves += next - at;
      if (moves > mostMoves) return false;
    }
    return true;
  }

  function sort(end: number): void {
    const bits = Math.min(MOST_DIGIT_BITS, (bitLength(end / PAIR) + SPARE_BITS) >> 1, (tickBits + 1) >> 1);
    if (end > PAIR * LEAST_RADIX_PAIRS) sortByDigits(end, Math.max(0, tickBits - 2 * bits), bits);
    if (insert(end, MOST_MOVES * end + LEAST_RADIX_PAIRS ** 2)) return;
    sortByDigits(end, 0, 8);
    sortByDigits(end, 16, 8);
  }

  /** The first pair from `start` on whose next is within a gap. */
  function nextCrowded(start: number, end: number, gap: number): number {
    let at = start;
    while (at < end && pairs[at + PAIR] - pairs[at] > gap) at += PAIR;
    return at;
  }

  /** Sorts by tick the pairs of the source's sum, or those of them that are in `pairs` up to an end. Returns their end. */
  function load(end = source.fill(pairs)): number {
    sort(end);
    pairs.fill(END, end, end + PAIR * ENDS);
    tied.fill(0, 0, end / PAIR + 1);
    ties.count = 0;
    ends.loaded = end;
    ends.settled = 0;
    ends.rehearsed = 0;
    return end;
  }

  /** Returns whether it came to the end. */
  function rehearse(from: number, to: number): boolean {
    for (let at = Math.max(from + PAIR, ends.rehearsed); at < to; at += PAIR) {
      order(pairs[at + 1], pairs[at - 1]);
      ends.rehearsed = at + PAIR;
      if (isBreathDue()) return false;
    }
    return true;
  }

  /** Goes on to their exact order. That may be slow, so it returns false for a breath, and must then be called again. */
  function settleSome(): boolean {
    const end = ends.loaded;
    for (let from = nextCrowded(ends.settled, end, tolerance); from < end; from = nextCrowded(from, end, tolerance)) {
      let to = from + PAIR;
      while (pairs[to] - pairs[to - PAIR] <= tolerance) to += PAIR;
      if (mayBeSlow && to - from > PAIR * LEAST_REHEARSED && !rehearse(from, to)) return false;
      ties.count += settle(from, to);
      ends.settled = from = to;
      if (mayBeSlow && isBreathDue()) return false;
    }
    return true;
  }

  /** Writes two pairs to `row`, the later one first so that Δ ≥ 0. */
  function rowOf(earlier: number, later: number): Int32Array {
    source.write(pairs[later + 1], row, 0);
    source.write(pairs[earlier + 1], row, SIDE);
    return row;
  }

  return { pairs, tied, ties, load, settleSome, rowOf, nextCrowded };
}

export type SortedPairs = ReturnType<typeof sortedPairs>;
