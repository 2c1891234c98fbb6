// Beside the pipeline: near quartets, and the exact ones of a formula. For each sum k1 + k2, the pairs are put in order
// of ω1 + ω2, and a window slides over them. The cost is the pairs, and for rows the output too.

import { KIB } from '../config.js';
import { isBreathDue } from '../flow/breath.js';
import { RowBatcher } from '../flow/row-batcher.js';
import { type RowBatch, type Search, type Searcher, tallyOf, type Workspace } from '../flow/search.js';
import { Detuner } from '../frequency/detuner.js';
import { EXACT, NEAR } from '../math/labels.js';
import { PAIR } from '../math/pairs.js';
import { once, yielding } from '../once.js';
import { symmetryOf } from '../problem/domain/domains.js';
import { type Detuning, limitsOf, type Problem } from '../problem/problem.js';
import { lowerLimitsOf, type Question, takesClasses } from '../problem/question.js';
import { foldedPairsOf, mostModesOf, planPairs } from './pairs/choose-source.js';
import { filteredPairs, type PairFiller, pairFilterBytes } from './pairs/filter.js';
import { FINE_BYTES } from './pairs/fine-pairs.js';
import type { PairPlan, PairSource } from './pairs/pair-source.js';
import { RELATIVE_ROOM, relativeReach } from './pairs/relative-reach.js';
import { sortedPairs, sortingRoom } from './pairs/sorted-pairs.js';
import { MOST_GAP, ticksOf } from './pairs/ticks.js';
import { windowCounter } from './pairs/window-count.js';
import { WINDOW_ROOM, type Windows, windowsOf } from './pairs/windows.js';

const PAIRS_BETWEEN_YIELDS = 20_000;
/** How many times as long a relative limit takes, between a narrow one and a wide one. */
const RELATIVE_COST = 3;

/** The sorted pairs of a search, lent to a study that needs no rows. */
export interface PairWalk {
  readonly source: PairSource;
  /** The numbers of the modes are below this, and the pairs of one sum are fewer than `mostPairs`. */
  readonly numbers: number;
  readonly mostPairs: number;
  readonly reflections: readonly number[];
  readonly pairs: Int32Array;
  readonly windows: Windows;
  /**
   * Sorts the pairs of the source's sum, finds their windows and returns their number. First `keep` may drop some of
   * `pairs` up to an end, and return the new end. It yields for a breath.
   */
  load(keep?: (end: number) => number): Generator<undefined, number>;
}

export interface NearSearcher extends Searcher {
  walk(): PairWalk;
}

/** What the studies keep for the number of each mode. */
const NUMBER_BYTES = 13;

const relativeRoomOf = ({ detuning }: Problem, mostPairs: number) =>
  detuning?.relative ? RELATIVE_ROOM * (mostPairs + 2) : 0;

