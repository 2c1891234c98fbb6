import { type AxisRules, keepsMomentum } from '../math/axes.js';
import { bigGcd, exactRoot } from '../math/big-integers.js';
import { type Formed, formOf, INDICES, isPlanar } from '../math/mode-form.js';
import { ANGLE_KINDS, type Kind, normOf, type Shape } from '../math/row.js';
import { sumOf } from '../math/sum.js';
import { type Condition, conditionOf } from './formula/evaluate.js';
import { type Dispersion, rationalLawOf } from './laws/dispersion.js';
import type { Listing } from './listed/further-columns.js';
import { isQuartets, isTriads, type Process } from './process.js';
import { type Reaches, reachesOf } from './reaches.js';
import { type Box, weightTextsOf } from './wave-numbers.js';

/** Near rows have 0 < |Δ| ≤ limit, or limit times the least |ω| of the row. */
export interface Detuning {
  /** An exact rational as text, or `UNLIMITED`. */
  readonly limit: string;
  readonly relative: boolean;
}

export const UNLIMITED = 'unlimited';
export const NO_LIMIT: Detuning = { limit: UNLIMITED, relative: false };

/** It is plain data, which a problem with a condition on it records. */
export type Coupling =
  /** The coupling is the mean of the formula over the orders of a row. That of a law is the same in all. */
  | { readonly formula: string; readonly isOfLaw?: true }
  /** Zakharov's T, at a depth that may be infinite, and in a box whose wave numbers are multiples of the step. */
  | { readonly kernel: 'zakharov'; readonly depth: string; readonly step: number }
  | { readonly kernel: 'sphere' };

/** What a row must meet in one of its orders, with all that this depends on. */
export interface RowCondition {
  readonly text: string;
  readonly coupling?: Coupling;
  /** Of the values of the further columns that it uses. */
  readonly checksum?: string;
}

/** What makes some modes a wanted row, in whatever domain. */
export interface Physics extends Formed, Listing {
  readonly dispersion: Dispersion;
  readonly process: Process;
  readonly kinds: readonly Kind[];
  /** The shapes of scale quartets that are wanted. */
  readonly shapes: readonly Shape[];
  readonly detuning?: Detuning;
  /** A condition that modes must meet. */
  readonly where?: string;
  readonly rowCondition?: RowCondition;
  /** It takes the place of the law's own. */
  readonly coupling?: Coupling;
  /** Whether k = 0 is a mode, on every branch. */
  readonly zeroMode?: true;
  /** The formulas have its units written out. Only radii, wave numbers and couplings still need it. */
  readonly box?: Box;
}

/** A domain, a dispersion and the rows wanted, in one normal form. It is plain data, so threads can share it. */
export interface Problem extends Physics, Reaches {
  /** The bounds on the norm are inclusive. */
  readonly minNorm: number;
  readonly maxNorm: number;
  /** An explicit domain: distinct packed modes, ordered by norm and then by m and n. */
  readonly list?: Float64Array;
  /** The modes that meet its condition, once they have been found. */
  readonly runs?: Runs;
}

/** A run is consecutive modes on one line of the lattice. Lines go along the longest side. */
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

/** What decides which kinds of row there are. */
export type Kinded = Pick<Physics, 'dispersion' | 'process' | 'normP' | 'branches'> & AxisRules;

/** Whether the exact rows are quartets that can be found by classes. */
export function hasClasses(physics: Kinded): boolean {
  return physics.dispersion.type === 'power' && isQuartets(physics) && keepsMomentum(physics) && isPlanar(physics);
}

/** Whether they are also of the three kinds that classes tell apart. */
export function hasClassKinds(physics: Kinded): boolean {
  return hasClasses(physics) && !physics.walls;
}

/** Ends the refusal of something that is for the plain torus of the plane, if that is a reason. */
export function planeOnly(formed: Pick<Formed, 'normP' | 'branches'> & AxisRules): string {
  if (!isPlanar(formed)) return ' in the plane, without branches';
  return (formed.walls ?? formed.unconserved) ? ', without walls or an unconserved index' : '';
}

/** Whether the rows that are found must be looked at one by one, as not all of them are rows of the problem. */
export function isSifted({ rowCondition, walls }: Physics): boolean {
  return (rowCondition ?? walls) !== undefined;
}

