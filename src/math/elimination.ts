// Gaussian elimination modulo a prime, for equations Σ ±x = 0 of a few unknowns each that come one at a time. Every
// equation that is new is solved for its last unknown, so the result is the one reduced echelon form of them all.
//
// The value of a solved unknown is a sum of earlier unknowns with factors. It goes stale when one of those is solved in
// its turn, and is brought up to date only when it is needed. All values lie end to end in one pool.

import { type Allotment, OutOfRoom } from './allotment.js';
import { inverseOf } from './integers.js';

/** A product of two residues must be exact in a double. */
export const MOST_PRIME = 2 ** 26;
/** A summand of a value is an unknown and its factor. Before the summands stand the unknown whose value they are, and their length. */
export const SUMMAND = 2;
const HEAD = 2;
/** Values that were replaced are cleared away when they take as much room as the others, and at least this much. */
const LEAST_WASTE = 2 ** 18;
/** A pool that is fuller would be cleared over and over. */
const MOST_FILL = 0.9;
/** So many summands are added up between two breaths. */
const SUMMANDS_PER_STEP = 2 ** 20;

/** The bytes of a pool that is surely enough for so many connected unknowns: each value has fewer summands than the last. */
export function mostPoolBytes(unknowns: number): number {
  return (Int32Array.BYTES_PER_ELEMENT * unknowns * (HEAD + (SUMMAND * (unknowns + 2)) / 2)) / MOST_FILL;
}

/** A finished elimination. */
export interface Echelon {
  readonly prime: number;
  /** The summands of a solved unknown, all of which are free. A free unknown has no value. */
  summandsOf(unknown: number): Int32Array | undefined;
}

export class Elimination {
  /** Where the summands of each solved unknown start in the pool, or 0. */
  private readonly starts: Int32Array;
  private readonly pool: Int32Array;
  /** The end of the pool's values, and the integers in those that have not been replaced. */
  private end = 0;
  private live = 0;
  /** The solved unknowns, and for each one how many there were when it was last up to date. */
  private rank = 0;
  private readonly freshAt: Int32Array;
  /** The sum being added up, and its unknowns in the order in which they were first touched. */
  private readonly sums: Float64Array;
  private readonly isTouched: Uint8Array;
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private summandsAdded = 0;

  constructor(
    unknowns: number,
    private readonly prime: number,
    private readonly allotment: Allotment,
  ) {
    this.starts = allotment.zeros(Int32Array, unknowns);
    this.pool = allotment.rest();
    this.freshAt = new Int32Array(unknowns);
    this.sums = new Float64Array(unknowns);
    this.isTouched = new Uint8Array(unknowns);
    this.touched = new Int32Array(unknowns);
  }

  /** Brings the value of an unknown up to date. It returns false for a breath, and must then be called again. */
  settle(unknown: number): boolean {
    if (!this.isStale(unknown)) return true;
    const { pool, starts } = this;
    this.summandsAdded = 0;
    for (const waiting = [unknown]; waiting.length > 0; ) {
      const next = waiting[waiting.length - 1];
      const before = waiting.length;
      if (this.isStale(next))
        for (let at = starts[next], end = this.endOf(next); at < end; at += SUMMAND)
          if (this.isStale(pool[at])) waiting.push(pool[at]);
      if (waiting.length > before) continue;
      if (this.isStale(next)) this.refresh(next);
      waiting.pop();
      if (this.summandsAdded > SUMMANDS_PER_STEP) return false;
    }
    return true;
  }

  /**
   * The first `left` of some settled unknowns add up to the others. Returns false if earlier equations already said so.
   */
  add(unknowns: Int32Array, from: number, to: number, left: number): boolean {
    const { prime, sums, touched } = this;
    for (let at = from; at < to; at++) this.addMultiple(unknowns[at], at < from + left ? 1 : prime - 1);
    let last = -1;
    for (let i = 0; i < this.touchedCount; i++) if (sums[touched[i]] !== 0 && touched[i] > last) last = touched[i];
    if (last < 0) {
      this.clearSum();
      return false;
    }
    const times = prime - inverseOf(sums[last], prime);
    sums[last] = 0;
    for (let i = 0; i < this.touchedCount; i++) sums[touched[i]] = (sums[touched[i]] * times) % prime;
    this.rank++;
    this.keepSumAs(last);
    return true;
  }

