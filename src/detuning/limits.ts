// What the searches for near rows share about their limits.

import type { Search } from '../flow/search.js';
import type { Detuning, Problem } from '../problem/problem.js';
import { describeDetuning } from '../problem/problem.js';

/** The limit of the near rows that are wanted, and then any lower ones that are counted too. */
export function limitsOf({ detuning, kinds, lowerLimits = [] }: Problem): Detuning[] {
  if (!detuning || !kinds.includes('near')) return [];
  return [detuning, ...lowerLimits.map((limit) => ({ ...detuning, limit }))];
}

/** The names and the kinds of a search whose counts are the exact rows, and then the near rows within each limit. */
export function detunedIdentity(name: string, problem: Problem): Pick<Search, 'name' | 'tally' | 'kinds'> {
  const counted = [...(problem.kinds.includes('exact') ? ['exact'] : []), ...limitsOf(problem).map(describeDetuning)];
  return { name, tally: `${name} ${counted}`, kinds: ['exact', 'near'] };
}
