// The one place that chooses the searches of a problem. Their rows follow those of the join, in this order.

import type { Search } from '../src/flow/search.js';
import type { Mode } from '../src/math/symmetry.js';
import type { Problem } from '../src/problem/problem.js';
import { hasClassKinds, wantsScale } from '../src/problem/problem.js';
import { nearSearch } from './near.js';
import { classPartners } from './partners.js';
import { countsRectangles, rectangleSearch } from './rectangles.js';
import { scaleSearch } from './scale-search.js';
import { escapeSearch, trialPartners } from './trials.js';

const chosen = new WeakMap<Problem, readonly Search[]>();

function partnerSearches(problem: Problem, mode: Mode): Search[] {
  const hasClass = hasClassKinds(problem) && (mode[0] !== 0 || mode[1] !== 0);
  const kinds = problem.kinds.filter((kind) => kind === 'near' || !hasClass);
  return [
    ...(hasClass ? [classPartners(problem, mode)] : []),
    ...(kinds.length > 0 ? [trialPartners({ ...problem, kinds }, mode)] : []),
  ];
}

function choose(problem: Problem): Search[] {
  const { through, start, kinds } = problem;
  if (through) return partnerSearches(problem, through);
  if (start) return [escapeSearch(problem, start)];
  return [
    ...(wantsScale(problem)
      ? [problem.countsWhole && countsRectangles(problem) ? rectangleSearch(problem) : scaleSearch(problem)]
      : []),
    ...(kinds.includes('near') || kinds.includes('exact') ? [nearSearch(problem)] : []),
  ];
}

export function searchesOf(problem: Problem): readonly Search[] {
  const searches = chosen.get(problem) ?? choose(problem);
  chosen.set(problem, searches);
  return searches;
}
