// Counts the quartets within an absolute limit, without listing them: each pair has a window of the pairs after it.

import type { Limit } from '../../flow/search.js';
import { PAIR } from '../../math/pairs.js';
import type { SortedPairs } from './sorted-pairs.js';
import type { Ticks } from './ticks.js';

/** A window is wide if it holds so many pairs on average. */
const LEAST_WIDE_PAIRS = 0.2;
const MOST_CROWDED = 32_768;

/** The count includes the exact quartets. `isLower` says that the last count was of the same pairs, with a higher limit. */
export function windowCounter({ pairs, tied, rowOf, nextCrowded }: SortedPairs, ticks: Ticks) {
  /** Moves the end of a pair's window to its place. It only moves forward, so doubtful pairs are judged about once. */
  function finish(at: number, start: number, limit: Limit, sure: number, possible: number): number {
    let far = start;
    while (pairs[far] - pairs[at] <= sure) far += PAIR;
    while (pairs[far] - pairs[at] <= possible && (tied[far >> 1] === 1 || limit.admits(rowOf(at, far)))) far += PAIR;
    return far;
  }

  /** The pairs whose narrow window may hold another. A lower limit need look at no others. */
  const crowded = new Int32Array(MOST_CROWDED);
  const known = { length: MOST_CROWDED };

  function countCrowded(limit: Limit, sure: number, possible: number): number {
    let total = 0;
    for (let i = 0, far = 0; i < known.length; i++) {
      const at = crowded[i];
      if (pairs[at + PAIR] - pairs[at] > possible) continue;
      far = finish(at, Math.max(far, at + PAIR), limit, sure, possible);
      total += far - at - PAIR;
    }
    return total / PAIR;
  }

  /** For windows that are mostly empty. */
  function countNarrow(end: number, limit: Limit, sure: number, possible: number): number {
    let total = 0;
    known.length = 0;
    for (let at = nextCrowded(0, end, possible), far = 0; at < end; at = nextCrowded(at + PAIR, end, possible)) {
      if (known.length < MOST_CROWDED) crowded[known.length++] = at;
      far = finish(at, Math.max(far, at + PAIR), limit, sure, possible);
      total += far - at - PAIR;
    }
    return total / PAIR;
  }

  /**
   * Moves `far` past those of the next four pairs whose tick is below `beyond`. A branch for each would be mispredicted,
   * so this adds up the sign bits of tick − beyond.
   */
  function stride(far: number, beyond: number): number {
    const within =
      (((pairs[far] - beyond) | 0) >>> 31) +
      (((pairs[(far + PAIR) | 0] - beyond) | 0) >>> 31) +
      (((pairs[(far + 2 * PAIR) | 0] - beyond) | 0) >>> 31) +
      (((pairs[(far + 3 * PAIR) | 0] - beyond) | 0) >>> 31);
    return (far + (within << 1)) | 0;
  }

  /** Each step waits for the one before, so two windows move at once, one through each half of the pairs. */
  function countWide(end: number, limit: Limit, sure: number, possible: number): number {
    const half = (end >> 2) << 1;
    let total = end > 2 * half ? PAIR : 0;
    let [farLow, farHigh] = [0, half];
    for (let low = 0, high = half; low < half; low += PAIR, high += PAIR) {
      farLow = stride(farLow, (pairs[low] + sure + 1) | 0);
      farHigh = stride(farHigh, (pairs[high] + sure + 1) | 0);
      if (pairs[farLow] - pairs[low] <= possible) farLow = finish(low, farLow, limit, sure, possible);
      if (pairs[farHigh] - pairs[high] <= possible) farHigh = finish(high, farHigh, limit, sure, possible);
      total += farLow - low + farHigh - high;
    }
    return (total - end) / PAIR;
  }

  return (end: number, limit: Limit, isLower: boolean): number => {
    const { sure, possible } = ticks.reachOf(limit.value);
    if (isLower && known.length < MOST_CROWDED) return countCrowded(limit, sure, possible);
    known.length = MOST_CROWDED;
    const isWide =
      end > 0 && sure > ticks.tolerance && sure * (end / PAIR) > LEAST_WIDE_PAIRS * (pairs[end - PAIR] - pairs[0]);
    return (isWide ? countWide : countNarrow)(end, limit, sure, possible);
  };
}
