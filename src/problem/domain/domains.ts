// Chooses how the modes of a problem are held.

import { formOf, isPlanar } from '../../math/mode-form.js';
import { oncePer } from '../../once.js';
import { hasZeroApart, isWithinBounds, modeConditionOf, type Problem } from '../problem.js';
import { foldOf, reflectionsOf, Symmetry } from '../symmetry.js';
import type { Domain, PlaneDomain } from './domain.js';
import { Lattice } from './lattice.js';
import { ModeList } from './mode-list.js';
import { Region } from './region.js';
import { Stack } from './stack.js';

export const planeDomainOf = oncePer((problem: Problem): PlaneDomain => {
  if (problem.list) return new ModeList(problem, problem.list);
  return foldOf(problem) === 1 ? new Region(problem) : new Lattice(problem);
});

export const domainOf = oncePer(
  (problem: Problem): Domain => (isPlanar(problem) || problem.list ? planeDomainOf(problem) : new Stack(problem)),
);

const knownConditionOf = oncePer((problem: Problem) => modeConditionOf(problem) ?? { holds: () => true });

/** Whether its modes are held as runs, and those have not been found yet. */
export function lacksRuns(problem: Problem): boolean {
  return foldOf(problem) === 1 && !problem.list && !problem.runs;
}

/** Whether a mode is in the domain or is the problem's zero mode. It does not need the other modes to be found. */
export function hasMode(problem: Problem, m: number, n: number): boolean {
  if (m === 0 && n === 0 && isPlanar(problem)) return problem.zeroMode === true;
  if (problem.list || problem.runs) return domainOf(problem).contains(m, n);
  return isWithinBounds(problem, m, n) && knownConditionOf(problem).holds(m, n);
}

/** The folded modes, with the zero mode. */
export function countRanks(problem: Problem): number {
  return domainOf(problem).foldedCount + (hasZeroApart(problem) ? 1 : 0);
}

export function symmetryOf(problem: Problem): Symmetry {
  return new Symmetry(formOf(problem), reflectionsOf(problem, domainOf(problem)));
}
