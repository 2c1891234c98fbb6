// Chooses how to find the pairs of a domain.

import { KEPT_BYTES, MOST_KEPT } from '../../frequency/fixed-sum.js';
import { formOf, isPlanar } from '../../math/mode-form.js';
import { domainOf } from '../../problem/domain/domains.js';
import { isIsotropic } from '../../problem/laws/dispersion.js';
import { boxSizeOf, type Problem } from '../../problem/problem.js';
import { knownReflectionsOf, latticeFoldOf } from '../../problem/symmetry.js';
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
export function foldedPairsOf(problem: Problem, reflections: readonly number[] = knownReflectionsOf(problem)): number {
  return mostModesOf(problem) ** 2 / 2 / reflections.length;
}

export function planPairs(problem: Problem): PairPlan {
  const modes = mostModesOf(problem);
  const plan =
    modes >= LEAST_DENSITY * boxSizeOf(problem) ? gridPairs(problem, foldedPairsOf(problem)) : hashedPairs(modes);
  return { ...plan, bytes: plan.bytes + keptBytesOf(problem) };
}

/** For the frequencies that a thread may come to keep in fixed point. */
export function keptBytesOf(problem: Problem): number {
  const box = boxSizeOf(problem) * formOf(problem).branches.length;
  const alike = isIsotropic(problem) && isPlanar(problem) ? latticeFoldOf(problem) : knownReflectionsOf(problem).length;
  return KEPT_BYTES * Math.min(MOST_KEPT, mostModesOf(problem), box / alike);
}
