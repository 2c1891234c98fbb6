import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, resolve } from 'node:path';
import type { SortSource } from '../../stages/sort.js';
import { CHECKPOINT_SECONDS } from '../config.js';
import { keysOf } from '../disk/buckets.js';
import { memoryShelf, type Shelf, temporaryShelf } from '../disk/shelf.js';
import { isWhole, type Journal, type Pass, Store, type Subject } from '../disk/store.js';
import { emptyTape, type Medium, newQuota, QuotaError, type Tape } from '../disk/tape.js';
import { fail } from '../errors.js';
import { domainOf, type Range } from '../problem/domain.js';
import { describe, foldOf, identityOf, type Problem, wantsAngles } from '../problem/problem.js';
import { parseNonNegative } from '../problem/quantities.js';
import { windowOf } from '../problem/shells.js';
import { type Needs, planBudget } from './budget.js';
import { Crew } from './crew.js';
import { spillJob } from './jobs.js';
import type { Job } from './lane.js';
import { type Disk, diskAt } from './machine.js';
import { checkSize, type Plan, planBuckets, planPasses, planRun } from './plan.js';
import { newQueue, nextTask, type Queue } from './queue.js';
import type { Persistence, Resources } from './resources.js';
import { nameShard, parseShard, type Shard } from './shard.js';
import type { BucketWork, SweepWork } from './sweeps.js';

export type RunOptions = Resources & Persistence;

/** The disk that a folder is on, or will be on. */
export function diskFor(folder: string, heldBytes = 0): Disk {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  const disk = diskAt(existing);
  return { ...disk, folder, freeBytes: disk.freeBytes + heldBytes };
}

