// The two ends of a pipeline that a user composes: a stream of halves into a store, and a store into a run.

import { existsSync } from 'node:fs';
import { witness } from '../../stages/deficiency.js';
import { spill } from '../../stages/spill.js';
import { INPUT_BYTES } from '../config.js';
import { keysOf } from '../disk/buckets.js';
import { atExit } from '../disk/cleanup.js';
import { isWhole, Store } from '../disk/store.js';
import { emptyTape, newQuota } from '../disk/tape.js';
import { fail } from '../errors.js';
import { chain } from '../flow/chain.js';
import { Arena } from '../flow/memory.js';
import { source } from '../flow/stage.js';
import type { StageStream } from '../formats/streams/stream-reader.js';
import { ANGLE_KINDS } from '../math/row.js';
import { jobOf, type Needs, type Resources } from '../plan/job.js';
import { diskFor } from '../plan/machine.js';
import { type Pipeline, planBuckets } from '../plan/pipeline-plan.js';
import { planRun } from '../plan/plan.js';
import { keysOfShard } from '../plan/shard.js';
import { checkStages } from '../problem/options/define.js';
import { parseSelection } from '../problem/options/kinds.js';
import type { Problem } from '../problem/problem.js';
import { Run } from './run.js';

function anglesOf({ detuning: _, ...problem }: Problem): Problem {
  const kinds = ANGLE_KINDS.filter((kind) => problem.kinds.includes(kind));
  return checkStages({ ...problem, kinds: kinds.length > 0 ? kinds : ANGLE_KINDS });
}

/** Checks that `spill` may write to a folder: it is new, empty, or what a killed `spill` left. */
export function openForSpill(folder: string): Store {
  const store = Store.open(folder);
  if (store.holdsWork) {
    store.close();
    fail(`${folder} already holds a store`, 'remove it', 'name a new or empty folder');
  }
  return store;
}

/** Spills a whole stream and returns the number of stored halves. A stream cannot be resumed, so a failure leaves nothing. */
export async function spillStream(
  store: Store,
  { header, batches }: StageStream,
  resources: Resources,
): Promise<number> {
  const { fold, filtered } = header;
  const problem = anglesOf(header.problem);
  const job = jobOf(problem, { sharedBytes: INPUT_BYTES });
  const given = { fold, store: diskFor(store.folder), onePass: true };
  const plan = planRun(job, { ...resources, threads: 1, method: 'spill' }, given).pipeline as Pipeline;
  const edges = planBuckets(plan, plan.keys);
  store.subject = { problem, fold, filtered };
  let isDone = false;
  const finish = atExit(() => (isDone ? store.close() : store.discard()));
  try {
    store.save();
    const tape = emptyTape(store.medium(0), edges.length - 1);
    const spiller = spill(plan.layout, { edges, tape, quota: newQuota(plan.diskBytes) }, new Arena(plan.arenaBytes));
    let halves = 0;
    const stages = filtered && fold === 1 ? [witness(plan.layout), spiller] : [spiller];
    for await (const count of chain<number>(source(batches), ...stages)) {
      resources.signal?.throwIfAborted();
      halves += count;
      resources.onProgress?.({ stage: 'spill', done: halves, total: plan.halves, unit: 'halves' });
    }
    store.journal.pass = { edges, tapes: [tape], nextNorm: problem.maxNorm + 1 };
    store.save();
    isDone = true;
    return halves;
  } finally {
    finish();
  }
}

/** A run over the angle quartets of a finished store. */
export function openForJoin(
  folder: string,
  options: Resources & { kind?: string | readonly string[] },
  needs: Needs,
): Run {
  const { kinds } = parseSelection({ kind: options.kind ?? 'angle' });
  if (kinds.includes('scale'))
    fail('a join gives angle quartets only', 'for scale quartets use `wavesieve scale` or `wavesieve solve`');
  const store = Store.open(folder);
  const { subject, journal } = store;
  try {
    if (!subject)
      fail(
        `${folder} ${existsSync(folder) ? 'is empty' : 'does not exist'}`,
        'make a store with `wavesieve spill` or `wavesieve count --store`',
      );
    const problem = anglesOf(options.kind ? { ...subject.problem, kinds } : subject.problem);
    const keys = keysOfShard(problem, subject.shard, subject.fold);
    const held = journal.pass && isWhole(journal.pass, problem) ? keysOf(journal.pass) : undefined;
    const holdsAll = held?.from === keys.from && held.to === keys.to;
    if (!held && !journal.isDirect) fail(`the store ${folder} is unfinished`, 'run the command that made it again');
    if (!holdsAll && !journal.isDirect)
      fail(
        `the store ${folder} was made in several passes and holds only one`,
        'use `wavesieve solve --store` or `count --store`',
      );
    return Run.reading(store, jobOf(problem, needs), { ...options, method: holdsAll ? 'spill' : 'direct' });
  } catch (error) {
    store.close();
    throw error;
  }
}
