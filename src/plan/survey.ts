// Where the halves and the quartets lie among the keys, estimated from samples.

import { cellSize } from '../disk/buckets.js';
import { chordAt } from '../pipeline/closed-form.js';
import { Layout } from '../pipeline/layout.js';
import { sampleHalves } from '../pipeline/sample.js';
import type { Range } from '../problem/domain/domain.js';
import type { Problem } from '../problem/problem.js';

/** Sampled modes that estimate the halves of a whole domain to within about a tenth, in a few milliseconds. */
export const PILOT_SAMPLES = 100;

export class Survey {
  /** The amount within the keys, and that of all keys. */
  total = 0;
  offered = 0;
  private readonly cells: Float64Array;
  private readonly size: number;

  constructor(readonly keys: Range) {
    this.size = cellSize(keys);
    this.cells = new Float64Array(Math.ceil((keys.to - keys.from) / this.size));
  }

  add(key: number, amount: number): void {
    this.offered += amount;
    if (key < this.keys.from || key >= this.keys.to) return;
    this.cells[Math.floor((key - this.keys.from) / this.size)] += amount;
    this.total += amount;
  }

  /** The amount in a range of keys, to the nearest cell. */
  within({ from, to }: Range): number {
    const cellOf = (key: number) => Math.ceil((key - this.keys.from) / this.size);
    return this.cells.subarray(cellOf(from), cellOf(to)).reduce((sum, amount) => sum + amount, 0);
  }

  /** The edges of so many ranges of whole cells with about equal amounts. Some may be empty. */
  split(parts: number): number[] {
    const edges = [this.keys.from];
    for (let cell = 0, sum = 0; cell < this.cells.length; sum += this.cells[cell++]) {
      const middle = sum + this.cells[cell] / 2;
      while (edges.length < parts && middle > (edges.length * this.total) / parts)
        edges.push(this.keys.from + cell * this.size);
    }
    while (edges.length <= parts) edges.push(this.keys.to);
    return edges;
  }
}

/** The bytes of the halves that a layout stores. */
export function surveyBytes(layout: Layout, keys: Range, samples: number): Survey {
  const survey = new Survey(keys);
  sampleHalves(layout.problem, samples, 1, (mL, nL, mR, nR, share) => {
    const dm = Math.abs(mL - mR);
    const dn = Math.abs(nL - nR);
    const pair = layout.fold > 1 && (mL !== -mR || nL !== -nR) ? 2 : 1;
    const bytes = (share * layout.halfBytes) / (pair * layout.imagesOf(Math.max(dm, dn), Math.min(dm, dn)));
    survey.add(layout.keyOf(mL - mR, nL - nR), bytes);
  });
  return survey;
}

/** The angle quartets. For a list of modes this is the number that its bounding shape would give them. */
export function surveyQuartets(asked: Problem, samples: number): Survey {
  const layout = new Layout(asked);
  const [{ problem }, survey] = [layout, new Survey(layout.keys)];
  sampleHalves(problem, samples, 8, (mL, nL, mR, nR, share) => {
    if (layout.isMirrorAt(mL - mR, nL - nR)) return;
    // The antipodal quartet of a half is shared with another point.
    const partners = chordAt(problem, mL - mR, nL - nR).halves - (mL === -mR && nL === -nR ? 1 : 1.5);
    survey.add(layout.keyOf(mL - mR, nL - nR), (share * Math.max(0, partners)) / 2);
  });
  return survey;
}
