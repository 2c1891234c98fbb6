// Rows on their way out of a search or a stage.

import { tagOf, UNREFLECTED } from '../math/images.js';
import { MOST_WAVES } from '../problem/process.js';
import { Batcher } from './batches.js';
import type { RowBatch } from './search.js';

/** Collects rows into batches. */
export class RowBatcher {
  private readonly out = new Batcher<RowBatch>(Int32Array);
  /** Those of the last row. */
  private reflections = UNREFLECTED;
  private tag = 0;

  /** Whether another row might not fit. */
  get isFull(): boolean {
    return this.out.room <= 2 * MOST_WAVES;
  }

  hasRoomFor(rows: number): boolean {
    return this.out.room >= rows * (2 * MOST_WAVES + 1);
  }

  add(row: Int32Array, label: number, reflections = UNREFLECTED): void {
    if (reflections !== this.reflections) this.turnTo(reflections);
    const { values, length } = this.out;
    for (let i = 0; i < row.length; i++) values[length + i] = row[i];
    values[length + row.length] = this.tag + label;
    this.out.length = length + row.length + 1;
  }

  /** For a loop that writes many rows of one tag itself, from `length` on and within `room`. It then gives their end to `close`. */
  open(label: number, reflections: readonly number[]) {
    if (reflections !== this.reflections) this.turnTo(reflections);
    const { values, length, room } = this.out;
    return { values, length, room, tag: this.tag + label };
  }

  close(end: number): void {
    this.out.length = end;
  }

  take(): RowBatch {
    return this.out.take();
  }

  /** The last batch, unless it is empty. */
  end(): RowBatch[] {
    return this.out.end();
  }

  private turnTo(reflections: readonly number[]): void {
    this.reflections = reflections;
    this.tag = tagOf(reflections);
  }
}
