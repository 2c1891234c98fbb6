// No job of hours starts without a word.

import { LONG_JOB_SECONDS, PARALLEL_SECONDS } from '../config.js';
import type { Workspace } from '../flow/search.js';
import { sumOf } from '../math/sum.js';
import { formatDuration } from '../problem/quantities.js';
import { fasterMethodOf, QUICK_EFFORT, sampleUnits } from './estimate.js';
import { FIRST_SEARCH, guessSections, speedUpOf } from './guess.js';
import type { Plan } from './plan.js';
import { timeSearch } from './timing.js';

/** To find and write a row of a search, in one thread. */
const ROW_SECONDS = 1.3e-7;
/** A search whose guess is unsure may be up to a hundred times slower. */
const UNTIMED_SECONDS = LONG_JOB_SECONDS / 100;

/** The plan's guess, which is there at once, and samples for what it cannot know. */
async function expectedSeconds(plan: Plan, workspace: Workspace): Promise<number> {
  const { layout, onlyCounts, searches, units, threads } = plan;
  const { detuning, formula, waves } = layout.problem;
  // No guess knows the ties of a formula, the windows of a relative limit, or the candidates of near triads.
  const isUnsure = formula !== undefined || detuning?.relative || (detuning && waves === 3);
  const guesses = guessSections(plan);
  if (sumOf(guesses) / speedUpOf(threads) > LONG_JOB_SECONDS) return sumOf(guesses) / speedUpOf(threads);
  let listing = 0;
  for (const [i, search] of searches.entries()) {
    const guess = guesses[FIRST_SEARCH + i];
    if (isUnsure && guess > UNTIMED_SECONDS)
      guesses[FIRST_SEARCH + i] = await timeSearch(search, units[i], workspace, false);
    if (!onlyCounts && (detuning || formula) && search.kinds.includes('near') && guess > PARALLEL_SECONDS)
      listing += ROW_SECONDS * (await sampleUnits(search, units[i], workspace, QUICK_EFFORT));
  }
  return sumOf(guesses) / speedUpOf(threads) + listing;
}

export async function warnIfLong(plan: Plan, workspace: Workspace, warn: (message: string) => void): Promise<void> {
  const seconds = await expectedSeconds(plan, workspace);
  if (seconds <= LONG_JOB_SECONDS) return;
  const faster = fasterMethodOf(plan);
  const listsRows = plan.needs.renders && !plan.needs.isStudy;
  const remedies = [
    ...(faster ? [`use --method ${faster}`] : []),
    ...(listsRows ? ['use `count`'] : []),
    'split it with --shard',
    ...(listsRows || plan.onlyCounts ? ['make it resumable with --store'] : []),
    'use a smaller domain',
  ];
  warn(`this job will take about ${formatDuration(seconds)}; ${remedies.join(', or ')}`);
}
