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

  add(row: Int32Array, label: number, reflections = UNREFLECTED): void {
    if (reflections !== this.reflections) {
      this.reflections = reflections;
      this.tag = tagOf(reflections);
    }
    const { values, length } = this.out;
    for (let i = 0; i < row.length; i++) values[length + i] = row[i];
    values[length + row.length] = this.tag + label;
    this.out.length = length + row.length + 1;
  }

  take(): RowBatch {
    return this.out.take();
  }

  /** The last batch, unless it is empty. */
  end(): RowBatch[] {
    return this.out.end();
  }
}
