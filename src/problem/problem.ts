import { crc32 } from 'node:zlib';
import type { Kind, Metric, Shape } from '../math/quartet.js';
import { normOf, QUARTET } from '../math/quartet.js';
import type { Fold } from '../math/symmetry.js';

/** A domain, a dispersion and the quartets wanted, in one normal form. It is plain data, so threads can share it. */
export interface Problem extends Metric {
  readonly maxM: number;
  readonly maxN: number;
  /** The bounds on the norm are inclusive. */
  readonly minNorm: number;
  readonly maxNorm: number;
  /** The frequency is norm^(exponent / root), in lowest terms. */
  readonly exponent: number;
  readonly root: number;
  readonly kinds: readonly Kind[];
  /** The shapes of scale quartets that are wanted. */
  readonly shapes: readonly Shape[];
  /** An explicit domain: distinct packed modes, ordered by norm and then by m and n. */
  readonly list?: Float64Array;
}

/** What fixes a problem's halves, whichever kinds are asked of them. */
export type Identity = Omit<Problem, 'kinds' | 'shapes' | 'list'> & { readonly listed?: string };

export function foldOf(problem: Problem): Fold {
  if (problem.list) return 1;
  return problem.maxM === problem.maxN && problem.normM === problem.normN ? 8 : 4;
}

export function wantsAngles(problem: Problem): boolean {
  return problem.kinds.some((kind) => kind !== 'scale');
}

export function wantsScale(problem: Problem): boolean {
  return problem.kinds.includes('scale');
}

export function identityOf(problem: Problem): Identity {
  const { maxM, maxN, minNorm, maxNorm, normM, normN, exponent, root, list } = problem;
  const listed = list && { listed: `${list.length} modes, checksum ${crc32(list).toString(16)}` };
  return { maxM, maxN, minNorm, maxNorm, normM, normN, exponent, root, ...listed };
}

/** The power of |k|, as it is typed. */
export function powerOf({ exponent, root }: Pick<Problem, 'exponent' | 'root'>): string {
  const [numerator, denominator] = root % 2 === 0 ? [exponent, root / 2] : [2 * exponent, root];
  return `${numerator}${denominator === 1 ? '' : `/${denominator}`}`;
}

export function aspectOf({ normM, normN }: Metric): string {
  return `${Math.sqrt(normN)}:${Math.sqrt(normM)}`;
}

/** The problem in words. Two problems have the same words exactly when they have the same identity. */
export function describe(identity: Identity): string {
  const { maxM, maxN, minNorm, maxNorm, normM, normN, listed } = identity;
  const bounded = minNorm > 1 || maxNorm < normM * maxM * maxM + normN * maxN * maxN;
  return [
    listed ? `a list of ${listed}` : `size ${maxM}x${maxN}`,
    ...(bounded && !listed ? [`norms ${minNorm} to ${maxNorm}`] : []),
    ...(normM === normN ? [] : [`aspect ${aspectOf(identity)}`]),
    `dispersion ${powerOf(identity)}`,
  ].join(', ');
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
export function coordinatesOf(_problem: Problem): number {
  return QUARTET;
}
