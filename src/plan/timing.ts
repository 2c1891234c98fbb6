// The time of a job, from one timed sample of its real units.

import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { deficiency } from '../../stages/deficiency.js';
import { direct } from '../../stages/direct.js';
import { type Batch, recycle } from '../flow/batches.js';
import { chain } from '../flow/chain.js';
import { type Flow, type Search, searcherOf, spreadOver, type Workspace } from '../flow/search.js';
import { sumOf } from '../math/sum.js';
import { canCountDirectly, directCounter } from '../pipeline/direct-count.js';
import { normsOf } from '../pipeline/shells.js';
import type { Range } from '../problem/domain.js';
import { domainOf } from '../problem/domains.js';
import { shareOf } from './guess.js';
import { guessMethod, KEEP_SECONDS } from './method.js';
import type { Pipeline } from './pipeline-plan.js';

/** With an effort of 1, a sample grows until it takes this long. */
const SAMPLE_SECONDS = 0.2;
const GROWTH = 3;

/** Does about a share of some work. Returns the share that it really did, and the rows that it met. */
type Work = (share: number) => Promise<{ share: number; rows?: number }>;

/** For the whole work, in one thread. */
export interface Sampled {
  readonly seconds: number;
  readonly rows: number;
}

/** Does larger and larger shares. The earlier ones warm the code up, and the quickest shows what any costs to start. */
async function sample(work: Work, guess: number, effort: number): Promise<Sampled> {
  const enough = SAMPLE_SECONDS * effort;
  let quickest = { seconds: Number.POSITIVE_INFINITY, share: 0 };
  for (let wanted = Math.min(1, enough / GROWTH ** 3 / guess); ; ) {
    const start = performance.now();
    const { share, rows = 0 } = await work(wanted);
    const seconds = (performance.now() - start) / 1000;
    if (share >= 1 || seconds > 20 * enough) return { seconds: seconds / share, rows: rows / share };
    if (seconds > enough && seconds > 2 * quickest.seconds) {
      const pace = (seconds - quickest.seconds) / (share - quickest.share);
      return { seconds: seconds + pace * (1 - share), rows: rows / share };
    }
    if (seconds < quickest.seconds) quickest = { seconds, share };
    wanted = Math.min(1, GROWTH * share);
  }
}

async function exhaust(steps: Flow<unknown>): Promise<void> {
  for await (const step of steps) if (ArrayBuffer.isView(step)) recycle(step as Batch);
}

/** The units are windows of norms. Their halves are made but not kept, and the rest is taken to keep step with that. */
async function timeSpill(pipeline: Pipeline, effort: number): Promise<number> {
  const { layout } = pipeline;
  const domain = domainOf(layout.problem);
  const make: Work = async (share) => {
    const windows = spreadOver({ from: 0, to: domain.windows }, share * domain.windows);
    const norms = windows.map((window) => normsOf(domain, window));
    await exhaust(chain(classes(layout.problem, norms), decompose(layout.problem), deficiency(layout)));
    return { share: windows.length / domain.windows };
  };
  const guess = guessMethod('spill', { ...pipeline, passes: 1, halves: 0 });
  const { seconds } = await sample(make, guess, effort);
  return pipeline.passes * seconds + KEEP_SECONDS * pipeline.halves * Math.min(2, seconds / guess || 1);
}

/** The units are rows of points, which share their larger coordinate. */
async function timeDirect(pipeline: Pipeline, { arena }: Workspace, effort: number): Promise<number> {
  const { layout, keys, onlyCounts } = pipeline;
  const rowKeys = layout.width * layout.orbitKeys;
  const rows = { from: Math.floor(keys.from / rowKeys), to: Math.ceil(keys.to / rowKeys) };
  const counter = onlyCounts && canCountDirectly(layout.problem) ? directCounter(layout) : undefined;
  const find: Work = async (share) => {
    const chosen = spreadOver(rows, share * (rows.to - rows.from));
    for (const [i, middle] of chosen.entries()) {
      // Rows with many divisors are slower, so the sample must not keep step with any of them.
      const from = rowKeys * (share < 0.1 ? Math.min(rows.to - 1, middle + (i % 7)) : middle);
      const range = { from: Math.max(from, keys.from), to: Math.min(from + rowKeys, keys.to) };
      if (counter) counter.addRow(range.from, range.to);
      else await exhaust(direct(layout, [range], arena));
    }
    return { share: chosen.length / (rows.to - rows.from) || 1 };
  };
  return (await sample(find, guessMethod('direct', pipeline), effort)).seconds;
}

/** The seconds to bring the halves to the join, and for a count to count them. */
export function timePipeline(pipeline: Pipeline, workspace: Workspace, effort: number): Promise<number> {
  return pipeline.method === 'direct' ? timeDirect(pipeline, workspace, effort) : timeSpill(pipeline, effort);
}

/** The count of some units of a search. */
export function sampleSearch(search: Search, units: Range, workspace: Workspace, effort: number): Promise<Sampled> {
  const length = units.to - units.from;
  const count: Work = async (share) => {
    const chosen = spreadOver(units, Math.max(share * length - 1e-9, search.sampledUnits ?? 1));
    const part =
      search.sampledUnits && share * length < 0.9 * chosen.length ? (share * length) / chosen.length : undefined;
    let rows = 0;
    for (const unit of chosen)
      for await (const counts of searcherOf(search, workspace).count(unit, part))
        rows += sumOf(counts.slice(0, search.kinds.length));
    return { share: (chosen.length * (part ?? 1)) / length || 1, rows };
  };
  return sample(count, search.seconds * shareOf(search, units), effort);
}
