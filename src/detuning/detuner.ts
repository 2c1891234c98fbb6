// Decides about the detuning Δ of a row. Doubles decide only what their error bound allows, and exact sums the rest.

import type { Limit } from '../flow/search.js';
import { type Fraction, toNumber } from '../math/big-integers.js';
import { QUARTET, SIDE } from '../math/quartet.js';
import { parseLimit } from '../problem/physics.js';
import { coordinatesOf, type Detuning, type Physics, UNLIMITED } from '../problem/problem.js';
import { type Frequencies, frequenciesOf, type Term } from './frequencies.js';

/** Covers the rounding of a few sums and products. */
const ROUNDING = 2 ** -50;

export class Detuner {
  /** Δ of the row last estimated, and a bound on its error. */
  delta = 0;
  error = 0;
  readonly frequencies: Frequencies;
  private readonly coordinates: number;

  constructor(physics: Physics) {
    this.frequencies = frequenciesOf(physics);
    this.coordinates = coordinatesOf(physics);
  }

  estimate(row: Int32Array, start = 0): void {
    const { frequencies } = this;
    let delta = 0;
    let error = 0;
    let size = 0;
    for (let at = 0; at < this.coordinates; at += 2) {
      const value = frequencies.value(row[start + at], row[start + at + 1]);
      delta += at < SIDE ? value : -value;
      error += frequencies.error;
      size += Math.abs(value);
    }
    this.delta = delta;
    this.error = error === 0 ? 0 : error + ROUNDING * size;
  }

  signOf(row: Int32Array, start = 0): number {
    if (this.isAngle(row, start)) return 0;
    this.estimate(row, start);
    if (this.error === 0 || Math.abs(this.delta) > this.error) return Math.sign(this.delta) + 0;
    return this.signOfSum(this.termsOf(row, start, 1n), 0n);
  }

  /** Δ to 15 digits. It comes from the exact sum, so that it is the same on every machine. */
  valueOf(row: Int32Array, start = 0): number {
    return this.isAngle(row, start) ? 0 : toNumber(this.frequencies.sum(this.termsOf(row, start, 1n), 0n));
  }

  /** The sign of |Δ| of one row less |Δ| of another. */
  compare(row: Int32Array, other: Int32Array): number {
    this.estimate(other);
    const { delta, error } = this;
    this.estimate(row);
    const excess = Math.abs(this.delta) - Math.abs(delta);
    if (error + this.error === 0 || Math.abs(excess) > 2 * (error + this.error)) return Math.sign(excess) + 0;
    return this.signOfSum(
      this.termsOf(other, 0, BigInt(-this.signOf(other)), this.termsOf(row, 0, BigInt(this.signOf(row)))),
      0n,
    );
  }

  /** Admits the rows that are strictly closer than this one. */
  closerThan(other: Int32Array): Limit {
    const value = Math.abs(this.valueOf(other));
    const admits = (row: Int32Array) => {
      this.estimate(row);
      return this.roughlyWithin(value, 1e-14 * value) ?? this.compare(row, other) < 0;
    };
    return { value, relative: false, admits };
  }

  limitOf({ limit, relative }: Detuning): Limit {
    if (limit === UNLIMITED) return { value: Number.POSITIVE_INFINITY, relative, admits: () => true };
    const exact = parseLimit(limit);
    const value = toNumber(exact);
    const admits = (row: Int32Array, from = 0, to = this.coordinates) => {
      this.estimate(row);
      if (!relative) return this.roughlyWithin(value, 0) ?? this.exactlyWithin(row, exact);
      for (let at = from; at < to; at += 2) {
        const bound = value * Math.abs(this.frequencies.value(row[at], row[at + 1]));
        if (this.roughlyWithin(bound, value * this.frequencies.error)) continue;
        if (this.roughlyWithin(bound, value * this.frequencies.error) === false || !this.exactlyWithin(row, exact, at))
          return false;
        this.estimate(row);
      }
      return true;
    };
    return { value, relative, admits };
  }

  private roughlyWithin(bound: number, error: number): boolean | undefined {
    const excess = Math.abs(this.delta) - bound;
    return Math.abs(excess) > this.error + error + ROUNDING * bound + 1e-300 ? excess < 0 : undefined;
  }

  /** Whether |Δ| is at most the limit, or the limit times |ω| of the mode at a place in the row. */
  private exactlyWithin(row: Int32Array, { numerator, denominator }: Fraction, at?: number): boolean {
    const terms = this.termsOf(row, 0, BigInt(this.signOf(row)) * denominator);
    if (at === undefined) return this.signOfSum(terms, -numerator) <= 0;
    const [m, n] = [row[at], row[at + 1]];
    this.addTerm(terms, -numerator * BigInt(Math.sign(this.frequencies.value(m, n))), m, n);
    return this.signOfSum(terms, 0n) <= 0;
  }

  /** Whether the frequencies cancel in pairs, as in nearly every exact quartet. */
  private isAngle(row: Int32Array, at: number): boolean {
    if (this.coordinates !== QUARTET) return false;
    const { frequencies } = this;
    const a = frequencies.nameOf(row[at], row[at + 1]);
    const b = frequencies.nameOf(row[at + 2], row[at + 3]);
    const c = frequencies.nameOf(row[at + 4], row[at + 5]);
    const d = frequencies.nameOf(row[at + 6], row[at + 7]);
    return (a === c && b === d) || (a === d && b === c);
  }

  /** Adds the terms of a multiple of Δ. */
  private termsOf(row: Int32Array, start: number, times: bigint, terms: Term[] = []): Term[] {
    for (let at = 0; at < this.coordinates; at += 2)
      this.addTerm(terms, at < SIDE ? times : -times, row[start + at], row[start + at + 1]);
    return terms;
  }

  private addTerm(terms: Term[], coefficient: bigint, m: number, n: number): void {
    const name = this.frequencies.nameOf(m, n);
    const same = terms.find((term) => this.frequencies.nameOf(term.m, term.n) === name);
    if (same) same.coefficient += coefficient;
    else terms.push({ coefficient, m, n });
  }

  private signOfSum(terms: readonly Term[], constant: bigint): number {
    const { numerator } = this.frequencies.sum(
      terms.filter(({ coefficient }) => coefficient !== 0n),
      constant,
    );
    return numerator > 0n ? 1 : numerator < 0n ? -1 : 0;
  }
}
