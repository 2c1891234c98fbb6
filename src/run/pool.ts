import type { Worker } from 'node:worker_threads';
import { CHUNKS_AHEAD, MIB } from '../config.js';
import { type Advice, messageOf, WavesieveError, withAdvice } from '../errors.js';
import type { Chunk } from '../flow/turns.js';
import { sharedArray } from '../math/integers.js';
import type { Plan } from '../plan/plan.js';
import { startWorker } from './start-worker.js';
import { type Reply, type Setup, type Task, Thread } from './thread.js';

/** The addresses that a worker reserves for its code. */
const WORKER_CODE_BYTES = 32 * MIB;
/** While the main thread waits for a worker, it reports progress this often. */
const WATCH_MILLISECONDS = 100;

export type Request = { task: string; args: unknown } | { spare?: ArrayBuffer };
export type Response = Reply | { fault: Advice };

export function workerFault(error: unknown): Advice {
  return [`a worker thread failed: ${messageOf(error)}`, 'try --threads 1', 'more --memory'];
}

/** The main thread's handle on a worker. */
class WorkerThread {
  private readonly worker: Worker;
  private readonly waiting: { resolve(reply: Reply): void; reject(error: Error): void }[] = [];
  private failure?: Error;

  constructor(workerData: Setup) {
    const resourceLimits = { maxYoungGenerationSizeMb: 3, codeRangeSizeMb: WORKER_CODE_BYTES / MIB };
    // The host's own flags, such as --input-type, may not suit a worker.
    this.worker = startWorker(new URL('./worker.js', import.meta.url), { workerData, resourceLimits, execArgv: [] });
    this.worker.on('message', (response: Response) => {
      if ('fault' in response) this.fail(response.fault);
      else this.waiting.shift()?.resolve(response);
    });
    this.worker.on('error', (error) => this.fail(workerFault(error)));
    this.worker.on('exit', (code) => this.fail(workerFault(`it ended with code ${code}`)));
  }

  start<Args>(task: Task<Args, unknown>, args: Args): void {
    this.worker.postMessage({ task: task.name, args } satisfies Request);
  }

  next(spare?: ArrayBuffer): Promise<Reply> {
    if (this.failure) return Promise.reject(this.failure);
    this.worker.postMessage({ spare } satisfies Request, spare ? [spare] : []);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }

  private fail(advice: Advice): void {
    this.failure ??= withAdvice(new WavesieveError(), ...advice);
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}

/** The threads of a run. Every task runs on all of them at once. */
export class Pool {
  readonly main: Thread;
  private readonly threads: (Thread | WorkerThread)[];
  private readonly shares: Float64Array;
  private readonly chunksAhead: number;
  private onBreath?: () => void;
  /** Workers do not look at the signal, so an abort stops them from here. */
  private readonly onAbort = () => void this.stop();

  constructor(
    { problem, question, countsWhole, threads: count, arenaBytes, hasExtras, searches, needs }: Plan,
    private readonly signal?: AbortSignal,
  ) {
    // A study reads its chunks in the thread that makes them, so a lone thread gains nothing by working ahead.
    this.chunksAhead = needs.isStudy && count === 1 ? 1 : CHUNKS_AHEAD;
    this.shares = sharedArray(Float64Array, count);
    const setup = { problem, question, countsWhole, index: 0, count, arenaBytes, hasExtras, shares: this.shares };
    this.main = new Thread(setup, searches, () => {
      signal?.throwIfAborted();
      this.onBreath?.();
    });
    signal?.addEventListener('abort', this.onAbort);
    this.threads = [
      this.main,
      ...Array.from({ length: count - 1 }, (_, i) => new WorkerThread({ ...setup, index: i + 1 })),
    ];
  }

  /** A function that gives the share of a search which the threads have done from now on. */
  shareFromNow(): () => number {
    const total = () => this.shares.reduce((sum, share) => sum + share, 0);
    const before = total();
    return () => total() - before;
  }

  /** Runs a task that has no output, and returns each thread's result. */
  async all<Args, Result>(task: Task<Args, Result>, args: Args, onBreath?: () => void): Promise<Result[]> {
    this.start(task, args, onBreath);
    const replies = await this.watch(Promise.all(this.threads.map((thread) => thread.next())));
    return replies.map((reply) => (reply as { result: Result }).result);
  }

  /** Runs a task in the last thread alone. Later tasks start there when it is done, and meanwhile in the others. */
  async solo<Args, Result>(task: Task<Args, Result>, args: Args): Promise<Result> {
    const thread = this.threads[this.threads.length - 1];
    thread.start(task, args);
    return ((await this.unlessAborted(thread.next())) as { result: Result }).result;
  }

  /** Starts a task in the workers, and does not wait for it. A fault shows in their next task. */
  startInWorkers<Args>(task: Task<Args>, args: Args): void {
    for (const worker of this.threads.slice(1)) {
      worker.start(task, args);
      worker.next().catch(() => {});
    }
  }

  /** Runs a task whose threads take turns, and yields its chunks in order. Each lasts until the next is asked for. */
  async *inTurn<Args>(task: Task<Args>, args: Args, onBreath?: () => void): AsyncGenerator<Chunk> {
    this.start(task, args, onBreath);
    const ask = (thread: number, spare?: ArrayBuffer) => {
      const reply = this.threads[thread].next(spare);
      reply.catch(() => {});
      return reply;
    };
    const asked = this.threads.map((_, thread) => Array.from({ length: this.chunksAhead }, () => ask(thread)));
    for (let thread = 0; ; ) {
      const reply = await this.watch(asked[thread].shift() as Promise<Reply>);
      if (!('chunk' in reply)) break;
      yield reply.chunk;
      asked[thread].push(ask(thread, reply.chunk.bytes.buffer as ArrayBuffer));
      if (reply.chunk.endsTurn) thread = (thread + 1) % this.threads.length;
    }
    await this.unlessAborted(Promise.all(asked.flat()));
  }

  async stop(): Promise<void> {
    this.signal?.removeEventListener('abort', this.onAbort);
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }

  private watch<T>(reply: Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout;
    const watched = new Promise<T>((resolve, reject) => {
      timer = setInterval(() => Promise.resolve().then(this.onBreath).catch(reject), WATCH_MILLISECONDS);
      this.unlessAborted(reply).then(resolve, reject);
    });
    return watched.finally(() => clearInterval(timer));
  }

  /** Whatever a thread says after an abort, it has not finished its work. */
  private unlessAborted<T>(reply: Promise<T>): Promise<T> {
    return this.signal ? reply.finally(() => this.signal?.throwIfAborted()) : reply;
  }

  private start<Args>(task: Task<Args, unknown>, args: Args, onBreath?: () => void): void {
    this.onBreath = onBreath;
    for (const thread of this.threads) thread.start(task, args);
  }
}
