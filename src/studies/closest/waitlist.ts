// Rows on their way to a shortlist. To rank one exactly, or to tell whether it leads its reflections, may take many digits,
// and most of the early rows are soon beaten. So they wait here, where doubles alone give a ceiling.

import { MIB } from '../../config.js';
import type { Limit } from '../../flow/search.js';
import { Detuner } from '../../frequency/detuner.js';
import type { Ranking } from '../../frequency/rankings.js';
import type { Problem } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';

/** Rows are counted in bins of their sizes. The bin b ends at 2^((b − MIDDLE) / BINS_PER_DOUBLING). */
const BINS_PER_DOUBLING = 4;
const MIDDLE = 256 * BINS_PER_DOUBLING;
/** This covers the rounding of a logarithm. */
const MARGIN = 1 + 1e-9;
/** This is part of what a thread has for the rows in flight. */
const MOST_BYTES = MIB;
const LEAST_WAITING = 64;

export class Waitlist {
  /** Each is a row, its label and its unit. */
  private readonly records: Int32Array;
  private readonly stride: number;
  private end = 0;
  private readonly detuner: Detuner;
  private readonly bins = new Float64Array(2 * MIDDLE + 1);
  /** The bin that ends at the ceiling, and the rows so far in those before it, which are too few for a lower one. */
  private lastBin = this.bins.length;
  private below = 0;

  /** A limit that `enough` rows are within is a ceiling. */
  constructor(
    problem: Problem,
    private readonly ranking: Ranking,
    private readonly enough: number,
    private readonly relative = false,
  ) {
    this.stride = coordinatesOf(problem) + 2;
    const most = Math.floor(MOST_BYTES / Int32Array.BYTES_PER_ELEMENT / this.stride);
    // If it cannot hold enough rows, it is of little use, and stays small.
    this.records = new Int32Array(this.stride * Math.min(most, LEAST_WAITING + (enough < most ? 3 * enough : 0)));
    this.detuner = new Detuner(problem);
  }

  /** Returns the ceiling whenever that has fallen. */
  add(row: Int32Array, label: number, unit: number): Limit | undefined {
    const { records, bins, enough } = this;
    records.set(row, this.end);
    this.end += this.stride;
    records[this.end - 2] = label;
    records[this.end - 1] = unit;
    const bin = Math.max(0, MIDDLE + Math.ceil(BINS_PER_DOUBLING * Math.log2(this.ranking.mostSizeOf(row))));
    if (bin >= this.lastBin) return undefined;
    bins[bin]++;
    if (++this.below < enough) return undefined;
    while (this.below >= enough) this.below -= bins[--this.lastBin];
    const limit = String(MARGIN * 2 ** ((this.lastBin - MIDDLE) / BINS_PER_DOUBLING));
    return this.detuner.limitOf({ limit, relative: this.relative });
  }

  /** If it is full, this drops the rows beyond a ceiling. It returns false if that leaves little room. */
  makeRoom(ceiling?: Limit): boolean {
    const { records, stride } = this;
    if (this.end < records.length) return true;
    this.drain((record) => {
      if (ceiling?.admits(record) === false) return;
      records.set(record, this.end);
      this.end += stride;
    });
    return this.end <= 0.75 * records.length;
  }

  /** Shows each record in the order of their coming, and forgets it. */
  drain(visit: (record: Int32Array) => void): void {
    const { records, stride, end } = this;
    this.end = 0;
    for (let at = 0; at < end; at += stride) visit(records.subarray(at, at + stride));
  }
}
