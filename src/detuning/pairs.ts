// Chooses how to find the pairs of a domain, and which of their sums stand for the others.

import { mOf, NEGATES_N, nOf, packMode, REFLECTIONS, reflect } from '../math/symmetry.js';
import { isIsotropic, ROSSBY } from '../problem/dispersion.js';
import { domainOf, hasMode } from '../problem/domains.js';
import { ModeIndex } from '../problem/mode-index.js';
import type { Problem } from '../problem/problem.js';
import { MOST_PRECISE, PRECISE_BYTES } from './frequencies.js';
import { gridPairs } from './grid-pairs.js';
import { hashedPairs } from './hashed-pairs.js';
import type { PairPlan } from './pair-source.js';

/** Below this share of its bounding box, a domain has fewer pairs than the box has time for. */
const LEAST_DENSITY = 0.2;

/** At least the number of modes. */
export function mostModesOf(problem: Problem): number {
  const { foldedCount, fold } = domainOf(problem);
  return foldedCount * fold + 1;
}

/** The pairs that are looked at when only one of each set of reflected sums is. */
export function foldedPairsOf(problem: Problem): number {
  return mostModesOf(problem) ** 2 / 2 / domainOf(problem).fold;
}

/** Its bytes include the precise frequencies that a thread may come to keep. */
export function planPairs(problem: Problem): PairPlan {
  const modes = mostModesOf(problem);
  const isDense = modes >= LEAST_DENSITY * (2 * problem.maxM + 1) * (2 * problem.maxN + 1);
  const plan = isDense ? gridPairs(problem, foldedPairsOf(problem)) : hashedPairs(modes);
  const precise = Math.min(MOST_PRECISE, isIsotropic(problem) ? modes / 12 : modes);
  return { ...plan, bytes: plan.bytes + PRECISE_BYTES * precise };
}

/** The reflections that leave a domain and its frequencies as they are. */
export function reflectionsOf(problem: Problem): number[] {
  const { fold } = domainOf(problem);
  const free = REFLECTIONS.slice(0, problem.normM === problem.normN ? 8 : 4);
  const candidates = isIsotropic(problem) ? free : problem.formula === ROSSBY ? [0, NEGATES_N] : [0];
  if (fold > 1) return candidates.slice(0, fold);
  const image = new Int32Array(2);
  return candidates.filter((reflection) => {
    for (const mode of reflection === 0 ? [] : new ModeIndex(problem).folded()) {
      reflect(reflection, mOf(mode), nOf(mode), image, 0);
      if (!hasMode(problem, image[0], image[1])) return false;
    }
    return true;
  });
}

/** A group of reflections, acting on sums. */
export class Symmetry {
  private readonly image = new Int32Array(2);

  constructor(private readonly reflections: readonly number[]) {}

  /** Whether a sum is the last of its reflections, by x and then y, and so stands for them all. */
  readonly leads = (x: number, y: number): boolean => {
    const { image, reflections } = this;
    for (let i = 1; i < reflections.length; i++) {
      reflect(reflections[i], x, y, image, 0);
      if (image[0] > x || (image[0] === x && image[1] > y)) return false;
    }
    return true;
  };

  /** One reflection for each distinct image of a sum. */
  imagesOf([x, y]: Int32Array): readonly number[] {
    if (x !== 0 && y !== 0 && Math.abs(x) !== Math.abs(y)) return this.reflections;
    const seen = new Set<number>();
    return this.reflections.filter((reflection) => {
      reflect(reflection, x, y, this.image, 0);
      return seen.size < seen.add(packMode(this.image[0], this.image[1])).size;
    });
  }
}
