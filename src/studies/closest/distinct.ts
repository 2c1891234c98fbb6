// --distinct: of the reflections of a row that answer the question and miss by as much, only the greatest is kept.
// A reflection need not be a symmetry of the whole problem for that: an even grid has the mirror images of most of its rows.

import type { Ranking } from '../../frequency/rankings.js';
import { formOf } from '../../math/mode-form.js';
import { hasMode } from '../../problem/domain/domains.js';
import type { Problem } from '../../problem/problem.js';
import { coordinatesOf, normalOrderOf } from '../../problem/process.js';
import type { Question } from '../../problem/question.js';
import { lawReflectionsOf, torusReflectionsOf } from '../../problem/symmetry.js';
import { isKind, rowChecker } from '../verify/row-check.js';

export function leaderTest(problem: Problem, question: Question, ranking: Ranking): (row: Int32Array) => boolean {
  const image = new Int32Array(coordinatesOf(problem));
  const [own, other]: number[][] = [[], []];
  const [check, form] = [rowChecker(problem, problem), formOf(problem)];
  const reflections = torusReflectionsOf(problem).slice(1);
  const keepFrequencies = lawReflectionsOf(problem);

  function placesOutside(domain: Problem): number {
    let places = 0;
    for (let at = 0; at < image.length; at += 2) if (!hasMode(domain, image[at], image[at + 1])) places++;
    return places;
  }

  function missesAlike(reflection: number, row: Int32Array): boolean {
    if (placesOutside(problem) > 0 || (question.type === 'escape' && placesOutside(question.start) !== 1)) return false;
    if (keepFrequencies.includes(reflection)) return true;
    return ranking.compare(image, row) === 0 && isKind(check(form.columnsOf(image)));
  }

  function isImageGreater(): boolean {
    normalOrderOf(problem, image, 0, other);
    for (let place = 0; place < own.length; place++) if (own[place] !== other[place]) return other[place] > own[place];
    return false;
  }

  return (row) => {
    normalOrderOf(problem, row, 0, own);
    for (const reflection of reflections) {
      form.reflectRow(reflection, row, image, 0);
      if (isImageGreater() && missesAlike(reflection, row)) return false;
    }
    return true;
  };
}
