// Chooses how the modes of a problem are held.
import type { Domain } from './domain.js';
import { Lattice } from './lattice.js';
import { ModeList } from './mode-list.js';
import type { Problem } from './problem.js';

const domains = new WeakMap<Problem, Domain>();

export function domainOf(problem: Problem): Domain {
  const domain = domains.get(problem) ?? (problem.list ? new ModeList(problem, problem.list) : new Lattice(problem));
  domains.set(problem, domain);
  return domain;
}
