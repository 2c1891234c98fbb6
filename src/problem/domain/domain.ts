import type { Fold } from '../../math/modes.js';
import type { PairList } from '../../math/pair-list.js';

/** The half-open range [from, to). */
export interface Range {
  readonly from: number;
  readonly to: number;
}

export function* counting({ from, to }: Range): Generator<number> {
  for (let value = from; value < to; value++) yield value;
}

/** The modes of a problem. They are folded and packed, unless a method says otherwise. */
export interface Domain {
  readonly fold: Fold;
  readonly foldedCount: number;
  /** What each thread holds of it. */
  readonly bytes: number;
  /** Whether a mode, folded or not, is in the domain. */
  contains(m: number, n: number): boolean;
  /** The modes at these increasing ranks. */
  foldedModes(ranks: Iterable<number>): Iterable<number>;
  /** The rank of a folded mode of the domain: its number from 0, in the order of `foldedModes`. */
  rankOf(m: number, n: number): number;
  /** What a thread holds besides, once it has asked for a rank. */
  readonly ranksBytes: number;
}

/** A domain in the plane can also be walked by norm and by class, as the stages do. */
export interface PlaneDomain extends Domain {
  /** The norms are cut into this many windows, each of about `windowModes` modes at most. */
  readonly windows: number;
  readonly windowModes: number;
  /** The first norm of a window. The one after the last window starts past the largest norm. */
  windowStart(window: number): number;
  /** Adds (norm, mode) for every mode whose norm is in the range. */
  collect(norms: Range, into: PairList): void;
  /** Writes the modes of one norm and returns their number. */
  shell(norm: number, out: Float64Array): number;
  /** The next weight above `after` whose shell in class q may have modes, or 0. */
  nextWeight(q: number, after: number): number;
}
