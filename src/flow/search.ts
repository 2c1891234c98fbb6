// A search finds rows beside the pipeline, in numbered units. The units depend on the problem alone, and not on each
// other. From this the runner supplies threads, shards, resumption, progress, estimates, formats and the studies.

import type { Kind } from '../math/row.js';
import { oncePer } from '../once.js';
import type { Range } from '../problem/domain.js';
import { type Detuning, describeDetuning } from '../problem/problem.js';
import type { Arena } from './memory.js';

/** Records of m and n for each mode of a row, and then its index in `LABELS`. A batch may be empty. */
export type RowBatch = Int32Array;

export type Flow<T> = Iterable<T> | AsyncIterable<T>;

/** A bound on the detuning |Δ| of a row. */
export interface Limit {
  /** The bound to 15 digits. If it is relative, that is a factor of the least |ω| in the row. */
  readonly value: number;
  readonly relative: boolean;
  /** Decides exactly. A relative limit looks at the modes between two places of the row only, if they are given. */
  admits(row: Int32Array, from?: number, to?: number): boolean;
}

/** What a thread lends to a search. */
export interface Workspace {
  readonly arena: Arena;
  /** Whether the budget has room for the `extraBytes` of the searches. */
  readonly hasExtras?: boolean;
  /** Near rows that this does not admit are of no use, and may be left out. It may fall after any batch. */
  readonly ceiling?: Limit;
}

/** A search, ready to work in one thread. Both methods should yield often, which lets the thread attend to signals. */
export interface Searcher {
  rows(unit: number): Flow<RowBatch>;
  /** Partial counts in the order of the search's kinds. They add up to the rows of the unit, or of a `part` of it. */
  count(unit: number, part?: number): Flow<readonly number[]>;
}

export interface Search {
  /** What progress reports call it. */
  readonly name: string;
  /** What a store keeps its counts under. Whatever changes the counts of a domain must change this. */
  readonly tally: string;
  readonly kinds: readonly Kind[];
  /** Stores and shards name units by number, so their rule is part of those formats. */
  readonly units: number;
  /** The least arena, and the memory that each thread needs besides. */
  readonly arenaBytes: number;
  readonly threadBytes: number;
  /** Memory for each thread that makes it quicker, and that it can do without. */
  readonly extraBytes?: number;
  /** Whether a study walks its sorted pairs, and lists no rows. */
  readonly isWalked?: boolean;
  /** A rough guess at the time of a count in one thread, good only for choosing. */
  readonly seconds: number;
  /** The share of that time that the units before this one take. Without this, the units are taken to be alike. */
  shareBefore?(unit: number): number;
  /** Work that `open` would do without a pause. It yields the share that is done. */
  prepare?(): Generator<number>;
  open(workspace: Workspace): Searcher;
  /** If its units may be long: `count` can do a part of one, and a sample should take parts of at least so many. */
  readonly sampledUnits?: number;
  /** How many times as long it takes to list as to count, apart from the rows themselves. Default 1. */
  readonly listingCost?: number;
  /** The rows of some units, where a sample of their counts would say too little. */
  estimate?(units: Range, workspace: Workspace, effort: number): Promise<number>;
}

/** What a store calls the counts of some kinds within some limits. */
export function tallyOf(name: string, kinds: readonly Kind[], limits: readonly Detuning[]): string {
  return `${name} ${kinds.flatMap((kind) => (kind === 'near' ? limits.map(describeDetuning) : kind))}`;
}

const openedIn = oncePer((workspace: Workspace) => oncePer((search: Search) => search.open(workspace)));

/** A search is opened once in a workspace. It keeps its tables, and V8 compiles a lone closure into faster code. */
export function searcherOf(search: Search, workspace: Workspace): Searcher {
  return openedIn(workspace)(search);
}

/** So many units of a range, evenly spread. */
export function spreadOver({ from, to }: Range, wanted: number): number[] {
  const length = Math.min(to - from, Math.ceil(wanted));
  return Array.from({ length }, (_, i) => from + Math.floor(((i + 0.5) * (to - from)) / length));
}
