// No job of hours starts without a word.
import { LONG_JOB_SECONDS, PARALLEL_SECONDS } from '../config.js';
import { sumOf } from '../math/sum.js';
import { formatDuration } from '../problem/quantities.js';
import { chooseStyle } from '../rows/style.js';
import { estimateRows, fasterMethodOf, QUICK_EFFORT } from './estimate.js';
import { guessSections, speedUpOf } from './guess.js';
import type { Plan } from './plan.js';
import { timePlan } from './timing.js';

/** A guess this far from the limit is clear enough without a rehearsal. */
const CLEAR_FACTOR = 5;
const SLOWEST_ROW_SECONDS = 2e-7;

async function expectedSeconds(plan: Plan): Promise<number> {
  const { layout, onlyCounts, searches, threads } = plan;
  const guess = sumOf(guessSections(plan)) / speedUpOf(threads);
  if (guess > CLEAR_FACTOR * LONG_JOB_SECONDS) return guess;
  // No guess knows how many rows a limit admits, or how often the frequencies of a formula tie.
  const { detuning, formula } = layout.problem;
  const isOpen = searches.some(
    ({ seconds }) => seconds > (formula ? 30 : !onlyCounts && detuning ? PARALLEL_SECONDS : LONG_JOB_SECONDS),
  );
  if (guess < LONG_JOB_SECONDS / CLEAR_FACTOR && !isOpen) return guess;
  const style = chooseStyle({});
  const rows = onlyCounts ? { angles: 0, found: 0 } : await estimateRows(plan, style, QUICK_EFFORT);
  const isShort = !formula && guess + SLOWEST_ROW_SECONDS * rows.found < LONG_JOB_SECONDS / CLEAR_FACTOR;
  return isShort ? guess : timePlan(plan, style, rows);
}

export async function warnIfLong(plan: Plan, warn: (message: string) => void): Promise<void> {
  const seconds = await expectedSeconds(plan);
  if (seconds <= LONG_JOB_SECONDS) return;
  const faster = fasterMethodOf(plan);
  const remedies = [
    ...(faster ? [`use --method ${faster}`] : []),
    ...(plan.needs.renders && !plan.needs.isStudy ? ['use `count` or `stats`'] : []),
    'split it with --shard',
    'make it resumable with --store',
    'use a smaller domain',
  ];
  warn(`this job will take about ${formatDuration(seconds)} here; ${remedies.join(', or ')}`);
}
