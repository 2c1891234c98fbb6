// From the indices of a mode to its wave vector k = step·(m, n·Lx/Ly, p·Lx/Lz), where the step is 2π/Lx in a box and else 1.
// These are the sides of the torus, which has a side between walls twice.
//
// Most problems have a whole norm, normM·m² + normN·n² + normP·p², which is normM·(|k|/step)². Where the sides have too
// many digits for that, the problem keeps those weights as text instead. Its norm is then that of a square, which says
// nothing of |k|. So whatever needs a true length asks here.

import { floorRoot, toNumber } from '../math/big-integers.js';
import { scaledPi } from '../math/fixed-functions.js';
import { isqrt } from '../math/integers.js';
import { type Formed, formOf, type ModeForm } from '../math/mode-form.js';
import { mOf, nOf } from '../math/modes.js';
import { PairList } from '../math/pair-list.js';
import { PAIR } from '../math/pairs.js';
import { oncePer } from '../once.js';

/** A torus whose sides have a unit. */
export interface Box {
  readonly sides: readonly string[];
  /** 2π/Lx as a formula, and as a double. */
  readonly stepFormula: string;
  readonly step: number;
}

/** A long weight is its digits. This follows them if other sides are multiples of π, and its own is not. */
export const TIMES_PI_SQUARED = '*pi^2';
const PI_PLACES = 60;
/** Norms in doubles that differ by more than this share are in their true order. */
const CLEAR_SHARE = 1e-14;

/** The weights of |k|² as formulas, whether or not they make a whole norm. */
export function weightTextsOf(formed: Formed): readonly string[] {
  return formed.longWeights ?? formOf(formed).weights.map(String);
}

/** The same torus, on which modes may be as long as on a square one. */
export function withoutWholeNorm<Torus extends Formed>(torus: Torus): Torus {
  return { ...torus, normM: 1, normN: 1, ...(torus.normP && { normP: 1 }), longWeights: weightTextsOf(torus) };
}

/** Whole numbers in the ratio of some weights. That is exact, but for the places of π that are left out. */
function wholeWeightsOf(texts: readonly string[]): bigint[] {
  if (!texts.some((text) => text.endsWith(TIMES_PI_SQUARED))) return texts.map(BigInt);
  const [one, piSquared] = [100n ** BigInt(PI_PLACES), scaledPi(PI_PLACES) ** 2n];
  return texts.map(
    (text) => BigInt(text.replace(TIMES_PI_SQUARED, '')) * (text.endsWith(TIMES_PI_SQUARED) ? piSquared : one),
  );
}

export class WaveNumbers {
  /** The wave number of the index 1 along each axis. */
  readonly steps: readonly number[];
  /** Whole numbers in the ratio of the squares of those. */
  readonly weights: readonly bigint[];
  readonly hasWholeNorm: boolean;
  private readonly normWeights: readonly number[];
  private readonly form: ModeForm;

  constructor(formed: Formed & { readonly box?: Box }) {
    this.form = formOf(formed);
    this.weights = wholeWeightsOf(weightTextsOf(formed));
    this.hasWholeNorm = formed.longWeights === undefined;
    const ratios = this.weights.map((weight) => toNumber({ numerator: weight, denominator: this.weights[0] }));
    this.steps = ratios.map((ratio) => (formed.box?.step ?? 1) * Math.sqrt(ratio));
    this.normWeights = this.hasWholeNorm ? this.form.weights : ratios;
  }

  /** kx, ky or kz of a mode. */
  along(axis: number, m: number, n: number): number {
    return this.steps[axis] * this.form.index(axis, m, n);
  }

  /** The whole norm of a mode, or without one the real number (|k|/step)². */
  normOf(m: number, n: number): number {
    const { form, normWeights } = this;
    if (this.hasWholeNorm) return form.normOf(m, n);
    let norm = 0;
    for (let axis = 0; axis < normWeights.length; axis++) norm += normWeights[axis] * form.index(axis, m, n) ** 2;
    return norm;
  }

  /** |k| for such a norm. */
  lengthAt(norm: number): number {
    return this.steps[0] * Math.sqrt(norm / this.normWeights[0]);
  }

  /** The most whole steps that are shorter than |k|, or 0. */
  stepsBelow(m: number, n: number): number {
    const norm = this.normOf(m, n);
    if (this.hasWholeNorm) return this.stepsBelowNorm(norm);
    const steps = Math.sqrt(norm);
    if (norm === 0 || Math.abs(steps - Math.round(steps)) > CLEAR_SHARE * steps) return Math.floor(steps);
    return Number(floorRoot((this.exactNormOf(m, n) - 1n) / this.weights[0], 2));
  }

  /** The same from a whole norm. */
  stepsBelowNorm(norm: number): number {
    return isqrt(Math.max(0, norm - 1) / this.normWeights[0]);
  }

  /** Puts packed modes in order of |k|, and then of their columns. */
  sort(modes: Float64Array): void {
    const byNorm = new PairList(modes.length);
    for (const mode of modes) byNorm.push(this.normOf(mOf(mode), nOf(mode)), mode);
    byNorm.sort();
    const normAt = (place: number) => byNorm.pairs[PAIR * place];
    for (let place = 0; place < modes.length; place++) modes[place] = byNorm.pairs[PAIR * place + 1];
    // Only in the plane do packed modes go by their columns, and only whole norms are exact.
    if (this.hasWholeNorm && this.form.isPlanar) return;
    const exactlyAt = (mode: number) => this.exactNormOf(mOf(mode), nOf(mode));
    const order = (one: number, other: number) =>
      (this.hasWholeNorm ? 0 : Number(exactlyAt(one) - exactlyAt(other))) || this.form.compare(one, other);
    const doubt = this.hasWholeNorm ? 0 : CLEAR_SHARE;
    for (let from = 0, to = 1; from < modes.length; from = to++) {
      while (to < modes.length && normAt(to) - normAt(to - 1) <= doubt * normAt(to)) to++;
      modes.subarray(from, to).sort(order);
    }
  }

  private exactNormOf(m: number, n: number): bigint {
    return this.weights.reduce((sum, weight, axis) => sum + weight * BigInt(this.form.index(axis, m, n)) ** 2n, 0n);
  }
}

export const waveNumbersOf = oncePer((formed: Formed & { readonly box?: Box }) => new WaveNumbers(formed));
