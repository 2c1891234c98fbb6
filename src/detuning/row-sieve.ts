// For searches that try candidates one by one: keeps those that are rows of the problem, with their labels.
import { Batcher, recycle } from '../flow/batches.js';
import type { RowBatch, Searcher } from '../flow/search.js';
import { isWantedLabel, LABELS, NEAR, scaleLabel } from '../math/labels.js';
import type { Kind } from '../math/quartet.js';
import { QUARTET } from '../math/quartet.js';
import { judge } from '../math/resonance.js';
import { REFLECTIONS, reflect } from '../math/symmetry.js';
import type { Physics, Problem } from '../problem/problem.js';
import { coordinatesOf, hasClassKinds } from '../problem/problem.js';
import { Detuner } from './detuner.js';

export const UNWANTED = -1;

/** Gives the label of modes whose momentum holds and that are not trivial, if they are a row that is wanted. */
export function labellerOf(physics: Physics): (row: Int32Array) => number {
  const detuner = new Detuner(physics);
  const limit = physics.detuning && physics.kinds.includes('near') ? detuner.limitOf(physics.detuning) : undefined;
  return (row) => {
    if (detuner.signOf(row) !== 0) return limit?.admits(row) ? NEAR : UNWANTED;
    const kind = hasClassKinds(physics) ? judge(physics, [...row]) : 'exact';
    const label = kind === 'scale' ? scaleLabel(physics, row, 0) : LABELS.findIndex((each) => each.kind === kind);
    return isWantedLabel(physics, label) ? label : UNWANTED;
  };
}

/** Collects rows into batches. */
export class RowBatcher {
  private readonly out = new Batcher<RowBatch>(Int32Array);

  /** Whether a row and its reflections might not fit. */
  get isFull(): boolean {
    return this.out.room < REFLECTIONS.length * (QUARTET + 1);
  }

  get isEmpty(): boolean {
    return this.out.length === 0;
  }

  add(row: Int32Array, label: number, reflections: readonly number[] = UNREFLECTED): void {
    const { out } = this;
    for (const reflection of reflections) {
      for (let at = 0; at < row.length; at += 2) reflect(reflection, row[at], row[at + 1], out.values, out.length + at);
      out.values[out.length + row.length] = label;
      out.length += row.length + 1;
    }
  }

  take(): RowBatch {
    return this.out.take();
  }
}

const UNREFLECTED = [0];

/** A searcher that can count only by listing. */
export function listingSearcher(problem: Problem, kinds: readonly Kind[], rows: Searcher['rows']): Searcher {
  const coordinates = coordinatesOf(problem);
  const places = LABELS.map(({ kind }) => kinds.indexOf(kind));
  return {
    rows,
    async *count(unit) {
      for await (const batch of rows(unit)) {
        const counts = kinds.map(() => 0);
        for (let at = coordinates; at < batch.length; at += coordinates + 1) counts[places[batch[at]]]++;
        recycle(batch);
        yield counts;
      }
    },
  };
}
