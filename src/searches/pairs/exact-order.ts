// Puts pairs whose ticks are too close to tell into their exact order, in which equal ones go by their numbers.

import { fail } from '../../errors.js';
import type { Detuner } from '../../frequency/detuner.js';
import { PAIR } from '../../math/pairs.js';
import { QUARTET, SIDE } from '../../math/row.js';
import { type FinePairs, finePairs } from './fine-pairs.js';
import type { PairSource } from './pair-source.js';

/** Up to so many pairs are sorted by insertion. */
const FEW_PAIRS = 96;
/** Fine pairs pay once so many comparisons for each mode have needed numbers. Frequencies that cancel need none. */
const COMPARED_PER_MODE = 4;

/** Those of `sortedPairs`. The spare pairs are free. */
interface Arrays {
  readonly pairs: Int32Array;
  readonly spare: Int32Array;
  readonly tied: Uint8Array;
}

/** With `areWhole`, equal ticks are ties. Given the numbers of the modes, it may come to keep fine pairs. */
export function exactOrder(
  source: PairSource,
  detuner: Detuner,
  { pairs, spare, tied }: Arrays,
  areWhole: boolean,
  numbers = Number.POSITIVE_INFINITY,
) {
  const row = new Int32Array(QUARTET);
  /** For a few pairs that are being sorted: their fine sums, and their numbers. */
  const [sums, ownNumbers] = [new Float64Array(FEW_PAIRS), new Float64Array(FEW_PAIRS)];
  const state: { compared: number; fine?: FinePairs } = { compared: 0, fine: undefined };

  /** The sign of one pair's frequency less another's. */
  function order(pair: number, other: number): number {
    source.write(pair, row, 0);
    source.write(other, row, SIDE);
    if (detuner.cancels(row)) return 0;
    state.compared++;
    return detuner.signOf(row);
  }

  /** The same, by the fine pairs if they can tell. */
  function signOf(pair: number, other: number): number {
    const sign = state.fine ? state.fine.compare(pair, other) : Number.NaN;
    return Number.isNaN(sign) ? order(pair, other) : sign;
  }

  /** Whether a pair belongs after the one before it, which has a lower number if they are equal. It marks a tie. */
  function follows(at: number): boolean {
    const sign = areWhole ? 0 : signOf(pairs[at + 1], pairs[at - 1]);
    tied[at >> 1] = sign === 0 ? 1 : 0;
    return sign >= 0;
  }

  /** A stable sort of any number of pairs. */
  function sortWith(from: number, to: number, compare: (pair: number, other: number) => number): void {
    spare.set(pairs.subarray(from, to));
    const targets = Array.from({ length: (to - from) / PAIR }, (_, i) => PAIR * i);
    targets.sort((a, b) => compare(spare[a + 1], spare[b + 1]));
    for (let i = 0; i < targets.length; i++) {
      pairs[from + PAIR * i] = spare[targets[i]];
      pairs[from + PAIR * i + 1] = spare[targets[i] + 1];
    }
  }

  /** Sorts a few pairs by a key for each, and the keys with them. */
  function sortByKeys(from: number, to: number, keys: Float64Array): void {
    for (let next = from + PAIR; next < to; next += PAIR) {
      const tick = pairs[next];
      const pair = pairs[next + 1];
      const key = keys[(next - from) >> 1];
      let at = next;
      let place = (next - from) >> 1;
      for (; place > 0 && keys[place - 1] > key; place--, at -= PAIR) {
        keys[place] = keys[place - 1];
        pairs[at] = pairs[at - PAIR];
        pairs[at + 1] = pairs[at - 1];
      }
      keys[place] = key;
      pairs[at] = tick;
      pairs[at + 1] = pair;
    }
  }

  /**
   * Where a formula's digits end, a may tie with b and b with c though a does not tie with c. The rows are read off the
   * sorted order, which is right only if ties are transitive. So this refuses a problem in which they are not.
   */
  function checkTies(from: number, to: number): void {
    const groups: number[] = [];
    for (let at = from, group = 0; at < to; at += PAIR) groups.push(at > from && tied[at >> 1] ? group : ++group);
    const pairAt = (i: number) => pairs[from + PAIR * i + 1];
    for (let i = 1; i < groups.length; i++) {
      const { roundedTies } = detuner.frequencies;
      order(pairAt(i), pairAt(i - 1));
      if (detuner.frequencies.roundedTies === roundedTies) continue;
      for (const suspect of [i - 1, i]) {
        if (groups.every((group, j) => order(pairAt(suspect), pairAt(j)) === Math.sign(groups[suspect] - group)))
          continue;
        fail(
          `the detuning of ${row.join(',')} lies just where this formula's digits end, so it is neither exact nor near`,
          'change --dispersion',
          'use a smaller domain',
        );
      }
    }
  }

  function sortByNumber(from: number, to: number): void {
    if (to - from > PAIR * FEW_PAIRS) {
      sortWith(from, to, (pair, other) => pair - other);
      return;
    }
    for (let at = from; at < to; at += PAIR) ownNumbers[(at - from) >> 1] = pairs[at + 1];
    sortByKeys(from, to, ownNumbers);
  }

  /** Returns the quartets of equal pairs. */
  function settleExactly(from: number, to: number): number {
    const { roundedTies } = detuner.frequencies;
    // Most are equal, so in the order of their numbers they are done. Equal ticks are in that order already.
    if (!areWhole) sortByNumber(from, to);
    let at = from + PAIR;
    while (at < to && follows(at)) at += PAIR;
    if (at < to) {
      sortWith(from, to, order);
      for (at = from + PAIR; at < to; at += PAIR) follows(at);
    }
    let ties = 0;
    for (let next = from + PAIR, equals = 0; next < to; next += PAIR) {
      equals = tied[next >> 1] ? equals + 1 : 0;
      ties += equals;
    }
    if (detuner.frequencies.roundedTies > roundedTies && to - from > 2 * PAIR) checkTies(from, to);
    return ties;
  }

  /** Doubles tell most of the pairs apart, and the rest are settled among themselves. */
  function settleFinely(from: number, to: number, fine: FinePairs): number {
    const areFew = to - from <= PAIR * FEW_PAIRS;
    if (areFew) {
      for (let at = from; at < to; at += PAIR) sums[(at - from) >> 1] = fine.sumOf(pairs[at + 1]);
      sortByKeys(from, to, sums);
    } else sortWith(from, to, (pair, other) => fine.sumOf(pair) - fine.sumOf(other));
    let ties = 0;
    let start = from;
    for (let at = from + PAIR, place = 1; at < to; at += PAIR, place++) {
      const isApart = areFew
        ? fine.areApart(sums[place - 1], sums[place])
        : fine.areApart(fine.sumOf(pairs[at - 1]), fine.sumOf(pairs[at + 1]));
      if (!isApart) continue;
      if (at - start > PAIR) ties += settleExactly(start, at);
      start = at;
    }
    return to - start > PAIR ? ties + settleExactly(start, to) : ties;
  }

  /** The same for just two pairs, which are the commonest by far. */
  function settleTwo(at: number): number {
    const pair = pairs[at + 1];
    const next = pairs[at + PAIR + 1];
    const sign = signOf(pair, next);
    if (sign > 0 || (sign === 0 && pair > next)) {
      const tick = pairs[at];
      pairs[at] = pairs[at + PAIR];
      pairs[at + 1] = next;
      pairs[at + PAIR] = tick;
      pairs[at + PAIR + 1] = pair;
    }
    tied[(at >> 1) + 1] = sign === 0 ? 1 : 0;
    return tied[(at >> 1) + 1];
  }

  /** For some neighbouring pairs. It returns the quartets of equal ones. */
  function settle(from: number, to: number): number {
    if (!state.fine && state.compared > COMPARED_PER_MODE * numbers) state.fine = finePairs(source, detuner, numbers);
    if (to - from === 2 * PAIR && !areWhole) return settleTwo(from);
    return state.fine ? settleFinely(from, to, state.fine) : settleExactly(from, to);
  }

  return { order, settle };
}
