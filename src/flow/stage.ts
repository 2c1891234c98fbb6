import { Duplex, Readable } from 'node:stream';
import { type Batch, recycle } from './batches.js';

type Done = (error?: Error | null) => void;

/** A stream that holds at most one batch ahead of its reader. */
export function source(batches: Iterable<unknown> | AsyncIterable<unknown>): Readable {
  return Readable.from(batches, { highWaterMark: 1 });
}

/**
 * A stream that turns each batch into any number of others. Unlike a Transform it stops in the middle of a batch
 * when its reader is slow, which matters when a few modes make millions of halves.
 */
export class Stage<In extends Batch, Out> extends Duplex {
  private work?: { outputs: Iterator<Out>; done: Done };
  private wanted = false;

  constructor(
    private readonly step: (batch: In) => Iterable<Out>,
    private readonly finish: () => Iterable<Out> = () => [],
  ) {
    super({ objectMode: true, highWaterMark: 1 });
  }

  override _write(batch: In, _encoding: string, done: Done): void {
    this.begin(
      () => this.step(batch),
      done,
      () => recycle(batch),
    );
  }

  override _final(done: Done): void {
    this.begin(this.finish, done, () => this.push(null));
  }

  override _read(): void {
    this.wanted = true;
    this.pump();
  }

  private begin(produce: () => Iterable<Out>, done: Done, after: () => void): void {
    const outputs = (function* () {
      yield* produce();
      after();
    })();
    this.work = { outputs, done };
    this.pump();
  }

  private pump(): void {
    while (this.work && this.wanted && !this.destroyed) {
      const { outputs, done } = this.work;
      let next: IteratorResult<Out>;
      try {
        next = outputs.next();
      } catch (error) {
        this.destroy(error as Error);
        return;
      }
      if (next.done) {
        this.work = undefined;
        done();
      } else {
        // A push may call _read again at once, which sets the flag back.
        this.wanted = false;
        if (this.push(next.value)) this.wanted = true;
      }
    }
  }
}
