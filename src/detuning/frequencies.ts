// The frequencies of a dispersion, at two levels: doubles with a bound on their error, and exact sums.

import { Decimal } from 'decimal.js';
import { fail } from '../errors.js';
import { AGREEING_DIGITS } from '../formula/decimals.js';
import { evaluatorOf } from '../formula/evaluate.js';
import { ignoresSigns } from '../formula/expression.js';
import { parseFormula } from '../formula/parse.js';
import { bigAbs, type Fraction, floorRoot, toNumber } from '../math/big-integers.js';
import { power } from '../math/integers.js';
import { normOf } from '../math/quartet.js';
import { relativeWeights } from '../math/resonance.js';
import { packMode } from '../math/symmetry.js';
import { type Dispersion, isIsotropic, ROSSBY, SPHERE } from '../problem/dispersion.js';
import type { Physics } from '../problem/problem.js';

/** A whole multiple of the frequency of a mode. */
export interface Term {
  coefficient: bigint;
  readonly m: number;
  readonly n: number;
}

export interface Frequencies {
  /** Modes with one name have one frequency. */
  nameOf(m: number, n: number): number;
  /** The frequency as a double. It sets `error`. */
  value(m: number, n: number): number;
  /** A bound on the error of the last value. It is 0 only for an integer small enough that sums of a few are exact. */
  error: number;
  /** constant + Σ terms. It is 0 exactly when the sum is, and otherwise right to 15 digits. */
  sum(terms: readonly Term[], constant: bigint): Fraction;
}

const ZERO: Fraction = { numerator: 0n, denominator: 1n };
const MOST_EXACT = 2 ** 49;
/** A sum that passes its rounding error by so many bits is known well enough. */
const CLEAR_BITS = 52n;
const FIRST_BITS = 192;
/** decimal.js knows its constants to about a thousand digits. */
const MOST_DECIMAL_BITS = 1536;
/** Higher roots of big integers are slower than logarithms. */
const MOST_INTEGER_ROOT = 16;
/** What a precise frequency takes in a cache, and how many are kept. */
export const PRECISE_BYTES = 120;
export const MOST_PRECISE = 2 ** 16;
/** Evaluating a formula takes far longer than looking its value up. */
const RECENT_MODES = 2 ** 15;

function remember<T>(cache: Map<number, T>, key: number, work: () => T): T {
  let value = cache.get(key);
  if (value !== undefined) return value;
  if (cache.size >= MOST_PRECISE) cache.clear();
  value = work();
  cache.set(key, value);
  return value;
}

function refuseFrequency(m: number, n: number): never {
  const remedy = m === 0 && n === 0 ? 'leave out --zero-mode' : 'leave that mode out with --where';
  fail(`the frequency of the mode (${m}, ${n}) is not finite, or not within 1e±300; change --dispersion, or ${remedy}`);
}

const isInRange = (value: number) => Math.abs(value) < 1e300 && Math.abs(value) > 1e-300;

/** Frequencies that are fractions, which add up exactly. */
function rational(
  nameOf: Frequencies['nameOf'],
  roughly: (m: number, n: number) => number,
  slack: number,
  exactly: (m: number, n: number) => Fraction,
  isWhole = false,
): Frequencies {
  const cache = new Map<number, Fraction>();
  return {
    nameOf,
    error: 0,
    value(m, n) {
      const value = roughly(m, n);
      if (!isInRange(value) && (m !== 0 || n !== 0)) refuseFrequency(m, n);
      this.error = isWhole && value < MOST_EXACT ? 0 : slack * Math.abs(value);
      return value;
    },
    sum(terms, constant) {
      let [numerator, denominator] = [constant, 1n];
      for (const { coefficient, m, n } of terms) {
        const term = remember(cache, nameOf(m, n), () => exactly(m, n));
        if (term.denominator === denominator) numerator += coefficient * term.numerator;
        else
          [numerator, denominator] = [
            numerator * term.denominator + coefficient * term.numerator * denominator,
            denominator * term.denominator,
          ];
      }
      return { numerator, denominator };
    },
  };
}

