// What the searches for near rows share about their limits.

import type { Kind } from '../math/row.js';
import { type Detuning, describeDetuning, type Problem } from '../problem/problem.js';

/** The limit of the near rows that are wanted, and then any lower ones that are counted too. */
export function limitsOf({ detuning, kinds, lowerLimits = [] }: Problem): Detuning[] {
  if (!detuning || !kinds.includes('near')) return [];
  return [detuning, ...lowerLimits.map((limit) => ({ ...detuning, limit }))];
}

/** What a store calls the counts of some kinds. */
export function tallyOf(name: string, problem: Problem, kinds: readonly Kind[]): string {
  return `${name} ${kinds.flatMap((kind) => (kind === 'near' ? limitsOf(problem).map(describeDetuning) : kind))}`;
}
