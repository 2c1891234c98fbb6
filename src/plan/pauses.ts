// Long work outside the threads' tasks must pause now and then, to show progress and to see a signal.

import { setImmediate } from 'node:timers/promises';
import { BREATH_MILLISECONDS } from '../config.js';
import { limitHeap } from '../flow/memory.js';
import type { Progress, Resources } from './job.js';

/** A function to call in a long loop. Where it gives a promise, awaiting that lets the event loop run. */
export function pauser(signal?: AbortSignal): (beforePause?: () => void) => Promise<void> | undefined {
  let due = performance.now() + BREATH_MILLISECONDS;
  signal?.throwIfAborted();
  return (beforePause) => {
    if (performance.now() < due) return undefined;
    beforePause?.();
    limitHeap();
    return setImmediate().then(() => {
      signal?.throwIfAborted();
      due = performance.now() + BREATH_MILLISECONDS;
    });
  };
}

/** Takes the steps of some work, each of which gives the share that is done. */
export async function prepare<Result>(
  stage: string,
  steps: Generator<number, Result>,
  resources: Resources,
): Promise<Result> {
  const pause = pauser(resources.signal);
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
    const paused = pause(() => resources.onProgress?.({ stage, done: 100 * value, total: 100, unit: 'percent' }));
    if (paused) await paused;
  }
}

/** Preparing has passed its deadline. At its pace so far, it would have taken so many seconds. */
export class OutOfTime extends Error {
  constructor(readonly seconds: number) {
    super('out of time');
  }
}

/** Gives the time in seconds. */
export type Clock = () => number;

/** The end of the time that an estimate may take, from now on. */
export class Deadline {
  private readonly began: number;

  constructor(
    private readonly seconds: number,
    readonly now: Clock = () => performance.now() / 1000,
  ) {
    this.began = now();
  }

  get secondsSpent(): number {
    return this.now() - this.began;
  }

  get secondsLeft(): number {
    return Math.max(0, this.seconds - this.secondsSpent);
  }

  /** The same resources, with which `prepare` throws `OutOfTime` once the time is up. */
  enforcedIn<Given extends Resources>(resources: Given): Given {
    const onProgress = (progress: Progress) => {
      if (this.secondsLeft === 0) throw new OutOfTime(this.secondsSpent / (progress.done / progress.total || 1));
      resources.onProgress?.(progress);
    };
    return { ...resources, onProgress };
  }
}
