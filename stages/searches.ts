// The one place that chooses the searches of a problem. Their rows follow those of the join, in this order.

import type { Search } from '../src/flow/search.js';
import type { Problem } from '../src/problem/problem.js';
import { wantsScale } from '../src/problem/problem.js';
import { scaleSearch } from './scale-search.js';

const chosen = new WeakMap<Problem, readonly Search[]>();

function choose(problem: Problem): Search[] {
  return wantsScale(problem) ? [scaleSearch(problem)] : [];
}

export function searchesOf(problem: Problem): readonly Search[] {
  const searches = chosen.get(problem) ?? choose(problem);
  chosen.set(problem, searches);
  return searches;
}
