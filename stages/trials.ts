// Two searches that start from a few modes, and so try far fewer rows than the domain has.

import { LISTED_MODE_BYTES } from '../src/config.js';
import { Detuner } from '../src/detuning/detuner.js';
import { frequenciesOf } from '../src/detuning/frequencies.js';
import { Keys } from '../src/detuning/keys.js';
import { limitsOf } from '../src/detuning/limits.js';
import { mostModesOf, planPairs, reflectionsOf, Symmetry } from '../src/detuning/pairs.js';
import { labellerOf, listingSearcher, RowBatcher, UNWANTED } from '../src/detuning/row-sieve.js';
import { sortedPairs, sortingRoom } from '../src/detuning/sorted-pairs.js';
import type { RowBatch, Search, Searcher, Workspace } from '../src/flow/search.js';
import { firstIndex } from '../src/math/integers.js';
import { PAIR } from '../src/math/pairs.js';
import { QUARTET, SIDE } from '../src/math/quartet.js';
import type { Mode } from '../src/math/symmetry.js';
import { hasMode } from '../src/problem/domains.js';
import type { Problem } from '../src/problem/problem.js';

/** The quartets with one mode as k1. For each k2, the pairs of the same sum are searched for one frequency. */
export function trialPartners(problem: Problem, [m, n]: Mode): Search {
  const plan = planPairs(problem);

  function open(): Searcher {
    const keys = new Keys(problem);
    const [source, labelOf, out] = [plan.open(keys), labellerOf(problem), new RowBatcher()];
    const [detuning] = limitsOf(problem);
    const gap = detuning ? keys.widestGap(new Detuner(problem).limitOf(detuning), m, n) : keys.tolerance;
    const row = Int32Array.of(m, n, 0, 0, 0, 0, 0, 0);
    return listingSearcher(problem, problem.kinds, function* (unit) {
      for (const _ of source.sums(unit, (x, y) => hasMode(problem, x - m, y - n), 2)) {
        const found: number[] = [];
        [row[2], row[3]] = [source.sum[0] - m, source.sum[1] - n];
        source.find(keys.of(m, n) + keys.of(row[2], row[3]), gap, found);
        for (const pair of found) {
          source.write(pair, row, SIDE);
          const isTrivial = (row[4] === m && row[5] === n) || (row[6] === m && row[7] === n);
          const label = isTrivial ? UNWANTED : labelOf(row);
          if (label !== UNWANTED) out.add(row, label);
          if (out.isFull) yield out.take();
        }
      }
      yield out.take();
    });
  }

  const seconds = 1e-10 * plan.nanosecondsPerPair * mostModesOf(problem) ** 2;
  return {
    name: 'partners',
    tally: 'partners',
    kinds: problem.kinds,
    units: plan.units,
    arenaBytes: 0,
    threadBytes: plan.bytes,
    seconds,
    open,
  };
}

/** For each mode of a starting set, its m, n, frequency and error, and its share of the pairs of one sum. */
const START_MODE_BYTES = 64;

/**
 * The quartets with three places in a starting set and one outside it. For each sum of two starting modes, each other
 * way to make that sum from one starting mode is looked up among those pairs, in order of frequency.
 */
export function escapeSearch(problem: Problem, start: Problem): Search {
  const plan = planPairs(start);

  function open(workspace: Workspace): Searcher {
    const [keys, detuner, labelOf, out] = [new Keys(start), new Detuner(start), labellerOf(problem), new RowBatcher()];
    const [source, frequencies, outer] = [plan.open(keys), frequenciesOf(start), reflectionsOf(problem)];
    const symmetry = new Symmetry(reflectionsOf(start).filter((reflection) => outer.includes(reflection)));
    const mostPairs = mostModesOf(start);
    const sorted = sortedPairs(source, keys, detuner, new Int32Array(sortingRoom(mostPairs)), mostPairs);
    const modes: number[] = [];
    keys.each((m, n, key) => modes.push(m, n, key));
    const { pairs } = sorted;
    const row = new Int32Array(QUARTET);

    function* rowsOfSum(end: number): Generator<RowBatch> {
      for (let at = 0; at < modes.length; at += 3) {
        const m = source.sum[0] - modes[at];
        const n = source.sum[1] - modes[at + 1];
        if (!hasMode(problem, m, n) || hasMode(start, m, n)) continue;
        const target = modes[at + 2] + keys.of(m, n);
        // Far outside the range of the keys, their tolerance no longer covers a mode's own error.
        const slack = 2 * keys.tolerance + 2 * frequencies.error * keys.scale + 1e-14 * Math.abs(target) + 1;
        const gap = () => (workspace.ceiling?.value ?? Number.POSITIVE_INFINITY) * keys.scale * (1 + 1e-14) + slack;
        const lowest = target - gap();
        for (
          let pair = PAIR * firstIndex(0, end / PAIR, (i) => pairs[PAIR * i] >= lowest);
          pair < end && pairs[pair] <= target + gap();
          pair += PAIR
        ) {
          source.write(pairs[pair + 1], row, 0);
          row.set([modes[at], modes[at + 1], m, n], SIDE);
          const label = workspace.ceiling?.admits(row) === false ? UNWANTED : labelOf(row);
          if (label === UNWANTED) continue;
          out.add(
            detuner.signOf(row) < 0 ? Int32Array.of(...row.subarray(SIDE), ...row.subarray(0, SIDE)) : row,
            label,
          );
          yield out.take();
        }
      }
    }

    return listingSearcher(problem, problem.kinds, function* (unit) {
      for (const _ of workspace.ceiling?.value === 0 ? [] : source.sums(unit, symmetry.leads, 1))
        yield* rowsOfSum(sorted.load());
      yield out.take();
    });
  }

  const modes = mostModesOf(start);
  return {
    name: 'escape',
    tally: 'escape',
    kinds: problem.kinds,
    units: plan.units,
    arenaBytes: 0,
    threadBytes: plan.bytes + (START_MODE_BYTES + LISTED_MODE_BYTES) * modes,
    seconds: 2e-8 * modes * Math.min(modes ** 2 / 2, (4 * start.maxM + 1) * (4 * start.maxN + 1)),
    open,
  };
}
