import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MIB } from '../config.js';
import { limitHeapOften } from '../flow/memory.js';
import { measureProcess } from '../plan/budget.js';

/** What newer compilers (V8 12) add to a process as it warms up. */
const NEW_COMPILER_BYTES = 10 * MIB;
/** Up to this budget those compilers are asked to save memory rather than time. */
const LEAN_MEMORY_BYTES = 128 * MIB;

/**
 * V8 sizes its heap for speed, with no regard to --memory. This stops the young generation from growing, keeps the
 * old one close to what is alive, and lets the stages free dropped buffers. Only a process's owner may do so, which is
 * why the library does not.
 */
export function keepHeapSmall(): void {
  let collect: ((minor?: boolean) => void) | undefined;
  const stopGrowth = () => setFlagsFromString('--semi-space-growth-factor=1');
  stopGrowth();
  // V8 sets the factor back to 2 whenever it makes a new heap.
  process.on('worker', (worker) => worker.once('online', stopGrowth));
  setFlagsFromString('--no-parallel-scavenge');
  setFlagsFromString('--expose-gc');
  // The flag reaches only contexts made after it, and making one takes time that short jobs need not spend.
  Object.assign(globalThis, {
    gc(minor?: boolean) {
      collect ??= runInNewContext('gc') as (minor?: boolean) => void;
      if (minor) collect(true);
      else collect();
    },
  });
}

/** Once the budget is known. In a small one, the memory of V8's compilers and its slack in the heap are too dear. */
export function fitHeap(memoryBytes: number): void {
  const isNew = Number.parseInt(process.versions.v8, 10) >= 12;
  const isLean = isNew && memoryBytes <= LEAN_MEMORY_BYTES;
  measureProcess(isNew && !isLean ? NEW_COMPILER_BYTES : 0);
  if (!isLean) return;
  limitHeapOften();
  setFlagsFromString('--no-maglev');
  // While a newer V8 marks in steps, it lets the young generation grow instead of collecting it.
  setFlagsFromString('--no-incremental-marking');
  setFlagsFromString('--optimize-for-size');
}
