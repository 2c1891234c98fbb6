// A search finds rows beside the pipeline, in numbered units. The units depend on the problem alone, and not on each
// other. From this the runner supplies threads, shards, resumption, progress, estimates, formats and the studies.

import type { Kind } from '../math/row.js';
import { finish, oncePer } from '../once.js';
import type { Range } from '../problem/domain/domain.js';
import { type Detuning, describeDetuning } from '../problem/problem.js';
import type { Arena } from './memory.js';

/** Records of m and n for each mode of a row, and then its tag, which `math/images.ts` reads. A batch may be empty. */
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

/** At least the |Δ| that a limit admits in a row with a mode of this frequency. Without a limit, rows are exact. */
export function boundOf(limit: Limit | undefined, frequency: number): number {
  return limit ? limit.value * (limit.relative ? Math.abs(frequency) : 1) : 0;
}

/** How far the work has come within a unit. A search whose units may be long keeps it up. */
export interface Gauge {
  /** The share of the unit that is done. Whoever starts a unit sets it to 0. */
  share: number;
  /** For a sample, whose order does not matter: the share at which to begin, and then wrap around. Otherwise 0. */
  start: number;
}

/** What a thread lends to a search. */
export interface Workspace {
  readonly arena: Arena;
  readonly gauge: Gauge;
  /** Whether the budget has room for the `extraBytes` of the searches. */
  readonly hasExtras?: boolean;
  /** Near rows that this does not admit are of no use, and may be left out. It may fall after any batch. */
  readonly ceiling?: Limit;
}

/** Where the rows that contain each mode are added up. */
export interface ModeTally {
  /** Whether a mode that fills two places of a row counts twice. */
  readonly byPlace: boolean;
  add(m: number, n: number, rows: number): void;
  /** For units that need not have all reflections of a row. The folded mode alone is tallied, and stands for the others. */
  addIfFolded(m: number, n: number, rows: number): void;
}

/** A study that asks which modes the rows link. A row is of use to it only if a mode is open, and the others are sources. */
export interface Links {
  /** It must not change during a sweep. Without it, all modes are sources. */
  isSource?(m: number, n: number): boolean;
  /** With that: how many they are, and the symmetries of the problem that keep them. */
  sources?(): { readonly count: number; readonly reflections: readonly number[] };
  /** A mode that is not open stays so, until the next `refocus`. */
  isOpen(m: number, n: number): boolean;
  /** Lets the study choose anew which modes are open. */
  refocus?(): void;
  /** Takes in a row and some of its images. They need not be of use. */
  link(rows: Int32Array, at: number, reflections: readonly number[]): void;
}

/** A search, ready to work in one thread. Both methods should yield often, which lets the thread attend to signals. */
export interface Searcher {
  rows(unit: number): Flow<RowBatch>;
  /** Partial counts in the order of the search's kinds, which add up to the rows of the unit. It may be left at any step. */
  count(unit: number): Flow<readonly number[]>;
  /** If it offers tallies: adds the rows of some units to their modes, far sooner than a list would. */
  tallyModes?(units: Iterable<number>, into: ModeTally): Iterable<undefined>;
  /** If it offers links: hands over the rows of some units, but not all those that are of no use. */
  findLinks?(units: Iterable<number>, into: Links): Iterable<undefined>;
}

/** Something that is ready, or the steps that make it, each of which gives the share that is done. */
export type Opening<T> = T | Generator<number, T>;

export function* opened<T extends object>(opening: Opening<T>): Generator<number, T> {
  return Symbol.iterator in opening ? yield* opening : opening;
}

/**
 * How a study gets its data from a search: as rows, as the sorted pairs of each sum, as the rows of each mode added up, or
 * as the rows that are of use to it. A search that offers links can tally too.
 */
export type Feed = 'rows' | 'pairs' | 'tallies' | 'links';

/** The one place that chooses, for the run and for its estimate. */
export function feedOf(search: Search, hasExtras: boolean, takesTallies: boolean): Feed {
  const offer = search.offers?.(hasExtras) ?? 'rows';
  return offer === 'links' && takesTallies ? 'tallies' : offer;
}

export interface Search {
  /** What progress reports call it. */
  readonly name: string;
  /** What a store keeps its counts under. Whatever changes the counts of a domain must change this. */
  readonly tally: string;
  readonly kinds: readonly Kind[];
  /** Stores and shards name units by number, so their rule is part of those formats. */
  readonly units: number;
  /** The least arena, and the memory that each thread needs besides. Default 0. */
  readonly arenaBytes?: number;
  readonly threadBytes?: number;
  /** Whether it has a use for more of an arena than the least: for twice as much, or for all that the budget has. */
  readonly fillsArena?: 'twice' | 'all';
  /** Memory for each thread that makes it quicker, and that it can do without. */
  readonly extraBytes?: number;
  /** What it can give a study in place of rows, with or without its extras. */
  offers?(hasExtras: boolean): Exclude<Feed, 'rows'> | undefined;
  /** A rough guess at the time of a count in one thread, good only for choosing. */
  readonly seconds: number;
  /** The share of that time that the units before this one take. Without this, the units are taken to be alike. */
  shareBefore?(unit: number): number;
  open(workspace: Workspace): Opening<Searcher>;
  /** Units that may hold far more rows than their share, so that a sample must not leave them to chance. */
  readonly loneUnits?: readonly number[];
  /** Whether a count that is left within a unit has told nothing of its rows. */
  readonly countsAtEnd?: boolean;
  /** How many times as long it takes to list as to count, apart from the rows themselves. Default 1. */
  readonly listingCost?: number;
  /** What its tallies take for each row, if they look at rows that its count does not. Default 0. */
  readonly tallySeconds?: number;
}

/** What a store calls the counts of some kinds within some limits. */
export function tallyOf(name: string, kinds: readonly Kind[], limits: readonly Detuning[]): string {
  return `${name} ${kinds.flatMap((kind) => (kind === 'near' ? limits.map(describeDetuning) : kind))}`;
}

/** The share of a search's time that some units take. */
export function shareOf(search: Pick<Search, 'units' | 'shareBefore'>, { from, to }: Range): number {
  return search.shareBefore ? search.shareBefore(to) - search.shareBefore(from) : (to - from) / (search.units || 1);
}

const searchersIn = oncePer((_: Workspace) => new Map<Search, Searcher>());

/** A search is opened once in a workspace. It keeps its tables, and V8 compiles a lone closure into faster code. */
export function* openIn(workspace: Workspace, search: Search): Generator<number, Searcher> {
  const searcher = searchersIn(workspace).get(search) ?? (yield* opened(search.open(workspace)));
  searchersIn(workspace).set(search, searcher);
  return searcher;
}

export function searcherOf(search: Search, workspace: Workspace): Searcher {
  return finish(openIn(workspace, search));
}
