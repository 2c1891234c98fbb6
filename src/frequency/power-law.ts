// ω = (norm / normM)^(exponent / root). The classes prove a sum to be 0, and any other shows its sign at some precision.

import { Decimal } from 'decimal.js';
import { fail } from '../errors.js';
import { bigAbs, type Fraction, floorRoot, toFixedPoint } from '../math/big-integers.js';
import { power } from '../math/integers.js';
import { formOf } from '../math/mode-form.js';
import { relativeWeights } from '../math/resonance.js';
import { remember } from '../once.js';
import { type PowerLaw, powerOf } from '../problem/laws/dispersion.js';
import type { Physics } from '../problem/problem.js';
import { exactLevels, type Frequencies, isInRange, MOST_EXACT, PROVED, refuseFrequency, ZERO } from './frequencies.js';

/** A sum that passes its rounding error by so many bits is known well enough. */
const CLEAR_BITS = 52n;
const FIRST_BITS = 192;
/** decimal.js knows its constants to about a thousand digits. */
const MOST_DECIMAL_BITS = 1536;
/** Higher roots of big integers are slower than logarithms. */
const MOST_INTEGER_ROOT = 16;
/** A power takes several times as long as looking it up, so those of recent norms are kept. */
const RECENT_NORMS = 2 ** 13;

/** Roots of different classes are linearly independent, so a sum is 0 exactly when its part in each class is. */
function cancels(parts: readonly [coefficient: bigint, norm: bigint][], { exponent, root }: PowerLaw): boolean {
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

/** ω^root, which is rational. */
function radicandOf(physics: Physics, norm: number): Fraction {
  const [{ normM }, { exponent }] = [physics, powerOf(physics)];
  const [own, unit] = [norm, normM].map((x) => BigInt(x) ** BigInt(Math.abs(exponent)));
  return exponent > 0 ? { numerator: own, denominator: unit } : { numerator: unit, denominator: own };
}

function scaledRoot(physics: Physics, norm: number, bits: number): bigint {
  const { normM } = physics;
  const { exponent, root } = powerOf(physics);
  if (root <= MOST_INTEGER_ROOT) return floorRoot(toFixedPoint(radicandOf(physics, norm), bits * root), root);
  if (bits > MOST_DECIMAL_BITS)
    fail(
      `a detuning is too close to its limit to be decided with ${MOST_DECIMAL_BITS} bits`,
      'move the limit a little',
    );
  const wholeDigits = Math.max(0, (exponent / root) * Math.log10(norm / normM));
  const Precise = Decimal.clone({ precision: Math.ceil(0.302 * bits + wholeDigits) + 16 });
  const frequency = new Precise(norm).div(normM).pow(new Precise(exponent).div(root));
  return BigInt(frequency.times(String(1n << BigInt(bits))).toFixed(0));
}

function irrationalLevels(physics: Physics): Pick<Frequencies, 'scaled' | 'sum'> {
  const form = formOf(physics);
  const cache = new Map<number, bigint>();
  return {
    scaled: (m, n, bits) => scaledRoot(physics, form.normOf(m, n), bits),
    sum(multiples, constant) {
      const parts = multiples.map(({ coefficient, m, n }): [bigint, bigint] => [
        coefficient,
        BigInt(form.normOf(m, n)),
      ]);
      for (let bits = FIRST_BITS; ; bits *= 2) {
        let [numerator, error] = [constant << BigInt(bits), 0n];
        for (const [coefficient, norm] of parts) {
          const scale = () => scaledRoot(physics, Number(norm), bits);
          numerator += coefficient * (bits === FIRST_BITS ? remember(cache, Number(norm), scale) : scale());
          error += 2n * bigAbs(coefficient);
        }
        if (bigAbs(numerator) > error << CLEAR_BITS) return { numerator, denominator: 1n << BigInt(bits) };
        if (bits === FIRST_BITS && cancels([...parts, [constant, BigInt(physics.normM)]], powerOf(physics)))
          return ZERO;
      }
    },
  };
}

export function powerLaw(physics: Physics): Frequencies {
  const { normM } = physics;
  const { exponent, root } = powerOf(physics);
  const form = formOf(physics);
  const nameOf = (m: number, n: number) => form.normOf(m, n);
  // The exponent is rounded too, and the logarithm of a norm is below 34.
  const slack = 2 ** -52 * (4 + 36 * Math.abs(exponent / root));
  const denominator = root === 1 && exponent > 0 && exponent <= 64 ? power(normM, exponent) : undefined;
  const [recentNorms, recentValues] = [new Float64Array(RECENT_NORMS).fill(-1), new Float64Array(RECENT_NORMS)];

  function valueAt(norm: number): number {
    const at = norm & (RECENT_NORMS - 1);
    if (recentNorms[at] !== norm) {
      recentNorms[at] = norm;
      recentValues[at] = denominator === 1 ? power(norm, exponent) : (norm / normM) ** (exponent / root);
    }
    return recentValues[at];
  }

  return {
    nameOf,
    ...PROVED,
    value(m, n) {
      const value = valueAt(nameOf(m, n));
      if (!isInRange(value) && !form.isZero(m, n)) refuseFrequency(form, m, n);
      this.error = denominator === 1 && value < MOST_EXACT ? 0 : slack * value;
      return value;
    },
    ...(root === 1 ? exactLevels(nameOf, (m, n) => radicandOf(physics, nameOf(m, n))) : irrationalLevels(physics)),
    denominator,
  };
}
