// One thread of a run. The main thread has the index 0, and workers have the others.

import { setImmediate } from 'node:timers/promises';
import { BREATH_MILLISECONDS, CHUNK_BYTES } from '../config.js';
import { Arena, limitHeap } from '../flow/memory.js';
import {
  type Gauge,
  type Limit,
  type Search,
  type Searcher,
  searcherOf,
  shareOf,
  type Workspace,
} from '../flow/search.js';
import type { Chunk, Outlet } from '../flow/turns.js';
import type { Plan } from '../plan/plan.js';
import type { Problem } from '../problem/problem.js';
import type { Question } from '../problem/question.js';
import { searchesOf } from '../searches/choose-searches.js';

/** Work for every thread at once. It yields chunks of output, or nothing just to let its thread breathe. */
export type Task<Args, Result = void> = (thread: Thread, args: Args) => Steps<Result>;
export type Steps<Result = void> = Generator<Chunk | undefined, Result> | AsyncGenerator<Chunk | undefined, Result>;

export type Reply = { chunk: Chunk } | { result: unknown };

/** What a thread is told of the plan. It is plain data. */
export interface Setup extends Pick<Plan, 'problem' | 'question' | 'countsWhole' | 'arenaBytes' | 'hasExtras'> {
  readonly index: number;
  readonly count: number;
  /** Shared by all threads: for each, the shares of searches that it has done, added up. */
  readonly shares: Float64Array;
}

export class Thread implements Outlet, Workspace {
  readonly problem: Problem;
  readonly question: Question;
  readonly index: number;
  readonly count: number;
  readonly arena: Arena;
  readonly hasExtras: boolean;
  readonly gauge: Gauge = { share: 0, start: 0 };
  ceiling?: Limit;
  private readonly shares: Float64Array;
  /** The shares of their searches that the finished units had, and the share of the unit at hand. */
  private finished = 0;
  private weight = 0;
  private readonly spares: ArrayBuffer[] = [];
  private steps?: Steps<unknown>;
  private queue: Promise<unknown> = Promise.resolve();
  private stopped = false;

  constructor(
    setup: Setup,
    readonly searches: readonly Search[] = searchesOf(setup.problem, setup.question, setup.countsWhole),
    private readonly onBreath?: () => void,
  ) {
    ({ problem: this.problem, index: this.index, count: this.count, hasExtras: this.hasExtras } = setup);
    this.question = setup.question;
    this.shares = setup.shares;
    this.arena = new Arena(setup.arenaBytes);
  }

  readonly buffer = (): Uint8Array => new Uint8Array(this.spares.pop() ?? new ArrayBuffer(CHUNK_BYTES));

  searcher(index: number): Searcher {
    return searcherOf(this.searches[index], this);
  }

  /** Passes on units of a search, and keeps count of how much of it this thread has done. */
  *track(index: number, units: Iterable<number>): Generator<number> {
    for (const unit of units) {
      this.gauge.share = 0;
      this.weight = shareOf(this.searches[index], { from: unit, to: unit + 1 });
      yield unit;
      this.finished += this.weight;
      this.weight = 0;
    }
  }

  start<Args>(task: Task<Args, unknown>, args: Args): void {
    this.enqueue(async () => {
      this.steps = task(this, args);
    }).catch(() => {});
  }

  /** Runs the task as far as its next chunk or its end. `spare` is a chunk's buffer that has been written out. */
  next(spare?: ArrayBuffer): Promise<Reply> {
    if (spare) this.spares.push(spare);
    return this.enqueue(async () => {
      for (let due = 0; this.steps && !this.stopped; ) {
        if (this.onBreath && performance.now() >= due) {
          await setImmediate();
          this.onBreath();
          due = performance.now() + BREATH_MILLISECONDS;
        }
        limitHeap();
        const { done, value } = await this.steps.next();
        this.shares[this.index] = this.finished + this.weight * this.gauge.share;
        if (done) return { result: value };
        if (value) return { chunk: value };
      }
      return { result: undefined };
    });
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.enqueue(async () => this.steps?.return(undefined));
  }

  private enqueue<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work);
    this.queue = done.catch(() => {});
    return done;
  }
}
