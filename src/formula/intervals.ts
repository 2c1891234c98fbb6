// Arithmetic on intervals of doubles that surely hold the true value. Whole numbers stay exact while they fit.

import { power } from '../math/integers.js';
import type { Arithmetic } from './expression.js';

export type Interval = readonly [low: number, high: number];

/** Also what an overflow, a pole or a point outside a function's domain gives. */
const UNKNOWN: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
const [FALSE, TRUE, EITHER]: Interval[] = [
  [0, 0],
  [1, 1],
  [0, 1],
];
/** Eight last places. Arithmetic errs by half of one, and V8's functions by one or two. */
const SLACK = 2 ** -49;

function rounded(low: number, high: number): Interval {
  if (!Number.isFinite(high - low)) return UNKNOWN;
  return [low - Math.abs(low) * SLACK - Number.MIN_VALUE, high + Math.abs(high) * SLACK + Number.MIN_VALUE];
}

const isWhole = (a: Interval) => Number.isSafeInteger(a[0]) && Number.isSafeInteger(a[1]);
const holdsZero = (a: Interval) => a[0] <= 0 && a[1] >= 0;

/** The result of adding or multiplying, which is exact if all is whole. */
function whole(a: Interval, b: Interval, low: number, high: number): Interval {
  const result: Interval = [low, high];
  return isWhole(a) && isWhole(b) && isWhole(result) ? result : rounded(low, high);
}

/** For a function whose extremes lie at the corners. */
function corners(a: Interval, b: Interval, apply: (x: number, y: number) => number): Interval {
  const values = [apply(a[0], b[0]), apply(a[0], b[1]), apply(a[1], b[0]), apply(a[1], b[1])];
  return [Math.min(...values), Math.max(...values)];
}

function monotone(apply: (x: number) => number): (a: Interval) => Interval {
  return (a) => (a === UNKNOWN ? a : rounded(...corners(a, a, apply)));
}

/** For sine and cosine, whose slope is at most 1. */
function wavy(apply: (x: number) => number): (a: Interval) => Interval {
  return ([low, high]) => rounded(apply(low) - (high - low) - SLACK, apply(low) + (high - low) + SLACK);
}

function abs(a: Interval): Interval {
  return a === UNKNOWN ? a : [holdsZero(a) ? 0 : Math.min(Math.abs(a[0]), Math.abs(a[1])), Math.max(-a[0], a[1])];
}

function times(a: Interval, b: Interval): Interval {
  return whole(a, b, ...corners(a, b, (x, y) => x * y));
}

function over(a: Interval, b: Interval): Interval {
  if (holdsZero(b)) return UNKNOWN;
  const result = corners(a, b, (x, y) => x / y);
  const isExact = isWhole(a) && isWhole(b) && b[0] === b[1] && a[0] % b[0] === 0 && a[1] % b[0] === 0;
  return isExact ? result : rounded(...result);
}

function raised(a: Interval, b: Interval): Interval {
  const [exponent] = b;
  if (exponent !== b[1] || !Number.isInteger(exponent) || exponent < 1 || exponent > 64) {
    const isSmooth = a[0] > 0 || (a[1] < 0 && exponent === b[1]) || (a[0] === 0 && exponent > 0);
    return isSmooth && b !== UNKNOWN ? rounded(...corners(a, b, Math.pow)) : UNKNOWN;
  }
  const [low, high] = exponent % 2 === 0 ? abs(a) : a;
  const exact: Interval = [power(low, exponent), power(high, exponent)];
  return isWhole(a) && isWhole(exact) ? exact : rounded(low ** exponent, high ** exponent);
}

function root(a: Interval): Interval {
  const result: Interval = [Math.sqrt(a[0]), Math.sqrt(a[1])];
  return isWhole(result) && result[0] ** 2 === a[0] && result[1] ** 2 === a[1] ? result : rounded(...result);
}

function less(a: Interval, b: Interval): Interval {
  return a[1] < b[0] ? TRUE : a[0] >= b[1] ? FALSE : EITHER;
}

function both(a: Interval, b: Interval, pick: (x: number, y: number) => number): Interval {
  return a === UNKNOWN || b === UNKNOWN ? UNKNOWN : [pick(a[0], b[0]), pick(a[1], b[1])];
}

export const INTERVALS: Arithmetic<Interval> = {
  number(text) {
    const value = text === 'pi' ? Math.PI : Number(text);
    return /^\d{1,15}(\.0*)?$/.test(text) ? [value, value] : rounded(value, value);
  },
  is: (condition, value) => condition[0] === +value && condition[1] === +value,
  operators: {
    '+': (a, b) => whole(a, b, a[0] + b[0], a[1] + b[1]),
    '-': (a, b) => whole(a, b, a[0] - b[1], a[1] - b[0]),
    '*': times,
    '/': over,
    '%'(a, b) {
      if (!isWhole(a) || !isWhole(b) || a[0] !== a[1] || b[0] !== b[1] || b[0] === 0) return UNKNOWN;
      const rest = a[0] % b[0];
      return rest * b[0] < 0 ? [rest + b[0], rest + b[0]] : [rest, rest];
    },
    '^': raised,
    negate: (a) => (a === UNKNOWN ? a : [-a[1], -a[0]]),
    sqrt: root,
    cbrt: monotone(Math.cbrt),
    abs,
    exp: monotone(Math.exp),
    log: monotone(Math.log),
    log10: monotone(Math.log10),
    sin: wavy(Math.sin),
    cos: wavy(Math.cos),
    tan: (a) => over(wavy(Math.sin)(a), wavy(Math.cos)(a)),
    asin: monotone(Math.asin),
    acos: monotone(Math.acos),
    atan: monotone(Math.atan),
    sinh: monotone(Math.sinh),
    cosh: (a) => monotone(Math.cosh)(abs(a)),
    tanh: monotone(Math.tanh),
    asinh: monotone(Math.asinh),
    acosh: monotone(Math.acosh),
    atanh: monotone(Math.atanh),
    atan2: (y, x) =>
      y === UNKNOWN || x === UNKNOWN || (holdsZero(y) && x[0] <= 0) ? UNKNOWN : rounded(...corners(y, x, Math.atan2)),
    min: (a, b) => both(a, b, Math.min),
    max: (a, b) => both(a, b, Math.max),
    '<': less,
    '==': (a, b) => (a[1] < b[0] || b[1] < a[0] ? FALSE : a[0] === a[1] && b[0] === b[1] ? TRUE : EITHER),
    and: (a, b) => both(a, b, Math.min),
    or: (a, b) => both(a, b, Math.max),
    not: (a) => [1 - a[1], 1 - a[0]],
  },
};
