// Beside the pipeline: near quartets, and the exact ones of a formula. For each sum k1 + k2, the pairs are put in order
// of ω1 + ω2, and a window slides over them. The cost is the pairs, and for rows the output too.

import { KIB } from '../src/config.js';
import { Detuner } from '../src/detuning/detuner.js';
import { Keys, MOST_GAP } from '../src/detuning/keys.js';
import { limitsOf, tallyOf } from '../src/detuning/limits.js';
import type { PairPlan } from '../src/detuning/pair-source.js';
import { foldedPairsOf, mostModesOf, planPairs } from '../src/detuning/pairs.js';
import { reflectionsOf, Symmetry } from '../src/detuning/reflections.js';
import { RELATIVE_ROOM, relativeCounter } from '../src/detuning/relative-count.js';
import { sortedPairs, sortingRoom } from '../src/detuning/sorted-pairs.js';
import { windowCounter } from '../src/detuning/window-count.js';
import { RowBatcher } from '../src/flow/row-batcher.js';
import type { RowBatch, Search, Searcher, Workspace } from '../src/flow/search.js';
import { EXACT, NEAR } from '../src/math/labels.js';
import { PAIR } from '../src/math/pairs.js';
import type { Problem } from '../src/problem/problem.js';

/** The ties of a formula are settled with many digits, which can make one unit take many seconds. */
const PAIRS_BETWEEN_YIELDS = 20_000;
const TRIAL_SECONDS = 0.7;

function openNear(problem: Problem, plan: PairPlan, mostPairs: number, workspace: Workspace): Searcher {
  const [keys, detuner, symmetry] = [new Keys(problem), new Detuner(problem), new Symmetry(reflectionsOf(problem))];
  const source = plan.open(keys);
  const memory = workspace.arena.part(Int32Array);
  const sorted = sortedPairs(source, keys, detuner, memory, mostPairs);
  const countWithin = problem.detuning?.relative
    ? relativeCounter(sorted, keys, source, memory.subarray(sortingRoom(mostPairs)), mostPairs)
    : windowCounter(sorted, keys);
  const limits = limitsOf(problem).map((detuning) => detuner.limitOf(detuning));
  const wantsExact = problem.kinds.includes('exact');
  const out = new RowBatcher();

  function* count(unit: number): Generator<number[]> {
    const counts = Array<number>(1 + Math.max(1, limits.length)).fill(0);
    let pairs = 0;
    for (const _ of source.sums(unit, symmetry.leads, 2)) {
      const end = sorted.load();
      const images = symmetry.imagesOf(source.sum).length;
      if (wantsExact) counts[0] += images * sorted.ties.count;
      // The limits fall, so once one holds no near quartet, none of the later ones does.
      for (let i = 0, near = 1; i < limits.length && near > 0; i++) {
        near = countWithin(end, limits[i], i > 0) - sorted.ties.count;
        counts[1 + i] += images * near;
      }
      pairs += end / PAIR;
      if (problem.formula === undefined || pairs < PAIRS_BETWEEN_YIELDS) continue;
      yield [...counts];
      counts.fill(0);
      pairs = 0;
    }
    yield counts;
  }

  function* rowsOfSum(end: number, images: readonly number[]): Generator<RowBatch> {
    const { pairs, tied } = sorted;
    const [limit] = limits;
    const own = limit ? keys.reachOf(limit.relative ? limit.value * keys.largest : limit.value) : keys.reachOf(0);
    let [ceiling, gap] = [workspace.ceiling, 0];
    const lower = () => {
      ceiling = workspace.ceiling;
      gap = Math.min(own.possible, ceiling ? keys.reachOf(ceiling.value).possible : MOST_GAP);
    };
    lower();
    for (
      let at = sorted.nextCrowded(0, end, gap), unequal = 0;
      at < end;
      at = sorted.nextCrowded(at + PAIR, end, gap)
    ) {
      for (unequal = Math.max(unequal, at + PAIR); tied[unequal >> 1] === 1; ) unequal += PAIR;
      for (
        let other = wantsExact ? at + PAIR : unequal;
        other < unequal || (limit && pairs[other] - pairs[at] <= gap);
        other += PAIR
      ) {
        const row = sorted.rowOf(at, other);
        if (other >= unequal) {
          if (ceiling && !ceiling.admits(row)) break;
          const isIn = (!limit.relative && pairs[other] - pairs[at] <= own.sure) || limit.admits(row);
          if (!isIn && !limit.relative) break;
          if (!isIn) continue;
        }
        out.add(row, other < unequal ? EXACT : NEAR, images);
        if (!out.isFull) continue;
        yield out.take();
        lower();
      }
    }
  }

  function* rows(unit: number): Generator<RowBatch> {
    for (const _ of source.sums(unit, symmetry.leads, 2))
      yield* rowsOfSum(sorted.load(), symmetry.imagesOf(source.sum));
    yield out.take();
  }

  /** The first try also fills the caches of frequencies. */
  function paceIfSlow(unit: number): number | undefined {
    const pace = () => {
      const start = performance.now();
      let pairs = 0;
      for (const _ of source.sums(unit, symmetry.leads, 2)) {
        pairs += sorted.load() / PAIR;
        const seconds = (performance.now() - start) / 1000;
        if (seconds > TRIAL_SECONDS) return (seconds * foldedPairsOf(problem, symmetry.reflections)) / pairs;
      }
      return undefined;
    };
    return pace() && pace();
  }

  return { rows, count, paceIfSlow };
}

export function nearSearch(problem: Problem): Search {
  const plan = planPairs(problem);
  const mostPairs = Math.ceil(mostModesOf(problem) / 2) + 1;
  const integers = sortingRoom(mostPairs) + (problem.detuning?.relative ? RELATIVE_ROOM * (mostPairs + 2) : 0);
  return {
    name: 'near',
    tally: tallyOf(
      'near',
      problem,
      problem.kinds.filter((kind) => kind === 'exact' || kind === 'near'),
    ),
    kinds: ['exact', 'near'],
    units: plan.units,
    arenaBytes: Int32Array.BYTES_PER_ELEMENT * integers + KIB,
    threadBytes: plan.bytes,
    seconds: 1e-9 * plan.nanosecondsPerPair * foldedPairsOf(problem),
    open: (workspace) => openNear(problem, plan, mostPairs, workspace),
  };
}
