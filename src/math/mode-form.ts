// What a mode is made of. Nothing else knows how its parts are held.
//
// To a user it is its columns: the indices m and n, in space p, and perhaps a branch b. Inside, every mode is two
// integers, which the code calls m and n as well:
//
//   inner m = m + (the number of its branch, from 0) · 2^branchBits
//   inner n = n + p · 2^13
//
// So in the plane they are the indices themselves. Without branches they add up as wave vectors do, for up to three modes.
// Stores keep lists of modes in this form, so it is part of format version 4.

import { MAX_SPACE_INDEX } from '../config.js';
import { oncePer } from '../once.js';
import type { AxisRules } from './axes.js';
import { bitLength, firstIndex } from './integers.js';
import { type Grid, type Mode, mOf, nOf, wrapIndex } from './modes.js';
import { imageAlong, NEGATES_M, NEGATES_N, PLANE_REFLECTIONS, SPACE_REFLECTIONS, SWAPS } from './reflections.js';
import type { Metric } from './row.js';

export const INDICES = ['m', 'n', 'p'] as const;
export const COLUMNS = [...INDICES, 'b'] as const;
export type Column = (typeof COLUMNS)[number];

/** The fields of a problem that fix the form of its modes. */
export interface Formed extends Metric, AxisRules {
  /** Only space has it. It adds normP·p² to the norm. */
  readonly normP?: number;
  /** The weights of |k|², where they are too long for the norm. src/problem/wave-numbers.ts says what they mean. */
  readonly longWeights?: readonly string[];
  /** The values of b, increasing. */
  readonly branches?: readonly number[];
}

const P_BITS = 13;
/** `packMode` takes integers of so many bits, and a sign. */
const INNER_BITS = 25;

export class ModeForm {
  /** The numbers of its axes: 0 and 1, and in space 2. */
  readonly axes: readonly number[];
  readonly columns: readonly Column[];
  readonly isSpace: boolean;
  readonly hasBranches: boolean;
  /** Whether a mode is m and n alone. */
  readonly isPlanar: boolean;
  /** The values of b. A problem without branches has one. */
  readonly branches: readonly number[];
  /** The largest |index| that can be held. A sum of two such modes can be held too. */
  readonly mostIndex: number;
  /** What the square of each index is multiplied by in the norm. */
  readonly weights: readonly number[];
  /** All reflections of the plane or of space. They leave the branch alone. */
  readonly reflections: readonly number[];
  private readonly branchBits: number;
  /** For code that cannot ask it: the bits below p and below the number of the branch, or 0 for a digit that it lacks. */
  readonly digitBits: readonly [p: number, branch: number];
  private readonly umklapp?: Grid;
  private readonly walls: readonly number[];
  private readonly indices = new Int32Array(3);

  constructor({ normM, normN, normP, branches, umklapp, walls = [] }: Formed) {
    this.isSpace = normP !== undefined;
    this.hasBranches = branches !== undefined;
    this.isPlanar = !this.isSpace && !this.hasBranches;
    this.weights = normP === undefined ? [normM, normN] : [normM, normN, normP];
    this.axes = [...this.weights.keys()];
    this.columns = [...INDICES.slice(0, this.axes.length), ...(branches ? ['b' as const] : [])];
    this.branches = branches ?? [0];
    this.branchBits = INNER_BITS - bitLength(this.branches.length - 1);
    this.mostIndex = Math.min(
      this.isSpace ? MAX_SPACE_INDEX : Number.POSITIVE_INFINITY,
      this.hasBranches ? 2 ** (this.branchBits - 2) - 1 : Number.POSITIVE_INFINITY,
    );
    this.reflections = this.isSpace ? SPACE_REFLECTIONS : PLANE_REFLECTIONS;
    this.umklapp = umklapp;
    this.walls = walls;
    this.digitBits = [this.isSpace ? P_BITS : 0, this.hasBranches ? this.branchBits : 0];
  }

  /** The number of a mode's branch. */
  branchOf(m: number): number {
    return this.hasBranches ? (m + (1 << (this.branchBits - 1))) >> this.branchBits : 0;
  }

  /** The number of the branch with this b, or −1. */
  branchNamed(b: number): number {
    const { branches } = this;
    const branch = firstIndex(0, branches.length, (at) => branches[at] >= b);
    return branches[branch] === b ? branch : -1;
  }

  /** A mode's index along an axis. In the plane, that along the third is 0. */
  index(axis: number, m: number, n: number): number {
    if (axis === 0) return m - (this.branchOf(m) << this.branchBits);
    const p = this.isSpace ? (n + (1 << (P_BITS - 1))) >> P_BITS : 0;
    return axis === 2 ? p : n - (p << P_BITS);
  }

  /** The inner m of an index and the number of a branch. */
  innerM(m: number, branch: number): number {
    return m + (branch << this.branchBits);
  }

  innerN(n: number, p: number): number {
    return n + (p << P_BITS);
  }

  /** With Umklapp, the index of the grid that is congruent to this one. */
  wrapped(axis: number, index: number): number {
    return this.umklapp && axis < this.umklapp.length && this.umklapp[axis] > 0
      ? wrapIndex(index, this.umklapp[axis])
      : index;
  }

  /** Writes the mode with these indices and this number of a branch. With Umklapp it is wrapped into the grid. */
  put(m: number, n: number, p: number, branch: number, out: Int32Array, at: number): void {
    out[at] = this.innerM(this.wrapped(0, m), branch);
    out[at + 1] = this.innerN(this.wrapped(1, n), this.wrapped(2, p));
  }

