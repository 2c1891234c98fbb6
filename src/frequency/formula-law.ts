// The frequencies of any formula, as enclosures. docs/formulas.md states the rule by which two sums are equal.

import type { Decimal } from 'decimal.js';
import { fail } from '../errors.js';
import { toFixedPoint, toNumber } from '../math/big-integers.js';
import { bitLength } from '../math/integers.js';
import { mOf, NEGATES_M, NEGATES_N, nOf, packMode } from '../math/modes.js';
import { normOf } from '../math/row.js';
import { remember } from '../once.js';
import { isIsotropic } from '../problem/dispersion.js';
import { FIRST_DIGITS, MOST_DIGITS, TIE_WIDTH } from '../problem/formula/decimals.js';
import { type Enclosure, isObstacle, OBSTACLES, type Obstacle } from '../problem/formula/enclosures.js';
import { evaluatorOf, hintsFor } from '../problem/formula/evaluate.js';
import { parseFormula } from '../problem/formula/parse.js';
import type { Physics, Problem } from '../problem/problem.js';
import { lawReflectionsOf } from '../problem/symmetry.js';
import { AGREEING_DIGITS, addUp, type Ball, ballOf, fractionOf } from './ball-sum.js';
import { type Frequencies, isInRange, MOST_EXACT, refuseFrequency } from './frequencies.js';

/** A frequency is worked out until so many of its digits are sure, which is enough for fixed point too. */
const SURE_DIGITS = 102;
/** Evaluating a formula takes far longer than looking its value up, so recent norms are kept, or a square of modes. */
const RECENT_NORMS = 2 ** 15;
const RECENT_SIDE = 2 ** 9;
/** The name plus 1, the value and the error of each. */
const RECENT = 3;

/** A small domain needs a smaller square. */
function recentSideOf({ maxM = RECENT_SIDE, maxN = RECENT_SIDE }: Physics & Partial<Problem>): number {
  return Math.min(RECENT_SIDE, 2 ** bitLength(4 * Math.max(maxM, maxN) + 1));
}

function namesOf(physics: Physics): Frequencies['nameOf'] {
  if (isIsotropic(physics)) return (m, n) => normOf(physics, m, n);
  const reflections = lawReflectionsOf(physics);
  const [foldsM, foldsN] = [reflections.includes(NEGATES_M), reflections.includes(NEGATES_N)];
  return (m, n) => packMode(foldsM ? Math.abs(m) : m, foldsN ? Math.abs(n) : n);
}

/** The bounds if they tell a frequency well enough. With the most digits, narrow bounds around 0 are 0. */
function told(enclosure: Enclosure<Decimal>, digits: number): Enclosure<Decimal> {
  if (isObstacle(enclosure)) return enclosure;
  const [low, high] = enclosure;
  const width = high.minus(low);
  if (width.lte(low.abs().times(`1e-${SURE_DIGITS}`))) return enclosure;
  const isZero = digits === MOST_DIGITS && low.lte(0) && high.gte(0) && width.lte(TIE_WIDTH);
  return isZero ? [low.times(0), low.times(0)] : OBSTACLES.digits;
}

export function formulaLaw(physics: Physics, formula: string): Frequencies {
  const { rough, precise } = evaluatorOf(parseFormula(formula), physics);
  const nameOf = namesOf(physics);
  const caches = { [FIRST_DIGITS]: new Map<number, Ball>(), [MOST_DIGITS]: new Map<number, Ball>() };
  const side = recentSideOf(physics);
  const capacity = isIsotropic(physics) ? RECENT_NORMS : side ** 2;
  const recent = new Float64Array(RECENT * capacity);

  function refuse(m: number, n: number, obstacle: Obstacle): never {
    const fault = obstacle === OBSTACLES.digits ? `cannot be worked out with ${MOST_DIGITS} digits` : 'is not finite';
    refuseFrequency(m, n, `${fault}, as ${obstacle}`, hintsFor(obstacle, formula));
  }

  /** With at least so many digits of work. */
  function ballAt(m: number, n: number, digits: keyof typeof caches = FIRST_DIGITS): Ball {
    return remember(caches[digits], nameOf(m, n), () => {
      const bounds = told(precise(m, n, digits), digits);
      if (isObstacle(bounds)) return digits === MOST_DIGITS ? refuse(m, n, bounds) : ballAt(m, n, MOST_DIGITS);
      if (!bounds[0].isZero() && !isInRange(bounds[0].toNumber())) refuseFrequency(m, n);
      return ballOf(bounds, digits);
    });
  }

  function evaluate(m: number, n: number, at: number): void {
    const bounds = rough([m, m], [n, n]);
    const [low, high] = isObstacle(bounds) ? [Number.NaN, Number.NaN] : bounds;
    const isExact = low === high && Number.isInteger(low) && Math.abs(low) < MOST_EXACT;
    const isTight = isExact || (high - low <= 2 ** -40 * Math.abs(low) && isInRange(low));
    const value = isTight ? (low + high) / 2 : toNumber(fractionOf(ballAt(m, n)));
    const error = (isTight ? high - low : 0) + 2 ** -50 * Math.abs(value) + Number.MIN_VALUE;
    recent.set([nameOf(m, n) + 1, value, isExact ? 0 : error], at);
  }

  return {
    nameOf,
    error: 0,
    value(m, n) {
      const name = nameOf(m, n);
      const at = RECENT * (((side + 1) * mOf(name) + nOf(name)) & (capacity - 1));
      if (recent[at] !== name + 1) evaluate(m, n, at);
      this.error = recent[at + 2];
      return recent[at + 1];
    },
    scaled: (m, n, bits) => toFixedPoint(fractionOf(ballAt(m, n)), bits),
    sum(multiples, constant) {
      for (const digits of [FIRST_DIGITS, MOST_DIGITS] as const) {
        const parts = multiples.map(({ coefficient, m, n }) => ({ coefficient, ball: ballAt(m, n, digits) }));
        const total = addUp(parts, constant);
        if (total?.isRounded) this.roundedTies++;
        if (total) return total.sum;
      }
      const modes = multiples.map(({ m, n }) => `(${m}, ${n})`).join(', ');
      fail(
        `the frequencies of the modes ${modes} differ too much in size to be added with ${MOST_DIGITS} digits`,
        'change --dispersion',
        'use a smaller domain',
      );
    },
    agreement: 10 ** -AGREEING_DIGITS,
    roundedTies: 0,
  };
}
