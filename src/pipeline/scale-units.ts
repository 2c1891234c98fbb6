// The scale search, cut into units. Stores and shards name units by number, so this rule is part of their formats.

import { bitLength, clamp, iroot, power } from '../math/integers.js';
import type { Range } from '../problem/domain/domain.js';
import { domainOf } from '../problem/domain/domains.js';
import { powerOf } from '../problem/laws/dispersion.js';
import type { Problem } from '../problem/problem.js';
import { isTriads } from '../problem/process.js';
import { isStretchable } from './shells.js';
import { WHOLE } from './weight-sums.js';

/** A scale quartet has at least three different weights. */
const LEAST_SCALE_WEIGHTS = 3;

/** The weights that a class needs to have a row. The zero mode may be one of a quartet's, and a triad needs two. */
export function leastWeightsOf(problem: Problem): number {
  return LEAST_SCALE_WEIGHTS - (problem.zeroMode || isTriads(problem) ? 1 : 0);
}

/** The classes whose lowest norm is in `norms`, and a slice of the frequency sums of each. */
export interface ScaleUnit {
  readonly norms: Range;
  readonly slice: Range;
}

/** No class whose lowest norm is above this has enough weights for a scale quartet. */
function highestLead(problem: Problem): number {
  const { maxNorm, maxM, maxN } = problem;
  const { root } = powerOf(problem);
  const heaviest = iroot(maxNorm, root);
  const least = leastWeightsOf(problem);
  if (heaviest < least) return 0;
  // Where all small norms have their modes in the domain, such a class starts at weight 1.
  const highestClass = Math.floor(maxNorm / power(least, root));
  const isSolid = isStretchable(problem);
  if (isSolid && highestClass <= Math.min(maxM, maxN) * Math.min(maxM, maxN)) return highestClass;
  return Math.min(maxNorm, Math.floor(maxNorm * power((heaviest - least + 1) / heaviest, root)) + 2);
}

export function scaleUnits(problem: Problem): ScaleUnit[] {
  const [from, to] = [problem.minNorm, highestLead(problem) + 1];
  if (from >= to) return [];
  const halvings = clamp(bitLength(domainOf(problem).foldedCount) - (powerOf(problem).root === 1 ? 6 : 10), 1, 8);
  if (powerOf(problem).root === 1) {
    const [norms, count] = [{ from, to: problem.maxNorm + 1 }, 1 << halvings];
    return Array.from({ length: count }, (_, i) => ({ norms, slice: { from: i / count, to: (i + 1) / count } }));
  }
  // Low classes have the most weights, so the ranges grow geometrically.
  let edges = [from, to];
  for (let round = 0; round < halvings; round++) {
    const middles = edges.slice(1).map((edge, i) => Math.round(Math.sqrt(edges[i] * edge)));
    edges = [...new Set([...edges, ...middles])].sort((a, b) => a - b);
  }
  return edges.slice(1).map((edge, i) => ({ norms: { from: edges[i], to: edge }, slice: WHOLE }));
}
