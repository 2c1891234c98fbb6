// Sums of numbers that are known only to lie within bounds, and the rule by which such a sum is 0.

import type { Decimal } from 'decimal.js';
import { bigAbs, type Fraction } from '../math/big-integers.js';
import type { Bounds } from '../problem/formula/enclosures.js';
import { ZERO } from './frequencies.js';

/** Two frequencies, or the two sides of a sum, are equal if they round to the same so many digits. */
export const AGREEING_DIGITS = 80;
/** A term smaller than its side by so many digits sets the digits that are compared, so that it cannot be hidden. */
const HIDING_DIGITS = 20;
/** A sum is known well enough if it passes its error by so many digits. */
const CLEAR_DIGITS = 15;

/** The numbers within (middle ± radius) / 10^places. */
export interface Ball {
  readonly middle: bigint;
  readonly radius: bigint;
  readonly places: number;
}

interface Part {
  coefficient: bigint;
  readonly ball: Ball;
}

const tens: bigint[] = [];
const ten = (exponent: number) => (tens[exponent] ??= 10n ** BigInt(exponent));

/** Few numbers of places are used, so that most sums need no rescaling. */
export function ballOf([low, high]: Bounds<Decimal>, digits: number): Ball {
  const places = 50 * Math.max(0, Math.ceil((digits + 5 - low.e) / 50));
  const [below, above] = [low, high].map((bound) => BigInt(bound.times(`1e${places}`).toFixed(0)));
  return ballBetween([below, above], places, digits);
}

/** For bounds in units of 10^−places. Unless they are 0, it claims no more than so many digits. */
export function ballBetween([below, above]: Bounds<bigint>, places: number, digits: number): Ball {
  const radius = below === 0n ? 0n : above - below + 2n + bigAbs(above) / ten(digits - 1);
  return { middle: (below + above) / 2n, radius, places };
}

export function fractionOf({ middle, places }: Ball): Fraction {
  return { numerator: middle, denominator: ten(places) };
}

/**
 * The value of the last digit that counts in a number of this size. If that jumped at each power of ten, 0.999… and
 * 1.000… would be rounded to different places. So the size is first multiplied by 37/29, which moves the jump to
 * 0.78378… times a power of ten, where no round frequency lies.
 */
function lastPlaceOf(size: bigint): bigint {
  return ten(Math.max(0, String((size * 37n) / 29n).length - AGREEING_DIGITS));
}

function roundAlike(a: bigint, b: bigint, lastPlace: bigint): boolean {
  return (2n * a + lastPlace) / (2n * lastPlace) === (2n * b + lastPlace) / (2n * lastPlace);
}

/**
 * constant + Σ coefficient·ball, or undefined if the balls are too wide to tell. `isRounded` says that some numbers
 * were taken as equal by the rule although their bounds lie apart.
 */
export function addUp(parts: readonly Part[], constant: bigint): { sum: Fraction; isRounded: boolean } | undefined {
  const places = Math.max(0, ...parts.map(({ ball }) => ball.places));
  let isRounded = false;

  // Equal frequencies cancel first, so large ones cannot hide small ones.
  const distinct: { coefficient: bigint; size: bigint; radius: bigint }[] = [];
  for (const { coefficient, ball } of parts) {
    const [size, radius] = [bigAbs(ball.middle), ball.radius].map((value) => value * ten(places - ball.places));
    const same = distinct.find((other) => {
      const difference = bigAbs(size - other.size);
      if (difference <= radius + other.radius) return true;
      const isAlike = difference * ten(AGREEING_DIGITS - 2) < size && roundAlike(size, other.size, lastPlaceOf(size));
      isRounded ||= isAlike;
      return isAlike;
    });
    const signed = ball.middle < 0n ? -coefficient : coefficient;
    if (same) same.coefficient += signed;
    else distinct.push({ coefficient: signed, size, radius });
  }

  const terms = [...distinct, { coefficient: constant, size: ten(places), radius: 0n }];
  let [left, right, radius, smallest] = [0n, 0n, 0n, 0n];
  for (const { coefficient, size, radius: own } of terms) {
    const term = bigAbs(coefficient) * size;
    if (term === 0n) continue;
    if (coefficient > 0n) left += term;
    else right += term;
    radius += bigAbs(coefficient) * own;
    if (smallest === 0n || term < smallest) smallest = term;
  }
  if (smallest === 0n) return { sum: ZERO, isRounded };

  const difference = bigAbs(left - right);
  const lastPlace = lastPlaceOf(left > smallest * ten(HIDING_DIGITS) ? smallest : left);
  const doubt = radius * ten(CLEAR_DIGITS);
  if (doubt > lastPlace && doubt > difference) return undefined;
  if (difference <= radius) return { sum: ZERO, isRounded };
  if (roundAlike(left, right, lastPlace)) return { sum: ZERO, isRounded: true };
  return { sum: { numerator: left - right, denominator: ten(places) }, isRounded };
}
