// The symmetry of a problem. Nothing else works it out: the fold, the searches, the studies and --distinct ask here.
// A reflection is a symmetry if it keeps the sums of modes (the torus), the frequencies (the law) and the modes (the domain).

import {
  type Fold,
  mOf,
  NEGATES_M,
  NEGATES_N,
  nOf,
  packMode,
  REFLECTIONS,
  reflect,
  reflectRow,
  SWAPS,
} from '../math/modes.js';
import type { Metric } from '../math/row.js';
import { isIsotropic, rationalLawOf } from './dispersion.js';
import { counting, type Domain } from './domain.js';
import { reflectionsKeeping } from './formula/parity.js';
import { parseFormula } from './formula/parse.js';
import type { Physics, Problem } from './problem.js';

/** Every change of signs, and if m and n are alike, each of those after a swap too. */
function signsAndSwaps(areAlike: boolean): number[] {
  return REFLECTIONS.filter((reflection) => areAlike || reflection < SWAPS);
}

function common(first: readonly number[], ...others: (readonly number[])[]): number[] {
  return first.filter((reflection) => others.every((other) => other.includes(reflection)));
}

/** The reflections that keep the momentum of every row. A swap does so with Umklapp only if the periods are equal. */
export function torusReflectionsOf({ umklapp }: Physics): number[] {
  return signsAndSwaps(!umklapp || umklapp[0] === umklapp[1]);
}

/** Those that keep the length of every mode. */
export function normReflectionsOf({ normM, normN }: Metric): number[] {
  return signsAndSwaps(normM === normN);
}

/** Those that are proved to keep the frequency of every mode. */
export function lawReflectionsOf(physics: Physics): readonly number[] {
  const { dispersion, umklapp } = physics;
  if (isIsotropic(physics)) return normReflectionsOf(physics);
  if (dispersion.type !== 'formula') return rationalLawOf(physics)?.reflections ?? [0];
  const kept = reflectionsKeeping(parseFormula(dispersion.text));
  // With Umklapp the index −N/2 is its own negative. So negating both indices may change only one, and the law must
  // allow each change of sign by itself.
  return umklapp && !kept.includes(NEGATES_M) ? common(kept, [0, NEGATES_N]) : kept;
}

/** Those of the torus that keep the bounds on m, n and the norm. */
function latticeReflectionsOf(problem: Problem): number[] {
  return common(torusReflectionsOf(problem), normReflectionsOf(problem), signsAndSwaps(problem.maxM === problem.maxN));
}

function hasBoundsAlone({ list, where }: Problem): boolean {
  return !list && where === undefined;
}

/** The symmetries that are known without a look at the modes. */
export function knownReflectionsOf(problem: Problem): number[] {
  return hasBoundsAlone(problem) ? common(lawReflectionsOf(problem), latticeReflectionsOf(problem)) : [0];
}

/** The fold that the bounds would allow, whatever the law, the condition and the list. */
export function latticeFoldOf(problem: Problem): Fold {
  return latticeReflectionsOf(problem).length as Fold;
}

export function foldOf(problem: Problem): Fold {
  return hasBoundsAlone(problem) && isIsotropic(problem) ? latticeFoldOf(problem) : 1;
}

/** All symmetries of a problem. They are a group, and their order fixes the order of a search's rows. */
export function reflectionsOf(problem: Problem, domain: Domain): number[] {
  const known = knownReflectionsOf(problem);
  if (hasBoundsAlone(problem) && !problem.umklapp) return known;
  const image = new Int32Array(2);
  function keepsModes(reflection: number): boolean {
    for (const mode of domain.foldedModes(counting({ from: 0, to: domain.foldedCount }))) {
      [image[0], image[1]] = [mOf(mode), nOf(mode)];
      reflectRow(reflection, image, image, 0, problem.umklapp);
      if (!domain.contains(image[0], image[1])) return false;
    }
    return true;
  }
  return common(lawReflectionsOf(problem), torusReflectionsOf(problem)).filter(
    (reflection) => known.includes(reflection) || keepsModes(reflection),
  );
}

/** A group of reflections, acting on sums. */
export class Symmetry {
  private readonly image = new Int32Array(2);

  constructor(readonly reflections: readonly number[]) {}

  /** Whether a sum is the last of its reflections, by x and then y, and so stands for them all. */
  readonly leads = (x: number, y: number): boolean => {
    const { image, reflections } = this;
    for (let i = 1; i < reflections.length; i++) {
      reflect(reflections[i], x, y, image, 0);
      if (image[0] > x || (image[0] === x && image[1] > y)) return false;
    }
    return true;
  };

  /** One reflection for each distinct image of a sum. */
  imagesOf([x, y]: Int32Array): readonly number[] {
    if (x !== 0 && y !== 0 && Math.abs(x) !== Math.abs(y)) return this.reflections;
    const seen = new Set<number>();
    return this.reflections.filter((reflection) => {
      reflect(reflection, x, y, this.image, 0);
      return seen.size < seen.add(packMode(this.image[0], this.image[1])).size;
    });
  }
}
