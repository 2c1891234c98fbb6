// Doubles as the bounds of enclosures. Whole numbers stay exact while they fit.

import { power } from '../../math/integers.js';
import { type Bounds, type Direction, enclosuresOf } from './enclosures.js';

/** Eight last places. Arithmetic errs by half of one, and V8's functions by one or two. */
const SLACK = 2 ** -49;
const isWhole = Number.isSafeInteger;

function widened(direction: Direction, value: number): number {
  return value + direction * (Math.abs(value) * SLACK + Number.MIN_VALUE);
}

/** Bounds on a number whose nearest double this is. */
export function around(value: number): Bounds<number> {
  return [widened(-1, value), widened(1, value)];
}

/** Adding 0 turns −0 into 0. */
function unless(isExact: boolean, direction: Direction, value: number): number {
  return isExact ? value + 0 : widened(direction, value);
}

const inexact = (apply: (x: number) => number) => (direction: Direction, x: number) => widened(direction, apply(x));
/** For a function that is 0 at 0. */
const odd = (apply: (x: number) => number) => (direction: Direction, x: number) => unless(x === 0, direction, apply(x));

export const DOUBLES = enclosuresOf<number>({
  parse: (direction, text) => unless(/^\d{1,15}(\.0*)?$/.test(text), direction, text === 'pi' ? Math.PI : Number(text)),
  rounded: {
    '+': (direction, x, y) =>
      unless(x === 0 || y === 0 || (isWhole(x) && isWhole(y) && isWhole(x + y)), direction, x + y),
    '*': (direction, x, y) =>
      unless(x === 0 || y === 0 || (isWhole(x) && isWhole(y) && isWhole(x * y)), direction, x * y),
    '/': (direction, x, y) => unless(x === 0 || (isWhole(x) && isWhole(y) && x % y === 0), direction, x / y),
    '^'(direction, x, y) {
      const exact = isWhole(x) && isWhole(y) && y > 0 && y <= 64 ? power(x, y) : Number.NaN;
      return isWhole(exact) ? exact : unless(x === 0, direction, x ** y);
    },
    sqrt: (direction, x) => unless(isWhole(x) && Math.round(Math.sqrt(x)) ** 2 === x, direction, Math.sqrt(x)),
    cbrt: odd(Math.cbrt),
    exp: inexact(Math.exp),
    log: inexact(Math.log),
    log10: inexact(Math.log10),
    sin: odd(Math.sin),
    cos: inexact(Math.cos),
    asin: odd(Math.asin),
    acos: inexact(Math.acos),
    atan: odd(Math.atan),
    sinh: odd(Math.sinh),
    cosh: inexact(Math.cosh),
    tanh: odd(Math.tanh),
    asinh: odd(Math.asinh),
    acosh: inexact(Math.acosh),
    atanh: odd(Math.atanh),
    atan2: (direction, y, x) => unless(y === 0 && x >= 0, direction, Math.atan2(y + 0, x + 0)),
  },
  compare: (x, y) => x - y,
  negate: (x) => 0 - x,
  floor: Math.floor,
  isFinite: Number.isFinite,
});
