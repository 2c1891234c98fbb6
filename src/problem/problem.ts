import { isqrt, isSquare } from '../math/integers.js';
import type { Grid } from '../math/modes.js';
import { type Kind, type Metric, normOf, type Shape } from '../math/row.js';
import { type Dispersion, rationalLawOf } from './dispersion.js';
import { type Condition, conditionOf } from './formula/evaluate.js';
import { isQuartets, isTriads, type Process } from './process.js';
import type { Box } from './units.js';

/** Near rows have 0 < |Δ| ≤ limit, or limit times the least |ω| of the row. */
export interface Detuning {
  /** An exact rational as text, or `UNLIMITED`. */
  readonly limit: string;
  readonly relative: boolean;
}

export const UNLIMITED = 'unlimited';

/** What makes some modes a wanted row, in whatever domain. */
export interface Physics extends Metric {
  readonly dispersion: Dispersion;
  readonly process: Process;
  readonly kinds: readonly Kind[];
  /** The shapes of scale quartets that are wanted. */
  readonly shapes: readonly Shape[];
  readonly detuning?: Detuning;
  /** A condition that modes must meet. */
  readonly where?: string;
  /** Whether (0, 0) is a mode. It lies outside the `Domain`, as it has no shell. */
  readonly zeroMode?: true;
  /** The grid modulo which momentum holds. */
  readonly umklapp?: Grid;
  /** The formulas have its units written out. Only radii, couplings and plots still need it. */
  readonly box?: Box;
}

/** A domain, a dispersion and the rows wanted, in one normal form. It is plain data, so threads can share it. */
export interface Problem extends Physics {
  readonly maxM: number;
  readonly maxN: number;
  /** The bounds on the norm are inclusive. */
  readonly minNorm: number;
  readonly maxNorm: number;
  /** An explicit domain: distinct packed modes, ordered by norm and then by m and n. */
  readonly list?: Float64Array;
  /** The modes that meet its condition, once they have been found. */
  readonly runs?: Runs;
}

/** A run is consecutive modes on one line of the lattice. Lines go along the longer side. */
export interface Runs {
  readonly firstLine: number;
  /** For each line from that one on, and for the end: its first run, and the rank of its first mode. */
  readonly starts: Int32Array;
  readonly firstRanks: Float64Array;
  readonly fields: Int32Array;
}

/** The total, and the count of each kind that was asked for. */
export type Counts = { total: bigint } & Partial<Record<Kind, bigint>>;

export function countsOf(kinds: readonly Kind[], countOf: (kind: Kind) => bigint): Counts {
  const entries = kinds.map((kind) => [kind, countOf(kind)] as const);
  return { total: entries.reduce((sum, [, count]) => sum + count, 0n), ...Object.fromEntries(entries) };
}

/** Whether the exact rows are quartets of the three kinds that classes tell apart. */
export function hasClassKinds(physics: Pick<Physics, 'dispersion' | 'process' | 'umklapp'>): boolean {
  return physics.dispersion.type === 'power' && isQuartets(physics) && !physics.umklapp;
}

/** Whether its rows are the triads or the quartets for which there are tuned searches. */
export function hasOwnSearches(physics: Physics): boolean {
  return (isTriads(physics) || isQuartets(physics)) && !physics.umklapp;
}

/** The limit of the near rows that are wanted, and then any lower ones that are counted too. */
export function limitsOf({ detuning, kinds }: Physics, lowerLimits: readonly string[] = []): Detuning[] {
  if (!detuning || !kinds.includes('near')) return [];
  return [detuning, ...lowerLimits.map((limit) => ({ ...detuning, limit }))];
}

/** 1 for each angle kind that is wanted and 0 otherwise, for use as factors. */
export function angleKindsOf({ kinds }: Problem): { twoClass: number; oneClass: number } {
  return { twoClass: +kinds.includes('two-class'), oneClass: +kinds.includes('one-class-angle') };
}

/** The index that runs along a domain which is one line. The other is 0. */
export type Line = 'm' | 'n';

export function lineOf({ maxM, maxN }: Pick<Problem, 'maxM' | 'maxN'>): Line | undefined {
  return maxN === 0 ? 'm' : maxM === 0 ? 'n' : undefined;
}

/** Indices along a line as whole modes, end to end. */
export function onLine<Index>(indices: readonly Index[], line: Line): (Index | 0)[] {
  return indices.flatMap((index) => (line === 'm' ? [index, 0 as const] : [0 as const, index]));
}

export function isWithinBounds(problem: Problem, m: number, n: number): boolean {
  const norm = normOf(problem, m, n);
  const inBox = Math.abs(m) <= problem.maxM && Math.abs(n) <= problem.maxN;
  return inBox && norm >= problem.minNorm && norm <= problem.maxNorm;
}

/** What a mode must meet besides the bounds. */
export function modeConditionOf(physics: Physics): Condition | undefined {
  const texts = [rationalLawOf(physics)?.modes, physics.where].filter((text) => text !== undefined);
  return texts.length > 0 ? conditionOf(texts, physics) : undefined;
}

/** Leaves out what is undefined, so that a problem which uses nothing new is spelled as it always was. */
export function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

export function aspectOf({ normM, normN }: Metric): string {
  return [normN, normM].map((norm) => (isSquare(norm) ? isqrt(norm) : `sqrt(${norm})`)).join(':');
}

export function describeDetuning({ limit, relative }: Detuning): string {
  return `${relative ? 'relative ' : ''}detuning ${limit}`;
}
