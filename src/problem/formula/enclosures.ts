// Arithmetic on enclosures: two bounds that surely hold the true value. The same code runs on each kind of numbers.

import type { Arithmetic } from './expression.js';

export type Bounds<T> = readonly [low: T, high: T];
/** Bounds, or why there are none. More digits may still find some. */
export type Enclosure<T> = Bounds<T> | Obstacle;

export const OBSTACLES = {
  division: 'it divides by 0',
  domain: 'a function is used outside its domain',
  range: 'a step of it is infinite, or too large or too small to hold',
  digits: 'too many of its digits are lost',
} as const;
export type Obstacle = (typeof OBSTACLES)[keyof typeof OBSTACLES];

/** Which bound on an exact result is wanted. */
export type Direction = typeof BELOW | typeof ABOVE;
export const BELOW = -1;
const ABOVE = 1;

export type Rounded = Exclude<Arithmetic, '-' | '%' | 'negate' | 'abs' | 'tan' | 'sign' | 'floor' | 'min' | 'max'>;

/** A kind of numbers. */
export interface Numbers<T> {
  /** A bound on a decimal text, or on `pi`. */
  parse(direction: Direction, text: string): T;
  /** A bound on the result of each operation. It is not finite where there is none. */
  readonly rounded: Record<Rounded, (direction: Direction, x: T, y: T) => T>;
  /** These are exact. */
  compare(x: T, y: T): number;
  negate(x: T): T;
  floor(x: T): T;
  isFinite(x: T): boolean;
  /** Only the numbers with the most digits have this: bounds no further apart are taken for the value in question. */
  readonly tieWidth?: T;
}

export interface Enclosures<T> {
  number(text: string): Bounds<T>;
  readonly operators: Record<Arithmetic, (a: Bounds<T>, b: Bounds<T>) => Enclosure<T>>;
  /** The least and the largest sign that a − b may have. */
  order(a: Bounds<T>, b: Bounds<T>): Bounds<number>;
}

export function isObstacle(enclosure: unknown): enclosure is Obstacle {
  return typeof enclosure === 'string';
}

