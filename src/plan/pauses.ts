// Long work outside the threads' tasks must pause now and then, to show progress and to see a signal.

import { setImmediate } from 'node:timers/promises';
import { BREATH_MILLISECONDS } from '../config.js';
import type { Resources } from './job.js';

/** A function to call in a long loop. Where it gives a promise, awaiting that lets the event loop run. */
export function pauser(signal?: AbortSignal): (beforePause?: () => void) => Promise<void> | undefined {
  let due = performance.now() + BREATH_MILLISECONDS;
  signal?.throwIfAborted();
  return (beforePause) => {
    if (performance.now() < due) return undefined;
    beforePause?.();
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
