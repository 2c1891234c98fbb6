// From options to a problem that is ready to be planned.

import { isPlanar } from '../math/mode-form.js';
import { seededRandom } from '../pipeline/sample.js';
import { coverOf } from '../problem/cover.js';
import { lacksRuns } from '../problem/domain/domains.js';
import { findRuns, sketchOfRuns } from '../problem/domain/runs.js';
import { checkMode } from '../problem/listed/gather.js';
import type { GivenMode } from '../problem/listed/given-modes.js';
import { defineProblem, type ProblemOptions } from '../problem/options/define.js';
import type { Detuning, Problem } from '../problem/problem.js';
import { isLocal, partnersOf } from '../problem/question.js';
import { domainBytesOf } from './budget.js';
import { type Job, jobOf, type Needs, type Resources } from './job.js';
import { prepare } from './pauses.js';
import { checkSize } from './plan.js';

type Sharding = { readonly shard?: unknown; readonly shards?: unknown };

/** The problem with the modes of its condition found, once for all threads and within the budget. */
export async function withModes(problem: Problem, resources: Resources): Promise<Problem> {
  if (!lacksRuns(problem)) return problem;
  return { ...problem, runs: await prepare('modes', findRuns(problem, domainBytesOf(resources)), resources) };
}

/** The same for a search of all its rows. A domain in space that is far too large for that is refused before it is walked. */
export function withModesToSearch(problem: Problem, options: Resources & Sharding): Promise<Problem> {
  const runs = lacksRuns(problem) && !isPlanar(problem) && sketchOfRuns(coverOf(problem), seededRandom(1));
  if (runs) checkSize(jobOf({ ...coverOf(problem), runs }), (options.shard ?? options.shards) !== undefined);
  return withModes(problem, options);
}

/** `fallback` is the detuning of a command that has one even when none is given. */
export function openProblem(options: ProblemOptions & Resources & Sharding, fallback?: Detuning): Promise<Problem> {
  return withModesToSearch(defineProblem(options, fallback), options);
}

export async function partnersJob(options: ProblemOptions & Resources, mode: GivenMode, needs: Needs): Promise<Job> {
  const problem = defineProblem(options);
  const question = partnersOf(problem, checkMode(mode, problem));
  return { problem: isLocal(problem, question) ? problem : await withModes(problem, options), question, needs };
}
