// --distinct: of the reflections of a row that answer the question and miss by as much, only the greatest is kept.
// A reflection need not be a symmetry of the whole problem for that: an even grid has the mirror images of most of its rows.

import type { Ranking } from '../../frequency/rankings.js';
import { formOf, type ModeForm } from '../../math/mode-form.js';
import { packMode } from '../../math/modes.js';
import { hasMode } from '../../problem/domain/domains.js';
import type { Problem } from '../../problem/problem.js';
import { coordinatesOf, normalOrderOf, wavesOf } from '../../problem/process.js';
import { escapeReflectionsOf, type Question, startingModesOf } from '../../problem/question.js';
import { knownReflectionsOf, lawReflectionsOf, torusReflectionsOf } from '../../problem/symmetry.js';
import { isKind, rowChecker } from '../verify/row-check.js';

/** Compares the images of rows with a rival, all in their normal order. */
class Images {
  /** The last image that was greater, and its normal order. */
  readonly image: Int32Array;
  readonly order: number[] = [];
  private readonly form: ModeForm;
  /** The normal order starts with the least mode of so many integers: of the larger side, or of both if they are equal. */
  private readonly leading: number;

  constructor(private readonly problem: Problem) {
    const { left, right } = problem.process;
    this.form = formOf(problem);
    this.image = new Int32Array(coordinatesOf(problem));
    this.leading = 2 * (left === right ? left + right : left);
  }

  isGreater(reflection: number, row: Int32Array, rival: readonly number[]): boolean {
    const { image, order, form } = this;
    for (let at = 0; at < image.length; at += 2) {
      form.reflect(reflection, row[at], row[at + 1], image, at);
      if (at < this.leading && packMode(image[at], image[at + 1]) < rival[0]) return false;
    }
    normalOrderOf(this.problem, image, 0, order);
    for (let place = 0; place < order.length; place++)
      if (order[place] !== rival[place]) return order[place] > rival[place];
    return false;
  }
}

/** Gives the reflection that makes the greatest image of a row. */
export function greatestFinder(problem: Problem): (row: Int32Array, reflections: readonly number[]) => number {
  const [images, greatestOrder] = [new Images(problem), Array<number>(wavesOf(problem))];
  return (row, reflections) => {
    let greatest = 0;
    greatestOrder.fill(Number.NEGATIVE_INFINITY);
    for (const reflection of reflections) {
      if (!images.isGreater(reflection, row, greatestOrder)) continue;
      greatest = reflection;
      for (const [place, mode] of images.order.entries()) greatestOrder[place] = mode;
    }
    return greatest;
  };
}

/** Whether a row is the one of its reflections that is kept. */
export function leaderTest(problem: Problem, question: Question, ranking: Ranking): (row: Int32Array) => boolean {
  const [images, own] = [new Images(problem), [] as number[]];
  const { image } = images;
  const [check, form] = [rowChecker(problem, problem), formOf(problem)];
  const reflections = torusReflectionsOf(problem).slice(1);
  const keepFrequencies = lawReflectionsOf(problem);
  const start = question.type === 'escape' ? question.start : undefined;
  const symmetries = start ? escapeReflectionsOf(problem, start) : knownReflectionsOf(problem);
  const starting = start && startingModesOf(start);
  const isStarting = (m: number, n: number) => starting !== undefined && starting.numberOf(m, n) >= 0;

  /** Whether the modes of the image are those of a row that answers the question. */
  function hasFittingModes(): boolean {
    let outside = 0;
    for (let at = 0; at < image.length; at += 2) {
      if (isStarting(image[at], image[at + 1])) continue;
      if (!hasMode(problem, image[at], image[at + 1])) return false;
      outside++;
    }
    return !start || outside === 1;
  }

  function missesAlike(reflection: number, row: Int32Array): boolean {
    if (symmetries.includes(reflection)) return true;
    if (!hasFittingModes()) return false;
    if (keepFrequencies.includes(reflection) && !problem.rowCondition) return true;
    return ranking.compare(image, row) === 0 && isKind(check(form.columnsOf(image)));
  }

  return (row) => {
    normalOrderOf(problem, row, 0, own);
    for (const reflection of reflections)
      if (images.isGreater(reflection, row, own) && missesAlike(reflection, row)) return false;
    return true;
  };
}
