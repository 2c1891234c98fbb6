// Rows on their way out of a search.

import { MOST_WAVES } from '../config.js';
import { Batcher } from '../flow/batches.js';
import type { RowBatch, Workspace } from '../flow/search.js';
import type { ModeForm } from '../math/mode-form.js';

export const UNREFLECTED: readonly number[] = [0];

/** Collects rows into batches. */
export class RowBatcher {
  private readonly out = new Batcher<RowBatch>(Int32Array);
  /** The integers of a row with all its reflections, at the most. */
  private readonly mostAdded: number;
  private readonly chosen = [0];

  constructor(
    private readonly form: ModeForm,
    private readonly workspace?: Pick<Workspace, 'greatestOf'>,
  ) {
    this.mostAdded = form.reflections.length * (2 * MOST_WAVES + 1);
  }

  /** Whether a row and its reflections might not fit. */
  get isFull(): boolean {
    return this.out.room < this.mostAdded;
  }

  add(row: Int32Array, label: number, reflections: readonly number[] = UNREFLECTED): void {
    const greatestOf = reflections.length > 1 && this.workspace?.greatestOf;
    if (greatestOf) this.chosen[0] = greatestOf(row, reflections);
    const { out, form } = this;
    out.length = form.reflectRow(greatestOf ? this.chosen : reflections, row, label, out.values, out.length);
  }

  take(): RowBatch {
    return this.out.take();
  }
}
