// For laws whose ticks leave most pairs crowded, as where ω is k² or nearly so. Each mode's frequency is then kept by its
// number, as a double and in fixed point, so that two pairs are compared without a look at their modes.

import type { Detuner } from '../../frequency/detuner.js';
import { fixedSumOf } from '../../frequency/fixed-sum.js';
import { SIDE } from '../../math/row.js';
import type { PairSource } from './pair-source.js';

/** For each number of a mode. */
export const FINE_BYTES = Float64Array.BYTES_PER_ELEMENT + Int32Array.BYTES_PER_ELEMENT;
/** Covers the rounding of two sums and their difference. */
const ROUNDING = 2 ** -50;

export function finePairs(source: PairSource, { frequencies }: Detuner, numbers: number) {
  const { secondOf } = source;
  const [values, modes] = [new Float64Array(numbers), new Int32Array(SIDE)];
  /** Where the fixed sum keeps the frequency of each mode, or 0, and as of which of its fresh starts. */
  const places = new Int32Array(numbers);
  const [fixed, known] = [fixedSumOf(frequencies), { epoch: 0 }];

  /** The largest error of a frequency as a share of it, the largest error of a 0, and the largest |ω| of any that is negative. */
  let [share, ofZero, negative] = [0, 0, 0];
  source.eachMode((number, m, n) => {
    values[number] = frequencies.value(m, n);
    if (values[number] === 0) ofZero = Math.max(ofZero, frequencies.error);
    else share = Math.max(share, frequencies.error / Math.abs(values[number]));
    negative = Math.max(negative, -values[number]);
  });
  const [factor, least, cancelled] = [2 * share + ROUNDING, 4 * ofZero + Number.MIN_VALUE, 4 * negative];

  /** Whether the pairs with sums up to one are surely below those with sums from another on. */
  const areApart = (lower: number, higher: number) => higher - lower > factor * (Math.abs(higher) + cancelled) + least;

  function lookUp(pair: number): void {
    source.write(pair, modes, 0);
    places[pair] = fixed.placeOf(modes[0], modes[1]);
    places[secondOf(pair)] = fixed.placeOf(modes[2], modes[3]);
  }

  return {
    sumOf: (pair: number) => values[pair] + values[secondOf(pair)],

    areApart,

    /** The sign of one pair's frequency less another's, or NaN if the detuner must say. */
    compare(pair: number, other: number): number {
      const second = secondOf(pair);
      const otherSecond = secondOf(other);
      const sum = values[pair] + values[second];
      const otherSum = values[other] + values[otherSecond];
      if (areApart(sum, otherSum) || areApart(otherSum, sum)) return Math.sign(sum - otherSum);
      // These most likely cancel, which takes no digits to see.
      if (values[pair] === values[other] || values[pair] === values[otherSecond]) return Number.NaN;
      if (places[pair] === 0 || places[second] === 0) lookUp(pair);
      if (places[other] === 0 || places[otherSecond] === 0) lookUp(other);
      if (known.epoch === fixed.epoch)
        return Math.sign(fixed.difference(places[pair], places[second], places[other], places[otherSecond]));
      known.epoch = fixed.epoch;
      places.fill(0);
      return Number.NaN;
    },
  };
}

export type FinePairs = ReturnType<typeof finePairs>;
