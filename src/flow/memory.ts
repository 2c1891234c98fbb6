import { GARBAGE_BYTES } from '../config.js';
import type { Batch } from './batches.js';

type View<T> = { new (buffer: ArrayBuffer, offset: number, length: number): T; readonly BYTES_PER_ELEMENT: number };

/** A thread's working memory. Spilling, sorting and the scale search use it in turn, so it is allocated once. */
export class Arena {
  private readonly buffer: ArrayBuffer;

  constructor(readonly bytes: number) {
    this.buffer = new ArrayBuffer(bytes);
  }

  /** The part between two fractions of the arena. Only the pages that are written become resident. */
  part<T extends Batch>(Type: View<T>, from = 0, to = 1): T {
    const blocks = Math.floor(this.bytes / 64);
    const length = 64 * Math.floor(blocks * (to - from) - 1);
    return new Type(this.buffer, 64 * Math.ceil(blocks * from), length / Type.BYTES_PER_ELEMENT);
  }
}

/** A minor collection is quick, but misses the few buffers that lived through two of them. */
const MINOR_COLLECTIONS = 16;
let garbage = 0;
let collections = 0;

/**
 * Notes short-lived buffers, which V8 would let pile up far past the budget, and has them freed in time. That works
 * where the collector is exposed, as the command line arranges.
 */
export function noteGarbage(bytes: number): void {
  garbage += bytes;
  if (garbage < GARBAGE_BYTES) return;
  garbage = 0;
  globalThis.gc?.(++collections % MINOR_COLLECTIONS !== 0);
}

export function sharedArray<T>(
  Type: { new (buffer: SharedArrayBuffer): T; readonly BYTES_PER_ELEMENT: number },
  length: number,
): T {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}
