// A search by classes. Each unit takes some classes through the first two stages and into a third.

import type { Duplex } from 'node:stream';
import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import type { ScaleOptions } from '../../stages/scale.js';
import { chain } from '../flow/chain.js';
import type { Arena } from '../flow/memory.js';
import type { Search } from '../flow/search.js';
import { iroot } from '../math/integers.js';
import { leastWeightsOf, type ScaleUnit, scaleUnits } from '../pipeline/scale-units.js';
import { powerOf } from '../problem/dispersion.js';
import { domainOf } from '../problem/domains.js';
import type { Problem } from '../problem/problem.js';
import { foldOf } from '../problem/symmetry.js';

/** With a root of 1 the scale search holds the whole domain as one class, and the sides of one frequency sum. */
const ONE_CLASS_MODE_BYTES = 48;
/** What the scale search keeps outside the arena for each weight of a class. */
const WEIGHT_BYTES = 128;

type StageOf = (options: ScaleOptions) => Duplex;

/** Listing forgoes the symmetry that counting uses. */
const LISTING_COST = 3;
const SAMPLED_UNITS = 32;
const LEAST_SAMPLED_NORMS = 8;

/** No class has more weights than class 1 could, nor more than the domain has folded modes. */
function mostWeights(problem: Problem): number {
  const { minNorm, maxNorm } = problem;
  const { root } = powerOf(problem);
  return Math.min(domainOf(problem).foldedCount, iroot(maxNorm, root) - iroot(minNorm, root) + 1);
}

export function searchUnit<Out>(
  problem: Problem,
  arena: Arena,
  { norms, slice }: ScaleUnit,
  stageOf: StageOf,
): AsyncGenerator<Out> {
  const stage = stageOf({ problem, fold: foldOf(problem), arena, slice });
  return chain(classes(problem, [norms], leastWeightsOf(problem)), decompose(problem), stage);
}

function guessSeconds(problem: Problem): number {
  const { foldedCount, fold } = domainOf(problem);
  const { root } = powerOf(problem);
  const sums = 5e-8 * mostWeights(problem) ** 2;
  if (root === 1) return sums + 2e-9 * fold * foldedCount ** 2;
  return sums + foldedCount * (root === 2 ? 3e-7 * Math.log(foldedCount + 1) : 6e-8);
}

/** About a share of a unit: the classes from the middle of its norms or, where those are few, a slice of their sums. */
function partOf({ norms, slice }: ScaleUnit, share: number, root: number): ScaleUnit {
  const width = norms.to - norms.from;
  const kept = root === 1 ? width : Math.min(width, Math.max(LEAST_SAMPLED_NORMS, Math.round(share * width)));
  const from = norms.from + Math.floor((width - kept) / 2);
  const sliced = Math.min(1, (share * width) / kept) * (slice.to - slice.from);
  const start = slice.from + (slice.to - slice.from - sliced) / 2;
  return { norms: { from, to: from + kept }, slice: sliced > 0.9 ? slice : { from: start, to: start + sliced } };
}

/** What every search by classes shares, given its stages for rows and for partial counts. */
export function classSearch(problem: Problem, list: StageOf, count: StageOf): Omit<Search, 'name' | 'tally' | 'kinds'> {
  const units = scaleUnits(problem);
  const { foldedCount, fold } = domainOf(problem);
  const { root } = powerOf(problem);
  return {
    units: units.length,
    arenaBytes: root === 1 ? ONE_CLASS_MODE_BYTES * foldedCount * fold : 0,
    threadBytes: WEIGHT_BYTES * mostWeights(problem),
    seconds: guessSeconds(problem),
    // With a root over 2 the many light classes take most of the time, and otherwise each unit about as much.
    shareBefore: (unit) =>
      root > 2 && unit < units.length
        ? (units[unit].norms.from - problem.minNorm) / (units[units.length - 1].norms.to - problem.minNorm)
        : unit / (units.length || 1),
    // With a root of 1 the units are alike, and with a root of 2 a few heavy classes must not be missed.
    sampledUnits: root === 1 ? 1 : root === 2 ? units.length : SAMPLED_UNITS,
    listingCost: fold > 1 ? LISTING_COST : 1,
    open: ({ arena }) => ({
      rows: (unit) => searchUnit(problem, arena, units[unit], list),
      async *count(unit, part) {
        const own = part ? partOf(units[unit], part, root) : units[unit];
        for await (const found of searchUnit<number>(problem, arena, own, count)) yield [found];
      },
    }),
  };
}
