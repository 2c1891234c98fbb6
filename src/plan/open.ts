// From options to a problem that is ready to be planned.

import { lacksRuns } from '../problem/domain/domains.js';
import { findRuns } from '../problem/domain/runs.js';
import { checkMode } from '../problem/listed/gather.js';
import type { GivenMode } from '../problem/listed/given-modes.js';
import { defineProblem, type ProblemOptions } from '../problem/options/define.js';
import type { Detuning, Problem } from '../problem/problem.js';
import { isLocal, partnersOf } from '../problem/question.js';
import { domainBytesOf } from './budget.js';
import type { Job, Needs, Resources } from './job.js';
import { prepare } from './pauses.js';

/** The problem with the modes of its condition found, once for all threads and within the budget. */
export async function withModes(problem: Problem, resources: Resources): Promise<Problem> {
  if (!lacksRuns(problem)) return problem;
  return { ...problem, runs: await prepare('modes', findRuns(problem, domainBytesOf(resources)), resources) };
}

/** `fallback` is the detuning of a command that has one even when none is given. */
export function openProblem(options: ProblemOptions & Resources, fallback?: Detuning): Promise<Problem> {
  return withModes(defineProblem(options, fallback), options);
}

export async function partnersJob(options: ProblemOptions & Resources, mode: GivenMode, needs: Needs): Promise<Job> {
  const problem = defineProblem(options);
  const question = partnersOf(problem, checkMode(mode, problem));
  return { problem: isLocal(problem, question) ? problem : await withModes(problem, options), question, needs };
}
