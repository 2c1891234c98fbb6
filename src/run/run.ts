import { keysOf } from '../disk/buckets.js';
import { type Journal, Store, type Subject } from '../disk/store.js';
import { fail } from '../errors.js';
import { openIn } from '../flow/search.js';
import { sumOf } from '../math/sum.js';
import { JOIN } from '../plan/guess.js';
import type { Job, Persistence, Resources } from '../plan/job.js';
import { diskFor } from '../plan/machine.js';
import { prepare } from '../plan/pauses.js';
import { type Plan, planRun } from '../plan/plan.js';
import { parseShard, type Shard } from '../plan/shard.js';
import { coverOf } from '../problem/cover.js';
import { whyNoTriads } from '../problem/laws/selection.js';
import { hasClasses, type Problem } from '../problem/problem.js';
import { parseNonNegative } from '../problem/quantities.js';
import { describe, recordOf } from '../problem/record.js';
import { foldOf } from '../problem/symmetry.js';
import { Cadence } from './cadence.js';
import { Meter } from './meter.js';
import { type Checkpoint, Passes, type PassHost, type Units } from './passes.js';
import { Pool } from './pool.js';
import { newQueue, nextUnit, type Queue } from './queue.js';
import type { BucketWork, SearchWork } from './sweeps.js';
import { openTask } from './tasks.js';
import type { Task } from './thread.js';

const CHECKPOINT_SECONDS = 2;

export type RunOptions = Resources & Persistence;

function openStore(folder: string, subject: Subject): Store {
  const name = ({ problem, shard }: Subject) =>
    `${describe(recordOf(problem))}${shard ? `, shard ${shard.index}/${shard.count}` : ''}`;
  const store = Store.open(folder, (found) => {
    if (name(found) !== name(subject))
      fail(
        `the store ${folder} was made for another problem (${name(found)}), not this one (${name(subject)})`,
        'use another folder',
      );
    // The fold is that of the halves. A store without any may have another, as some of format version 3 do.
    if (found.filtered || (hasClasses(found.problem) && found.fold !== subject.fold))
      fail(
        `the store ${folder} holds a stream that may have been filtered, so it is another problem`,
        'read it with `wavesieve join`',
      );
  });
  store.subject ??= subject;
  return store;
}

/** One problem being worked on: its plan, its threads, its buckets and its progress. */
export class Run implements PassHost {
  readonly pool: Pool;
  readonly plan: Plan;
  readonly journal: Journal;
  readonly cadence: Cadence;
  readonly problem: Problem;
  /** Only a job with halves has any. */
  readonly passes?: Passes;
  readonly meter: Meter;
  private isAnnounced = false;

  static open(job: Job, options: RunOptions): Run {
    const shard = options.shard === undefined ? undefined : parseShard(options.shard);
    const subject = { problem: job.problem, shard, fold: foldOf(coverOf(job.problem)), filtered: false };
    return new Run(job, options, shard, options.store === undefined ? undefined : openStore(options.store, subject));
  }

  /** A run that only reads the finished buckets of a store. */
  static reading(store: Store, job: Job, options: Resources): Run {
    return new Run(job, options, store.subject?.shard, store, true);
  }

  private constructor(
    job: Job,
    readonly options: RunOptions,
    readonly shard?: Shard,
    readonly store?: Store,
    private readonly readOnly = false,
  ) {
    try {
      options.signal?.throwIfAborted();
      const { numerator, denominator } = parseNonNegative(options.checkpoint ?? CHECKPOINT_SECONDS, '--checkpoint');
      this.cadence = new Cadence(this.isResumable ? Number(numerator) / Number(denominator) : Number.POSITIVE_INFINITY);
      const disk = store && diskFor(store.folder, store.bytes);
      const held = store?.journal.pass && keysOf(store.journal.pass);
      this.plan = planRun(job, options, { shard, fold: store?.subject?.fold, store: disk, held, onePass: readOnly });
    } catch (error) {
      store?.close();
      throw error;
    }
    this.problem = job.problem;
    this.pool = new Pool(this.plan, options.signal);
    this.meter = new Meter(this.plan, options);
    this.journal = store?.journal ?? { tallies: {} };
    this.passes = this.plan.pipeline && new Passes(this, this.plan.pipeline);
  }

  get isResumable(): boolean {
    return this.store !== undefined && !this.readOnly;
  }

