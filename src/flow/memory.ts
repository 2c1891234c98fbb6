import { setTimeout } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { MIB } from '../config.js';
import type { View } from '../math/allotment.js';
import type { Batch } from './batches.js';

/** Buffers dropped between two forced collections. Less costs time; more costs memory. */
const GARBAGE_BYTES = 2 * MIB;
/** The same for the growth of a thread's heap between two full collections, and how often that is looked at. */
const HEAP_GROWTH_BYTES = 3 * MIB;
const HEAP_CHECK_MILLISECONDS = 250;

/** A thread's working memory. Spilling, sorting and the scale search use it in turn, so it is allocated once. */
export class Arena {
  private readonly buffer: ArrayBuffer;

  constructor(private readonly bytes: number) {
    this.buffer = new ArrayBuffer(bytes);
  }

  /** The part between two fractions of the arena. Only the pages that are written become resident. */
  part<T extends Batch>(Type: View<T>, from = 0, to = 1): T {
    const blocks = Math.floor(this.bytes / 64);
    const length = 64 * Math.floor(blocks * (to - from) - 1);
    return new Type(this.buffer, 64 * Math.ceil(blocks * from), length / Type.BYTES_PER_ELEMENT);
  }
}

// V8 lets tens of megabytes of garbage pile up before it collects any. The functions here have it freed in time, wherever the
// collector is exposed, as the command line arranges.

const heap = {
  garbage: 0,
  due: 2 * HEAP_CHECK_MILLISECONDS,
  least: Number.POSITIVE_INFINITY,
  interval: HEAP_CHECK_MILLISECONDS,
};

/** For a budget that has no room for the garbage of a quarter of a second. */
export function limitHeapOften(): void {
  heap.due = heap.interval = HEAP_CHECK_MILLISECONDS / 5;
}

/** Notes short-lived buffers, for which a quick collection of the young generation is enough. */
export function noteGarbage(bytes: number): void {
  heap.garbage += bytes;
  if (heap.garbage < GARBAGE_BYTES) return;
  heap.garbage = 0;
  globalThis.gc?.(true);
  limitHeap();
}

/** Collects everything once this thread's heap has grown enough. It is cheap to call often. */
export function limitHeap(): void {
  if (!globalThis.gc || performance.now() < heap.due) return;
  const inUse = () => {
    const { used_heap_size: objects, external_memory: buffers } = getHeapStatistics();
    return objects + buffers;
  };
  if (inUse() > heap.least + HEAP_GROWTH_BYTES) {
    globalThis.gc();
    heap.least = inUse();
  }
  heap.least = Math.min(heap.least, inUse());
  heap.due = performance.now() + heap.interval;
}

/** Between two parts of a job: frees the buffers of the first. That takes effect only some time after they were dropped. */
export async function releaseBuffers(): Promise<void> {
  for (let round = 0; globalThis.gc && round < 2; round++) {
    await setTimeout(10);
    globalThis.gc();
  }
}
