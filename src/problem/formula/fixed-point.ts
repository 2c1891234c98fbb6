// Whole multiples of 10⁻¹⁵⁰ as the bounds of enclosures. They serve formulas of modest numbers and without circular
// functions, as those of water are. For those they are many times as quick as decimals.

import { bigAbs, type Fraction, floorRoot, parseDecimal } from '../../math/big-integers.js';
import { fixedExp, fixedLogOfWhole, fixedTanh, scaledPi } from '../../math/fixed-functions.js';
import { once } from '../../once.js';
import { BELOW, type Direction, enclosuresOf, type Numbers } from './enclosures.js';
import type { Expression, Operator } from './expression.js';

export const FIXED_PLACES = 150;
const ONE = 10n ** BigInt(FIXED_PLACES);
const LARGEST = ONE * 10n ** 100n;
/** Functions are worked out with so many bits after the point, of which the first `SURE_BITS` are right. */
const BITS = 560n;
const SURE_BITS = 500n;
/** A larger power multiplies the error of a logarithm past that, and exp of more than the second is too large. */
const MOST_POWER = 1000n * ONE;
const MOST_LOG = 240n << BITS;

const OPERATORS: readonly Operator[] = [
  ...(['+', '-', '*', '/', '^', 'negate', 'abs', 'min', 'max', 'cases'] as const),
  ...(['sqrt', 'exp', 'log', 'tanh'] as const),
];
const MODEST_NUMBER = /^([\d.]{1,80}(e[-+]?\d\d?)?|pi)$/i;

export function suitsFixedPoint(expression: Expression): boolean {
  if ('number' in expression) return MODEST_NUMBER.test(expression.number);
  if ('variable' in expression) return expression.variable !== 'omega';
  return OPERATORS.includes(expression.operator) && expression.operands.every(suitsFixedPoint);
}

function quotient(direction: Direction, dividend: bigint, divisor: bigint): bigint {
  const truncated = dividend / divisor;
  if (truncated * divisor === dividend) return truncated;
  // Truncation goes towards 0, which is the wanted way on one side of it.
  const isNegative = dividend < 0n !== divisor < 0n;
  return isNegative === (direction === BELOW) ? truncated + BigInt(direction) : truncated;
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

const rounded: Partial<Numbers<bigint>['rounded']> = {
  '+': (_, x, y) => x + y,
  '*': (direction, x, y) => quotient(direction, x * y, ONE),
  '/': (direction, x, y) => quotient(direction, x * ONE, y),
  '^': raised,
  sqrt(direction, x) {
    const root = floorRoot(x * ONE, 2);
    return direction === BELOW || root * root === x * ONE ? root : root + 1n;
  },
  exp: (direction, x) => exponential(direction, inBits(x)),
  log: (direction, x) => widened(direction, logarithm(x)),
  tanh: (direction, x) => widened(direction, (x < 0n ? -1n : 1n) * fixedTanh(inBits(bigAbs(x)), BITS)),
};

/** Only for a formula that `suitsFixedPoint`, as the other functions are missing. */
export const FIXED_POINT = enclosuresOf<bigint>({
  parse(direction, text) {
    if (text === 'pi') return scaledPi(FIXED_PLACES) + BigInt(direction);
    if (/^-?\d+$/.test(text)) return BigInt(text) * ONE;
    const { numerator, denominator } = parseDecimal(text) as Fraction;
    return quotient(direction, numerator * ONE, denominator);
  },
  rounded: rounded as Numbers<bigint>['rounded'],
  compare: (x, y) => (x < y ? -1 : x > y ? 1 : 0),
  negate: (x) => -x,
  floor: (x) => quotient(BELOW, x, ONE) * ONE,
  isFinite: (x) => bigAbs(x) < LARGEST,
});
