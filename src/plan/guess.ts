// A guess at the time of a job, from its plan alone. It costs nothing, and may be wrong by a factor of several.

import type { Search } from '../flow/search.js';
import type { Range } from '../problem/domain.js';
import { wantsAngles } from '../problem/problem.js';
import type { Needs } from './budget.js';
import { grantedCores } from './machine.js';
import { type AngleWork, guessMethod, KEEP_SECONDS, type Method } from './method.js';
import { PILOT_SAMPLES, surveyQuartets } from './survey.js';

/** The sections of a job are the spill, the join, and then each search. */
export const SPILL = 0;
export const JOIN = 1;
export const FIRST_SEARCH = 2;
/** Seconds in one thread: to unfold a half for a study or for rows, and to write an angle quartet. */
export const EXPAND_SECONDS = 100e-9;
const ANGLE_ROW_SECONDS = 6e-9;
/** Listing a search's rows forgoes some of the symmetry that counting them uses. */
const LISTING_FACTOR = 2;

interface Guessable extends AngleWork {
  readonly method: Method;
  readonly searches: readonly Search[];
  readonly units: readonly Range[];
  readonly needs: Needs;
}

export function shareOf(search: Search, { from, to }: Range): number {
  return search.shareBefore ? search.shareBefore(to) - search.shareBefore(from) : (to - from) / (search.units || 1);
}

function guessRows({ layout, keys, needs }: Guessable): number {
  return needs.renders && !needs.isStudy && wantsAngles(layout.problem)
    ? surveyQuartets(layout.problem, PILOT_SAMPLES).within(keys)
    : 0;
}

/** The seconds of each section in one thread. */
export function guessSections(plan: Guessable): number[] {
  const { layout, method, halves, onlyCounts, searches, units } = plan;
  const finding = wantsAngles(layout.problem) ? guessMethod(method, plan) : 0;
  // Of the time that a half spends in the buckets, about as much comes before the sort as after.
  const joining = method === 'direct' ? finding : (KEEP_SECONDS * halves) / 2;
  const hasAll = layout.problem.kinds.includes(layout.problem.root === 1 ? 'one-class-angle' : 'two-class');
  const writing = hasAll ? ANGLE_ROW_SECONDS * guessRows(plan) : 0;
  return [
    finding - joining,
    joining + (onlyCounts ? 0 : EXPAND_SECONDS * halves) + writing,
    ...searches.map((search, i) => search.seconds * shareOf(search, units[i]) * (onlyCounts ? 1 : LISTING_FACTOR)),
  ];
}

/** Threads beyond the cores add nothing, and each takes a little from the others. */
export function speedUpOf(threads: number): number {
  return 1 + 0.75 * (Math.min(threads, grantedCores()) - 1);
}
