// What a command asks about a problem. It is never stored as part of one.

import { fail } from '../errors.js';
import { bitLength } from '../math/integers.js';
import { formOf } from '../math/mode-form.js';
import { hashOf, type Mode, mOf, nOf, packMode } from '../math/modes.js';
import { ANGLE_KINDS, CLASS_KINDS, SHAPES } from '../math/row.js';
import { oncePer } from '../once.js';
import { coverOf } from './cover.js';
import { domainOf, hasMode } from './domain/domains.js';
import { ModeIndex } from './domain/mode-index.js';
import { rationalLawOf } from './laws/dispersion.js';
import { hasClassKinds, isSifted, type Problem } from './problem.js';
import { knownReflectionsOf, reflectionsOf } from './symmetry.js';

export type Question =
  /** All its rows. Near ones may also be counted within each of some lower limits, or read off sorted pairs. */
  | { readonly type: 'rows'; readonly lowerLimits?: readonly string[]; readonly takesPairs?: boolean }
  /** Which modes its rows link. Where sorted pairs tell that, no row is listed. */
  | { readonly type: 'links'; readonly onlyTallies?: true }
  /** The rows that contain one mode. */
  | { readonly type: 'partners'; readonly mode: Mode }
  /** The same for each of some packed modes. A row of two of them comes twice. */
  | { readonly type: 'around'; readonly modes: Float64Array }
  /** The rows with all places but one in a smaller domain. */
  | { readonly type: 'escape'; readonly start: Problem };

export const ALL_ROWS: Question = { type: 'rows' };

export const LINKS: Question = { type: 'links' };

/** Only how many rows each mode is in. */
export const TALLIES: Question = { type: 'links', onlyTallies: true };

export function onlyTallies(question: Question): boolean {
  return question.type === 'links' && question.onlyTallies === true;
}

export function partnersOf(problem: Problem, mode: Mode): Question {
  return { type: 'partners', mode: checkInDomain(problem, mode) };
}

export function checkInDomain(problem: Problem, mode: Mode): Mode {
  if (hasMode(problem, ...mode)) return mode;
  fail(`${formOf(problem).spell(...mode)} is not a mode of the domain`, 'check it', 'use a larger domain');
}

/** The reflections under which both a starting set and its domain repeat. The domain may be too large to walk. */
export function escapeReflectionsOf(problem: Problem, start: Problem): number[] {
  const outer = knownReflectionsOf(problem);
  return reflectionsOf(start, domainOf(start)).filter((reflection) => outer.includes(reflection));
}

/** What `startingModesOf` holds for each mode. */
export const STARTING_MODE_BYTES = 24;

/** The modes of a starting set, packed, and the number of a mode among them, or −1. That is quicker than a search of its list. */
export const startingModesOf = oncePer((start: Problem) => {
  const index = new ModeIndex(start);
  const [modes, numbers] = [new Float64Array(index.count), new Int32Array(2 << bitLength(index.count)).fill(-1)];
  function placeOf(m: number, n: number): number {
    let at = hashOf(m, n, numbers.length - 1);
    while (numbers[at] >= 0 && modes[numbers[at]] !== packMode(m, n)) at = (at + 1) & (numbers.length - 1);
    return at;
  }
  let count = 0;
  for (const mode of index.folded()) {
    modes[count] = mode;
    numbers[placeOf(mOf(mode), nOf(mode))] = count++;
  }
  return { modes, numberOf: (m: number, n: number) => numbers[placeOf(m, n)] };
});

/** What is asked of the cover. To sift rows needs the rows themselves, whatever a study could do with. */
export function unsiftedQuestionOf(problem: Problem, question: Question): Question {
  if (question.type === 'escape') return { ...question, start: coverOf(question.start) };
  return isSifted(problem) && (question.type === 'rows' || question.type === 'links') ? ALL_ROWS : question;
}

export function lowerLimitsOf(question: Question): readonly string[] | undefined {
  return question.type === 'rows' ? question.lowerLimits : undefined;
}

/**
 * Whether the exact quartets of a power law come from its classes. For links they are the ties of the sorted pairs, if
 * all are wanted, and the pairs are sorted anyway or the domain is one class with rectangles everywhere.
 */
export function takesClasses(problem: Problem, { type }: Question): boolean {
  const { kinds, shapes, dispersion } = problem;
  if (type !== 'links' || isSifted(problem) || dispersion.type !== 'power' || !hasClassKinds(problem)) return true;
  const wantsAll = CLASS_KINDS.every((kind) => kinds.includes(kind)) && shapes.length === SHAPES.length;
  return !(wantsAll && (kinds.includes('near') || (dispersion.root === 1 && dispersion.exponent === 1)));
}

function isOfClasses(problem: Problem, question: Question): boolean {
  return (question.type === 'rows' || question.type === 'links') && takesClasses(problem, question);
}

/** Whether some rows come from the join. */
export function wantsAngles(problem: Problem, question = ALL_ROWS): boolean {
  return isOfClasses(problem, question) && ANGLE_KINDS.some((kind) => coverOf(problem).kinds.includes(kind));
}

/** Whether some come from the scale search. */
export function wantsScale(problem: Problem, question: Question): boolean {
  return isOfClasses(problem, question) && coverOf(problem).kinds.includes('scale');
}

/** Whether the partners of a mode lie on a curve that can be followed without a look at the other modes. */
export function hasLocalPartners(problem: Problem): boolean {
  return rationalLawOf(problem)?.search === 'circles' && !problem.list && !problem.unconserved;
}

/** Whether it is answered without the domain being held. */
export function isLocal(problem: Problem, { type }: Question): boolean {
  return type === 'escape' || (type === 'partners' && hasLocalPartners(problem));
}
