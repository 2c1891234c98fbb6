// Arithmetic to 90 digits, for what intervals of doubles leave open.

import { Decimal } from 'decimal.js';
import type { Arithmetic } from './expression.js';

/** Values that agree to so many digits count as equal. This is a rule, not a proof. */
export const AGREEING_DIGITS = 60;
const DIGITS = 90;
/** What is left when more digits than this cancel is rounding noise, and stands for 0. */
const CANCELLED_DIGITS = 80;

const Precise = Decimal.clone({ precision: DIGITS, modulo: Decimal.ROUND_FLOOR });
const [ZERO, ONE] = [new Precise(0), new Precise(1)];

function denoised(result: Decimal, ...sizes: Decimal[]): Decimal {
  return sizes.some((size) => result.e < size.e - CANCELLED_DIGITS) ? ZERO : result;
}

/** decimal.js throws where an angle needs more digits of π than it has. */
function wavy(apply: (a: Decimal) => Decimal): (a: Decimal) => Decimal {
  return (a) => (a.e > 300 ? new Precise(Number.NaN) : denoised(apply(a), a));
}

const sin = wavy((a) => a.sin());
const cos = wavy((a) => a.cos());

/** The series of decimal.js are slow for large arguments, where exponentials lose nothing. */
function hyperbolic(bySeries: (a: Decimal) => Decimal, byDecay: (decay: Decimal) => Decimal, isOdd = true) {
  return (a: Decimal) => (a.e < -3 ? bySeries(a) : byDecay(a.abs().neg().exp()).times(isOdd ? a.s : 1));
}

function compare(a: Decimal, b: Decimal, holds: (order: number) => boolean): Decimal {
  if (a.isNaN() || b.isNaN()) return new Precise(Number.NaN);
  const isEqual =
    a.isFinite() &&
    b.isFinite() &&
    a
      .minus(b)
      .abs()
      .lte(a.abs().times(`1e-${AGREEING_DIGITS}`));
  return holds(isEqual ? 0 : a.cmp(b)) ? ONE : ZERO;
}

export const DECIMALS: Arithmetic<Decimal> = {
  number: (text) => (text === 'pi' ? Precise.acos(-1) : new Precise(text.replace(/\.(?!\d)/, ''))),
  is: (condition, value) => condition.eq(+value),
  operators: {
    '+': (a, b) => denoised(a.plus(b), a, b),
    '-': (a, b) => denoised(a.minus(b), a, b),
    '*': (a, b) => a.times(b),
    '/': (a, b) => a.div(b),
    '%'(a, b) {
      const rest = denoised(a.mod(b), a);
      return denoised(rest.minus(b), a, b).isZero() ? ZERO : rest;
    },
    '^': (a, b) => a.pow(b),
    negate: (a) => ZERO.minus(a),
    sqrt: (a) => a.sqrt(),
    cbrt: (a) => a.cbrt(),
    abs: (a) => a.abs(),
    exp: (a) => a.exp(),
    log: (a) => denoised(a.ln(), a),
    log10: (a) => denoised(a.log(10), a),
    sin,
    cos,
    tan: (a) => sin(a).div(cos(a)),
    asin: (a) => a.asin(),
    acos: (a) => a.acos(),
    atan: (a) => a.atan(),
    sinh: hyperbolic(
      (a) => a.sinh(),
      (decay) => ONE.div(decay).minus(decay).div(2),
    ),
    cosh: hyperbolic(
      (a) => a.cosh(),
      (decay) => ONE.div(decay).plus(decay).div(2),
      false,
    ),
    tanh: hyperbolic(
      (a) => a.tanh(),
      (decay) => ONE.minus(decay.pow(2)).div(ONE.plus(decay.pow(2))),
    ),
    asinh: (a) => a.asinh(),
    acosh: (a) => a.acosh(),
    atanh: (a) => a.atanh(),
    atan2: (y, x) => Precise.atan2(y.isZero() ? ZERO : y, x.isZero() ? ZERO : x),
    min: (a, b) => Precise.min(a, b),
    max: (a, b) => Precise.max(a, b),
    '<': (a, b) => compare(a, b, (order) => order < 0),
    '==': (a, b) => compare(a, b, (order) => order === 0),
    and: (a, b) => (b.isZero() ? b : a.times(b)),
    or: (a, b) => (b.eq(1) ? b : a.plus(b)),
    not: (a) => ONE.minus(a),
  },
};
