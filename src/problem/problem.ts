import { crc32 } from 'node:zlib';
import { type Condition, conditionOf } from './formula/evaluate.js';
import { spell } from './formula/expression.js';
import { parseCondition, parseFormula } from './formula/parse.js';
import { isqrt, isSquare } from '../math/integers.js';
import { ANGLE_KINDS, type Kind, type Metric, normOf, QUARTET, type Shape, TRIAD } from '../math/row.js';
import type { Fold, Mode } from '../math/symmetry.js';
import { type Dispersion, isIsotropic, powerOf, ROSSBY, SPHERE } from './dispersion.js';

/** Near rows have 0 < |Δ| ≤ limit, or limit times the least |ω| of the row. */
export interface Detuning {
  /** An exact rational as text, or `UNLIMITED`. */
  readonly limit: string;
  readonly relative: boolean;
}

export const UNLIMITED = 'unlimited';

/** What makes some modes a wanted row, in whatever domain. */
export interface Physics extends Metric, Dispersion {
  /** The modes in a row, if they are not four. */
  readonly waves?: 3;
  readonly kinds: readonly Kind[];
  /** The shapes of scale quartets that are wanted. */
  readonly shapes: readonly Shape[];
  readonly detuning?: Detuning;
  /** A condition that modes must meet. */
  readonly where?: string;
  /** Whether (0, 0) is a mode. It lies outside the `Domain`, as it has no shell. */
  readonly zeroMode?: true;
}

/** A domain, a dispersion and the rows wanted, in one normal form. It is plain data, so threads can share it. */
export interface Problem extends Physics, Question {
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

/** What one command asks beyond the rows of a problem. It is never stored as part of one. */
export interface Question {
  /** Only the rows that contain this mode. */
  readonly through?: Mode;
  /** Only rows with all places but one in this smaller domain, and one of each set of reflections. */
  readonly start?: Problem;
  /** Only the counts of the whole problem, so that they need not be found in the units of its rows. */
  readonly countsWhole?: boolean;
  /** Further limits on the detuning, each with a count of its own. */
  readonly lowerLimits?: readonly string[];
}

/** What fixes a problem's halves, whichever kinds are asked of them. */
export type Identity = Omit<Problem, 'kinds' | 'shapes' | 'detuning' | 'list' | 'runs' | keyof Question> & {
  readonly listed?: string;
};

/** The symmetry of the bounds and the norm alone. */
export function latticeFoldOf(problem: Problem): Fold {
  return problem.maxM === problem.maxN && problem.normM === problem.normN ? 8 : 4;
}

export function foldOf(problem: Problem): Fold {
  return problem.list || problem.where !== undefined || !isIsotropic(problem) ? 1 : latticeFoldOf(problem);
}

/** Whether the exact rows are quartets of the three kinds that classes tell apart. */
export function hasClassKinds({ formula, waves }: Pick<Physics, 'formula' | 'waves'>): boolean {
  return formula === undefined && waves !== 3;
}

function isWhole({ through, start }: Problem): boolean {
  return !through && !start;
}

/** Whether it is answered without a look at most modes, so that its domain need not be held. */
export function isLocal({ start, through, formula, list }: Problem): boolean {
  return start !== undefined || (through !== undefined && formula === ROSSBY && !list);
}

/** Whether some rows come from the join. */
export function wantsAngles(problem: Problem): boolean {
  return isWhole(problem) && ANGLE_KINDS.some((kind) => problem.kinds.includes(kind));
}

/** Whether some come from the scale search. */
export function wantsScale(problem: Problem): boolean {
  return isWhole(problem) && problem.kinds.includes('scale');
}

/** 1 for each angle kind that is wanted and 0 otherwise, for use as factors. */
export function angleKindsOf({ kinds }: Problem): { twoClass: number; oneClass: number } {
  return { twoClass: +kinds.includes('two-class'), oneClass: +kinds.includes('one-class-angle') };
}

export function isWithinBounds(problem: Problem, m: number, n: number): boolean {
  const norm = normOf(problem, m, n);
  const inBox = Math.abs(m) <= problem.maxM && Math.abs(n) <= problem.maxN;
  return inBox && norm >= problem.minNorm && norm <= problem.maxNorm;
}

/** The numbers in a row: m and n for each of its modes. */
export function coordinatesOf({ waves }: Pick<Physics, 'waves'>): number {
  return waves === 3 ? TRIAD : QUARTET;
}

/** What the rows are called. */
export function nounOf({ waves }: Pick<Physics, 'waves'>): string {
  return waves === 3 ? 'triads' : 'quartets';
}

/** What a mode must meet besides the bounds. Rossby's ω is odd, so half the plane has each physical triad once. */
export function modeConditionOf(physics: Physics): Condition | undefined {
  const own = { [ROSSBY]: 'm > 0', [SPHERE]: '0 < m <= n' }[physics.formula ?? ''];
  const texts = [own, physics.where].filter((text) => text !== undefined);
  return texts.length > 0 ? conditionOf(texts, physics) : undefined;
}

/** Leaves out what is undefined, so that a problem which uses nothing new is spelled as it always was. */
export function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

export function identityOf(problem: Problem): Identity {
  const { maxM, maxN, minNorm, maxNorm, normM, normN, exponent, root, list, formula, waves, where, zeroMode } = problem;
  const listed = list && `${list.length} modes, checksum ${crc32(list).toString(16)}`;
  return defined({
    maxM,
    maxN,
    minNorm,
    maxNorm,
    normM,
    normN,
    exponent,
    root,
    listed,
    formula,
    waves,
    where,
    zeroMode,
  });
}

export function aspectOf({ normM, normN }: Metric): string {
  return [normN, normM].map((norm) => (isSquare(norm) ? isqrt(norm) : `sqrt(${norm})`)).join(':');
}

export function describeDetuning({ limit, relative }: Detuning): string {
  return `${relative ? 'relative ' : ''}detuning ${limit}`;
}

/** The same with one spelling of each formula and condition, so that k**3 and k^3 are one problem. */
export function respelled<T extends Identity>(identity: T): T {
  const { formula, where } = identity;
  const isNamed = formula === undefined || formula === ROSSBY || formula === SPHERE;
  return {
    ...identity,
    formula: isNamed ? formula : spell(parseFormula(formula)),
    where: where && spell(parseCondition(where)),
  };
}

/** The problem in words. Once respelled, two problems have the same words exactly when they have the same identity. */
export function describe(identity: Identity): string {
  const { maxM, maxN, minNorm, maxNorm, normM, normN, listed, formula, waves, where, zeroMode } = identity;
  const bounded = minNorm > 1 || maxNorm < normM * maxM * maxM + normN * maxN * maxN;
  return [
    listed ? `a list of ${listed}` : `size ${maxM}x${maxN}`,
    ...(bounded && !listed ? [`norms ${minNorm} to ${maxNorm}`] : []),
    ...(where === undefined ? [] : [`where ${where}`]),
    ...(zeroMode ? ['with the zero mode'] : []),
    ...(normM === normN ? [] : [`aspect ${aspectOf(identity)}`]),
    `dispersion ${formula ?? powerOf(identity)}`,
    ...(waves ? ['triads'] : []),
  ].join(', ');
}
