import type { Expression } from '../problem/formula/expression.js';

/** A coupling that is no formula. It is the same in all orders of a row, and for all images that keep the frequencies. */
export interface Kernel {
  /** For the row that starts at a place. It is exactly 0 where the coupling is, and it sets `error`. */
  value(rows: Int32Array, at: number, label: number): number;
  /** A bound on the error of the last value. */
  error: number;
  /** The same as a formula of numbers, for what that leaves in doubt. */
  exactly(rows: Int32Array, at: number, label: number): Expression;
}
