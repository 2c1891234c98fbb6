// Work that comes before a plan or before the first unit. It may be long, so it shows progress and stops on a signal.

import { setImmediate } from 'node:timers/promises';
import { BREATH_MILLISECONDS } from '../config.js';
import { lacksRuns } from '../problem/domains.js';
import { isLocal, type Problem } from '../problem/problem.js';
import { findRuns } from '../problem/runs.js';
import { domainBytesOf } from './budget.js';
import type { Resources } from './resources.js';

/** Takes the steps of some work, each of which gives the share that is done. */
export async function prepare<Result>(
  stage: string,
  steps: Generator<number, Result>,
  { signal, onProgress }: Resources,
): Promise<Result> {
  signal?.throwIfAborted();
  for (let due = performance.now() + BREATH_MILLISECONDS; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < due) continue;
    onProgress?.({ stage, done: 100 * step.value, total: 100, unit: 'percent' });
    await setImmediate();
    signal?.throwIfAborted();
    due = performance.now() + BREATH_MILLISECONDS;
  }
}

/** The problem with the modes of its condition found, once for all threads and within the budget. */
export async function prepareProblem(problem: Problem, resources: Resources): Promise<Problem> {
  if (!lacksRuns(problem) || isLocal(problem)) return problem;
  return { ...problem, runs: await prepare('modes', findRuns(problem, domainBytesOf(resources)), resources) };
}
