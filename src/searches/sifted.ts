// A search between walls, or under a condition on rows. It has the same units, but every row is listed and looked at, even for a count.

import { type Sifter, sifterOf } from '../evaluation/sifter.js';
import { countBatches } from '../flow/row-counts.js';
import { opened, type RowBatch, type Search, type Searcher, type Workspace } from '../flow/search.js';
import { Detuner } from '../frequency/detuner.js';
import { type Mode, mOf, nOf } from '../math/modes.js';
import { limitsOf, type Problem } from '../problem/problem.js';
import { lowerLimitsOf, type Question } from '../problem/question.js';

/** How many times as long a count takes. That is a guess for a limit that is neither narrow nor wide. */
const SIFTING_COST = 3;

export function sifted(search: Search, problem: Problem, question: Question): Search {
  // The kinds of classes are not those of standing rows.
  const kinds = problem.walls
    ? [...new Set(search.kinds.map((kind) => (kind === 'near' ? kind : 'exact')))]
    : search.kinds;

  /** The mode whose rows a unit has, if the sifter needs it. */
  function modeOf(unit: number): Mode | undefined {
    if (question.type === 'partners') return question.mode;
    return question.type === 'around' && problem.walls
      ? [mOf(question.modes[unit]), nOf(question.modes[unit])]
      : undefined;
  }

  function* open(workspace: Workspace): Generator<number, Searcher> {
    const searcher = yield* opened(search.open(workspace));
    const [{ sift }, detuner] = [sifterOf(problem) as Sifter, new Detuner(problem)];
    const detunings = kinds.includes('near') ? limitsOf(problem, lowerLimitsOf(question)).slice(1) : [];
    const lowerLimits = detunings.map((detuning) => detuner.limitOf(detuning));
    async function* rows(unit: number): AsyncGenerator<RowBatch> {
      for await (const batch of searcher.rows(unit)) yield* sift(batch, modeOf(unit));
    }
    return { rows, count: (unit) => countBatches(rows(unit), problem, kinds, lowerLimits) };
  }

  const tally = `${search.tally} ${lowerLimitsOf(question) ?? ''}`;
  return {
    ...search,
    tally,
    kinds,
    seconds: SIFTING_COST * search.seconds,
    listingCost: 1,
    countsAtEnd: false,
    offers: undefined,
    open,
  };
}
