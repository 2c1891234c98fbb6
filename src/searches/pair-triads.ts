// The triads k1 + k2 = k3 of any dispersion. For each k3, the pairs with that sum are searched for its frequency.

import { type Search, type Searcher, tallyOf, type Workspace } from '../flow/search.js';
import { MODULE_BYTES } from '../flow/webassembly.js';
import { frequenciesOf } from '../frequency/laws.js';
import { type Kind, SIDE } from '../math/row.js';
import { hasMode, symmetryOf } from '../problem/domain/domains.js';
import { Hull } from '../problem/domain/hull.js';
import { isProperTriad } from '../problem/laws/selection.js';
import { limitsOf, type Problem } from '../problem/problem.js';
import { lowerLimitsOf, type Question } from '../problem/question.js';
import { fitsKernel, kernelBytes, MOST_COARSE_WIDTH } from './lines/kernel.js';
import { additionFor, lineSearcher, PAIR_SECONDS, triadCandidates } from './lines/line-search.js';
import { foldedPairsOf, planPairs } from './pairs/choose-source.js';
import { ticksOf } from './pairs/ticks.js';
import { sieveSearcher } from './sieve.js';

/** Of the cost of all pairs: a quarter or so have a sum in the domain, and a grid reads few cells of each line. */
const INSIDE_SHARE = 0.3;
const CELLS_READ = 25;

export function pairTriads(problem: Problem, kinds: readonly Kind[], question: Question): Search {
  const [plan, hull] = [planPairs(problem), new Hull(problem)];
  const share = Math.min(INSIDE_SHARE, plan.skips ? CELLS_READ / (problem.maxM + problem.maxN) : 1);
  const hasKernel = plan.skips && fitsKernel(hull);
  const detunings = kinds.includes('near') ? limitsOf(problem, lowerLimitsOf(question)) : [];

  function* open(workspace: Workspace): Generator<number, Searcher> {
    const ticks = yield* ticksOf(problem);
    const source = yield* plan.open(ticks);
    const [symmetry, frequencies] = [symmetryOf(problem), frequenciesOf(problem)];

    function* sumsOf(unit: number): Generator<Int32Array> {
      for (const _ of source.sums(unit, (x, y) => symmetry.leads(x, y) && hasMode(problem, x, y), 1)) yield source.sum;
    }

    function* skim(row: Int32Array, bound: number): Generator<boolean> {
      // The tick of a pair has the least frequency taken off twice. Unlike the ticks, the target is not rounded.
      const target = (frequencies.value(row[SIDE], row[SIDE + 1]) - 2 * ticks.least) * ticks.scale;
      for (const pair of source.find(target, ticks.gapOf(bound) + 0.1 + 1e-15 * Math.abs(target))) {
        source.write(pair, row, 0);
        yield isProperTriad(problem, row);
      }
    }

    // With coarse cells, the kernel reads every cell sooner than a grid skips most.
    const walk = { hull, symmetry, sumsOf, skim: hull.width <= MOST_COARSE_WIDTH ? undefined : skim };
    if (hasKernel && workspace.hasExtras) return yield* lineSearcher(problem, kinds, question, workspace, walk);
    return yield* sieveSearcher(problem, kinds, detunings, workspace, (trial) =>
      triadCandidates(problem, walk, trial, (row, bound) => skim(row, bound())),
    );
  }

  return {
    name: 'triads',
    tally: tallyOf('triads', kinds, detunings),
    kinds,
    units: plan.units,
    seconds: foldedPairsOf(problem) * Math.min(1e-9 * plan.nanosecondsPerPair * share, hasKernel ? PAIR_SECONDS : 1),
    threadBytes: plan.bytes,
    extraBytes: hasKernel ? MODULE_BYTES + kernelBytes(hull, additionFor(question)) : 0,
    offers: (hasExtras) => (hasKernel && hasExtras && question.type === 'links' ? 'links' : undefined),
    open,
  };
}
