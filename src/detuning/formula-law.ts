// The frequencies of any formula. Sums whose terms cancel to `AGREEING_DIGITS` count as 0.

import { AGREEING_DIGITS } from '../formula/decimals.js';
import { evaluatorOf } from '../formula/evaluate.js';
import { reflectionsKeeping } from '../formula/parity.js';
import { parseFormula } from '../formula/parse.js';
import { bigAbs, type Fraction, toFixedPoint, toNumber } from '../math/big-integers.js';
import { normOf } from '../math/quartet.js';
import { mOf, NEGATES_M, NEGATES_N, nOf, packMode } from '../math/symmetry.js';
import { isIsotropic } from '../problem/dispersion.js';
import type { Physics } from '../problem/problem.js';
import { type Frequencies, isInRange, MOST_EXACT, refuseFrequency, remember, ZERO } from './frequencies.js';

/** Evaluating a formula takes far longer than looking its value up, so recent norms are kept, or a square of modes. */
const RECENT_NORMS = 2 ** 15;
const RECENT_SIDE = 2 ** 9;
/** The name plus 1, the value and the error of each. */
const RECENT = 3;

function namesOf(physics: Physics, reflections: readonly number[]): Frequencies['nameOf'] {
  if (isIsotropic(physics)) return (m, n) => normOf(physics, m, n);
  const [foldsM, foldsN] = [reflections.includes(NEGATES_M), reflections.includes(NEGATES_N)];
  return (m, n) => packMode(foldsM ? Math.abs(m) : m, foldsN ? Math.abs(n) : n);
}

export function formulaLaw(physics: Physics, formula: string): Frequencies {
  const expression = parseFormula(formula);
  const { bounds, precise } = evaluatorOf(expression, physics);
  const nameOf = namesOf(physics, reflectionsKeeping(expression));
  const cancellation = 10n ** BigInt(AGREEING_DIGITS);
  const scales: bigint[] = [];
  const cache = new Map<number, Fraction>();
  const slots = isIsotropic(physics) ? RECENT_NORMS : RECENT_SIDE ** 2;
  const recent = new Float64Array(RECENT * slots);

  /** Few denominators are used, so that most sums need no rescaling. Each leaves 85 digits or more. */
  function fractionOf(m: number, n: number): Fraction {
    return remember(cache, nameOf(m, n), () => {
      const value = precise(m, n);
      if (!value.isZero() && !isInRange(value.toNumber())) refuseFrequency(m, n);
      const hundreds = Math.max(1, Math.ceil((85 - value.e) / 100));
      scales[hundreds] ??= 10n ** BigInt(100 * hundreds);
      return { numerator: BigInt(value.times(`1e${100 * hundreds}`).toFixed(0)), denominator: scales[hundreds] };
    });
  }

  function evaluate(m: number, n: number, at: number): void {
    const [low, high] = bounds([m, m], [n, n]);
    const isTight = high - low <= 2 ** -40 * Math.abs(low) && isInRange(low);
    const value = isTight ? (low + high) / 2 : toNumber(fractionOf(m, n));
    const isExact = low === high && Math.abs(value) < MOST_EXACT;
    const error = (isTight ? high - low : 0) + 2 ** -50 * Math.abs(value) + Number.MIN_VALUE;
    recent.set([nameOf(m, n) + 1, value, isExact ? 0 : error], at);
  }

  return {
    nameOf,
    error: 0,
    value(m, n) {
      const name = nameOf(m, n);
      const at = RECENT * (((RECENT_SIDE + 1) * mOf(name) + nOf(name)) & (slots - 1));
      if (recent[at] !== name + 1) evaluate(m, n, at);
      this.error = recent[at + 2];
      return recent[at + 1];
    },
    scaled: (m, n, bits) => toFixedPoint(fractionOf(m, n), bits),
    sum(terms, constant) {
      const values = terms.map(({ m, n }) => fractionOf(m, n));
      const denominator = scales.findLast((scale) => values.some((value) => value.denominator === scale)) ?? 1n;
      let [numerator, largest] = [constant * denominator, 0n];
      for (const [i, { numerator: above, denominator: below }] of values.entries()) {
        const part = terms[i].coefficient * (below === denominator ? above : above * (denominator / below));
        numerator += part;
        if (bigAbs(part) > largest) largest = bigAbs(part);
      }
      return bigAbs(numerator) * cancellation <= largest ? ZERO : { numerator, denominator };
    },
    agreement: 10 ** -AGREEING_DIGITS,
  };
}
