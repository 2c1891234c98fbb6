// Decimals of many digits as the bounds of enclosures, for what doubles leave open.

import { Decimal } from 'decimal.js';
import { remember } from '../../once.js';
import { BELOW, type Direction, type Enclosures, enclosuresOf, type Rounded } from './enclosures.js';

/** Nearly every value needs only the first. A sine takes twice the digits of π, and decimal.js has a thousand. */
export const FIRST_DIGITS = 115;
export const MOST_DIGITS = 480;
/** With the most digits, bounds this close around a jump, an edge or 0 are taken to be on it. */
export const TIE_WIDTH = '1e-100';
/** Functions are worked out with so many more digits than their bounds claim. */
const GUARD_DIGITS = 10;
const MOST_REMEMBERED = 2048;

type Formula = (x: Decimal, y: Decimal) => Decimal;

/** decimal.js makes 0 of what is too small for it, and then nothing tells it from a true 0. */
const nonzero = (value: Decimal) => (value.isZero() ? value.div(0) : value);
/** (1 − x)/(1 + x), which loses no digit near ±1. */
const cayley = (x: Decimal) => x.neg().plus(1).div(x.plus(1));
const decay = (x: Decimal) => x.abs().neg().exp();

const piLike = (x: Decimal) => x.pow(0).neg().acos();

/** The series of decimal.js never ends if a power of x is too large or too small to hold. */
function arctangent(x: Decimal): Decimal {
  if (x.isNaN() || x.e < -MOST_DIGITS) return x;
  return x.isFinite() && x.e < MOST_DIGITS ? x.atan() : piLike(x).div(2).times(x.s).minus(x.pow(-1));
}

/** The angle of (x, y), which is π on the negative axis and 0 at the origin. */
function angleOf(y: Decimal, x: Decimal): Decimal {
  if (y.isZero()) return x.lt(0) ? piLike(x) : y.abs();
  const angle = arctangent(nonzero(y.div(x.isZero() ? 0 : x)));
  return x.lt(0) ? angle.plus(piLike(x).times(y.s)) : angle;
}

/** These are right to the last few of their digits. */
const RELATIVE = {
  '^': (x, y) => (x.isZero() ? x : nonzero(x.pow(y))),
  cbrt: (x) => x.cbrt(),
  exp: (x) => nonzero(x.exp()),
  acos: (x) => arctangent(cayley(x).sqrt()).times(2),
  asin: (x) => arctangent(x.div(x.neg().plus(1).times(x.plus(1)).sqrt())),
  atan: arctangent,
  atan2: angleOf,
  cosh: (x) => x.exp().plus(x.neg().exp()).div(2),
} satisfies Partial<Record<Rounded, Formula>>;

/** These are as right as a number of size 1 would be, so a small result has fewer digits. */
const ABSOLUTE = {
  log: (x) => x.ln(),
  log10: (x) => x.ln().div(x.times(0).plus(10).ln()),
  sin: (x) => x.sin(),
  cos: (x) => x.cos(),
  sinh: (x) => x.exp().minus(x.neg().exp()).div(2),
  tanh: (x) => cayley(decay(x.times(2))).times(x.s),
  asinh: (x) => x.abs().plus(x.pow(2).plus(1).sqrt()).ln().times(x.s),
  acosh: (x) => x.plus(x.minus(1).times(x.plus(1)).sqrt()).ln(),
  atanh: (x) => cayley(x).ln().div(-2),
} satisfies Partial<Record<Rounded, Formula>>;

function decimalsOf(digits: number): Enclosures<Decimal> {
  const [Down, Up] = [Decimal.ROUND_FLOOR, Decimal.ROUND_CEIL].map((rounding) =>
    Decimal.clone({ precision: digits, rounding }),
  );
  const Guarded = Decimal.clone({ precision: digits + GUARD_DIGITS });
  const towards = (direction: Direction) => (direction === BELOW ? Down : Up);
  const results = new Map<string, Decimal>();

  function widened(direction: Direction, value: Decimal, leastSize = 0): Decimal {
    return towards(direction).add(value, value.abs().plus(leastSize).times(`${direction}e-${digits}`));
  }

  /** Functions are slow, and both bounds and many modes ask for the same values. */
  function evaluate(name: string, formula: Formula, x: Decimal, y: Decimal): Decimal {
    const work = () => {
      try {
        return formula(new Guarded(x), new Guarded(y));
      } catch {
        // decimal.js throws where it would need more digits of π or of ln 10, and leaves its own settings changed.
        Guarded.set({ precision: digits + GUARD_DIGITS, rounding: Decimal.ROUND_HALF_UP });
        return new Guarded(Number.NaN);
      }
    };
    return remember(results, x === y ? `${name} ${x}` : `${name} ${x} ${y}`, work, MOST_REMEMBERED);
  }

  const bounded = <Name extends string>(formulas: Record<Name, Formula>, leastSize: number) =>
    Object.fromEntries(
      Object.entries<Formula>(formulas).map(([name, formula]) => [
        name,
        (direction: Direction, x: Decimal, y: Decimal) => widened(direction, evaluate(name, formula, x, y), leastSize),
      ]),
    ) as Record<Name, (direction: Direction, x: Decimal, y: Decimal) => Decimal>;
  const functions = { ...bounded(RELATIVE, 0), ...bounded(ABSOLUTE, 1) };

  return enclosuresOf<Decimal>({
    parse: (direction, text) =>
      text === 'pi' ? widened(direction, Guarded.acos(-1)) : towards(direction).add(text.replace(/\.(?!\d)/, ''), 0),
    rounded: {
      ...functions,
      '+': (direction, x, y) => towards(direction).add(x, y),
      '*': (direction, x, y) => towards(direction).mul(x, y),
      '/': (direction, x, y) => towards(direction).div(x, y),
      '^'(direction, x, y) {
        const isExact = y.isInteger() && y.gt(0) && y.times(x.sd()).lte(digits);
        return isExact ? Guarded.pow(x, y) : functions['^'](direction, x, y);
      },
      sqrt(direction, x) {
        const root = evaluate('sqrt', (square) => square.sqrt(), x, x);
        return 2 * root.sd() <= digits && root.times(root).eq(x) ? root : widened(direction, root);
      },
    },
    compare: (x, y) => x.cmp(y),
    negate: (x) => x.neg(),
    floor: (x) => x.floor(),
    isFinite: (x) => x.isFinite(),
    tieWidth: digits === MOST_DIGITS ? new Up(TIE_WIDTH) : undefined,
  });
}

const made = new Map<number, Enclosures<Decimal>>();

/** Only those with `MOST_DIGITS` take narrow bounds for a tie. */
export function decimalsWith(digits: number): Enclosures<Decimal> {
  return remember(made, digits, () => decimalsOf(digits));
}