/** The physics of the travelling waves that standing modes are made of. A condition on rows is not about those. */
export function travellingOf<Standing extends Physics>(physics: Standing): Standing {
  return defined({ ...physics, walls: undefined, rowCondition: undefined });
}

/** In the plane, the zero mode lies outside the `Domain`, as it has no shell. Otherwise it is a mode like any other. */
export function hasZeroApart(problem: Problem): boolean {
  return problem.zeroMode === true && isPlanar(problem);
}

/** Whether its rows are triads or quartets in which one mode follows from the others by plain addition. */
export function hasOwnSearches(physics: Physics): boolean {
  return (isTriads(physics) || isQuartets(physics)) && keepsMomentum(physics) && !physics.branches;
}

/** The limit of the near rows that are wanted, and then any lower ones that are counted too. */
export function limitsOf({ detuning, kinds }: Physics, lowerLimits: readonly string[] = []): Detuning[] {
  if (!detuning || !kinds.includes('near')) return [];
  return [detuning, ...lowerLimits.map((limit) => ({ ...detuning, limit }))];
}

/** The kinds of the rows that the join gives. */
export function joinKindsOf({ walls }: Problem): readonly Kind[] {
  return walls ? ['exact'] : ANGLE_KINDS;
}

/** 1 for each angle kind that is wanted and 0 otherwise, for use as factors. */
export function angleKindsOf({ kinds }: Problem): { twoClass: number; oneClass: number } {
  return { twoClass: +kinds.includes('two-class'), oneClass: +kinds.includes('one-class-angle') };
}

export function isWithinBounds(problem: Problem, m: number, n: number): boolean {
  if (isPlanar(problem)) {
    const norm = normOf(problem, m, n);
    const inBox = Math.abs(m) <= problem.maxM && Math.abs(n) <= problem.maxN;
    return inBox && norm >= problem.minNorm && norm <= problem.maxNorm;
  }
  const form = formOf(problem);
  const norm = form.normOf(m, n);
  const inBox =
    Math.abs(form.index(0, m, n)) <= problem.maxM &&
    Math.abs(form.index(1, m, n)) <= problem.maxN &&
    Math.abs(form.index(2, m, n)) <= (problem.maxP ?? 0);
  return inBox && norm >= problem.minNorm && norm <= problem.maxNorm;
}

/** The norm at the corner of the bounds on the indices. */
export function cornerNormOf(bounds: Formed & Reaches): number {
  const { weights } = formOf(bounds);
  return sumOf(reachesOf(bounds).map((most, axis) => weights[axis] * most * most));
}

/** The wave vectors within those bounds. */
export function boxSizeOf(bounds: Reaches): number {
  return reachesOf(bounds).reduce((size, most) => size * (2 * most + 1), 1);
}

/** What a mode must meet besides the bounds. */
export function modeConditionOf(physics: Physics): Condition | undefined {
  const standing = physics.walls?.map((axis) => `${INDICES[axis]}>=0`) ?? [];
  const texts = [...standing, rationalLawOf(physics)?.modes, physics.where].filter((text) => text !== undefined);
  return texts.length > 0 ? conditionOf(texts, physics) : undefined;
}

/** Leaves out what is undefined, so that a problem which uses nothing new is spelled as it always was. */
export function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

/** The sides are as 1/√weight. */
export function aspectOf(metric: Formed): string {
  if (metric.longWeights) return metric.longWeights.map((weight) => `1/sqrt(${weight})`).join(':');
  const weights = formOf(metric).weights.map(BigInt);
  const product = weights.reduce((all, weight) => all * weight);
  const squares = weights.map((weight) => product / weight);
  return squares
    .map((square) => square / squares.reduce(bigGcd))
    .map((square) => exactRoot(square, 2) ?? `sqrt(${square})`)
    .join(':');
}

export function isSquareTorus(metric: Formed): boolean {
  return new Set(weightTextsOf(metric)).size === 1;
}

export function describeDetuning({ limit, relative }: Detuning): string {
  return `${relative ? 'relative ' : ''}detuning ${limit}`;
}

/** In words, to tell one from another. */
export function describeCoupling(coupling: Coupling): string {
  if ('formula' in coupling) return coupling.formula;
  return coupling.kernel === 'sphere'
    ? 'of the sphere'
    : `T at the depth ${coupling.depth} for kx = ${coupling.step}·m`;
}
