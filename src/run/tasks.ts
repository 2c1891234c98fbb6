// The stages, composed into the tasks that each thread runs. Every export here is a task.

import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { deficiency } from '../../stages/deficiency.js';
import { angleCounter, join, joinedRows } from '../../stages/join.js';
import { spill } from '../../stages/spill.js';
import { keysOf } from '../disk/buckets.js';
import { type Quota, QuotaError, type Tape } from '../disk/tape.js';
import { isDiskFull } from '../errors.js';
import { chain } from '../flow/chain.js';
import { countBatches } from '../flow/row-counts.js';
import type { Flow } from '../flow/search.js';
import { type Drain, Turns } from '../flow/turns.js';
import { rowRenderer } from '../formats/rows/renderer.js';
import { renderBatches } from '../formats/rows/search-rows.js';
import type { RowStyle } from '../formats/rows/style.js';
import type { Fold } from '../math/modes.js';
import { Sum } from '../math/sum.js';
import { canCountDirectly, directCounter } from '../pipeline/direct-count.js';
import { Layout } from '../pipeline/layout.js';
import { normsOf } from '../pipeline/shells.js';
import type { Range } from '../problem/domain/domain.js';
import { planeDomainOf } from '../problem/domain/domains.js';
import { isSifted, joinKindsOf } from '../problem/problem.js';
import { claim, type Queue } from './queue.js';
import { type BucketWork, bucketsFrom, type HalfSource, halvesOf, keysOfBuckets, type SearchWork } from './sweeps.js';
import type { Steps, Thread } from './thread.js';

const KEYS_PER_BREATH = 2 ** 18;

interface SpillWork {
  /** Windows of norms, of which those below `firstNorm` are done. */
  queue: Queue;
  firstNorm: number;
  edges: readonly number[];
  tapes: readonly Tape[];
  quota: Quota;
}

/** Why the halves of a pass did not fit. */
export type Overflow = 'quota' | 'disk';

/** Returns the thread's tape, unless the halves did not fit. */
export async function* spillTask(
  thread: Thread,
  { queue, firstNorm, edges, tapes, quota }: SpillWork,
): Steps<Tape | Overflow> {
  const layout = new Layout(thread.problem);
  const { problem } = layout;
  const domain = planeDomainOf(problem);
  const tape = structuredClone(tapes[thread.index]);
  const windows = function* () {
    for (const window of claim(queue)) {
      const { from, to } = normsOf(domain, window);
      yield { from: Math.max(from, firstNorm), to };
    }
  };
  try {
    const stages = [
      decompose(problem),
      deficiency(layout, keysOf({ edges })),
      spill(layout, { edges, tape, quota }, thread.arena),
    ];
    for await (const _ of chain(classes(problem, windows()), ...stages)) yield;
    return tape;
  } catch (error) {
    if (error instanceof QuotaError) return 'quota';
    if (isDiskFull(error)) return 'disk';
    throw error;
  }
}

/** Adds up partial counts. */
async function* addUp(parts: Flow<readonly number[]>, totals: Sum[] = []): Steps<bigint[]> {
  for await (const counts of parts) {
    while (totals.length < counts.length) totals.push(new Sum());
    for (const [i, count] of counts.entries()) totals[i].add(count);
    yield;
  }
  return totals.map((total) => total.value);
}

export function countAnglesTask(thread: Thread, work: BucketWork): Steps<bigint[]> {
  const [{ problem, arena }, layout] = [thread, new Layout(thread.problem, work.fold)];
  if (!isSifted(problem)) return countByArithmetic(thread, layout, work);
  const rows = joinedRows(layout, halvesOf(layout, work.source, claim(work.queue), arena));
  return addUp(countBatches(rows, problem, joinKindsOf(problem)));
}

function* countByArithmetic(thread: Thread, layout: Layout, { source, queue }: BucketWork): Steps<bigint[]> {
  if (!('tapes' in source) && canCountDirectly(thread.problem)) {
    const counter = directCounter(layout);
    for (const { from, to } of keysOfBuckets(source, claim(queue))) {
      for (let key = from, due = from; key < to; key = counter.addRow(key, to)) {
        if (key < due) continue;
        due = key + KEYS_PER_BREATH;
        yield;
      }
    }
    return counter.counts();
  }
  const counter = angleCounter(layout, 'tapes' in source);
  for (const halves of halvesOf(layout, source, claim(queue), thread.arena)) {
    counter.add(halves);
    yield;
  }
  return counter.counts();
}

export function* openTask(thread: Thread, search: number): Steps {
  thread.searcher(search);
  yield;
}

export async function* countSearchTask(thread: Thread, { search, queue }: SearchWork): Steps<bigint[]> {
  const totals: Sum[] = [];
  for (const unit of thread.track(search, claim(queue))) yield* addUp(thread.searcher(search).count(unit), totals);
  return totals.map((total) => total.value);
}

export function* angleRowsTask(
  thread: Thread,
  work: { source: HalfSource; fold: Fold; from: number; style: RowStyle; drain?: Drain },
): Steps {
  const layout = new Layout(thread.problem, work.fold);
  const sorted = halvesOf(layout, work.source, bucketsFrom(work.source, work.from), thread.arena);
  const keys = { from: work.from, to: keysOf(work.source).to };
  const { index, count, buffer } = thread;
  yield* join(layout, sorted, keys, work.style, { index, count, buffer, drain: work.drain });
}

/** Each unit is one turn. */
export async function* searchRowsTask(thread: Thread, work: { search: number; units: Range; style: RowStyle }): Steps {
  const renderer = rowRenderer(work.style, thread.problem, thread);
  const turns = new Turns(thread, renderer);
  for (let unit = work.units.from; unit < work.units.to; unit++) {
    for (const own of thread.track(work.search, turns.isMine ? [unit] : []))
      yield* renderBatches(thread.searcher(work.search).rows(own), renderer);
    yield* turns.pass(unit + 1);
  }
}
