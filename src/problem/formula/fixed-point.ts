// Whole multiples of 10⁻¹⁵⁰ as the bounds of enclosures. They serve formulas of modest numbers, and for those they are
// many times as quick as decimals.

import { bigAbs, type Fraction, floorRoot, parseDecimal } from '../../math/big-integers.js';
import { fixedAngle, fixedExp, fixedLogOfWhole, fixedPi, fixedSine, fixedTanh } from '../../math/fixed-functions.js';
import { once, remember } from '../../once.js';
import { BELOW, type Bounds, type Direction, enclosuresOf, type Numbers } from './enclosures.js';
import type { Expression } from './expression.js';

export const FIXED_PLACES = 150;
const ONE = 10n ** BigInt(FIXED_PLACES);
const LARGEST = ONE * 10n ** 100n;
/** Functions are worked out with so many bits after the point, of which the first `SURE_BITS` are right. */
const BITS = 560n;
const SURE_BITS = 500n;
/** A larger power multiplies the error of a logarithm past that, and exp of more than the second is too large. */
const MOST_POWER = 1000n * ONE;
const MOST_LOG = 240n << BITS;

/** The sine of a larger angle would lose too many bits. */
const MOST_ANGLE = ONE << 32n;

const MOST_REMEMBERED = 2048;

const MODEST_NUMBER = /^([\d.]{1,80}(e[-+]?\d\d?)?|pi)$/i;

export function suitsFixedPoint(expression: Expression): boolean {
  if ('number' in expression) return MODEST_NUMBER.test(expression.number);
  if ('variable' in expression) return expression.variable !== 'omega';
  return expression.operands.every(suitsFixedPoint);
}

function quotient(direction: Direction, dividend: bigint, divisor: bigint): bigint {
  const truncated = dividend / divisor;
  // Truncation goes towards 0, which is the wanted way on one side of it.
  const isNegative = dividend < 0n !== divisor < 0n;
  const isRounded = isNegative !== (direction === BELOW) || truncated * divisor === dividend;
  return isRounded ? truncated : truncated + BigInt(direction);
}

const inBits = (x: bigint) => (x << BITS) / ONE;

/** A bound on the value of a function, which is given in bits. */
function widened(direction: Direction, value: bigint): bigint {
  const near = (value * ONE) >> BITS;
  return near + BigInt(direction) * (2n + (bigAbs(near) >> SURE_BITS));
}

function exponential(direction: Direction, log: bigint): bigint {
  if (log > MOST_LOG) return LARGEST;
  return widened(direction, log < -2n * MOST_LOG ? 0n : fixedExp(log, BITS));
}

const logOfOne = once(() => fixedLogOfWhole(ONE, BITS));
/** In bits. */
const logarithm = (x: bigint) => fixedLogOfWhole(x, BITS) - logOfOne();

/** A negative base has a whole exponent, and a base of 0 a positive one. */
function raised(direction: Direction, x: bigint, y: bigint): bigint {
  const whole = y / ONE;
  if (x === 0n) return x;
  if (bigAbs(y) > MOST_POWER) return LARGEST;
  if (y === whole * ONE && whole > 0n && whole < 20n) return quotient(direction, x ** whole, ONE ** (whole - 1n));
  if (x < 0n && whole % 2n !== 0n) return -raised(-direction as Direction, -x, y);
  return exponential(direction, (logarithm(bigAbs(x)) * y) / ONE);
}

/** Both bounds and many modes ask for the same values. */
function remembering(work: (x: bigint) => bigint): (x: bigint) => bigint {
  const results = new Map<bigint, bigint>();
  // V8 hashes a big integer by its last digits, which for all whole numbers are 0. So the first are mixed into those.
  return (x) => remember(results, x + (x >> 450n), () => work(x), MOST_REMEMBERED);
}

