// Decides about the detuning Δ of a row. Doubles and then fixed point decide only what their error bounds allow, and
// exact sums the rest.

import type { Limit } from '../flow/search.js';
import { type Fraction, toFixedPoint, toNumber } from '../math/big-integers.js';
import { parseLimit } from '../problem/options/limits.js';
import { type Detuning, type Physics, UNLIMITED } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';
import { type FixedSum, FRACTION_BITS, fixedSumOf, limbsOf } from './fixed-sum.js';
import type { Frequencies, Multiple } from './frequencies.js';
import { frequenciesOf } from './laws.js';

/** Covers the rounding of a few sums and products. */
const ROUNDING = 2 ** -50;

export class Detuner {
  /** Δ of the row last estimated, and a bound on its error. */
  delta = 0;
  error = 0;
  readonly frequencies: Frequencies;
  /** The numbers of a row, and those of its left side. */
  private readonly coordinates: number;
  private readonly leftEnd: number;
  /** Most searches seldom need it, so it is made on first use. */
  private fixed?: FixedSum;

  constructor(physics: Physics) {
    this.frequencies = frequenciesOf(physics);
    this.coordinates = coordinatesOf(physics);
    this.leftEnd = 2 * physics.process.left;
  }

  estimate(row: Int32Array, start = 0): void {
    const { frequencies } = this;
    let delta = 0;
    let error = 0;
    let size = 0;
    for (let at = 0; at < this.coordinates; at += 2) {
      const value = frequencies.value(row[start + at], row[start + at + 1]);
      delta += at < this.leftEnd ? value : -value;
      error += frequencies.error;
      size += Math.abs(value);
    }
    this.delta = delta;
    this.error = error === 0 ? 0 : error + ROUNDING * size;
  }

  signOf(row: Int32Array, start = 0): number {
    if (this.cancels(row, start)) return 0;
    this.estimate(row, start);
    if (this.error === 0 || Math.abs(this.delta) > this.error) return Math.sign(this.delta) + 0;
    const fixed = this.startFixed(row, start, 1).value();
    return Number.isNaN(fixed) ? this.signOfSum(this.multiplesOf(row, start, 1n), 0n) : Math.sign(fixed);
  }

  /** Δ to 15 digits. It never comes from doubles, so that it is the same on every machine. */
  valueOf(row: Int32Array, start = 0): number {
    const fixed = this.cancels(row, start) ? 0 : this.startFixed(row, start, 1).value();
    return Number.isNaN(fixed) ? toNumber(this.frequencies.sum(this.multiplesOf(row, start, 1n), 0n)) : fixed;
  }

  /** The sign of |Δ| of one row less |Δ| of another. */
  compare(row: Int32Array, other: Int32Array): number {
    if (this.areAlike(row, other)) return 0;
    this.estimate(other);
    const { delta, error } = this;
    this.estimate(row);
    const excess = Math.abs(this.delta) - Math.abs(delta);
    if (error + this.error === 0 || Math.abs(excess) > 2 * (error + this.error)) return Math.sign(excess) + 0;
    const [sign, otherSign] = [this.signOf(row), this.signOf(other)];
    const fixed = this.addFixed(this.startFixed(row, 0, sign), other, 0, -otherSign).value();
    if (!Number.isNaN(fixed)) return Math.sign(fixed);
    return this.signOfSum(this.multiplesOf(other, 0, BigInt(-otherSign), this.multiplesOf(row, 0, BigInt(sign))), 0n);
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
    const negated = limbsOf(-toFixedPoint(exact, FRACTION_BITS));
    const isWithin = (row: Int32Array) => {
      const excess = this.startFixed(row, 0, this.signOf(row), negated).value();
      return Number.isNaN(excess) ? this.exactlyWithin(row, exact) : excess <= 0;
    };
    const admits = (row: Int32Array, from = 0, to = this.coordinates) => {
      this.estimate(row);
      if (!relative) return this.roughlyWithin(value, 0) ?? isWithin(row);
      for (let at = from; at < to; at += 2) {
        const bound = value * Math.abs(this.frequencies.value(row[at], row[at + 1]));
        if (!(this.roughlyWithin(bound, value * this.frequencies.error) ?? this.exactlyWithin(row, exact, at)))
          return false;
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
    const multiples = this.multiplesOf(row, 0, BigInt(this.signOf(row)) * denominator);
    if (at === undefined) return this.signOfSum(multiples, -numerator) <= 0;
    const [m, n] = [row[at], row[at + 1]];
    this.addMultiple(multiples, -numerator * BigInt(Math.sign(this.frequencies.value(m, n))), m, n);
    return this.signOfSum(multiples, 0n) <= 0;
  }

  /** Whether the frequencies cancel in pairs, as in nearly every exact quartet. */
  cancels(row: Int32Array, start = 0): boolean {
    if (this.coordinates !== 2 * this.leftEnd) return false;
    const { nameOf } = this.frequencies;
    // `taken` has a bit for each mode of the right side that has cancelled one.
    for (let at = 0, taken = 0; at < this.leftEnd; at += 2) {
      const name = nameOf(row[start + at], row[start + at + 1]);
      let other = this.leftEnd;
      for (; other < this.coordinates; other += 2)
        if (!((taken >> other) & 1) && nameOf(row[start + other], row[start + other + 1]) === name) break;
      if (other === this.coordinates) return false;
      taken |= 1 << other;
    }
    return true;
  }

  /** Whether two rows have the same frequency at each place, as reflections do. */
  areAlike(row: Int32Array, other: Int32Array): boolean {
    const { nameOf } = this.frequencies;
    for (let at = 0; at < this.coordinates; at += 2)
      if (nameOf(row[at], row[at + 1]) !== nameOf(other[at], other[at + 1])) return false;
    return true;
  }

  /** A new sum of ±Δ, and perhaps a constant. */
  private startFixed(row: Int32Array, start: number, sign: number, constant?: readonly number[]): FixedSum {
    this.fixed ??= fixedSumOf(this.frequencies);
    this.fixed.start(constant);
    return this.addFixed(this.fixed, row, start, sign);
  }

  private addFixed(sum: FixedSum, row: Int32Array, start: number, sign: number): FixedSum {
    for (let at = 0; sign !== 0 && at < this.coordinates; at += 2)
      sum.add(at < this.leftEnd ? sign : -sign, row[start + at], row[start + at + 1]);
    return sum;
  }

  /** Adds the multiples of frequencies that make up so many times Δ. */
  private multiplesOf(row: Int32Array, start: number, times: bigint, multiples: Multiple[] = []): Multiple[] {
    for (let at = 0; at < this.coordinates; at += 2)
      this.addMultiple(multiples, at < this.leftEnd ? times : -times, row[start + at], row[start + at + 1]);
    return multiples;
  }

  private addMultiple(multiples: Multiple[], coefficient: bigint, m: number, n: number): void {
    const name = this.frequencies.nameOf(m, n);
    const same = multiples.find((multiple) => this.frequencies.nameOf(multiple.m, multiple.n) === name);
    if (same) same.coefficient += coefficient;
    else multiples.push({ coefficient, m, n });
  }

  private signOfSum(multiples: readonly Multiple[], constant: bigint): number {
    const { numerator } = this.frequencies.sum(
      multiples.filter(({ coefficient }) => coefficient !== 0n),
      constant,
    );
    return numerator > 0n ? 1 : numerator < 0n ? -1 : 0;
  }
}
