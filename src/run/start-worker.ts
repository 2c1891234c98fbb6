// Before version 24, Node forgets an ending worker a moment before V8 stops compiling for it in the background. If the
// compiler asks for a collection in that moment, the whole process aborts, in `NodePlatform::ForIsolate`. So there a
// worker compiles in its own thread. V8 reads that setting once, as a worker starts, and it is put back afterwards.

import { setFlagsFromString } from 'node:v8';
import { Worker, type WorkerOptions } from 'node:worker_threads';

const IN_OWN_THREAD = '--no-concurrent-recompilation';
const IN_BACKGROUND = '--concurrent-recompilation';
const needsFlag = Number.parseInt(process.versions.node, 10) < 24 && !process.execArgv.includes(IN_OWN_THREAD);

/** The workers that have yet to read the setting. */
const starting = new Set<Worker>();

function restoreFlag(): void {
  if (starting.size === 0) setFlagsFromString(IN_BACKGROUND);
}

/** A worker that is safe to terminate at any time. */
export function startWorker(script: URL, options: WorkerOptions): Worker {
  if (!needsFlag) return new Worker(script, options);
  setFlagsFromString(IN_OWN_THREAD);
  try {
    const worker = new Worker(script, options);
    starting.add(worker);
    const onStarted = () => {
      if (starting.delete(worker)) restoreFlag();
    };
    return worker.once('online', onStarted).once('exit', onStarted);
  } finally {
    // This acts only if the worker could not be made.
    restoreFlag();
  }
}
