// The reflections that leave a domain and its frequencies as they are. One sum of modes stands for all its images.

import { frequenciesOf } from '../frequency/laws.js';
import { type Grid, mOf, nOf, packMode, REFLECTIONS, reflect, SWAPS, wrapIndex } from '../math/symmetry.js';
import { isIsotropic, rationalLawOf } from '../problem/dispersion.js';
import { hasMode } from '../problem/domains.js';
import { reflectionsKeeping } from '../problem/formula/parity.js';
import { parseFormula } from '../problem/formula/parse.js';
import { ModeIndex } from '../problem/mode-index.js';
import { latticeFoldOf, type Problem } from '../problem/problem.js';

function reflectionsOfLaw(problem: Problem): number[] {
  const { dispersion, normM, normN } = problem;
  if (isIsotropic(problem)) return REFLECTIONS.slice(0, normM === normN ? 8 : 4);
  return dispersion.type === 'formula'
    ? reflectionsKeeping(parseFormula(dispersion.text))
    : [...(rationalLawOf(problem)?.reflections ?? [0])];
}

function isPlain({ list, where }: Problem): boolean {
  return !list && where === undefined;
}

/** Those that are known without a look at the modes. */
export function knownReflectionsOf(problem: Problem): number[] {
  return isPlain(problem) ? reflectionsOfLaw(problem).slice(0, latticeFoldOf(problem)) : [0];
}

/** With Umklapp, the index −N/2 is its own image. Its frequency must then be that of the image without the wrap. */
function wrappedReflectionsOf(problem: Problem, [across, along]: Grid): number[] {
  const { nameOf } = frequenciesOf(problem);
  const image = new Int32Array(2);
  return reflectionsOfLaw(problem).filter((reflection) => {
    if (reflection >= SWAPS && across !== along) return false;
    for (const [m, n] of new ModeIndex(problem).modes()) {
      reflect(reflection, m, n, image, 0);
      const [x, y] = [wrapIndex(image[0], across), wrapIndex(image[1], along)];
      if (!hasMode(problem, x, y) || nameOf(x, y) !== nameOf(m, n)) return false;
    }
    return true;
  });
}

export function reflectionsOf(problem: Problem): number[] {
  if (problem.umklapp) return wrappedReflectionsOf(problem, problem.umklapp);
  if (isPlain(problem)) return knownReflectionsOf(problem);
  const image = new Int32Array(2);
  return reflectionsOfLaw(problem).filter((reflection) => {
    for (const mode of reflection === 0 ? [] : new ModeIndex(problem).folded()) {
      reflect(reflection, mOf(mode), nOf(mode), image, 0);
      if (!hasMode(problem, image[0], image[1])) return false;
    }
    return true;
  });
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
