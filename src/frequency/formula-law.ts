// The frequencies of any formula, as enclosures. docs/reference/formulas.md states the rule by which two sums are equal.

import type { Decimal } from 'decimal.js';
import { fail } from '../errors.js';
import { bigAbs, toFixedPoint, toNumber } from '../math/big-integers.js';
import { bitLength } from '../math/integers.js';
import { formOf, isPlanar } from '../math/mode-form.js';
import { hashOf, mOf, nOf } from '../math/modes.js';
import { remember } from '../once.js';
import { FIRST_DIGITS, MOST_DIGITS, TIE_WIDTH } from '../problem/formula/decimals.js';
import { type Enclosure, isObstacle, OBSTACLES, type Obstacle } from '../problem/formula/enclosures.js';
import { evaluatorOf, fixedEvaluatorOf, hintsFor } from '../problem/formula/evaluate.js';
import { FIXED_PLACES } from '../problem/formula/fixed-point.js';
import { parseFormula } from '../problem/formula/parse.js';
import { boxSizeOf, type Physics, type Problem } from '../problem/problem.js';
import { lawReflectionsOf } from '../problem/symmetry.js';
import { AGREEING_DIGITS, addUp, type Ball, ballBetween, ballOf, fractionOf } from './ball-sum.js';
import { type Frequencies, isInRange, MOST_EXACT, refuseFrequency } from './frequencies.js';
import { namesOf } from './names.js';

/** A frequency is worked out until so many of its digits are sure, which is enough for fixed point too. */
const SURE_DIGITS = 102;
const SURE_FACTOR = 10n ** BigInt(SURE_DIGITS);
const FEW_DIGITS = 34;
/** Bounds this close, as a share of their value, are far closer than two doubles. */
const CLEAR_WIDTH = 1e-24;
/** Evaluating a formula takes far longer than looking its value up, so recent norms are kept, or a square of modes. */
const RECENT_NORMS = 2 ** 15;
const RECENT_SIDE = 2 ** 9;
/** The name plus 1, the value and the error of each. */
const RECENT = 3;

/** A small domain needs a smaller square. */
function recentSideOf(physics: Physics & Partial<Problem>): number {
  const { maxM = RECENT_SIDE, maxN = RECENT_SIDE, maxP, branches } = physics;
  if (isPlanar(physics)) return Math.min(RECENT_SIDE, 2 ** bitLength(4 * Math.max(maxM, maxN) + 1));
  const names = (boxSizeOf({ maxM, maxN, maxP }) * (branches?.length ?? 1)) / lawReflectionsOf(physics).length;
  return Math.min(RECENT_SIDE, 2 ** bitLength(2 * Math.sqrt(names) + 1));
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
  const form = formOf(physics);
  const expression = parseFormula(formula);
  const { roughAt, precise } = evaluatorOf(expression, physics);
  const inFixedPoint = fixedEvaluatorOf(expression, physics);
  const { nameOf, areModes } = namesOf(physics);
  const caches = { [FIRST_DIGITS]: new Map<number, Ball>(), [MOST_DIGITS]: new Map<number, Ball>() };
  const side = recentSideOf(physics);
  const capacity = areModes || form.hasBranches ? side ** 2 : RECENT_NORMS;
  const recent = new Float64Array(RECENT * capacity);

  function refuse(m: number, n: number, obstacle: Obstacle): never {
    const fault = obstacle === OBSTACLES.digits ? `cannot be worked out with ${MOST_DIGITS} digits` : 'is not finite';
    refuseFrequency(form, m, n, `${fault}, as ${obstacle}`, hintsFor(obstacle, formula));
  }

  function fixedBallAt(m: number, n: number): Ball | undefined {
    const bounds = inFixedPoint?.(m, n);
    if (!bounds || isObstacle(bounds)) return undefined;
    // The 2 is what a ball adds to its radius.
    const isSure = (bounds[1] - bounds[0] + 2n) * SURE_FACTOR <= bigAbs(bounds[0]);
    return isSure ? ballBetween(bounds, FIXED_PLACES, FIRST_DIGITS) : undefined;
  }

  /** With at least so many digits of work. */
  function ballAt(m: number, n: number, digits: keyof typeof caches = FIRST_DIGITS): Ball {
    return remember(caches[digits], nameOf(m, n), () => {
      const ball = digits === FIRST_DIGITS && fixedBallAt(m, n);
      if (ball) return ball;
      const bounds = told(precise(m, n, digits), digits);
      if (isObstacle(bounds)) return digits === MOST_DIGITS ? refuse(m, n, bounds) : ballAt(m, n, MOST_DIGITS);
      if (!bounds[0].isZero() && !isInRange(bounds[0].toNumber())) refuseFrequency(form, m, n);
      return ballOf(bounds, digits);
    });
  }

  /** Where doubles lose digits, a few more than theirs mostly tell the nearest double. */
  function nearestDouble(m: number, n: number): number {
    const bounds = precise(m, n, FEW_DIGITS);
    const isClear = !isObstacle(bounds) && bounds[1].minus(bounds[0]).lt(bounds[0].abs().times(CLEAR_WIDTH));
    return toNumber(fractionOf(isClear && isInRange(bounds[0].toNumber()) ? ballOf(bounds, FEW_DIGITS) : ballAt(m, n)));
  }

  function evaluate(m: number, n: number, at: number): void {
    // Modes of one name get the same double, whichever is asked for first.
    const name = nameOf(m, n);
    const bounds = areModes ? roughAt(mOf(name), nOf(name)) : roughAt(m, n);
    const [low, high] = isObstacle(bounds) ? [Number.NaN, Number.NaN] : bounds;
    const isExact = low === high && Number.isInteger(low) && Math.abs(low) < MOST_EXACT;
    const isTight = isExact || (high - low <= 2 ** -40 * Math.abs(low) && isInRange(low));
    const value = isTight ? (low + high) / 2 : nearestDouble(m, n);
    const error = (isTight ? high - low : 0) + 2 ** -50 * Math.abs(value) + Number.MIN_VALUE;
    recent.set([name + 1, value, isExact ? 0 : error], at);
  }

  return {
    nameOf,
    error: 0,
    value(m, n) {
      const name = nameOf(m, n);
      const isSquare = form.isPlanar || !areModes;
      const place = isSquare ? (side + 1) * mOf(name) + nOf(name) : hashOf(mOf(name), nOf(name), capacity - 1);
      const at = RECENT * (place & (capacity - 1));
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
      const modes = multiples.map(({ m, n }) => form.spell(m, n)).join(', ');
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
