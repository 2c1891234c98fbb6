import { Heap } from '../math/heap.js';
import { firstIndex } from '../math/integers.js';
import { PairList } from '../math/pair-list.js';
import { PAIR } from '../math/pairs.js';
import { addResidues, MODULUS, residueOf, residuesAreExact, weightsBalance } from '../math/residues.js';
import type { Range } from '../problem/domain/domain.js';

/** Sums from a grid of this many shells a side show where the slices of a class begin. */
const GRID = 96;
export const WHOLE: Range = { from: 0, to: 1 };

/** Finds the pairs of shells in a class whose frequencies have equal sums. Its memory is linear in the shells. */
export class WeightSums {
  /** The pairs of shells that have been gone through since the weights were loaded. */
  passed = 0;
  /** The (residue, shell) of each shell, by residue. */
  private readonly sorted = new PairList();
  /** Row i walks the sums of shell i with shells j ≥ i in order: first those that wrap around the modulus. */
  private wraps = new Int32Array(0);
  private steps = new Int32Array(0);
  private rows = new Int32Array(0);
  private sums = new Float64Array(0);
  private weights: readonly number[] = [];
  private count = 0;

  constructor(private readonly exponent: number) {}

  /** The weights must increase. */
  load(weights: readonly number[]): void {
    this.weights = weights;
    this.count = weights.length;
    this.passed = 0;
    this.sorted.length = 0;
    for (let shell = 0; shell < this.count; shell++) this.sorted.push(residueOf(weights[shell], this.exponent), shell);
    this.sorted.sort();
    if (this.count <= this.rows.length) return;
    [this.wraps, this.steps, this.rows] = [0, 1, 2].map(() => new Int32Array(this.count));
    this.sums = new Float64Array(this.count);
  }

  /** The groups in a part of the sums, given by fractions. Slices that meet lose and repeat nothing. */
  inSlice({ from, to }: Range): Generator<number[]> {
    return this.groups(this.sumAtFraction(from), this.sumAtFraction(to));
  }

  /** Yields each set of two or more pairs with one sum, as a flat list of indexes into the weights. */
  private *groups(least: number, end: number): Generator<number[]> {
    const { sums, steps, count, weights } = this;
    const heap = this.start(least);
    const exact = residuesAreExact(weights[count - 1], this.exponent);
    while (heap.size > 0 && sums[heap.top] < end) {
      const group: number[] = [];
      for (const sum = sums[heap.top]; heap.size > 0 && sums[heap.top] === sum; ) {
        const i = heap.top;
        group.push(this.shell(i), this.shell(this.partner(i, steps[i])));
        const ended = ++steps[i] === count - i;
        if (!ended) sums[i] = this.sumAt(i, steps[i]);
        heap.advance(ended);
      }
      this.passed += group.length / 2;
      if (group.length === 2) continue;
      if (exact) yield group;
      else yield* this.confirm(group, weights);
    }
  }

  private start(least: number): Heap {
    const { count, sums, steps, rows } = this;
    let size = 0;
    for (let i = 0; i < count; i++) {
      this.wraps[i] = count - firstIndex(i, count, (j) => this.residue(i) + this.residue(j) >= MODULUS);
      steps[i] = least === 0 ? 0 : firstIndex(0, count - i, (step) => this.sumAt(i, step) >= least);
      if (steps[i] === count - i) continue;
      sums[i] = this.sumAt(i, steps[i]);
      rows[size++] = i;
    }
    return new Heap(rows, size, (a, b) => sums[a] < sums[b] || (sums[a] === sums[b] && a < b));
  }

  private residue(i: number): number {
    return this.sorted.pairs[PAIR * i];
  }

  private shell(i: number): number {
    return this.sorted.pairs[PAIR * i + 1] | 0;
  }

  private partner(i: number, step: number): number {
    return step - this.wraps[i] + (step < this.wraps[i] ? this.count : i);
  }

  private sumAt(i: number, step: number): number {
    return addResidues(this.residue(i), this.residue(this.partner(i, step)));
  }

  private sumAtFraction(fraction: number): number {
    if (fraction <= 0 || fraction >= 1) return fraction <= 0 ? 0 : MODULUS;
    const residue = (cell: number) => this.residue(Math.floor(((cell + 0.5) * this.count) / GRID));
    const grid = new Float64Array(GRID * GRID).map((_, at) =>
      addResidues(residue(at % GRID), residue(Math.floor(at / GRID))),
    );
    return grid.sort()[Math.floor(fraction * grid.length)];
  }

  /** Equal residues only suggest equal sums, so this splits a group by exact arithmetic. */
  private *confirm(group: number[], weights: readonly number[]): Generator<number[]> {
    for (let rest = group; rest.length > 2; ) {
      const [same, other]: number[][] = [[], []];
      for (let at = 0; at < rest.length; at += 2) {
        const four = [rest[0], rest[1], rest[at], rest[at + 1]].map((shell) => weights[shell]);
        (at === 0 || weightsBalance(four, this.exponent) ? same : other).push(rest[at], rest[at + 1]);
      }
      if (same.length > 2) yield same;
      rest = other;
    }
  }
}
