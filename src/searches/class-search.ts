// A search by classes. Each unit takes some classes through the first two stages and into a third.

import type { Duplex } from 'node:stream';
import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { countScale, type ScaleOptions, scale } from '../../stages/scale.js';
import { chain } from '../flow/chain.js';
import type { Search, Workspace } from '../flow/search.js';
import { iroot } from '../math/integers.js';
import { leastWeightsOf, type ScaleUnit, scaleUnits } from '../pipeline/scale-units.js';
import { domainOf } from '../problem/domain/domains.js';
import { powerOf } from '../problem/laws/dispersion.js';
import type { Problem } from '../problem/problem.js';
import { foldOf } from '../problem/symmetry.js';

/** With a root of 1 the scale search holds the whole domain as one class, and the sides of one frequency sum. */
const ONE_CLASS_MODE_BYTES = 48;
/** What the scale search keeps outside the arena for each weight of a class. */
const WEIGHT_BYTES = 128;

/** Classes whose weights stay below this fit the smallest arena. */
const MOST_LIGHT_WEIGHT = 40;

type StageOf = (options: ScaleOptions) => Duplex;

/** Listing forgoes the symmetry that counting uses. */
const LISTING_COST = 3;
/** With a root of 2, the first classes have most of the rows. */
const HEAVY_UNITS = [0, 1, 2, 3];
/** About one norm in so many is the lowest of a class. */
const CLASS_SPACING = 3;

/** No class has more weights than class 1 could, nor more than the domain has folded modes. */
function mostWeights(problem: Problem): number {
  const { minNorm, maxNorm } = problem;
  const { root } = powerOf(problem);
  return Math.min(domainOf(problem).foldedCount, iroot(maxNorm, root) - iroot(minNorm, root) + 1);
}

function searchUnit<Out>(
  problem: Problem,
  { arena, gauge }: Workspace,
  { norms, slice }: ScaleUnit,
  stageOf: StageOf,
): AsyncGenerator<Out> {
  let firstNorm: number | undefined;
  function onShare(norm: number, share: number): void {
    firstNorm ??= norm;
    const [before, own] = [norm - firstNorm, Math.min(CLASS_SPACING, norms.to - norm)];
    gauge.share = powerOf(problem).root === 1 ? share : (before + share * own) / (norms.to - firstNorm);
  }
  const stage = stageOf({ problem, fold: foldOf(problem), arena, slice, start: gauge.start, onShare });
  return chain(classes(problem, [norms], leastWeightsOf(problem)), decompose(problem), stage);
}

function guessSeconds(problem: Problem): number {
  const { foldedCount, fold } = domainOf(problem);
  const { root } = powerOf(problem);
  const sums = 5e-8 * mostWeights(problem) ** 2;
  if (root === 1) return sums + 2e-9 * fold * foldedCount ** 2;
  return sums + foldedCount * (root === 2 ? 3e-7 * Math.log(foldedCount + 1) : 6e-8);
}

/** What every search by classes shares, given its stages for rows and for partial counts. */
export function classSearch(problem: Problem, list: StageOf, count: StageOf): Omit<Search, 'name' | 'tally' | 'kinds'> {
  const units = scaleUnits(problem);
  const { foldedCount, fold } = domainOf(problem);
  const { root } = powerOf(problem);
  return {
    units: units.length,
    arenaBytes: root === 1 ? ONE_CLASS_MODE_BYTES * foldedCount * fold : 0,
    fillsArena: 'twice',
    threadBytes: WEIGHT_BYTES * mostWeights(problem),
    seconds: guessSeconds(problem),
    // With a root over 2 the many light classes take most of the time, and otherwise each unit about as much.
    shareBefore: (unit) =>
      root > 2 && unit < units.length
        ? (units[unit].norms.from - problem.minNorm) / (units[units.length - 1].norms.to - problem.minNorm)
        : unit / (units.length || 1),
    loneUnits: root === 2 ? HEAVY_UNITS : undefined,
    listingCost: fold > 1 ? LISTING_COST : 1,
    open: (workspace) => ({
      rows: (unit) => searchUnit(problem, workspace, units[unit], list),
      async *count(unit) {
        for await (const found of searchUnit<number>(problem, workspace, units[unit], count)) yield [found];
      },
    }),
  };
}

export function scaleSearch(problem: Problem): Search {
  return {
    name: 'scale',
    tally: `scale ${problem.shapes}`,
    kinds: ['scale'],
    ...classSearch(problem, scale, countScale),
    fillsArena: iroot(problem.maxNorm, powerOf(problem).root) > MOST_LIGHT_WEIGHT ? 'all' : 'twice',
  };
}
