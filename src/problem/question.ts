// What a command asks about a problem. It is never stored as part of one.

import { fail } from '../errors.js';
import { ANGLE_KINDS } from '../math/row.js';
import type { Mode } from '../math/symmetry.js';
import { rationalLawOf } from './dispersion.js';
import { hasMode } from './domains.js';
import type { Problem } from './problem.js';

export type Question =
  /** All its rows. Near ones may also be counted within each of some lower limits. */
  | { readonly type: 'rows'; readonly lowerLimits?: readonly string[] }
  /** The rows that contain one mode. */
  | { readonly type: 'partners'; readonly mode: Mode }
  /** The rows with all places but one in a smaller domain, and one of each set of reflections. */
  | { readonly type: 'escape'; readonly start: Problem };

export const ALL_ROWS: Question = { type: 'rows' };

export function partnersOf(problem: Problem, mode: Mode): Question {
  if (hasMode(problem, ...mode)) return { type: 'partners', mode };
  fail(`(${mode.join(', ')}) is not a mode of the domain`, 'check it', 'use a larger domain');
}

/** Whether some rows come from the join. */
export function wantsAngles(problem: Problem, { type }: Question = ALL_ROWS): boolean {
  return type === 'rows' && ANGLE_KINDS.some((kind) => problem.kinds.includes(kind));
}

/** Whether some come from the scale search. */
export function wantsScale(problem: Problem, { type }: Question): boolean {
  return type === 'rows' && problem.kinds.includes('scale');
}

/** Whether the partners of a mode lie on a curve that can be followed without a look at the other modes. */
export function hasLocalPartners(problem: Problem): boolean {
  return rationalLawOf(problem)?.search === 'circles' && !problem.list;
}

/** Whether it is answered without the domain being held. */
export function isLocal(problem: Problem, { type }: Question): boolean {
  return type === 'escape' || (type === 'partners' && hasLocalPartners(problem));
}
