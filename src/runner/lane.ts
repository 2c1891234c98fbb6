// A lane is one thread of a run. The main thread is lane 0, and workers are the others.
import { setImmediate } from 'node:timers/promises';
import { BREATH_MILLISECONDS, CHUNK_BYTES, CHUNKS_AHEAD } from '../config.js';
import { Arena } from '../flow/memory.js';
import type { Chunk, Seat } from '../flow/turns.js';
import type { Problem } from '../problem/problem.js';

/** Work for every lane at once. It yields chunks of output, or nothing just to let its thread breathe. */
export type Job<Args, Result = void> = (lane: Lane, args: Args) => Steps<Result>;
export type Steps<Result = void> = Generator<Chunk | undefined, Result> | AsyncGenerator<Chunk | undefined, Result>;

/** A chunk travels as its place in the lane's ring. */
export type Reply = (Omit<Chunk, 'bytes'> & { start: number; end: number }) | { result: unknown };

export interface LaneSetup extends Seat {
  readonly problem: Problem;
  /** Room for CHUNKS_AHEAD chunks. No more than so many are ever asked for and not yet written. */
  readonly ring: Uint8Array;
}

export class Lane implements Seat {
  readonly problem: Problem;
  readonly index: number;
  readonly count: number;
  readonly ring: Uint8Array;
  arena = new Arena(0);
  private steps?: Steps<unknown>;
  private queue: Promise<unknown> = Promise.resolve();
  private stopped = false;
  private chunks = 0;

  constructor(
    setup: LaneSetup,
    private readonly onBreath?: () => void,
  ) {
    ({ problem: this.problem, index: this.index, count: this.count, ring: this.ring } = setup);
  }

  start<Args>(job: Job<Args, unknown>, args: Args, arenaBytes: number): void {
    this.enqueue(async () => {
      if (this.arena.bytes !== arenaBytes) this.arena = new Arena(arenaBytes);
      this.steps = job(this, args);
    }).catch(() => {});
  }

  /** Runs the job as far as its next chunk or its end. */
  next(): Promise<Reply> {
    return this.enqueue(async () => {
      for (let due = 0; this.steps && !this.stopped; ) {
        if (this.onBreath && performance.now() >= due) {
          await setImmediate();
          this.onBreath();
          due = performance.now() + BREATH_MILLISECONDS;
        }
        const { done, value } = await this.steps.next();
        if (done) return { result: value };
        if (value) return this.hold(value);
      }
      return { result: undefined };
    });
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.enqueue(async () => this.steps?.return(undefined));
  }

  private hold({ bytes, rows, endsTurn, cursor }: Chunk): Reply {
    const start = (this.chunks++ % CHUNKS_AHEAD) * CHUNK_BYTES;
    this.ring.set(bytes, start);
    return { start, end: start + bytes.length, rows, endsTurn, cursor };
  }

  private enqueue<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work);
    this.queue = done.catch(() => {});
    return done;
  }
}