/** From a function in bits, which has a value only where the argument `fits`. */
function bounded(work: (x: bigint) => bigint, fits = (_: bigint) => true): (direction: Direction, x: bigint) => bigint {
  const valueAt = remembering(work);
  return (direction, x) => (fits(x) ? widened(direction, valueAt(x)) : LARGEST);
}

const signOf = (x: bigint) => (x < 0n ? -1n : 1n);
const squareRoot = remembering((x) => floorRoot(x * ONE, 2));
/** √|x² + sign| as a multiple of 2^−BITS of the last place. */
const hypotenuse = (x: bigint, sign: bigint) => floorRoot(bigAbs(x * x + sign * ONE * ONE) << (2n * BITS), 2);
/** asinh |x| for the sign 1, and acosh x for −1. */
const area = (x: bigint, sign: bigint) =>
  logarithm((bigAbs(x) << BITS) + hypotenuse(x, sign)) - fixedLogOfWhole(1n << BITS, BITS);
const hyperbolic = (x: bigint, sign: bigint) => (fixedExp(inBits(x), BITS) + sign * fixedExp(-inBits(x), BITS)) / 2n;
const isModestAngle = (x: bigint) => bigAbs(x) < MOST_ANGLE;
const isModestLog = (x: bigint) => inBits(bigAbs(x)) <= MOST_LOG;

const rounded: Numbers<bigint>['rounded'] = {
  '+': (_, x, y) => x + y,
  '*': (direction, x, y) => quotient(direction, x * y, ONE),
  '/': (direction, x, y) => quotient(direction, x * ONE, y),
  '^': raised,
  sqrt(direction, x) {
    const root = squareRoot(x);
    return direction === BELOW || root * root === x * ONE ? root : root + 1n;
  },
  cbrt: (direction, x) => signOf(x) * floorRoot(bigAbs(x) * ONE * ONE, 3) + BigInt(direction),
  exp: (direction, x) => exponential(direction, inBits(x)),
  log: bounded(logarithm),
  log10: bounded((x) => ((logarithm(x) * BigInt(FIXED_PLACES)) << BITS) / logOfOne()),
  sin: bounded((x) => fixedSine(inBits(x), BITS), isModestAngle),
  cos: bounded((x) => fixedSine(inBits(x) + fixedPi(BITS) / 2n, BITS), isModestAngle),
  asin: bounded((x) => fixedAngle(x << BITS, hypotenuse(x, -1n), BITS)),
  acos: bounded((x) => fixedAngle(hypotenuse(x, -1n), x << BITS, BITS)),
  atan: bounded((x) => fixedAngle(x, ONE, BITS)),
  atan2: (direction, y, x) => widened(direction, fixedAngle(y, x, BITS)),
  sinh: bounded((x) => hyperbolic(x, -1n), isModestLog),
  cosh: bounded((x) => hyperbolic(x, 1n), isModestLog),
  tanh: bounded((x) => signOf(x) * fixedTanh(inBits(bigAbs(x)), BITS)),
  asinh: bounded((x) => signOf(x) * area(x, 1n)),
  acosh: bounded((x) => area(x, -1n)),
  atanh: bounded(
    (x) => (logarithm(ONE + x) - logarithm(ONE - x)) / 2n,
    (x) => bigAbs(x) < ONE,
  ),
};

export function fixedWhole(value: number): Bounds<bigint> {
  const scaled = BigInt(value) * ONE;
  return [scaled, scaled];
}

/** Only for a formula that `suitsFixedPoint`. */
export const FIXED_POINT = enclosuresOf<bigint>({
  parse(direction, text) {
    if (text === 'pi') return widened(direction, fixedPi(BITS));
    const { numerator, denominator } = parseDecimal(text) as Fraction;
    return quotient(direction, numerator * ONE, denominator);
  },
  rounded,
  compare: (x, y) => (x < y ? -1 : x > y ? 1 : 0),
  negate: (x) => -x,
  floor: (x) => quotient(BELOW, x, ONE) * ONE,
  isFinite: (x) => bigAbs(x) < LARGEST,
});
