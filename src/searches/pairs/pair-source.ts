// The unordered pairs of modes of a domain, sum by sum. The sums are dealt out to units of about equal work.

import type { Ticks } from './ticks.js';

/** The pairs of one sum at a time. A pair is known by the number of its first mode. Some numbers may be unused. */
export interface PairSource {
  /** Moves through the wanted sums of a unit that may have so many pairs, and sets `sum` for each. */
  sums(unit: number, isWanted: (x: number, y: number) => boolean, leastPairs: number): Iterable<void>;
  readonly sum: Int32Array;
  /** Writes (tick, pair) for each pair, by increasing pair, and returns the end. The tick is the sum of its modes' ticks. */
  fill(out: Int32Array): number;
  /** At least the number of pairs. */
  countPairs(): number;
  /** If the modes are cells of a table of ticks: the stretches of cells whose partner is `total` less the cell. */
  readonly grid?: {
    readonly table: Int32Array;
    eachLine(visit: (total: number, first: number, last: number) => void): void;
  };
  /** The number of the second mode of a pair that `fill` wrote. */
  secondOf(pair: number): number;
  /** Visits every mode, with its number. */
  eachMode(visit: (number: number, m: number, n: number) => void): void;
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
  /** The numbers of the modes are below this. */
  readonly numbers: number;
  readonly nanosecondsPerPair: number;
  /** Whether `find` passes over most pairs unread. */
  readonly skips: boolean;
  /** The unit of the sum 0. */
  readonly zeroUnit: number;
  open(ticks: Ticks): Generator<number, PairSource>;
}

/** A unit of so many pairs takes a few milliseconds. */
export const PAIRS_PER_UNIT = 500_000;
