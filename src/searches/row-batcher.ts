// Rows on their way out of a search.

import { Batcher } from '../flow/batches.js';
import type { RowBatch, Workspace } from '../flow/search.js';
import type { ModeForm } from '../math/mode-form.js';
import { MOST_WAVES } from '../problem/process.js';

export const UNREFLECTED: readonly number[] = [0];

/** Collects rows into batches. */
export class RowBatcher {
  private readonly out = new Batcher<RowBatch>(Int32Array);

  constructor(
    private readonly form: ModeForm,
    private readonly workspace?: Pick<Workspace, 'greatestOf'>,
  ) {}

  /** Whether a row and its reflections might not fit. */
  get isFull(): boolean {
    return this.out.room < this.form.reflections.length * (2 * MOST_WAVES + 1);
  }

  add(row: Int32Array, label: number, reflections: readonly number[] = UNREFLECTED): void {
    const greatestOf = this.workspace?.greatestOf;
    if (greatestOf && reflections.length > 1) this.addImage(row, label, greatestOf(row, reflections));
    else for (const reflection of reflections) this.addImage(row, label, reflection);
  }

  take(): RowBatch {
    return this.out.take();
  }

  private addImage(row: Int32Array, label: number, reflection: number): void {
    const { out, form } = this;
    form.reflectRow(reflection, row, out.values, out.length);
    out.values[out.length + row.length] = label;
    out.length += row.length + 1;
  }
}