export function enclosuresOf<T>(numbers: Numbers<T>): Enclosures<T> {
  const { parse, rounded, compare, negate, floor, isFinite: fits, tieWidth } = numbers;
  const number = (text: string): Bounds<T> => [parse(BELOW, text), parse(ABOVE, text)];
  const [zero, one, two] = ['0', '1', '2'].map((text) => parse(BELOW, text));
  const signs = [negate(one), zero, one];
  const min = (x: T, y: T) => (compare(x, y) <= 0 ? x : y);
  const max = (x: T, y: T) => (compare(x, y) >= 0 ? x : y);
  const bounds = (low: T, high: T): Enclosure<T> => (fits(low) && fits(high) ? [low, high] : OBSTACLES.range);
  const then = (a: Enclosure<T>, next: (a: Bounds<T>) => Enclosure<T>) => (isObstacle(a) ? a : next(a));
  const holdsZero = (a: Bounds<T>) => compare(a[0], zero) <= 0 && compare(a[1], zero) >= 0;
  const widthOf = (a: Bounds<T>) => rounded['+'](ABOVE, a[1], negate(a[0]));
  const isNarrow = (a: Bounds<T>) => tieWidth !== undefined && compare(widthOf(a), tieWidth) <= 0;

  const negated = (a: Bounds<T>): Bounds<T> => [negate(a[1]), negate(a[0])];
  const plus = (a: Bounds<T>, b: Bounds<T>) => bounds(rounded['+'](BELOW, a[0], b[0]), rounded['+'](ABOVE, a[1], b[1]));
  const abs = (a: Bounds<T>): Bounds<T> => [max(zero, max(a[0], negate(a[1]))), max(a[1], negate(a[0]))];
  const rising = (name: Rounded) => (a: Bounds<T>) =>
    bounds(rounded[name](BELOW, a[0], a[0]), rounded[name](ABOVE, a[1], a[1]));

  /** For an operation whose extremes lie where both operands are at one of their bounds. */
  function corners(name: Rounded, a: Bounds<T>, b: Bounds<T>): Enclosure<T> {
    const apply = rounded[name];
    let [low, high] = [apply(BELOW, a[0], b[0]), apply(ABOVE, a[0], b[0])];
    for (let corner = 1; corner < 4 && fits(low) && fits(high); corner++) {
      if ((corner & 1 && compare(a[0], a[1]) === 0) || (corner & 2 && compare(b[0], b[1]) === 0)) continue;
      const [x, y] = [a[corner & 1], b[corner >> 1]];
      [low, high] = [min(low, apply(BELOW, x, y)), max(high, apply(ABOVE, x, y))];
    }
    return bounds(low, high);
  }

  function times(a: Bounds<T>, b: Bounds<T>): Enclosure<T> {
    if (compare(a[0], zero) < 0 || compare(b[0], zero) < 0) return corners('*', a, b);
    return bounds(rounded['*'](BELOW, a[0], b[0]), rounded['*'](ABOVE, a[1], b[1]));
  }

  function over(a: Bounds<T>, b: Bounds<T>): Enclosure<T> {
    if (holdsZero(b)) return OBSTACLES.division;
    if (compare(a[0], zero) < 0 || compare(b[0], zero) < 0) return corners('/', a, b);
    return bounds(rounded['/'](BELOW, a[0], b[1]), rounded['/'](ABOVE, a[1], b[0]));
  }

  /** Narrow bounds around a whole number stand for that number, wherever a function jumps there. */
  function snapped(a: Bounds<T>): Bounds<T> {
    const whole = floor(a[1]);
    return compare(whole, a[0]) >= 0 && isNarrow(a) ? [whole, whole] : a;
  }

  /** Narrow bounds that reach over the edge of a function's domain are clipped to it. */
  function clipped(a: Bounds<T>, least: T, most = max(least, a[1])): Enclosure<T> {
    if (compare(a[0], least) >= 0 && compare(a[1], most) <= 0) return a;
    if (compare(a[1], least) < 0 || compare(a[0], most) > 0) return OBSTACLES.domain;
    return isNarrow(a) ? [max(a[0], least), min(a[1], most)] : OBSTACLES.digits;
  }

  const withinOne = (a: Bounds<T>) => clipped(a, negate(one), one);
  const logarithm = (name: Rounded) => (a: Bounds<T>) => (compare(a[0], zero) > 0 ? rising(name)(a) : OBSTACLES.domain);
  const floored = (a: Bounds<T>) => then(snapped(a), ([low, high]) => [floor(low), floor(high)]);

  function remainder(a: Bounds<T>, b: Bounds<T>): Enclosure<T> {
    const part = then(then(over(a, b), floored), (whole) => times(whole, b));
    return isObstacle(part) ? part : plus(a, negated(part));
  }

  /** The slope of sine and cosine is at most 1, so they stay within the width of their argument. */
  const wavy = (name: 'sin' | 'cos') => (a: Bounds<T>) => {
    const width = widthOf(a);
    if (compare(width, one) > 0) return OBSTACLES.digits;
    return then(rising(name)([a[0], a[0]]), (start) => plus(start, [negate(width), width]));
  };

  function raised(a: Bounds<T>, given: Bounds<T>): Enclosure<T> {
    const b = snapped(given);
    const [exponent] = b;
    if (compare(exponent, b[1]) !== 0 || compare(exponent, floor(exponent)) !== 0) {
      if (holdsZero(a) && compare(exponent, zero) <= 0) return OBSTACLES.division;
      return then(clipped(a, zero), (base) => corners('^', base, b));
    }
    if (compare(exponent, zero) === 0) return [one, one];
    if (compare(exponent, zero) < 0 && holdsZero(a)) return OBSTACLES.division;
    if (compare(exponent, two) === 0) return times(abs(a), abs(a));
    // A whole power has its extremes at the bounds of its base, but for an even one, which is least at 0.
    const power = corners('^', a, b);
    return holdsZero(a) && !isObstacle(power) ? [min(zero, power[0]), max(zero, power[1])] : power;
  }

  function order(a: Bounds<T>, b: Bounds<T>): Bounds<number> {
    const [least, most] = [Math.sign(compare(a[0], b[1])), Math.sign(compare(a[1], b[0]))];
    return least !== most && isNarrow(a) && isNarrow(b) ? [0, 0] : [least, most];
  }

  function angle(givenY: Bounds<T>, givenX: Bounds<T>): Enclosure<T> {
    const [y, x] = [givenY, givenX].map((a) => (holdsZero(a) ? snapped(a) : a));
    const isOnAxis = compare(y[0], y[1]) === 0 && (compare(x[0], x[1]) === 0 || !holdsZero(x));
    // The angle jumps from π to −π across the negative axis. On it, it is π, and at the origin 0.
    if (holdsZero(y) && compare(x[0], zero) <= 0 && !isOnAxis) return OBSTACLES.digits;
    return corners('atan2', y, x);
  }

  return {
    number,
    order,
    operators: {
      '+': plus,
      '-': (a, b) => plus(a, negated(b)),
      '*': times,
      '/': over,
      '%': remainder,
      '^': raised,
      negate: negated,
      abs,
      sqrt: (a) => then(clipped(a, zero), rising('sqrt')),
      cbrt: rising('cbrt'),
      exp: rising('exp'),
      log: logarithm('log'),
      log10: logarithm('log10'),
      sin: wavy('sin'),
      cos: wavy('cos'),
      tan: (a) => then(wavy('sin')(a), (sine) => then(wavy('cos')(a), (cosine) => over(sine, cosine))),
      asin: (a) => then(withinOne(a), rising('asin')),
      acos: (a) => then(withinOne(a), ([low, high]) => rising('acos')([high, low])),
      atan: rising('atan'),
      sinh: rising('sinh'),
      cosh: (a) => rising('cosh')(abs(a)),
      tanh: rising('tanh'),
      asinh: rising('asinh'),
      acosh: (a) => then(clipped(a, one), rising('acosh')),
      atanh: (a) => then(withinOne(a), rising('atanh')),
      sign(a) {
        const [least, most] = order(a, [zero, zero]);
        return [signs[least + 1], signs[most + 1]];
      },
      floor: floored,
      atan2: angle,
      min: (a, b) => [min(a[0], b[0]), min(a[1], b[1])],
      max: (a, b) => [max(a[0], b[0]), max(a[1], b[1])],
    },
  };
}
