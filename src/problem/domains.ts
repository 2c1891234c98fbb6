// Chooses how the modes of a problem are held.

import type { Domain } from './domain.js';
import { Lattice } from './lattice.js';
import { ModeList } from './mode-list.js';
import { foldOf, type Problem } from './problem.js';
import { Region } from './region.js';

const domains = new WeakMap<Problem, Domain>();

function create(problem: Problem): Domain {
  if (problem.list) return new ModeList(problem, problem.list);
  return foldOf(problem) === 1 ? new Region(problem) : new Lattice(problem);
}

export function domainOf(problem: Problem): Domain {
  const domain = domains.get(problem) ?? create(problem);
  domains.set(problem, domain);
  return domain;
}

/** Whether a mode is in the domain or is the problem's zero mode. */
export function hasMode(problem: Problem, m: number, n: number): boolean {
  return m === 0 && n === 0 ? problem.zeroMode === true : domainOf(problem).contains(m, n);
}

/** The folded modes, with the zero mode. */
export function countRanks(problem: Problem): number {
  return domainOf(problem).foldedCount + (problem.zeroMode ? 1 : 0);
}