/** Roots of different classes are linearly independent, so a sum is 0 exactly when its part in each class is. */
function cancels(parts: readonly [coefficient: bigint, norm: bigint][], { exponent, root }: Dispersion): boolean {
  const classes: { norm: bigint; total: Fraction }[] = [];
  for (const [coefficient, norm] of parts.filter(([, norm]) => norm > 0n)) {
    const joins = classes.some(({ norm: first, total }) => {
      const weights = relativeWeights(exponent > 0 ? [norm, first] : [first, norm], root);
      if (!weights) return false;
      const [above, below] = weights.map((weight) => weight ** BigInt(Math.abs(exponent)));
      total.numerator = total.numerator * below + coefficient * above * total.denominator;
      total.denominator *= below;
      return true;
    });
    if (!joins) classes.push({ norm, total: { numerator: coefficient, denominator: 1n } });
  }
  return classes.every(({ total }) => total.numerator === 0n);
}

/** ω = (norm / normM)^(exponent / root). The classes prove a sum to be 0, and any other shows its sign at some precision. */
function powerLaw(physics: Physics): Frequencies {
  const { exponent, root, normM } = physics;
  const nameOf = (m: number, n: number) => normOf(physics, m, n);
  const ratioOf = (norm: number): Fraction => {
    const [numerator, denominator] = (exponent > 0 ? [norm, normM] : [normM, norm]).map(
      (x) => BigInt(x) ** BigInt(Math.abs(exponent)),
    );
    return { numerator, denominator };
  };
  // The exponent is rounded too, and the logarithm of a norm is below 34.
  const slack = 2 ** -52 * (4 + 36 * Math.abs(exponent / root));
  const isWhole = root === 1 && normM === 1 && exponent > 0 && exponent <= 64;
  const roughly = (m: number, n: number) =>
    isWhole ? power(nameOf(m, n), exponent) : (nameOf(m, n) / normM) ** (exponent / root);
  const base = rational(nameOf, roughly, slack, (m, n) => ratioOf(nameOf(m, n)), isWhole);
  if (root === 1) return base;

  /** ω·2^bits, to within 2. */
  function scaled(norm: number, bits: number): bigint {
    if (root <= MOST_INTEGER_ROOT) {
      const { numerator, denominator } = ratioOf(norm);
      return floorRoot((numerator << BigInt(bits * root)) / denominator, root);
    }
    if (bits > MOST_DECIMAL_BITS)
      fail(
        `a detuning is too close to its limit to be decided with ${MOST_DECIMAL_BITS} bits; move the limit a little`,
      );
    const Precise = Decimal.clone({
      precision: Math.ceil(0.302 * bits + Math.max(0, (exponent / root) * Math.log10(norm / normM))) + 16,
    });
    return BigInt(
      new Precise(norm)
        .div(normM)
        .pow(new Precise(exponent).div(root))
        .times(String(1n << BigInt(bits)))
        .toFixed(0),
    );
  }

  const cache = new Map<number, bigint>();
  base.sum = (terms, constant) => {
    for (let bits = FIRST_BITS; ; bits *= 2) {
      let [numerator, error] = [constant << BigInt(bits), 0n];
      for (const { coefficient, m, n } of terms) {
        const norm = nameOf(m, n);
        numerator +=
          coefficient * (bits === FIRST_BITS ? remember(cache, norm, () => scaled(norm, bits)) : scaled(norm, bits));
        error += 2n * bigAbs(coefficient);
      }
      if (bigAbs(numerator) > error << CLEAR_BITS) return { numerator, denominator: 1n << BigInt(bits) };
      const parts = terms.map(({ coefficient, m, n }): [bigint, bigint] => [coefficient, BigInt(nameOf(m, n))]);
      if (bits === FIRST_BITS && cancels([...parts, [constant, BigInt(normM)]], physics)) return ZERO;
    }
  };
  return base;
}