function openStore(folder: string, subject: Subject): Store {
  const name = ({ problem, shard }: Subject) =>
    `${describe(identityOf(problem))}${shard ? `, ${nameShard(shard)}` : ''}`;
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
  private readonly shelf: Shelf;
  private readonly media: Medium[] = [];
  private passEnds?: number[];
  private passName = '';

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
  }

  get isResumable(): boolean {
    return this.store !== undefined && !this.readOnly;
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

  /**
   * The buckets of every key from `from` on, one pass after another. A pass that the run holds is not made again,
   * unless the work must start at the edge of a bucket and that pass has no edge there.
   */
  async *passes(from = this.plan.keys.from, atEdge = true): AsyncGenerator<SortSource> {
    const { plan, journal } = this;
    for (let key = from; key < plan.keys.to && wantsAngles(this.problem); ) {
      const held = journal.pass && keysOf(journal.pass);
      if (!held || key < held.from || key >= held.to || (atEdge && !journal.pass?.edges.includes(key))) {
        this.passEnds ??= planPasses(plan);
        this.beginPass({ from: key, to: this.passEnds.find((end) => end > key) as number });
      }
      while (!(await this.fill(journal.pass as Pass))) this.halvePass(key);
      const { edges, tapes } = journal.pass as Pass;
      const used = tapes.reduce((sum, tape) => sum + tape.length, 0);
      const quota = newQuota(this.readOnly ? Number.POSITIVE_INFINITY : plan.diskBytes, used);
      yield { edges, tapes, quota, folder: this.store ? (this.options.tempDir ?? tmpdir()) : plan.folder };
      key = keysOf({ edges }).to;
    }
  }

  /**
   * Runs a job over numbered tasks, in rounds that each end in a checkpoint. `commit` gets the results of a round and
   * the first task that is still to do, and returns false to give up.
   */
  async rounds<Args, Result>(
    task: { stage: string; unit: string; all: Range; from: number; amount?: number },
    job: Job<Args, Result>,
    argsOf: (queue: Queue) => Args,
    commit: (results: Result[], next: number) => boolean | undefined,
  ): Promise<boolean> {
    const { all, unit, amount = all.to - all.from } = task;
    const stage = unit === 'halves' ? task.stage + this.passName : task.stage;
    for (let next = task.from; next < all.to; ) {
      const queue = newQueue({ from: next, to: all.to }, this.checkpointSeconds);
      const report = () =>
        this.report(stage, (amount * (nextTask(queue) - all.from)) / (all.to - all.from), amount, unit);
      const results = await this.crew.all(job, argsOf(queue), report);
      report();
      next = nextTask(queue);
      if (commit(results, next) === false) return false;
      this.checkpoint();
    }
    return true;
  }

  /** Runs a job over the buckets of a pass, from the one that starts at a key. */
  async joinRounds<Args, Result>(
    source: SortSource,
    key: number,
    job: Job<BucketWork & Args, Result>,
    args: Args,
    commit: (results: Result[], nextKey: number) => void,
  ): Promise<void> {
    const { edges, tapes } = source;
    const { layout } = this.plan;
    const amount = tapes.flatMap((tape) => tape.bytes).reduce((a, b) => a + b, 0) / layout.halfBytes;
    await this.rounds(
      { stage: 'join', unit: 'halves', all: { from: 0, to: edges.length - 1 }, from: edges.indexOf(key), amount },
      job,
      (queue) => ({ ...args, source, fold: layout.fold, queue }),
      (results, next) => void commit(results, edges[next]),
    );
  }

  /** Runs a job over every point and every scale quartet, and returns the results of all lanes. */
  async sweep<Args, Result>(job: Job<SweepWork & Args, Result>, args: Args): Promise<Result[]> {
    const all: Result[] = [];
    const gather = (results: Result[]) => void all.push(...results);
    for await (const source of this.passes()) await this.joinRounds(source, source.edges[0], job, args, gather);
    const { units } = this.plan;
    await this.rounds(
      { stage: 'scale', unit: 'units', all: units, from: units.from },
      job,
      (queue) => ({ ...args, queue }),
      gather,
    );
    return all;
  }

  private beginPass(keys: Range): void {
    const { journal, passEnds = [] } = this;
    if (journal.pass) {
      journal.pass = undefined;
      this.checkpoint();
      this.shelf.trim();
    }
    const number = passEnds.findIndex((end) => end > keys.from) + 1;
    this.passName = passEnds.length > 1 ? ` (pass ${number} of ${passEnds.length})` : '';
    journal.pass = { edges: planBuckets(this.plan, keys), tapes: [], nextNorm: this.problem.minNorm };
  }

  /** The estimate was too low, so the pass starts again with half its keys. */
  private halvePass(from: number): void {
    const pass = this.journal.pass as Pass;
    const { to } = keysOf(pass);
    if (to - from <= 1) throw new QuotaError();
    const middle = pass.edges[pass.edges.length >> 1];
    this.beginPass({ from, to: middle > from && middle < to ? middle : Math.floor((from + to) / 2) });
  }

  /** Spills what the pass still lacks. Returns false if that does not fit. */
  private async fill(pass: Pass): Promise<boolean> {
    const { problem, plan } = this;
    if (isWhole(pass, problem)) return true;
    const domain = domainOf(problem);
    for (let lane = 0; lane < plan.threads; lane++) {
      this.media[lane] ??= this.shelf.medium(lane);
      pass.tapes[lane] = {
        ...(pass.tapes[lane] ?? emptyTape(this.media[lane], pass.edges.length - 1)),
        medium: this.media[lane],
      };
    }
    const quota = newQuota(plan.memoryBytes || plan.diskBytes, this.store?.bytes);
    const [all, amount] = [{ from: 0, to: domain.windows }, plan.survey.total / plan.passes / plan.layout.halfBytes];
    return this.rounds(
      { stage: 'spill', unit: 'halves', all, from: windowOf(domain, pass.nextNorm), amount },
      spillJob,
      (queue) => ({ queue, firstNorm: pass.nextNorm, edges: pass.edges, tapes: pass.tapes, quota }),
      (tapes, next) => {
        if (tapes.includes(undefined)) return false;
        pass.tapes.splice(0, tapes.length, ...(tapes as Tape[]));
        pass.nextNorm = domain.windowStart(next);
        return true;
      },
    );
  }
}
