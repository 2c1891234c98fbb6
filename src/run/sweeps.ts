// The loops that tasks share: over the points of the buckets, and over the rows of a search.

import { direct } from '../../stages/direct.js';
import { joinedRows } from '../../stages/join.js';
import { type SortSource, sort } from '../../stages/sort.js';
import type { Buckets } from '../disk/buckets.js';
import { type HalfBatch, recycle } from '../flow/batches.js';
import { isBreathDue } from '../flow/breath.js';
import type { Arena } from '../flow/memory.js';
import { type Flow, feedOf, type Links, type ModeTally, type RowBatch } from '../flow/search.js';
import { RowImages, reflectionsIn } from '../math/images.js';
import { formOf } from '../math/mode-form.js';
import type { Fold } from '../math/modes.js';
import { endOfKey } from '../math/pairs.js';
import { oncePer } from '../once.js';
import { Layout } from '../pipeline/layout.js';
import { Point } from '../pipeline/point.js';
import type { Range } from '../problem/domain/domain.js';
import { isSifted, type Problem } from '../problem/problem.js';
import { coordinatesOf, wavesOf } from '../problem/process.js';
import type { NearSearcher, PairWalk } from '../searches/near.js';
import { claim, type Queue } from './queue.js';
import type { Task, Thread } from './thread.js';

/** The buckets of a spill, or for the direct method just ranges of keys. */
export type HalfSource = SortSource | Pick<Buckets, 'edges'>;

export interface BucketWork {
  readonly source: HalfSource;
  readonly fold: Fold;
  readonly queue: Queue;
}

export interface SearchWork {
  /** Its index among the problem's searches. */
  readonly search: number;
  readonly queue: Queue;
}

/** A share of the rows: those at the points of some buckets, or those of some units of a search. */
export type SweepWork = (BucketWork | SearchWork) & {
  /** Tells the sweep from the others of its run. */
  readonly serial: number;
};

/** Goes through some units, and yields for a breath. At its end, what it has found is in the study's own state. */
export type UnitWalker = (units: Iterable<number>) => Iterable<undefined>;

/** What a study does in one thread. */
export interface Visitor<Result = void, Work = unknown> {
  /** Called at the start and after each checkpoint, with the arguments as they then are. */
  resume?(work: Work): void;
  /** Called once for each key, with the point loaded but not oriented. Without it, or if rows are sifted, those come instead. */
  point?(point: Point): void;
  /** The row stands for its images under some reflections. */
  row?(rows: RowBatch, at: number, reflections: readonly number[], unit: number): void;
  /** The same for a whole batch. */
  rows?(rows: RowBatch, unit: number): void;
  /** For a job that asks for links: what goes through the sums, in place of the rows. It is asked for once. */
  pairs?(walk: PairWalk): UnitWalker;
  /** For a study of multiplicities: a search that can tally its rows does that, and lists none. */
  readonly tally?: ModeTally;
  /** For clusters and cascades: a search that can find links does that, and lists no rows. */
  readonly links?: Links;
  /** Gives up what it has found since the last call, unless that is in shared memory. */
  take?(): Result;
}

/** For a visitor that wants each image as a row of its own. */
export function unfolding(problem: Problem, visit: (rows: RowBatch, at: number) => void): Links['link'] {
  const images = new RowImages(formOf(problem), wavesOf(problem));
  return (rows, at, reflections) => images.each(rows, at, reflections, visit);
}

export type VisitorOpener<Work, Result> = (thread: Thread, work: Work) => Visitor<Result, Work>;

export function* bucketsFrom({ edges }: Pick<Buckets, 'edges'>, key: number): Generator<number> {
  for (let bucket = 0; bucket < edges.length - 1; bucket++) if (edges[bucket + 1] > key) yield bucket;
}

export function* keysOfBuckets({ edges }: HalfSource, buckets: Iterable<number>): Generator<Range> {
  for (const bucket of buckets) yield { from: edges[bucket], to: edges[bucket + 1] };
}

/** The halves of some buckets by either method, in batches of whole points. */
export function halvesOf(
  layout: Layout,
  source: HalfSource,
  buckets: Iterable<number>,
  arena: Arena,
): Generator<HalfBatch> {
  return 'tapes' in source
    ? sort(layout, source, buckets, arena)
    : direct(layout, keysOfBuckets(source, buckets), arena);
}

const lastSweepOf = oncePer((_: Thread): { serial?: number; visitor?: Visitor<unknown>; walker?: UnitWalker } => ({}));

/** The task of a study. Workers know it by the name of the function that opens its visitor. */
export function sweepTaskOf<Work, Result>(open: VisitorOpener<Work, Result>): Task<SweepWork & Work, Result> {
  async function* sweep(thread: Thread, work: SweepWork & Work): AsyncGenerator<undefined, Result> {
    // One visitor serves a whole sweep, through all its checkpoints, as V8 would compile a second one into slower code.
    const last = lastSweepOf(thread);
    if (last.serial !== work.serial)
      Object.assign(last, { serial: work.serial, visitor: open(thread, work), walker: undefined });
    const visitor = last.visitor as Visitor<Result, Work>;
    visitor.resume?.(work);
    yield* visit(thread, work, visitor);
    return visitor.take?.() as Result;
  }
  return Object.defineProperty(sweep, 'name', { value: open.name });
}

async function* visit(thread: Thread, work: SweepWork, visitor: Visitor<unknown>): AsyncGenerator<undefined> {
  if ('source' in work) {
    const point = new Point(new Layout(thread.problem, work.fold));
    const sorted = halvesOf(point.layout, work.source, claim(work.queue), thread.arena);
    if (!visitor.point || isSifted(thread.problem))
      return yield* visitRows(thread, joinedRows(point.layout, sorted), 0, visitor);
    for (const halves of sorted) {
      visitPoints(halves, point, visitor);
      yield;
    }
    return;
  }
  const units = thread.track(work.search, claim(work.queue));
  const searcher = thread.searcher(work.search);
  const feed = feedOf(thread.searches[work.search], thread.hasExtras, visitor.tally !== undefined);
  if (feed === 'pairs' && visitor.pairs) {
    const last = lastSweepOf(thread);
    last.walker ??= visitor.pairs((searcher as NearSearcher).walk());
    return yield* last.walker(units);
  }
  if (feed === 'tallies' && visitor.tally && searcher.tallyModes)
    return yield* searcher.tallyModes(units, visitor.tally);
  if (feed === 'links' && visitor.links && searcher.findLinks) return yield* searcher.findLinks(units, visitor.links);
  for (const unit of units) yield* visitRows(thread, searcher.rows(unit), unit, visitor);
}

async function* visitRows(
  { problem }: Thread,
  batches: Flow<RowBatch>,
  unit: number,
  visitor: Visitor<unknown>,
): AsyncGenerator<undefined> {
  const stride = coordinatesOf(problem) + 1;
  for await (const rows of batches) {
    visitor.rows?.(rows, unit);
    for (let at = 0; visitor.row && at < rows.length; at += stride) {
      visitor.row(rows, at, reflectionsIn(rows[at + stride - 1]), unit);
      if (isBreathDue()) yield;
    }
    recycle(rows);
    yield;
  }
}

function visitPoints(halves: HalfBatch, point: Point, visitor: Visitor<unknown>): void {
  for (let start = 0, end = 0; start < halves.length; start = end) {
    end = endOfKey(halves, start, halves.length);
    point.load(halves, start, end);
    visitor.point?.(point);
  }
}
