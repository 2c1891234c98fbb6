// The triads k1 + k2 = k3 of any dispersion. For each k3, the pairs with that sum are searched for its frequency.

import type { Search } from '../flow/search.js';
import { frequenciesOf } from '../frequency/laws.js';
import { type Kind, SIDE } from '../math/row.js';
import { domainOf, hasMode } from '../problem/domains.js';
import type { Problem } from '../problem/problem.js';
import { isProperTriad } from '../problem/selection.js';
import { reflectionsOf, Symmetry } from '../problem/symmetry.js';
import { foldedPairsOf, planPairs } from './pairs/choose-source.js';
import { ticksOf } from './pairs/ticks.js';
import { type Candidates, sieveSearch, type Trial } from './sieve.js';

/** Of the cost of all pairs: a quarter or so have a sum in the domain, and a grid reads few cells of each line. */
const INSIDE_SHARE = 0.3;
const CELLS_READ = 25;

export function pairTriads(problem: Problem, kinds: readonly Kind[], lowerLimits?: readonly string[]): Search {
  const plan = planPairs(problem);
  const share = Math.min(INSIDE_SHARE, plan.skips ? CELLS_READ / (problem.maxM + problem.maxN) : 1);
  const seconds = 1e-9 * plan.nanosecondsPerPair * foldedPairsOf(problem) * share;
  const size = { units: plan.units, threadBytes: plan.bytes, seconds };

  function* candidates(trial: Trial): Generator<number, Candidates> {
    const ticks = yield* ticksOf(problem);
    const symmetry = new Symmetry(reflectionsOf(problem, domainOf(problem)));
    const frequencies = frequenciesOf(problem);
    const source = yield* plan.open(ticks);
    const { row } = trial;
    return function* (unit) {
      for (const _ of source.sums(unit, (x, y) => symmetry.leads(x, y) && hasMode(problem, x, y), 1)) {
        const frequency = frequencies.value(source.sum[0], source.sum[1]);
        // The tick of a pair has the least frequency taken off twice. Unlike the ticks, the target is not rounded.
        const target = (frequency - 2 * ticks.least) * ticks.scale;
        const gap = ticks.gapOf(trial.bound(frequency)) + 0.1 + 1e-15 * Math.abs(target);
        row.set(source.sum, SIDE);
        trial.reflections = symmetry.imagesOf(source.sum);
        for (const pair of source.find(target, gap)) {
          source.write(pair, row, 0);
          yield isProperTriad(problem, row);
        }
        yield false;
      }
    };
  }

  return sieveSearch('triads', problem, kinds, size, candidates, lowerLimits);
}
