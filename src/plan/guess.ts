// A guess at the time of a job, from its plan alone. It costs nothing and may be wrong by a factor of several, so it
// is for choosing, and stands in for a phase that has not been measured yet.

import { MAX_PASSES, PARALLEL_SECONDS } from '../config.js';
import { type Search, shareOf } from '../flow/search.js';
import { sumOf } from '../math/sum.js';
import type { Range } from '../problem/domain/domain.js';
import { isSifted } from '../problem/problem.js';
import type { Job, Needs } from './job.js';
import { grantedCores } from './machine.js';
import { guessMethod, KEEP_SECONDS, type Method } from './method.js';
import type { Pipeline } from './pipeline-plan.js';
import { PILOT_SAMPLES, surveyQuartets } from './survey.js';

/** The phases of a job are the spill, the join, and then each search. */
export const SPILL = 0;
export const JOIN = 1;
export const FIRST_SEARCH = 2;
/** Seconds in one thread: to unfold a half for a study or for rows, and to write an angle quartet. */
export const EXPAND_SECONDS = 100e-9;
const ANGLE_ROW_SECONDS = 6e-9;
/** And to hold one against a condition, or to weigh it. */
const LOOK_SECONDS = 60e-9;
const MUCH_FASTER = 3;

interface Guessable extends Job {
  readonly searches: readonly Search[];
  readonly onlyCounts: boolean;
  readonly units: readonly Range[];
  readonly pipeline?: Pipeline;
}

export function listsRows({ renders, isStudy }: Needs): boolean {
  return renders === true && !isStudy;
}

/** Whether each row is sifted or weighed. */
export function looksAtRows({ problem, needs }: Job): boolean {
  return isSifted(problem) || needs.weighs === true;
}

/** For so many angle quartets. Unless they are written or between walls, one stands for its images at the other points. */
export function guessLooking({ problem, needs, pipeline }: Guessable, rows: number): number {
  return (
    (LOOK_SECONDS * rows) / (listsRows(needs) || problem.walls ? 1 : Math.max(1, (pipeline?.layout.fold ?? 1) / 2))
  );
}

function guessPipeline(plan: Guessable): [spilling: number, joining: number] {
  const { problem, needs, pipeline } = plan;
  if (!pipeline) return [0, 0];
  const { layout, keys, method, halves, onlyCounts } = pipeline;
  const finding = guessMethod(method, pipeline);
  // Of the time that a half spends in the buckets, about as much comes before the sort as after.
  const joining = method === 'direct' ? finding : (KEEP_SECONDS * halves) / 2;
  const hasAll = layout.problem.kinds.includes(layout.root === 1 ? 'one-class-angle' : 'two-class');
  // Without symmetry, the survey would count the rows of the whole bounding box.
  const rows =
    hasAll && layout.fold > 1 && (listsRows(needs) || looksAtRows(plan))
      ? surveyQuartets(problem, PILOT_SAMPLES).within(keys)
      : 0;
  const ofRows = looksAtRows(plan) ? guessLooking(plan, rows) : ANGLE_ROW_SECONDS * rows;
  return [finding - joining, joining + (onlyCounts ? 0 : EXPAND_SECONDS * halves) + ofRows];
}

/** The seconds of each phase in one thread. */
export function guessPhases(plan: Guessable): number[] {
  const { onlyCounts, searches, units } = plan;
  const guess = (search: Search, i: number) =>
    search.seconds * shareOf(search, units[i]) * (onlyCounts ? 1 : (search.listingCost ?? 1));
  return [...guessPipeline(plan), ...searches.map(guess)];
}

/** Threads beyond the cores add nothing, and each takes a little from the others. */
export function speedUpOf(threads: number): number {
  return 1 + 0.75 * (Math.min(threads, grantedCores()) - 1);
}

/** The other method, if that would be much faster. */
export function fasterMethodOf(plan: Guessable): Method | undefined {
  const { pipeline } = plan;
  if (!pipeline) return undefined;
  const method = pipeline.method === 'spill' ? 'direct' : 'spill';
  const [own, other] = [plan, { ...plan, pipeline: { ...pipeline, method } } as const].map((each) =>
    sumOf(guessPhases(each)),
  );
  const isPossible = method === 'direct' || pipeline.passes <= MAX_PASSES;
  return own > MUCH_FASTER * (other + PARALLEL_SECONDS) && isPossible ? method : undefined;
}
