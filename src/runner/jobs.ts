// The stages, composed into the jobs that each lane runs. Every export here is a job.
import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { deficiency } from '../../stages/deficiency.js';
import { angleCounter, join } from '../../stages/join.js';
import { countScale, scale } from '../../stages/scale.js';
import { type SortSource, sort } from '../../stages/sort.js';
import { spill } from '../../stages/spill.js';
import { keysOf } from '../disk/buckets.js';
import { type Quota, QuotaError, type Tape } from '../disk/tape.js';
import { isDiskFull } from '../errors.js';
import type { QuartetBatch } from '../flow/batches.js';
import { chain } from '../flow/chain.js';
import { type Drain, Turns } from '../flow/turns.js';
import { encodingOf, type RowStyle } from '../formats/row-encoding.js';
import { rowRenderer } from '../formats/row-renderer.js';
import { renderScale } from '../formats/scale-rows.js';
import { Sum } from '../math/sum.js';
import type { Fold } from '../math/symmetry.js';
import { domainOf, type Range } from '../problem/domain.js';
import { Layout } from '../problem/layout.js';
import { normsOf } from '../problem/shells.js';
import type { Lane, Steps } from './lane.js';
import { claim, type Queue } from './queue.js';
import { type BucketWork, bucketsFrom, searchUnit, type UnitWork } from './sweeps.js';
import { scaleUnits } from './units.js';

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

/** Returns the lane's tape, unless the halves did not fit. */
export async function* spillJob(
  lane: Lane,
  { queue, firstNorm, edges, tapes, quota }: SpillWork,
): Steps<Tape | Overflow> {
  const { problem } = lane;
  const domain = domainOf(problem);
  const layout = new Layout(problem, domain.fold);
  const tape = structuredClone(tapes[lane.index]);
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
      spill(layout, { edges, tape, quota }, lane.arena),
    ];
    for await (const _ of chain(classes(problem, windows()), ...stages)) yield;
    return tape;
  } catch (error) {
    if (error instanceof QuotaError) return 'quota';
    if (isDiskFull(error)) return 'disk';
    throw error;
  }
}

export function* countAnglesJob(lane: Lane, { source, fold, queue }: BucketWork): Steps<[bigint, bigint]> {
  const layout = new Layout(lane.problem, fold);
  const counter = angleCounter(layout);
  for (const halves of sort(layout, source, claim(queue), lane.arena)) {
    counter.add(halves);
    yield;
  }
  return counter.counts();
}

export async function* countScaleJob(lane: Lane, { queue }: UnitWork): Steps<[bigint]> {
  const units = scaleUnits(lane.problem);
  const total = new Sum();
  for (const unit of claim(queue)) {
    for await (const count of searchUnit<number>(lane, units[unit], countScale)) {
      total.add(count);
      yield;
    }
  }
  return [total.value];
}

export function* angleRowsJob(
  lane: Lane,
  work: { source: SortSource; fold: Fold; from: number; style: RowStyle; drain?: Drain },
): Steps {
  const layout = new Layout(lane.problem, work.fold);
  const sorted = sort(layout, work.source, bucketsFrom(work.source, work.from), lane.arena);
  const keys = { from: work.from, to: keysOf(work.source).to };
  yield* join(layout, sorted, keys, work.style, {
    index: lane.index,
    count: lane.count,
    buffer: lane.buffer,
    drain: work.drain,
  });
}

/** Each unit is one turn. */
export async function* scaleRowsJob(lane: Lane, work: { units: Range; style: RowStyle }): Steps {
  const { problem } = lane;
  const units = scaleUnits(problem);
  const renderer = rowRenderer(encodingOf(work.style), problem, lane);
  const turns = new Turns(lane, renderer);
  for (let unit = work.units.from; unit < work.units.to; unit++) {
    if (turns.isMine) yield* renderScale(problem, searchUnit<QuartetBatch>(lane, units[unit], scale), renderer);
    yield* turns.pass(unit + 1);
  }
}
