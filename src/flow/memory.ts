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

let garbage = 0;

/** Frees dropped buffers now. It works where the collector is exposed, as the command line arranges. */
export function collectGarbage(): void {
  garbage = 0;
  globalThis.gc?.();
}

/** Notes short-lived buffers, which V8 would let pile up far past the budget. */
export function noteGarbage(bytes: number): void {
  garbage += bytes;
  if (garbage >= GARBAGE_BYTES) collectGarbage();
}

export function sharedArray<T>(
  Type: { new (buffer: SharedArrayBuffer): T; readonly BYTES_PER_ELEMENT: number },
  length: number,
): T {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}
