// The rows of least |Δ| so far. They are held end to end, as there may be millions.

import type { Limit, RowBatch } from '../flow/search.js';
import type { Problem } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';
import type { Ranking } from './rankings.js';

/** What a shortlist takes for each of its `top` rows: twice as many records and sizes, a copy and the sort's indexes. */
export const SHORTLISTED_BYTES = 220;
/** Sizes that differ by more than this share are in their true order. */
const CLEAR_SHARE = 1e-10;

/** A record is a row, its label, and its unit. Of rows with one |Δ|, those that `solve` writes first come first. */
export class Shortlist {
  readonly stride: number;
  private readonly records: Int32Array;
  /** How far each record misses, to 11 digits. */
  private readonly sizes: Float64Array;
  private readonly scratch: Int32Array[];
  private count = 0;

  constructor(
    problem: Problem,
    private readonly top: number,
    private readonly ranking: Ranking,
  ) {
    this.stride = coordinatesOf(problem) + 2;
    this.records = new Int32Array(this.stride * 2 * top);
    this.sizes = new Float64Array(2 * top);
    this.scratch = [0, 1].map(() => new Int32Array(this.stride));
  }

  /** Takes the row and label at a place. Now and then it returns a limit that later rows must meet to be of use. */
  add(rows: Int32Array, at: number, unit: number): Limit | undefined {
    const { records, stride, top } = this;
    for (let field = 0; field < stride - 1; field++) records[stride * this.count + field] = rows[at + field];
    this.sizes[this.count] = this.ranking.roughSizeOf(this.copy(this.count, 0));
    if (this.sizes[this.count] === Number.POSITIVE_INFINITY) return undefined;
    records[stride * ++this.count - 1] = unit;
    if (this.count < 2 * top - 1) return undefined;
    return this.ranking.closerThan(this.best().slice(-stride));
  }

  /** Takes the records of another shortlist. */
  addRecords(records: Int32Array): void {
    for (let at = 0; at < records.length; at += this.stride) this.add(records, at, records[at + this.stride - 1]);
  }

  /** Some records without their units. */
  rowsOf(records: Int32Array): RowBatch {
    const { stride } = this;
    const rows = new Int32Array(records.length - records.length / stride);
    return rows.map((_, at) => records[at + Math.floor(at / (stride - 1))]);
  }

  /** The best records, in order. */
  best(): Int32Array {
    const { records, sizes, stride } = this;
    const order = Array.from({ length: this.count }, (_, i) => i).sort((a, b) => this.compare(a, b));
    this.count = order.length = Math.min(this.count, this.top);
    const best = new Int32Array(stride * this.count);
    for (const [i, index] of order.entries()) best.set(this.copy(index, 0), stride * i);
    records.set(best);
    sizes.set(new Float64Array(this.count).map((_, i) => sizes[order[i]]));
    return best;
  }

  /** The same, and it starts again empty. */
  take(): Int32Array {
    const best = this.best();
    this.count = 0;
    return best;
  }

  private compare(a: number, b: number): number {
    const { sizes, stride } = this;
    if (Math.abs(sizes[a] - sizes[b]) > CLEAR_SHARE * sizes[a] + 1e-300) return sizes[a] < sizes[b] ? -1 : 1;
    const one = this.copy(a, 0);
    const other = this.copy(b, 1);
    return this.ranking.compare(one, other) || one[stride - 1] - other[stride - 1];
  }

  private copy(index: number, into: number): Int32Array {
    const record = this.scratch[into];
    for (let field = 0; field < this.stride; field++) record[field] = this.records[this.stride * index + field];
    return record;
  }
}
