// The loops that jobs share: over the points of the buckets, and over the scale quartets.
import type { Duplex } from 'node:stream';
import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { LEAST_SCALE_WEIGHTS, type ScaleOptions, scale } from '../../stages/scale.js';
import { type SortSource, sort } from '../../stages/sort.js';
import type { Buckets } from '../disk/buckets.js';
import { type QuartetBatch, recycle } from '../flow/batches.js';
import { chain } from '../flow/chain.js';
import { endOfKey } from '../math/pairs.js';
import { QUARTET } from '../math/quartet.js';
import type { Fold } from '../math/symmetry.js';
import { Layout } from '../problem/layout.js';
import { Point } from '../problem/point.js';
import { foldOf } from '../problem/problem.js';
import type { Lane, Steps } from './lane.js';
import { claim, type Queue } from './queue.js';
import { scaleUnits, type Unit } from './units.js';

export interface BucketWork {
  readonly source: SortSource;
  readonly fold: Fold;
  readonly queue: Queue;
}

export interface UnitWork {
  readonly queue: Queue;
}

/** A share of the quartets: those at the points of some buckets, or those of some scale units. */
export type SweepWork = BucketWork | UnitWork;

export interface Visitor {
  /** Called once for each key, with the point loaded but not oriented. */
  point(point: Point): void;
  scale(quartets: QuartetBatch, at: number): void;
}

export function* bucketsFrom({ edges }: Buckets, key: number): Generator<number> {
  for (let bucket = 0; bucket < edges.length - 1; bucket++) if (edges[bucket + 1] > key) yield bucket;
}

export function searchUnit<Out>(
  { problem, arena }: Pick<Lane, 'problem' | 'arena'>,
  { norms, slice }: Unit,
  search: (options: ScaleOptions) => Duplex,
): AsyncGenerator<Out> {
  const stage = search({ problem, fold: foldOf(problem), arena, slice });
  return chain(classes(problem, [norms], LEAST_SCALE_WEIGHTS), decompose(problem), stage);
}

export async function* sweep(lane: Lane, work: SweepWork, visitor: Visitor): Steps {
  if ('source' in work) {
    const point = new Point(new Layout(lane.problem, work.fold));
    for (const halves of sort(point.layout, work.source, claim(work.queue), lane.arena)) {
      visitPoints(halves, point, visitor);
      yield;
    }
    return;
  }
  const units = scaleUnits(lane.problem);
  for (const unit of claim(work.queue)) {
    for await (const quartets of searchUnit<QuartetBatch>(lane, units[unit], scale)) {
      for (let at = 0; at < quartets.length; at += QUARTET) visitor.scale(quartets, at);
      recycle(quartets);
      yield;
    }
  }
}

function visitPoints(halves: Int32Array | Float64Array, point: Point, visitor: Visitor): void {
  for (let start = 0, end = 0; start < halves.length; start = end) {
    end = endOfKey(halves, start, halves.length);
    point.load(halves, start, end);
    visitor.point(point);
  }
}