function* openNear(
  problem: Problem,
  detunings: readonly Detuning[],
  { wantsExact, isWalked }: { wantsExact: boolean; isWalked: boolean },
  plan: PairPlan,
  mostPairs: number,
  workspace: Workspace,
): Generator<number, NearSearcher> {
  const ticks = yield* ticksOf(problem);
  const detuner = new Detuner(problem);
  const symmetry = symmetryOf(problem);
  const source = yield* plan.open(ticks);
  const memory = workspace.arena.part(Int32Array);
  const sorted = sortedPairs(source, ticks, detuner, memory, mostPairs, workspace.hasExtras ? plan.numbers : undefined);
  const rest = memory.subarray(sortingRoom(mostPairs));
  const relative = problem.detuning?.relative ? relativeReach(sorted, ticks, source, rest, mostPairs) : undefined;
  const countWithin = windowCounter(sorted, ticks);
  const fill: PairFiller = workspace.hasExtras ? filteredPairs(source, plan.numbers, 2 * ticks.most) : source.fill;
  const limits = detunings.map((detuning) => detuner.limitOf(detuning));
  const [limit] = limits;
  const reach = ticks.reachOfLimit(limit);
  const out = new RowBatcher();
  const unitPairs = foldedPairsOf(problem, symmetry.reflections) / plan.units;

  function* count(unit: number): Generator<number[]> {
    const counts = Array<number>(1 + Math.max(1, limits.length)).fill(0);
    let pairs = 0;
    for (const _ of source.sums(unit, symmetry.leads, 2)) {
      const end = sorted.load(fill(sorted.pairs, reach.possible));
      while (!sorted.settleSome()) yield [];
      const images = symmetry.imagesOf(source.sum).length;
      if (wantsExact) counts[0] += images * sorted.ties.count;
      // The limits fall, so once one holds no near quartet, none of the later ones does.
      for (let i = 0, near = 1; i < limits.length && near > 0; i++) {
        near = relative
          ? yield* yielding([], relative.countWithin(end, limits[i]))
          : countWithin(end, limits[i], i > 0);
        near -= sorted.ties.count;
        counts[1 + i] += images * near;
      }
      pairs += source.countPairs();
      if (pairs < PAIRS_BETWEEN_YIELDS) continue;
      yield [...counts];
      counts.fill(0);
      pairs = 0;
    }
    yield counts;
  }

  /** The widest gap between the ticks of a useful row. */
  function usefulGap(): number {
    return Math.min(reach.possible, workspace.ceiling ? ticks.reachOfLimit(workspace.ceiling).possible : MOST_GAP);
  }

  /** The same for the rows of one pair. Under a relative ceiling, its own least frequency bounds their |Δ|. */
  function relativeGapAt(at: number): number {
    if (!workspace.ceiling?.relative) return MOST_GAP;
    const row = sorted.rowOf(at, at);
    const { frequencies } = detuner;
    const least = Math.min(Math.abs(frequencies.value(row[0], row[1])), Math.abs(frequencies.value(row[2], row[3])));
    return ticks.reachOf(workspace.ceiling.value * least).possible;
  }

  /** The rows so far, when so many pairs of the unit are done. Within a wide limit, one unit may have billions. */
  function take(pairsDone: number): RowBatch {
    workspace.gauge.share = Math.min(1, pairsDone / unitPairs);
    return out.take();
  }

  /** Each pair goes with those after it: first its equals, and then the others in order of |Δ|. */
  function* rowsOfSum(end: number, images: readonly number[], pairsBefore: number): Generator<RowBatch> {
    while (!sorted.settleSome()) yield take(pairsBefore);
    const { pairs, tied, rowOf, nextCrowded } = sorted;
    let gap = usefulGap();
    let unequal = 0;
    for (let at = nextCrowded(0, end, gap); at < end; at = nextCrowded(at + PAIR, end, gap)) {
      unequal = Math.max(unequal, at + PAIR);
      while (tied[unequal >> 1] === 1) unequal += PAIR;
      for (let other = at + PAIR; wantsExact && other < unequal; other += PAIR) {
        out.add(rowOf(at, other), EXACT, images);
        if (out.isFull) yield take(pairsBefore + at / PAIR);
      }
      const ownGap = relativeGapAt(at);
      for (let other = unequal; limit && pairs[other] - pairs[at] <= Math.min(gap, ownGap); other += PAIR) {
        const row = rowOf(at, other);
        if (workspace.ceiling?.admits(row) === false) {
          if (workspace.ceiling.relative) continue;
          break;
        }
        if ((!limit.relative && pairs[other] - pairs[at] <= reach.sure) || limit.admits(row))
          out.add(row, NEAR, images);
        else if (!limit.relative) break;
        if (!out.isFull) continue;
        yield take(pairsBefore + at / PAIR);
        gap = usefulGap();
      }
      if (isBreathDue()) yield take(pairsBefore + at / PAIR);
    }
  }

  function* rows(unit: number): Generator<RowBatch> {
    let pairs = 0;
    for (const _ of source.sums(unit, symmetry.leads, 2)) {
      const end = sorted.load(fill(sorted.pairs, usefulGap()));
      yield* rowsOfSum(end, symmetry.imagesOf(source.sum), pairs);
      pairs += end / PAIR;
    }
    yield out.take();
  }

  function walk(): PairWalk {
    const room = isWalked ? rest.subarray(relativeRoomOf(problem, mostPairs)) : new Int32Array(WINDOW_ROOM * mostPairs);
    const windows = windowsOf(sorted, ticks, { limit, relative, wantsExact }, room, mostPairs);
    function* load(keep = (end: number) => end): Generator<undefined, number> {
      const count = sorted.load(keep(fill(sorted.pairs, reach.possible))) / PAIR;
      while (!sorted.settleSome()) yield;
      yield* windows.find(count);
      return count;
    }
    const { reflections } = symmetry;
    return { source, numbers: plan.numbers, mostPairs, reflections, pairs: sorted.pairs, windows, load };
  }

  // A study asks again for each of its sweeps, and V8 would compile a second walk into slower code.
  return { rows, count, walk: once(walk) };
}

export function nearSearch(problem: Problem, question: Question): Search {
  const detunings = limitsOf(problem, lowerLimitsOf(question));
  const isWalked = question.type === 'links';
  // Such a study can do with rows, so the memory of its walk is an extra.
  const mayBeWalked = question.type === 'rows' && question.takesPairs === true;
  const plan = planPairs(problem);
  const mostPairs = Math.ceil(mostModesOf(problem) / 2) + 1;
  const integers =
    sortingRoom(mostPairs) + relativeRoomOf(problem, mostPairs) + (isWalked ? WINDOW_ROOM * mostPairs : 0);
  const walkBytes = Int32Array.BYTES_PER_ELEMENT * WINDOW_ROOM * mostPairs + NUMBER_BYTES * plan.numbers;
  const wantsExact = problem.kinds.includes('exact') || !takesClasses(problem, question);
  const counted = problem.kinds.filter((kind) => kind === 'exact' || kind === 'near');
  return {
    name: 'near',
    tally: tallyOf('near', counted, detunings),
    // An odd law ties all pairs with the sum 0.
    loneUnits: [plan.zeroUnit],
    kinds: ['exact', 'near'],
    units: plan.units,
    arenaBytes: Int32Array.BYTES_PER_ELEMENT * integers + KIB,
    threadBytes: plan.bytes + (isWalked ? NUMBER_BYTES * plan.numbers : 0),
    extraBytes: pairFilterBytes(plan.numbers) + FINE_BYTES * plan.numbers + (mayBeWalked ? walkBytes : 0),
    offers: (hasExtras) => (isWalked || (mayBeWalked && hasExtras) ? 'pairs' : undefined),
    seconds: 1e-9 * plan.nanosecondsPerPair * foldedPairsOf(problem) * (problem.detuning?.relative ? RELATIVE_COST : 1),
    open: (workspace) => openNear(problem, detunings, { wantsExact, isWalked }, plan, mostPairs, workspace),
  };
}
