// Whole multiples of 10⁻¹⁵⁰ as the bounds of enclosures. They serve formulas of arithmetic and square roots only, for
// which they are several times as quick as decimals.

import { bigAbs, type Fraction, floorRoot, parseDecimal } from '../../math/big-integers.js';
import { BELOW, type Direction, enclosuresOf, type Numbers } from './enclosures.js';
import type { Expression, Operator } from './expression.js';

export const ALGEBRAIC_PLACES = 150;
const ONE = 10n ** BigInt(ALGEBRAIC_PLACES);
const LARGEST = ONE * 10n ** 100n;

const OPERATORS: readonly Operator[] = ['+', '-', '*', '/', 'negate', 'abs', 'sqrt', 'min', 'max', 'cases'];
const MODEST_NUMBER = /^[\d.]{1,40}(e[-+]?\d\d?)?$/i;
const SMALL_POWER = /^1?\d$/;

export function isAlgebraic(expression: Expression): boolean {
  if ('number' in expression) return MODEST_NUMBER.test(expression.number);
  if ('variable' in expression) return expression.variable !== 'omega';
  const [base, exponent] = expression.operands;
  if (expression.operator === '^')
    return isAlgebraic(base) && 'number' in exponent && SMALL_POWER.test(exponent.number);
  return OPERATORS.includes(expression.operator) && expression.operands.every(isAlgebraic);
}

function quotient(direction: Direction, dividend: bigint, divisor: bigint): bigint {
  const truncated = dividend / divisor;
  if (truncated * divisor === dividend) return truncated;
  // Truncation goes towards 0, which is the wanted way on one side of it.
  const isNegative = dividend < 0n !== divisor < 0n;
  return isNegative === (direction === BELOW) ? truncated + BigInt(direction) : truncated;
}

const rounded: Partial<Numbers<bigint>['rounded']> = {
  '+': (_, x, y) => x + y,
  '*': (direction, x, y) => quotient(direction, x * y, ONE),
  '/': (direction, x, y) => quotient(direction, x * ONE, y),
  '^': (direction, x, y) => quotient(direction, x ** (y / ONE), ONE ** (y / ONE - 1n)),
  sqrt(direction, x) {
    const root = floorRoot(x * ONE, 2);
    return direction === BELOW || root * root === x * ONE ? root : root + 1n;
  },
};

/** Only for a formula that `isAlgebraic`, as the other functions are missing. */
export const ALGEBRAIC = enclosuresOf<bigint>({
  parse(direction, text) {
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
