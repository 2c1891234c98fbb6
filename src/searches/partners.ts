// The rows of any dispersion and detuning that contain one mode.

import type { Search } from '../flow/search.js';
import { frequenciesOf } from '../frequency/laws.js';
import { formOf } from '../math/mode-form.js';
import { type Mode, packMode } from '../math/modes.js';
import { type Kind, SIDE } from '../math/row.js';
import { countRanks, hasMode } from '../problem/domain/domains.js';
import { ModeIndex } from '../problem/domain/mode-index.js';
import { hasDegrees } from '../problem/laws/dispersion.js';
import { completions } from '../problem/laws/selection.js';
import type { Problem } from '../problem/problem.js';
import { partnerFilterOf } from './lines/companions.js';
import { mostModesOf, planPairs } from './pairs/choose-source.js';
import { ticksOf } from './pairs/ticks.js';
import { sieveSearch } from './sieve.js';

/** The folded modes that one unit tries as partners in a triad. */
const RANKS_PER_UNIT = 1024;

/** The quartets with one mode as k1. For each k2, the pairs of the same sum are searched for one frequency. */
export function quartetPartners(problem: Problem, kinds: readonly Kind[], [m, n]: Mode): Search {
  const plan = planPairs(problem);
  const seconds = 1e-11 * plan.nanosecondsPerPair * mostModesOf(problem) ** 2;
  const size = { units: plan.units, threadBytes: plan.bytes, seconds };
  return sieveSearch('partners', problem, kinds, size, function* ({ row, bound }) {
    const ticks = yield* ticksOf(problem);
    const source = yield* plan.open(ticks);
    const gap = ticks.gapOf(bound(frequenciesOf(problem).value(m, n)));
    return function* (unit: number) {
      for (const _ of source.sums(unit, (x, y) => hasMode(problem, x - m, y - n), 2)) {
        row.set([m, n, source.sum[0] - m, source.sum[1] - n]);
        for (const pair of source.find(ticks.of(m, n) + ticks.of(row[2], row[3]), gap)) {
          source.write(pair, row, SIDE);
          yield !((row[4] === m && row[5] === n) || (row[6] === m && row[7] === n));
        }
      }
    };
  });
}

/** The triads with one mode as k1 or as k3. */
export function triadPartners(problem: Problem, [m, n]: Mode): Search {
  const [ranks, filterPlan] = [countRanks(problem), partnerFilterOf(problem, [m, n])];
  const seconds =
    2e-7 * mostModesOf(problem) * (hasDegrees(problem) ? problem.maxN / 4 : formOf(problem).branches.length);
  const size = {
    units: Math.ceil(ranks / RANKS_PER_UNIT),
    seconds: filterPlan ? 0 : seconds,
    extraBytes: filterPlan?.bytes,
  };
  return sieveSearch('partners', problem, problem.kinds, size, function* ({ row }, { hasExtras }) {
    const index = new ModeIndex(problem);
    const filter = filterPlan && hasExtras ? yield* filterPlan.open() : undefined;
    return function* (unit: number) {
      const from = unit * RANKS_PER_UNIT;
      for (const [x, y] of index.modes({ from, to: Math.min(ranks, from + RANKS_PER_UNIT) })) {
        if (filter?.(x, y) === false) continue;
        row.set([m, n, x, y]);
        yield* completions(problem, row, SIDE);
        row.set([x, y, 0, 0, m, n]);
        yield* completions(problem, row, 2, (m2, n2) => packMode(x, y) <= packMode(m2, n2));
      }
    };
  });
}
