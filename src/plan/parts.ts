// The parts of a job as the budget sees them: the stages with their domain, the output, and each search.

import { CHUNK_BYTES, CHUNKS_AHEAD, PARALLEL_SECONDS } from '../config.js';
import { recordBytesOf } from '../evaluation/records.js';
import { SPELLER_BYTES } from '../formats/rows/batch-speller.js';
import { isPlanar } from '../math/mode-form.js';
import { mostHalvesAtPoint } from '../pipeline/layout.js';
import { coverOf } from '../problem/cover.js';
import { domainOf, planeDomainOf } from '../problem/domain/domains.js';
import { narrowed } from '../problem/options/cuts.js';
import { isLocal, wantsAngles, wantsScale } from '../problem/question.js';
import { searchesOf } from '../searches/choose-searches.js';
import { arenaBytesOf, type Part, planBudget } from './budget.js';
import { looksAtRows } from './guess.js';
import type { Job, Resources } from './job.js';

/** What a half takes while its point is expanded and rendered. */
const EXPANDED_HALF_BYTES = 200;
/** A worker needs a few tenths of a second to start and to reach full speed. With fewer folded modes a count is over by then. */
const PARALLEL_MODES = 750_000;
/** Two stages each hold a window, as pairs of doubles with room to sort them. */
const WINDOW_MODE_BYTES = 72;
/** What a half of the fullest point takes in the arena. */
const SORTED_HALF_BYTES = 20;

export function partsOf(job: Job, searches = searchesOf(job.problem, job.question, false)): Part[] {
  const { problem, question, needs } = job;
  // Against a plain count, how much more work each mode makes.
  const effort = needs.renders || looksAtRows(job) ? 8 : needs.expands ? 4 : 1;
  const own = question.type === 'escape' ? question.start : isLocal(problem, question) ? narrowed(problem, 0) : problem;
  const held = coverOf(own);
  const { bytes, foldedCount, fold } = domainOf(held);
  const windowModes = isPlanar(held) && !held.table ? Math.min(planeDomainOf(held).windowModes, foldedCount) : 0;
  const halves = wantsAngles(problem, question) ? mostHalvesAtPoint(problem) : 0;
  const stages = {
    name: 'join',
    arenaBytes: SORTED_HALF_BYTES * halves,
    threadBytes:
      bytes +
      (held === own ? 0 : domainOf(own).bytes) +
      (problem.rowCondition ? recordBytesOf(problem) : 0) +
      WINDOW_MODE_BYTES * windowModes +
      (effort > 1 || fold === 1 ? EXPANDED_HALF_BYTES * halves : 0) +
      (needs.renders ? (CHUNKS_AHEAD + 1) * CHUNK_BYTES : 0),
    isLong: (wantsAngles(problem, question) || wantsScale(problem, question)) && foldedCount * effort >= PARALLEL_MODES,
    extraBytes: needs.renders && searches.length > 0 ? SPELLER_BYTES : 0,
    hasBuckets: halves > 0,
  };
  const isLong = (seconds: number) => seconds * (problem.detuning ? effort : 1) > PARALLEL_SECONDS;
  return [stages, ...searches.map((each) => ({ ...each, name: `${each.name} search`, isLong: isLong(each.seconds) }))];
}

/** The largest arena that a job in one thread and without extras can have, and how much of that it could do without. */
export function loneArenaOf(job: Job, resources: Resources): { bytes: number; spareBytes: number } {
  const parts = partsOf(job).map((part) => ({ ...part, extraBytes: 0 }));
  const budget = planBudget(job, parts, { ...resources, threads: 1 });
  return { bytes: arenaBytesOf(budget), spareBytes: Math.floor(budget.spareBytes - budget.leastArenaBytes) };
}
