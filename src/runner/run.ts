import { CHECKPOINT_SECONDS } from '../config.js';
import { memoryShelf, type Shelf, temporaryShelf } from '../disk/shelf.js';
import { type Journal, Store, type Subject } from '../disk/store.js';
import { fail } from '../errors.js';
import type { Range } from '../problem/domain.js';
import { describe, foldOf, identityOf, type Problem } from '../problem/problem.js';
import { parseNonNegative } from '../problem/quantities.js';
import { type Needs, planBudget } from './budget.js';
import { Crew } from './crew.js';
import type { Job } from './lane.js';
import { diskFor } from './machine.js';
import { Passes } from './passes.js';
import { checkSize, type Plan, planRun } from './plan.js';
import { newQueue, nextTask, type Queue } from './queue.js';
import type { Persistence, Resources } from './resources.js';
import { parseShard, type Shard } from './shard.js';
import type { BucketWork, SweepWork, UnitWork } from './sweeps.js';

export type RunOptions = Resources & Persistence;

/** Numbered tasks, of which those before `from` are done, and how to report them: as an amount of some unit. */
interface Task {
  readonly stage: string;
  readonly unit: string;
  readonly amount?: number;
  readonly all: Range;
  readonly from: number;
}

/** What each lane returned, and the first task that is still to do. */
export interface Round<Result> {
  readonly results: Result[];
  readonly next: number;
}

function openStore(folder: string, subject: Subject): Store {
  const name = ({ problem, shard }: Subject) =>
    `${describe(identityOf(problem))}${shard ? `, shard ${shard.index}/${shard.count}` : ''}`;
  const store = Store.open(folder, (found) => {
    if (name(found) !== name(subject)) {
      fail(
        `the store ${folder} was made for another problem (${name(found)}), not this one (${name(subject)}); use another folder`,
      );
    }
    if (found.filtered || found.fold !== subject.fold) {
      fail(
        `the store ${folder} holds a stream that may have been filtered, so it is another problem; read it with \`wavesieve join\``,
      );
    }
  });
  store.subject ??= subject;
  return store;
}

/** One problem being worked on: its plan, its threads, its buckets and its progress. */
export class Run {
  readonly crew: Crew;
  readonly plan: Plan;
  readonly journal: Journal;
  readonly checkpointSeconds: number;
  readonly passes: Passes;
  private readonly shelf: Shelf;

  static open(problem: Problem, options: RunOptions, needs: Needs = {}): Run {
    checkSize(problem);
    const shard = options.shard === undefined ? undefined : parseShard(options.shard);
    const subject = { problem, shard, fold: foldOf(problem), filtered: false };
    return new Run(
      problem,
      options,
      needs,
      shard,
      options.store === undefined ? undefined : openStore(options.store, subject),
    );
  }

  /** A run that only reads the finished buckets of a store. */
  static reading(store: Store, problem: Problem, options: Resources, needs: Needs = {}): Run {
    return new Run(problem, options, needs, store.subject?.shard, store, true);
  }

  private constructor(
    readonly problem: Problem,
    readonly options: RunOptions,
    needs: Needs,
    readonly shard?: Shard,
    private readonly store?: Store,
    private readonly readOnly = false,
  ) {
    let crew: Crew | undefined;
    try {
      options.signal?.throwIfAborted();
      const { numerator, denominator } = parseNonNegative(options.checkpoint ?? CHECKPOINT_SECONDS, '--checkpoint');
      this.checkpointSeconds = this.isResumable ? Number(numerator) / Number(denominator) : Number.POSITIVE_INFINITY;
      const budget = planBudget(problem, options, needs);
      // The workers start while the plan is made.
      this.crew = crew = new Crew(problem, budget.threads, options.signal);
      const disk = store && diskFor(store.folder, store.bytes);
      this.plan = planRun(problem, options, budget, {
        shard,
        fold: store?.subject?.fold,
        store: disk,
        onePass: readOnly,
      });
    } catch (error) {
      void crew?.stop();
      store?.close();
      throw error;
    }
    this.crew.arenaBytes = this.plan.arenaBytes;
    this.journal = store?.journal ?? { tallies: {} };
    this.shelf =
      store ?? (this.plan.memoryBytes > 0 ? memoryShelf(this.plan.memoryBytes) : temporaryShelf(this.plan.folder));
    this.passes = new Passes(this, this.shelf);
  }

  get hasStore(): boolean {
    return this.store !== undefined;
  }

  get storeName(): string {
    return this.store?.name ?? '';
  }

  get isResumable(): boolean {
    return this.hasStore && !this.readOnly;
  }

  /** Whether its halves may be only some of the problem's. */
  get isFiltered(): boolean {
    return this.store?.subject?.filtered === true;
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
    await this.crew.stop();
    this.shelf.close();
  }

  /** Takes the store's lock, before anything that belongs to it is changed. */
  claim(): void {
    if (this.isResumable) this.store?.claim();
  }

  checkpoint(): void {
    if (this.isResumable) this.store?.save();
  }

  report(stage: string, done: number, total: number, unit: string): void {
    this.options.onProgress?.({ stage, done, total, unit });
  }

  /** Runs a job over numbered tasks. It yields after each round, when a checkpoint is due or the tasks are done. */
  async *rounds<Args, Result>(
    task: Task,
    job: Job<Args, Result>,
    argsOf: (queue: Queue) => Args,
  ): AsyncGenerator<Round<Result>> {
    const { stage, all, unit, amount = all.to - all.from } = task;
    for (let next = task.from; next < all.to; ) {
      const queue = newQueue({ from: next, to: all.to }, this.checkpointSeconds);
      const report = () =>
        this.report(stage, (amount * (nextTask(queue) - all.from)) / (all.to - all.from), amount, unit);
      const results = await this.crew.all(job, argsOf(queue), report);
      report();
      next = nextTask(queue);
      yield { results, next };
    }
  }

  /** Rounds over the buckets of every pass, from the one that starts at a key. `next` is a key too. */
  async *bucketRounds<Args, Result>(
    job: Job<BucketWork & Args, Result>,
    args: Args,
    from = this.plan.keys.from,
  ): AsyncGenerator<Round<Result>> {
    const { fold, halfBytes } = this.plan.layout;
    for await (const source of this.passes.from(from)) {
      const { edges, tapes } = source;
      const task = {
        stage: `join${this.passes.suffix}`,
        unit: 'halves',
        amount: tapes.flatMap((tape) => tape.bytes).reduce((a, b) => a + b, 0) / halfBytes,
        all: { from: 0, to: edges.length - 1 },
        from: edges.indexOf(Math.max(from, edges[0])),
      };
      for await (const { results, next } of this.rounds(task, job, (queue) => ({ ...args, source, fold, queue }))) {
        yield { results, next: edges[next] };
      }
    }
  }

  /** Rounds over the scale units, from one on. */
  unitRounds<Args, Result>(
    job: Job<UnitWork & Args, Result>,
    args: Args,
    from = this.plan.units.from,
  ): AsyncGenerator<Round<Result>> {
    return this.rounds({ stage: 'scale', unit: 'units', all: this.plan.units, from }, job, (queue) => ({
      ...args,
      queue,
    }));
  }

  /** Runs a job over every point and every scale quartet, and returns the results of all lanes. */
  async sweep<Args, Result>(job: Job<SweepWork & Args, Result>, args: Args): Promise<Result[]> {
    const all: Result[] = [];
    for await (const { results } of this.bucketRounds<Args, Result>(job, args)) all.push(...results);
    for await (const { results } of this.unitRounds<Args, Result>(job, args)) all.push(...results);
    return all;
  }
}
