// Gaussian elimination modulo a prime, for equations Σ ±x = 0 of a few unknowns each that come one at a time. Every
// equation that is new is solved for its last unknown, so the result is the one reduced echelon form of them all.

import { inverseOf } from './integers.js';

/** A product of two residues must be exact in a double. */
export const MOST_PRIME = 2 ** 26;

/** The free unknowns that one depends on, each followed by its factor. */
export type Combination = readonly number[];

export class Elimination {
  /** For each unknown that has been solved for, its value in free unknowns, all of which come before it. */
  readonly solved: (Combination | undefined)[];
  /** The numbers that those hold in all. */
  size = 0;
  /** For each free unknown, those that have depended on it at some time. */
  private readonly dependants: (number[] | undefined)[];
  /** The combination being added up, and its unknowns in the order in which they were first touched. */
  private readonly sums: Float64Array;
  private readonly isTouched: Uint8Array;
  private readonly touched: Int32Array;
  private touchedCount = 0;

  constructor(
    unknowns: number,
    readonly prime: number,
  ) {
    this.solved = Array(unknowns).fill(undefined);
    this.dependants = Array(unknowns).fill(undefined);
    this.sums = new Float64Array(unknowns);
    this.isTouched = new Uint8Array(unknowns);
    this.touched = new Int32Array(unknowns);
  }

  /** The first `left` unknowns add up to the others. Returns false if earlier equations already said so. */
  add(unknowns: ArrayLike<number>, left: number): boolean {
    const { prime, solved, dependants } = this;
    for (let place = 0; place < unknowns.length; place++) {
      const [known, sign] = [solved[unknowns[place]], place < left ? 1 : prime - 1];
      if (known) this.addMultiple(known, sign);
      else this.addTerm(unknowns[place], sign);
    }
    const equation = this.takeSum();
    if (equation.length === 0) return false;
    let last = 0;
    for (let at = 0; at < equation.length; at += 2) if (equation[at] > equation[last]) last = at;
    const [pivot, factor] = equation.splice(last, 2);
    this.addMultiple(equation, prime - inverseOf(factor, prime));
    const value = this.takeSum();
    for (const dependant of dependants[pivot] ?? []) this.substitute(dependant, pivot, value);
    dependants[pivot] = undefined;
    solved[pivot] = value;
    this.size += value.length;
    for (let at = 0; at < value.length; at += 2) this.noteDependant(value[at], pivot);
    return true;
  }

  private substitute(dependant: number, pivot: number, value: Combination): void {
    const old = this.solved[dependant] as Combination;
    let at = 0;
    while (at < old.length && old[at] !== pivot) at += 2;
    if (at === old.length) return;
    this.addMultiple(old, 1);
    this.sums[pivot] = 0;
    const before = this.touchedCount;
    this.addMultiple(value, old[at + 1]);
    for (let i = before; i < this.touchedCount; i++) this.noteDependant(this.touched[i], dependant);
    const fresh = this.takeSum();
    this.solved[dependant] = fresh;
    this.size += fresh.length - old.length;
  }

  private noteDependant(unknown: number, dependant: number): void {
    this.dependants[unknown] ??= [];
    this.dependants[unknown].push(dependant);
  }

  private addTerm(unknown: number, amount: number): void {
    if (this.isTouched[unknown] === 0) this.touched[this.touchedCount++] = unknown;
    this.isTouched[unknown] = 1;
    const sum = this.sums[unknown] + amount;
    this.sums[unknown] = sum - Math.floor(sum / this.prime) * this.prime;
  }

  private addMultiple(combination: Combination, times: number): void {
    for (let at = 0; at < combination.length; at += 2) this.addTerm(combination[at], combination[at + 1] * times);
  }

  private takeSum(): number[] {
    const { sums, touched } = this;
    const combination: number[] = [];
    for (let i = 0; i < this.touchedCount; i++) {
      if (sums[touched[i]] !== 0) combination.push(touched[i], sums[touched[i]] | 0);
      sums[touched[i]] = 0;
      this.isTouched[touched[i]] = 0;
    }
    this.touchedCount = 0;
    return combination;
  }
}
