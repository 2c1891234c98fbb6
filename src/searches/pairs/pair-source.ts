// The unordered pairs of modes of a domain, sum by sum. The sums are dealt out to units of about equal work.

import type { Ticks } from './ticks.js';

/** The pairs of one sum at a time. A pair is known by the number of its first mode. */
export interface PairSource {
  /** Moves through the wanted sums of a unit that may have so many pairs, and sets `sum` for each. */
  sums(unit: number, isWanted: (x: number, y: number) => boolean, leastPairs: number): Iterable<void>;
  readonly sum: Int32Array;
  /** Writes (tick, pair) for each pair, by increasing pair, and returns the end. The tick is the sum of its modes' ticks. */
  fill(out: Int32Array): number;
  /** The pairs whose tick is within a gap of the target, in the same order. */
  find(target: number, gap: number): number[];
  /** The tick of the first mode of a pair. */
  firstTick(pair: number): number;
  /** Writes the two modes of a pair. */
  write(pair: number, row: Int32Array, at: number): void;
}

/** How the pairs of a domain are found. It follows from the problem alone, as it fixes the units and the order of rows. */
export interface PairPlan {
  readonly units: number;
  readonly bytes: number;
  readonly nanosecondsPerPair: number;
  /** Whether `find` passes over most pairs unread. */
  readonly skips: boolean;
  open(ticks: Ticks): PairSource;
}

/** A unit of so many pairs takes a few milliseconds. */
export const PAIRS_PER_UNIT = 500_000;
/** Even a small domain has enough units to share among shards. */
export const LEAST_UNITS = 251;
