// The two orders of rows by how far they miss: |Δ|, and |Δ| / min |ω|.

import type { Limit } from '../flow/search.js';
import { bigAbs, type Fraction, toNumber } from '../math/big-integers.js';
import { remember } from '../once.js';
import type { Bounds } from '../problem/formula/enclosures.js';
import type { Physics } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';
import { Detuner } from './detuner.js';

export interface Ranking {
  /** How far a row misses, to 15 digits. It may be infinite. */
  sizeOf(row: Int32Array): number;
  /** The same to 11 digits, which may be far quicker. */
  roughSizeOf(row: Int32Array): number;
  /** An upper bound from doubles alone, which is quicker still. */
  mostSizeOf(row: Int32Array): number;
  /** The sign of one row's size less another's. */
  compare(row: Int32Array, other: Int32Array): number;
  /** Admits the rows that are strictly closer than this one. */
  closerThan(other: Int32Array): Limit;
}

export function absoluteRanking(physics: Physics): Ranking {
  const detuner = new Detuner(physics);
  const sizeOf = (row: Int32Array) => Math.abs(detuner.valueOf(row));
  return {
    sizeOf,
    roughSizeOf: sizeOf,
    mostSizeOf(row) {
      detuner.estimate(row);
      return Math.abs(detuner.delta) + detuner.error;
    },
    compare: (row, other) => detuner.compare(row, other),
    closerThan: (other) => detuner.closerThan(other),
  };
}

/** Ratios are worked out to so many bits. Two that agree in `TIED_BITS` of them, or 60 digits, are taken as equal. */
const RATIO_BITS = 240;
const TIED_BITS = 200n;
/** Small values need as many more bits after the point as they have leading zeros. These are enough for most. */
const USUAL_BITS = RATIO_BITS + 64;
const MOST_KEPT = 2 ** 14;

export function relativeRanking(physics: Physics): Ranking {
  const detuner = new Detuner(physics);
  const { frequencies } = detuner;
  const coordinates = coordinatesOf(physics);

  function leastFrequencyOf(row: Int32Array): number {
    let least = Number.POSITIVE_INFINITY;
    for (let at = 0; at < coordinates; at += 2)
      least = Math.min(least, Math.abs(frequencies.value(row[at], row[at + 1])));
    return least;
  }

  const kept = new Map<number, bigint>();
  function scaledAt(m: number, n: number, bits: number): bigint {
    if (bits > USUAL_BITS) return frequencies.scaled(m, n, bits);
    return remember(kept, frequencies.nameOf(m, n), () => frequencies.scaled(m, n, USUAL_BITS), MOST_KEPT);
  }

  /** The denominator is 0 for a near row with a mode of frequency 0. */
  function ratioOf(row: Int32Array): Fraction {
    const [size, least] = [Math.abs(detuner.valueOf(row)), leastFrequencyOf(row)];
    if (size === 0 || least === 0) return { numerator: size === 0 ? 0n : 1n, denominator: size === 0 ? 1n : 0n };
    const bits = RATIO_BITS + Math.ceil(-Math.log2(Math.min(size, least)));
    let [delta, lowest] = [0n, 0n];
    for (let at = 0; at < coordinates; at += 2) {
      const frequency = scaledAt(row[at], row[at + 1], bits);
      delta += at < 2 * physics.process.left ? frequency : -frequency;
      if (at === 0 || bigAbs(frequency) < lowest) lowest = bigAbs(frequency);
    }
    return { numerator: bigAbs(delta), denominator: lowest };
  }

  function sizeOf(row: Int32Array): number {
    const ratio = ratioOf(row);
    return ratio.denominator === 0n ? Number.POSITIVE_INFINITY : toNumber(ratio);
  }

  function roughSizeOf(row: Int32Array): number {
    const size = Math.abs(detuner.valueOf(row));
    return size === 0 ? 0 : size / leastFrequencyOf(row);
  }

  /** What doubles tell of a ratio. */
  function roughBoundsOf(row: Int32Array): Bounds<number> {
    detuner.estimate(row);
    const [size, least] = [Math.abs(detuner.delta), leastFrequencyOf(row)];
    const doubt = detuner.error + 1e-10 * size + 1e-300;
    return [(size - doubt) / least, (size + doubt) / least];
  }

  function compare(row: Int32Array, other: Int32Array): number {
    if (detuner.areAlike(row, other)) return 0;
    const [[low, high], [otherLow, otherHigh]] = [roughBoundsOf(row), roughBoundsOf(other)];
    if (high < otherLow || otherHigh < low) return high < otherLow ? -1 : 1;
    const [a, b] = [ratioOf(row), ratioOf(other)];
    const [left, right] = [a.numerator * b.denominator, b.numerator * a.denominator];
    return bigAbs(left - right) << TIED_BITS <= left ? 0 : left < right ? -1 : 1;
  }

  function closerThan(other: Int32Array): Limit {
    const value = sizeOf(other);
    function admits(row: Int32Array): boolean {
      detuner.estimate(row);
      const bound = value * leastFrequencyOf(row);
      const excess = Math.abs(detuner.delta) - bound;
      return Math.abs(excess) > detuner.error + 1e-10 * bound + 1e-300 ? excess < 0 : compare(row, other) < 0;
    }
    return { value, relative: true, admits };
  }

  return { sizeOf, roughSizeOf, mostSizeOf: (row) => roughBoundsOf(row)[1], compare, closerThan };
}

export function rankingOf(physics: Physics, { relative }: { readonly relative?: boolean }): Ranking {
  return (relative ? relativeRanking : absoluteRanking)(physics);
}
