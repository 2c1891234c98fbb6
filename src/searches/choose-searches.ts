// The one place that chooses the searches of a job. Their rows follow those of the join, in this order.

import type { Search } from '../flow/search.js';
import { isPlanar } from '../math/mode-form.js';
import { coverOf } from '../problem/cover.js';
import { rationalLawOf } from '../problem/laws/dispersion.js';
import { whyNoTriads } from '../problem/laws/selection.js';
import { boxSizeOf, hasClassKinds, hasOwnSearches, isSifted, type Problem } from '../problem/problem.js';
import { isTriads } from '../problem/process.js';
import {
  hasLocalPartners,
  lowerLimitsOf,
  onlyTallies,
  type Question,
  takesClasses,
  unsiftedQuestionOf,
} from '../problem/question.js';
import { aroundSearch } from './around.js';
import { classPartners } from './class-partners.js';
import { scaleSearch } from './class-search.js';
import { classTriads } from './class-triads.js';
import { quartetEscape, triadEscape } from './escape.js';
import { lineSearch, takesLines } from './lines/line-search.js';
import { nearSearch } from './near.js';
import { pairTriads } from './pair-triads.js';
import { quartetPartners, triadPartners } from './partners.js';
import { cornerSearch, MOST_CORNER_MODES } from './rectangles/corners.js';
import { countsRectangles, rectangleSearch, rectanglesBoxOf } from './rectangles/rectangle-count.js';
import { hasCircles, rossbySearch } from './rossby.js';
import { rossbyPartners } from './rossby-partners.js';
import { sideSearch } from './sides/side-search.js';
import { sifted } from './sifted.js';
import { sphereSearch } from './sphere.js';

function quartetSearches(problem: Problem, question: Question, countsWhole: boolean): Search[] {
  const { kinds } = problem;
  if (question.type === 'escape') return [quartetEscape(problem, question.start)];
  if (question.type === 'partners') {
    const { mode } = question;
    const hasClass = hasClassKinds(problem) && (mode[0] !== 0 || mode[1] !== 0);
    const tried = kinds.filter((kind) => kind === 'near' || !hasClass);
    return [
      ...(hasClass ? [classPartners(problem, mode)] : []),
      ...(tried.length > 0 ? [quartetPartners(problem, tried, mode)] : []),
    ];
  }
  if (!takesClasses(problem, question)) {
    const isOfCorners = onlyTallies(question) && !kinds.includes('near') && boxSizeOf(problem) <= MOST_CORNER_MODES;
    const box = isOfCorners && rectanglesBoxOf(problem);
    return [box ? cornerSearch(problem, box) : nearSearch(problem, question)];
  }
  const scale = countsWhole && countsRectangles(problem) ? rectangleSearch : scaleSearch;
  return [
    ...(kinds.includes('scale') ? [scale(problem)] : []),
    ...(kinds.includes('near') || kinds.includes('exact') ? [nearSearch(problem, question)] : []),
  ];
}

/** With a root of 1 the whole domain is one class, and trying the pairs is quicker. */
function exactTriads(problem: Problem): Search | undefined {
  if (problem.dispersion.type === 'power' && problem.dispersion.root > 1 && isPlanar(problem))
    return classTriads(problem);
  return hasCircles(problem) ? rossbySearch(problem) : undefined;
}

function triadSearches(problem: Problem, question: Question): Search[] {
  const kinds = problem.kinds.filter((kind) => kind === 'near' || !whyNoTriads(problem));
  if (kinds.length === 0) return [];
  if (question.type === 'escape') return [triadEscape(problem, question.start)];
  if (question.type === 'partners')
    return [(hasLocalPartners(problem) ? rossbyPartners : triadPartners)(problem, question.mode)];
  if (takesLines(problem)) return [lineSearch(problem, kinds, question)];
  if (rationalLawOf(problem)?.search === 'degrees')
    return kinds.map((kind) => sphereSearch(problem, kind, lowerLimitsOf(question)));
  const exact = kinds.includes('exact') ? exactTriads(problem) : undefined;
  const tried = kinds.filter((kind) => kind === 'near' || !exact);
  return [...(exact ? [exact] : []), ...(tried.length > 0 ? [pairTriads(problem, tried, question)] : [])];
}

/** Whether a question goes to the search for any process. */
export function takesSides(problem: Problem, { type }: Question): boolean {
  if (hasOwnSearches(problem) || type === 'around') return false;
  if (isPlanar(problem) || !isTriads(problem) || problem.unconserved) return true;
  return (type === 'rows' || type === 'links') && !takesLines(problem);
}

function unsiftedSearches(problem: Problem, question: Question, countsWhole: boolean): Search[] {
  if (question.type === 'around')
    return [
      aroundSearch(problem, question.modes, (mode) => unsiftedSearches(problem, { type: 'partners', mode }, false)),
    ];
  if (takesSides(problem, question)) return [sideSearch(problem, question)];
  return isTriads(problem) ? triadSearches(problem, question) : quartetSearches(problem, question, countsWhole);
}

/** `countsWhole` says that only the counts of the whole problem are wanted, which need not come in the units of its rows. */
export function searchesOf(problem: Problem, question: Question, countsWhole: boolean): Search[] {
  if (!isSifted(problem)) return unsiftedSearches(problem, question, countsWhole);
  return unsiftedSearches(coverOf(problem), unsiftedQuestionOf(problem, question), false).map((search) =>
    sifted(search, problem, question),
  );
}
