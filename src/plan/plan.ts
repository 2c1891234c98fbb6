// Decides how a job is done, before any work. A job past the limits is refused here.

import {
  MAX_MODES,
  MAX_SECONDS,
  MAX_SHARDED_MODES,
  MAX_SHARDED_SECONDS,
  MAX_SIDES,
  PARALLEL_SECONDS,
} from '../config.js';
import { fail } from '../errors.js';
import type { Search } from '../flow/search.js';
import { isPlanar } from '../math/mode-form.js';
import { sumOf } from '../math/sum.js';
import { coverOf } from '../problem/cover.js';
import type { Range } from '../problem/domain/domain.js';
import { domainOf } from '../problem/domain/domains.js';
import { whyNoTriads } from '../problem/laws/selection.js';
import { hasClassKinds, isSifted, type Problem } from '../problem/problem.js';
import { nounOf } from '../problem/process.js';
import { formatDuration } from '../problem/quantities.js';
import { hasLocalPartners, type Question, unsiftedQuestionOf, wantsAngles } from '../problem/question.js';
import { searchesOf, takesSides } from '../searches/choose-searches.js';
import { sidesOf } from '../searches/sides/side-search.js';
import { arenaBytesOf, planBudget } from './budget.js';
import { guessPhases } from './guess.js';
import type { Job, Resources } from './job.js';
import { temporaryDisk } from './machine.js';
import { parseMethod } from './method.js';
import { partsOf } from './parts.js';
import { type Circumstances, maxDiskOf, type Pipeline, planPipeline } from './pipeline-plan.js';
import { unitsOfShard } from './shard.js';

/** Shards are many, so what each spends on starting a worker adds up. */
const PARALLEL_SHARD_SECONDS = 3;

export interface Plan extends Job {
  /** Whether no row is looked at, and whether those counts are of the whole problem. */
  readonly onlyCounts: boolean;
  readonly countsWhole: boolean;
  readonly searches: readonly Search[];
  /** The units of each search that belong to this run. */
  readonly units: readonly Range[];
  readonly threads: number;
  readonly arenaBytes: number;
  readonly hasExtras: boolean;
  /** Only a job with halves has one. */
  readonly pipeline?: Pipeline;
}

/** The time is a guess, which may be off by a factor of several. */
function checkTime(problem: Problem, question: Question, isSharded: boolean): void {
  const seconds = sumOf(searchesOf(problem, question, false).map((search) => search.seconds));
  const most = isSharded ? MAX_SHARDED_SECONDS : MAX_SECONDS;
  if (seconds <= most) return;
  fail(
    `these ${nounOf(problem)} would take one core about ${formatDuration(seconds)}, past the limit of ${formatDuration(most)}`,
    question.type === 'escape' ? 'use a smaller starting set' : 'use a smaller domain',
    seconds <= MAX_SHARDED_SECONDS && 'split the job with --shard',
  );
}

export function checkSize(job: Job, isSharded = false): void {
  const [problem, question] = [coverOf(job.problem), unsiftedQuestionOf(job.problem, job.question)];
  if (takesSides(problem, question) && sidesOf(problem, question)[0] > MAX_SIDES)
    fail(
      `these ${nounOf(problem)} would take about ${sidesOf(problem, question)[0].toPrecision(2)} sums of modes, past the limit of ${MAX_SIDES.toPrecision(1)}`,
      question.type === 'escape' ? 'use a smaller starting set' : 'use a smaller domain',
    );
  if (!isPlanar(problem) || problem.table) checkTime(problem, question, isSharded);
  // The exact partners of a power law come from one shell and one class.
  const hasCheapPartners = hasLocalPartners(problem) || (hasClassKinds(problem) && !problem.detuning);
  if (question.type === 'escape' || (['partners', 'around'].includes(question.type) && hasCheapPartners)) return;
  if (whyNoTriads(problem) && !problem.detuning) return;
  const modes = domainOf(problem).foldedCount * domainOf(problem).fold;
  const most = isSharded ? MAX_SHARDED_MODES : MAX_MODES;
  if (modes <= most) return;
  fail(
    `this domain has about ${modes.toPrecision(2)} modes, past the limit of ${most.toPrecision(1)}`,
    'use a smaller domain or a ring',
    modes <= MAX_SHARDED_MODES && !problem.detuning && 'split the job with --shard',
    hasCheapPartners && 'ask about single modes with `wavesieve partners`',
  );
}

export function planRun(job: Job, resources: Resources, given: Circumstances): Plan {
  const { problem, question, needs } = job;
  const { shard } = given;
  checkSize(job, shard !== undefined);
  const onlyCounts = !needs.renders && !needs.expands && !isSifted(problem);
  const countsWhole = onlyCounts && !shard;
  const searches = searchesOf(problem, question, countsWhole);
  const budget = planBudget(job, partsOf(job, searches), resources);
  const units = searches.map((search) => unitsOfShard(search.units, shard));
  const { threads, hasExtras } = budget;
  const plan = { ...job, onlyCounts, countsWhole, searches, units, threads, hasExtras };
  if (!wantsAngles(problem, question)) {
    // These do nothing here, but a mistake in them should not wait for a job in which they do.
    parseMethod(problem, resources.method);
    maxDiskOf(resources);
    if (resources.tempDir && !given.store) temporaryDisk(resources.tempDir);
    const arenaBytes = searches.some(({ fillsArena }) => fillsArena)
      ? Math.min(budget.usefulArenaBytes, arenaBytesOf(budget))
      : Math.max(0, ...searches.map((search) => search.arenaBytes ?? 0));
    return { ...plan, arenaBytes };
  }
  const pipeline = planPipeline(problem, onlyCounts, resources, budget, given);
  const whole = { ...plan, pipeline, arenaBytes: pipeline.arenaBytes };
  const mayBeShort = pipeline.method === 'direct' && resources.threads === undefined;
  const isShort = mayBeShort && sumOf(guessPhases(whole)) < (shard ? PARALLEL_SHARD_SECONDS : PARALLEL_SECONDS);
  return isShort ? { ...whole, threads: 1 } : whole;
}
