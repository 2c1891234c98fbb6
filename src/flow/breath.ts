import { setImmediate } from 'node:timers/promises';
import { BREATH_MILLISECONDS } from '../config.js';

/** A function to await in a long loop. Now and then it lets the event loop run, so that signals are seen. */
export function breather(signal?: AbortSignal): () => Promise<void> {
  let due = 0;
  return async () => {
    if (performance.now() < due) return;
    await setImmediate();
    signal?.throwIfAborted();
    due = performance.now() + BREATH_MILLISECONDS;
  };
}
