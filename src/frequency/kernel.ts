import type { Expression } from '../problem/formula/expression.js';

/** The coupling of a row, which is the same in all its orders. */
export interface Kernel {
  /**
   * For the row that starts at a place. It sets `error`. It is exactly 0 where the coupling is, unless it may be rough:
   * then doubles will do, however much of it they lose.
   */
  value(rows: Int32Array, at: number, label: number, isRough?: boolean): number;
  /** A bound on the error of the last value. */
  error: number;
  /** The same as a formula of numbers, for what that leaves in doubt. */
  exactly(rows: Int32Array, at: number, label: number): Expression;
}