/** Any formula. Sums whose terms cancel to `AGREEING_DIGITS` count as 0. */
function formulaLaw(physics: Physics, formula: string): Frequencies {
  const expression = parseFormula(formula);
  const { bounds, precise } = evaluatorOf(expression, physics);
  const nameOfMode = ignoresSigns(expression) ? (m: number, n: number) => packMode(Math.abs(m), Math.abs(n)) : packMode;
  const nameOf = isIsotropic(physics) ? (m: number, n: number) => normOf(physics, m, n) : nameOfMode;
  const agreement = 10n ** BigInt(AGREEING_DIGITS);
  const scales: bigint[] = [];
  const cache = new Map<number, Fraction>();
  /** The name, the value and the error of recent modes. */
  const recent = new Float64Array(3 * RECENT_MODES).fill(-1);

  /** Few denominators are used, so that most sums need no rescaling. Each leaves 85 digits or more. */
  const fractionOf = (m: number, n: number) =>
    remember(cache, nameOf(m, n), () => {
      const value = precise(m, n);
      if (!value.isZero() && !isInRange(value.toNumber())) refuseFrequency(m, n);
      const hundreds = Math.max(1, Math.ceil((85 - value.e) / 100));
      scales[hundreds] ??= 10n ** BigInt(100 * hundreds);
      return { numerator: BigInt(value.times(`1e${100 * hundreds}`).toFixed(0)), denominator: scales[hundreds] };
    });

  function evaluate(m: number, n: number, at: number): void {
    const [low, high] = bounds([m, m], [n, n]);
    const isTight = high - low <= 2 ** -40 * Math.abs(low) && isInRange(low);
    const value = isTight ? (low + high) / 2 : toNumber(fractionOf(m, n));
    const isExact = low === high && Math.abs(value) < MOST_EXACT;
    recent.set(
      [nameOf(m, n), value, isExact ? 0 : (isTight ? high - low : 0) + 2 ** -50 * Math.abs(value) + Number.MIN_VALUE],
      at,
    );
  }

  return {
    nameOf,
    error: 0,
    value(m, n) {
      const name = nameOf(m, n);
      const at = 3 * ((name + 181 * Math.floor(name / 2 ** 26)) & (RECENT_MODES - 1));
      if (recent[at] !== name) evaluate(m, n, at);
      this.error = recent[at + 2];
      return recent[at + 1];
    },
    sum(terms, constant) {
      const values = terms.map(({ m, n }) => fractionOf(m, n));
      const denominator = scales.findLast((scale) => values.some((value) => value.denominator === scale)) ?? 1n;
      let [numerator, largest] = [constant * denominator, 0n];
      for (const [i, value] of values.entries()) {
        const part =
          terms[i].coefficient *
          (value.denominator === denominator ? value.numerator : value.numerator * (denominator / value.denominator));
        numerator += part;
        if (bigAbs(part) > largest) largest = bigAbs(part);
      }
      return bigAbs(numerator) * agreement <= largest ? ZERO : { numerator, denominator };
    },
  };
}

/** ω = m·above / below for whole numbers. */
function rossbyLaw(above: number, below: (m: number, n: number) => number): Frequencies {
  const exactly = (m: number, n: number) => ({
    numerator: BigInt(m) * BigInt(above),
    denominator: BigInt(below(m, n)),
  });
  return rational(packMode, (m, n) => (m * above) / below(m, n), 2 ** -51, exactly);
}

function create(physics: Physics): Frequencies {
  const { formula } = physics;
  if (formula === ROSSBY) return rossbyLaw(physics.normM, (m, n) => normOf(physics, m, n));
  if (formula === SPHERE) return rossbyLaw(1, (_, n) => n * (n + 1));
  return formula === undefined ? powerLaw(physics) : formulaLaw(physics, formula);
}

const known = new WeakMap<Physics, Frequencies>();

export function frequenciesOf(physics: Physics): Frequencies {
  const frequencies = known.get(physics) ?? create(physics);
  known.set(physics, frequencies);
  return frequencies;
}
