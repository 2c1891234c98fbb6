// The frequencies of a dispersion, at three levels: doubles with a bound on their error, fixed point, and exact sums.

import { fail } from '../errors.js';
import { type Fraction, toFixedPoint } from '../math/big-integers.js';
import type { ModeForm } from '../math/mode-form.js';
import { remember } from '../once.js';

/** A whole multiple of the frequency of a mode. */
export interface Multiple {
  coefficient: bigint;
  readonly m: number;
  readonly n: number;
}

export interface Frequencies {
  /** Modes with one name have one frequency. */
  nameOf(m: number, n: number): number;
  /** The frequency as a double. It sets `error`. */
  value(m: number, n: number): number;
  /** A bound on the error of the last value. It is 0 only for an integer small enough that sums of a few are exact. */
  error: number;
  /** ω·2^bits, to within 2. */
  scaled(m: number, n: number, bits: number): bigint;
  /** constant + Σ multiples. It is 0 exactly when the sum is, and otherwise right to 15 digits. */
  sum(multiples: readonly Multiple[], constant: bigint): Fraction;
  /** A sum counts as 0 if it is at most this share of the largest of its multiples. Where 0 is proved, so is this. */
  readonly agreement: number;
  /** How many sums have been settled by that rule, and not by their bounds. */
  roundedTies: number;
  /** Every frequency times this is whole, if such a number is known. */
  readonly denominator?: number;
}

export const ZERO: Fraction = { numerator: 0n, denominator: 1n };
/** Sums of a few whole doubles below this are exact. */
export const MOST_EXACT = 2 ** 49;

export function isInRange(value: number): boolean {
  return Math.abs(value) < 1e300 && Math.abs(value) > 1e-300;
}

export function refuseFrequency(
  form: ModeForm,
  m: number,
  n: number,
  fault = 'is not finite, or not within 1e±300',
  hints: string[] = [],
): never {
  const remedy = form.isZero(m, n) ? 'leave out --zero-mode' : 'leave that mode out with --where';
  fail(`the frequency of the mode ${form.spell(m, n)} ${fault}`, ...hints, 'change --dispersion', remedy);
}

/** What a law starts with if its sums are 0 only where that is proved. */
export const PROVED = { error: 0, agreement: 0, roundedTies: 0 };

/** The two exact levels of frequencies that are fractions. */
export function exactLevels(
  nameOf: Frequencies['nameOf'],
  exactly: (m: number, n: number) => Fraction,
): Pick<Frequencies, 'scaled' | 'sum'> {
  const cache = new Map<number, Fraction>();
  return {
    scaled: (m, n, bits) => toFixedPoint(exactly(m, n), bits),
    sum(multiples, constant) {
      let [numerator, denominator] = [constant, 1n];
      for (const { coefficient, m, n } of multiples) {
        const frequency = remember(cache, nameOf(m, n), () => exactly(m, n));
        if (frequency.denominator === denominator) {
          numerator += coefficient * frequency.numerator;
        } else {
          numerator = numerator * frequency.denominator + coefficient * frequency.numerator * denominator;
          denominator *= frequency.denominator;
        }
      }
      return { numerator, denominator };
    },
  };
}