  /** Yields for breaths. The result stays in the allotment. */
  *finish(): Generator<number, Echelon> {
    const { starts, pool, prime } = this;
    for (let unknown = 0; unknown < starts.length; unknown++) {
      while (!this.settle(unknown));
      yield unknown / starts.length;
    }
    this.compact();
    this.allotment.claim(this.end * pool.BYTES_PER_ELEMENT);
    const summandsFrom = (start: number) => pool.subarray(start, start + pool[start - 1]);
    return { prime, summandsOf: (unknown) => (starts[unknown] > 0 ? summandsFrom(starts[unknown]) : undefined) };
  }

  private endOf(unknown: number): number {
    return this.starts[unknown] + this.pool[this.starts[unknown] - 1];
  }

  private isStale(unknown: number): boolean {
    return this.starts[unknown] > 0 && this.freshAt[unknown] !== this.rank;
  }

  /** Puts in the values of its solved summands, which must be up to date. */
  private refresh(unknown: number): void {
    const { pool, starts } = this;
    const end = this.endOf(unknown);
    let solved = starts[unknown];
    while (solved < end && starts[pool[solved]] === 0) solved += SUMMAND;
    this.freshAt[unknown] = this.rank;
    if (solved === end) return;
    for (let at = starts[unknown]; at < end; at += SUMMAND) this.addMultiple(pool[at], pool[at + 1]);
    this.live -= HEAD + end - starts[unknown];
    starts[unknown] = 0;
    this.keepSumAs(unknown);
  }

  /** Adds a multiple of a free unknown, or of the value of a solved one. */
  private addMultiple(unknown: number, times: number): void {
    const { pool, starts } = this;
    const end = starts[unknown] > 0 ? this.endOf(unknown) : 0;
    if (end === 0) this.addSummand(unknown, times);
    for (let at = starts[unknown]; at < end; at += SUMMAND) this.addSummand(pool[at], pool[at + 1] * times);
    this.summandsAdded += 1 + (end - starts[unknown]) / SUMMAND;
  }

  private addSummand(unknown: number, amount: number): void {
    if (this.isTouched[unknown] === 0) this.touched[this.touchedCount++] = unknown;
    this.isTouched[unknown] = 1;
    const sum = this.sums[unknown] + amount;
    this.sums[unknown] = sum - Math.floor(sum / this.prime) * this.prime;
  }

  private clearSum(): void {
    for (let i = 0; i < this.touchedCount; i++) this.sums[this.touched[i]] = this.isTouched[this.touched[i]] = 0;
    this.touchedCount = 0;
  }

  private keepSumAs(unknown: number): void {
    const { pool, sums, touched } = this;
    const most = HEAD + SUMMAND * this.touchedCount;
    const fits = (integers: number) => this.allotment.allows(integers * pool.BYTES_PER_ELEMENT);
    if (this.end > 2 * this.live + LEAST_WASTE || !fits(this.end + most)) {
      if (!fits((this.live + most) / MOST_FILL)) throw new OutOfRoom();
      this.compact();
    }
    const start = this.end + HEAD;
    let end = start;
    for (let i = 0; i < this.touchedCount; i++) {
      if (sums[touched[i]] === 0) continue;
      pool[end++] = touched[i];
      pool[end++] = sums[touched[i]];
    }
    pool[start - 2] = unknown;
    pool[start - 1] = end - start;
    this.live += end - this.end;
    this.end = end;
    this.starts[unknown] = start;
    this.freshAt[unknown] = this.rank;
    this.clearSum();
  }

  private compact(): void {
    const { pool, starts } = this;
    let kept = 0;
    for (let head = 0, next = 0; head < this.end; head = next) {
      const unknown = pool[head];
      next = head + HEAD + pool[head + 1];
      if (starts[unknown] !== head + HEAD) continue;
      pool.copyWithin(kept, head, next);
      starts[unknown] = kept + HEAD;
      kept += next - head;
    }
    this.end = kept;
  }
}