  normOf(m: number, n: number): number {
    const { weights } = this;
    if (this.isPlanar) return weights[0] * m * m + weights[1] * n * n;
    const x = this.index(0, m, n);
    const y = this.index(1, m, n);
    const z = this.index(2, m, n);
    return weights[0] * x * x + weights[1] * y * y + (this.isSpace ? weights[2] * z * z : 0);
  }

  /** Turns the mode at a place into −k on its branch, and does not wrap that. */
  negate(modes: Int32Array, at: number): void {
    modes[at] = this.innerM(-this.index(0, modes[at], modes[at + 1]), this.branchOf(modes[at]));
    modes[at + 1] = -modes[at + 1];
  }

  /** Changes the sign of one index of the mode at a place. The axis must have no Umklapp. */
  flip(axis: number, modes: Int32Array, at: number): void {
    const twice = 2 * this.index(axis, modes[at], modes[at + 1]);
    if (axis === 0) modes[at] -= twice;
    else modes[at + 1] -= axis === 1 ? twice : twice << P_BITS;
  }

  /** Turns the wave at a place into the standing mode that it is a part of. */
  stand(modes: Int32Array, at: number): void {
    const { walls } = this;
    for (let i = 0; i < walls.length; i++) {
      if (this.isPlanar) modes[at + walls[i]] = Math.abs(modes[at + walls[i]]);
      else if (this.index(walls[i], modes[at], modes[at + 1]) < 0) this.flip(walls[i], modes, at);
    }
  }

  /** The travelling waves of a mode: two for each index between walls that is not 0. */
  wavesIn(m: number, n: number): number {
    let waves = 1;
    for (let i = 0; i < this.walls.length; i++) if (this.index(this.walls[i], m, n) !== 0) waves *= 2;
    return waves;
  }

  /** Whether k = 0, on any branch. */
  isZero(m: number, n: number): boolean {
    return n === 0 && this.index(0, m, n) === 0;
  }

  /** Writes the columns of a mode, and returns their end. */
  split(m: number, n: number, out: Int32Array | Float64Array | number[], start: number): number {
    let at = start;
    for (let axis = 0; axis < this.axes.length; axis++) out[at++] = this.index(axis, m, n);
    if (this.hasBranches) out[at++] = this.branches[this.branchOf(m)];
    return at;
  }

  /** The columns of a mode, or of the modes of a row, end to end. */
  columnsOf(modes: ArrayLike<number>): number[] {
    const columns: number[] = [];
    for (let at = 0; at < modes.length; at += 2) this.split(modes[at], modes[at + 1], columns, columns.length);
    return columns;
  }

  /** The mode whose columns start at a place, unless an index is too large to hold or its b is no branch. */
  join(columns: ArrayLike<number>, at = 0): Mode | undefined {
    const branch = this.hasBranches ? this.branchNamed(columns[at + this.axes.length]) : 0;
    for (const axis of this.axes) if (branch < 0 || Math.abs(columns[at + axis]) > this.mostIndex) return undefined;
    return [this.innerM(columns[at], branch), this.innerN(columns[at + 1], this.isSpace ? columns[at + 2] : 0)];
  }

  /** The order of two packed modes by their columns. */
  compare(one: number, other: number): number {
    for (const axis of this.axes) {
      const difference = this.index(axis, mOf(one), nOf(one)) - this.index(axis, mOf(other), nOf(other));
      if (difference !== 0) return difference;
    }
    return this.branchOf(mOf(one)) - this.branchOf(mOf(other));
  }

  /** The largest |index| of a mode. */
  sizeOf(m: number, n: number): number {
    return Math.max(Math.abs(this.index(0, m, n)), Math.abs(this.index(1, m, n)), Math.abs(this.index(2, m, n)));
  }

  /** Such as `(1, -2, 3)`. */
  spell(m: number, n: number): string {
    return `(${this.columnsOf([m, n]).join(', ')})`;
  }

  /** Writes the image of a mode, or of a sum. */
  reflect(reflection: number, m: number, n: number, out: Int32Array, at: number): void {
    if (this.isPlanar && !this.umklapp) {
      const x = reflection & SWAPS ? n : m;
      const y = reflection & SWAPS ? m : n;
      out[at] = reflection & NEGATES_M ? 0 - x : x;
      out[at + 1] = reflection & NEGATES_N ? 0 - y : y;
    } else {
      const { indices } = this;
      const branch = this.branchOf(m);
      indices[0] = m - this.innerM(0, branch);
      indices[2] = this.index(2, m, n);
      indices[1] = n - this.innerN(0, indices[2]);
      const x = imageAlong(0, reflection, indices);
      const y = imageAlong(1, reflection, indices);
      const z = imageAlong(2, reflection, indices);
      if (this.umklapp) this.put(x, y, z, branch, out, at);
      else {
        out[at] = this.innerM(x, branch);
        out[at + 1] = this.innerN(y, z);
      }
    }
  }
}

export const formOf = oncePer((formed: Formed) => new ModeForm(formed));

/** Whether a mode is m and n alone. The classes, the stages and the fold are for such problems only. */
export function isPlanar({ normP, branches }: Pick<Formed, 'normP' | 'branches'>): boolean {
  return normP === undefined && branches === undefined;
}