  /** Does the work and then closes the run, whatever happens. */
  async use<T>(work: (run: Run) => Promise<T>): Promise<T> {
    try {
      return await work(this);
    } finally {
      await this.close();
    }
  }

  /** The same for work that yields. The run also closes when the reader stops early. */
  async *stream<T>(work: (run: Run) => AsyncIterable<T>): AsyncGenerator<T> {
    try {
      yield* work(this);
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await this.pool.stop();
    (this.passes?.storage ?? this.store)?.close();
  }

  /** Takes the store's lock, before anything that belongs to it is changed. */
  claim(): void {
    if (this.isResumable) this.store?.claim();
  }

  checkpoint(): void {
    if (this.isResumable) this.store?.save();
  }

  /** Opens the searches in all threads. The main thread shows its progress, and finds any fault in the frequencies. */
  async prepare(): Promise<void> {
    for (const [index, search] of this.plan.searches.entries()) {
      this.pool.startInWorkers(openTask, index);
      await prepare('frequencies', openIn(this.pool.main, search), this.options);
    }
  }

  /** Comes before each sweep over the rows. Before the first, it says so if the job is empty by theory. */
  async announce(isResumed = false): Promise<void> {
    const { journal, options } = this;
    const why = !this.isAnnounced && !this.problem.detuning && whyNoTriads(this.problem);
    if (why)
      options.onWarning?.(`this dispersion has no exact triad, as ${why}`, 'find its near triads with --detuning');
    this.isAnnounced = true;
    await this.prepare();
    this.meter.begin(isResumed || journal.written !== undefined || Object.keys(journal.tallies).length > 0);
  }

  /** Runs a task over numbered units. It yields whenever a checkpoint is due, and when the units are done. */
  async *overUnits<Args, Result>(
    work: Units,
    task: Task<Args, Result>,
    argsOf: (queue: Queue) => Args,
  ): AsyncGenerator<Checkpoint<Result>> {
    const [{ all }, { cadence }] = [work, this];
    for (let next = work.from; next < all.to; ) {
      const began = Date.now();
      const due = work.isIncremental ? began + 1000 * cadence.seconds : Math.max(began, cadence.due);
      const queue = newQueue({ from: next, to: all.to }, due);
      const results = await this.pool.all(task, argsOf(queue), () => work.report(nextUnit(queue), false));
      next = nextUnit(queue);
      work.report(next, next === all.to);
      const isDue = Date.now() >= due;
      yield { results, next, isDue };
      if (isDue && !work.isIncremental) cadence.noteTaken(due);
    }
  }

  /** The same over the buckets of every pass, from the one that starts at a key. `next` is a key too. */
  async *overBuckets<Args, Result>(
    task: Task<BucketWork & Args, Result>,
    argsOf: () => Args,
    from = this.passes?.plan.keys.from ?? 0,
  ): AsyncGenerator<Checkpoint<Result>> {
    const { passes } = this;
    if (!passes) return;
    const { fold, halfBytes } = passes.plan.layout;
    for await (const source of passes.from(from)) {
      const { edges } = source;
      const halves =
        'tapes' in source ? sumOf(source.tapes.flatMap((tape) => tape.bytes)) / halfBytes : passes.plan.halves;
      const work = {
        report: (bucket: number) => passes.report(JOIN, 'join', bucket / (edges.length - 1), halves),
        all: { from: 0, to: edges.length - 1 },
        from: edges.indexOf(Math.max(from, edges[0])),
      };
      for await (const checkpoint of this.overUnits(work, task, (queue) => ({ ...argsOf(), source, fold, queue })))
        yield { ...checkpoint, next: edges[checkpoint.next] };
    }
  }

  /** The same over the units of a search, from one on. */
  overSearch<Args, Result>(
    search: number,
    task: Task<SearchWork & Args, Result>,
    argsOf: () => Args,
    from = this.plan.units[search].from,
  ): AsyncGenerator<Checkpoint<Result>> {
    const all = this.plan.units[search];
    const since = this.pool.shareFromNow();
    const report = (_claimed: number, isOver: boolean) =>
      this.meter.reportSearch(search, isOver ? all.to : from, since());
    const work = { all, from, report };
    return this.overUnits(work, task, (queue) => ({ ...argsOf(), search, queue }));
  }
}
