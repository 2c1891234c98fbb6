// The one place that chooses the searches of a problem. Their rows follow those of the join, in this order.

import type { Search } from '../flow/search.js';
import { SPHERE } from '../problem/dispersion.js';
import { hasClassKinds, isLocal, type Problem, wantsScale } from '../problem/problem.js';
import { whyNoTriads } from '../problem/selection.js';
import { classPartners } from './class-partners.js';
import { classTriads } from './class-triads.js';
import { quartetEscape, triadEscape } from './escape.js';
import { nearSearch } from './near.js';
import { quartetPartners, triadPartners } from './partners.js';
import { rectangleSearch } from './rectangles.js';
import { hasCircles, rossbySearch } from './rossby.js';
import { rossbyPartners } from './rossby-partners.js';
import { scaleSearch } from './scale-search.js';
import { sphereSearch } from './sphere.js';
import { pairTriads } from './pair-triads.js';

const chosen = new WeakMap<Problem, readonly Search[]>();

function quartetSearches(problem: Problem): Search[] {
  const { through, start, kinds, countsWhole } = problem;
  if (start) return [quartetEscape(problem, start)];
  if (through) {
    const hasClass = hasClassKinds(problem) && (through[0] !== 0 || through[1] !== 0);
    const tried = kinds.filter((kind) => kind === 'near' || !hasClass);
    return [
      ...(hasClass ? [classPartners(problem, through)] : []),
      ...(tried.length > 0 ? [quartetPartners(problem, tried, through)] : []),
    ];
  }
  return [
    ...(wantsScale(problem) ? [countsWhole ? rectangleSearch(problem) : scaleSearch(problem)] : []),
    ...(kinds.includes('near') || kinds.includes('exact') ? [nearSearch(problem)] : []),
  ];
}

/** With a root of 1 the whole domain is one class, and trying the pairs is quicker. */
function exactTriads(problem: Problem): Search | undefined {
  if (problem.formula === undefined && problem.root > 1) return classTriads(problem);
  return hasCircles(problem) ? rossbySearch(problem) : undefined;
}

function triadSearches(problem: Problem): Search[] {
  const { through, start } = problem;
  const kinds = problem.kinds.filter((kind) => kind === 'near' || !whyNoTriads(problem));
  if (kinds.length === 0) return [];
  if (start) return [triadEscape(problem, start)];
  if (through) return [(isLocal(problem) ? rossbyPartners : triadPartners)(problem, through)];
  if (problem.formula === SPHERE) return kinds.map((kind) => sphereSearch(problem, kind as 'exact' | 'near'));
  const exact = kinds.includes('exact') ? exactTriads(problem) : undefined;
  const tried = kinds.filter((kind) => kind === 'near' || !exact);
  return [...(exact ? [exact] : []), ...(tried.length > 0 ? [pairTriads(problem, tried)] : [])];
}

export function searchesOf(problem: Problem): readonly Search[] {
  const searches = chosen.get(problem) ?? (problem.waves === 3 ? triadSearches : quartetSearches)(problem);
  chosen.set(problem, searches);
  return searches;
}
