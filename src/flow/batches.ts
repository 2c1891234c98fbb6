// The batches that flow between stages. Each is a typed array of fixed-width records.

import { BATCH_BYTES, MAX_SHELL_MODES } from '../config.js';
import { type Fold, unfoldMode } from '../math/modes.js';
import type { Pairs } from '../math/pairs.js';

/** Records of (class, weight). A class's weights are adjacent and increasing; classes go by their lowest norm. */
export type ClassBatch = Float64Array;
export const CLASS = 2;

/** Records of (class, weight, m, n) in the same order. A shell is never split between two batches. */
export type ModeBatch = Float64Array;
export const MODE = 4;

export function endOfShell(modes: ModeBatch, start: number): number {
  let end = start + MODE;
  while (end < modes.length && modes[end] === modes[start] && modes[end + 1] === modes[start + 1]) end += MODE;
  return end;
}

const unfolded = new Float64Array(MAX_SHELL_MODES);

/** Every mode of a shell, packed and in order whether or not it came folded. It lasts until the next call. */
export function unfoldShell(modes: ModeBatch, start: number, end: number, fold: Fold, inOrder = true): Float64Array {
  let count = 0;
  for (let at = start; at < end; at += MODE) count = unfoldMode(modes[at + 2], modes[at + 3], fold, unfolded, count);
  return inOrder ? unfolded.subarray(0, count).sort() : unfolded.subarray(0, count);
}

/** Records of (point, position), as `Layout` defines them. */
export type HalfBatch = Pairs;

export type Batch = Int32Array | Float64Array;
export type BatchType<T extends Batch> = { new (buffer: ArrayBuffer): T; readonly BYTES_PER_ELEMENT: number };

// Buffers are reused because V8 frees dropped ones tens of megabytes late.
const issued = new WeakSet<ArrayBufferLike>();
const free: ArrayBuffer[] = [];

export function newBatch<T extends Batch>(Type: BatchType<T>): T {
  const buffer = free.pop() ?? new ArrayBuffer(BATCH_BYTES);
  issued.add(buffer);
  return new Type(buffer);
}

/** Gives a batch back once nothing reads it any more. Batches from anywhere else are left alone. */
export function recycle(batch: Batch): void {
  if (issued.delete(batch.buffer)) free.push(batch.buffer as ArrayBuffer);
}

/** Collects records into batches. */
export class Batcher<T extends Batch> {
  values: T;
  length = 0;

  constructor(private readonly Type: BatchType<T>) {
    this.values = newBatch(Type);
  }

  get room(): number {
    return this.values.length - this.length;
  }

  take(): T {
    const batch = this.values.subarray(0, this.length) as T;
    this.values = newBatch(this.Type);
    this.length = 0;
    return batch;
  }

  /** The last batch, unless it is empty. */
  end(): T[] {
    if (this.length > 0) return [this.values.subarray(0, this.length) as T];
    recycle(this.values);
    return [];
  }
}
