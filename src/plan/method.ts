// The one place that chooses between the spill and the direct method, from a guess at what each would take.

import { pointsBefore } from '../../stages/direct.js';
import { fail } from '../errors.js';
import { canCountDirectly } from '../pipeline/direct-count.js';
import type { Layout } from '../pipeline/layout.js';
import type { Range } from '../problem/domain/domain.js';
import { hasClasses, type Problem, planeOnly, travellingOf } from '../problem/problem.js';
import { wantsAngles } from '../problem/question.js';
import { foldOf } from '../problem/symmetry.js';

const METHODS = ['auto', 'spill', 'direct'] as const;
export type Method = Exclude<(typeof METHODS)[number], 'auto'>;

// Seconds in one thread, as the benchmark's machine has them. Only their ratios choose.
/** To make a half, and to spill, sort and count it. */
const MAKE_SECONDS = 28e-9;
export const KEEP_SECONDS = 35e-9;
/** For the direct method: to count a point, to find its halves, and for each of them. */
const COUNT_POINT_SECONDS = 12e-9;
const FIND_POINT_SECONDS = 50e-9;
const FIND_HALF_SECONDS = 60e-9;

/** The halves of a job, and what is done with them. */
export interface AngleWork {
  readonly layout: Layout;
  readonly keys: Range;
  /** Those within the keys, and those of the whole domain. */
  readonly halves: number;
  readonly allHalves: number;
  readonly passes: number;
  readonly onlyCounts: boolean;
}

export function guessMethod(
  method: Method,
  { layout, keys, halves, allHalves, passes, onlyCounts }: AngleWork,
): number {
  if (method === 'spill') return MAKE_SECONDS * passes * allHalves + KEEP_SECONDS * halves;
  if (layout.fold === 1) return Number.POSITIVE_INFINITY;
  const points = pointsBefore(layout, keys.to) - pointsBefore(layout, keys.from);
  // With a root of 2, far more norms have a weight, and finding it takes more primes.
  const weighing = layout.root === 2 ? 5 : 1;
  if (onlyCounts && canCountDirectly(layout.problem)) return weighing * COUNT_POINT_SECONDS * points;
  return FIND_POINT_SECONDS * points + weighing * FIND_HALF_SECONDS * halves;
}

export function parseMethod(problem: Problem, given = 'auto'): Method | undefined {
  if (!METHODS.some((name) => name === given)) fail(`--method cannot be "${given}"`, `use ${METHODS.join(', ')}`);
  if (given !== 'auto' && !hasClasses(problem))
    fail(`--method is for the angle quartets of a power law${planeOnly(problem)}`, 'leave it out');
  if (given === 'direct' && wantsAngles(problem) && foldOf(travellingOf(problem)) === 1)
    fail('the direct method knows boxes, discs and rings, but no list of modes and no condition', 'leave out --method');
  return given === 'auto' ? undefined : (given as Method);
}

/** The spill is the default. It gives way only where it would make the same halves again and again, at a higher cost. */
export function chooseMethod(work: AngleWork, isShared: boolean): Method {
  const repeats = isShared || work.passes > 1;
  return repeats && guessMethod('direct', work) < guessMethod('spill', work) ? 'direct' : 'spill';
}
