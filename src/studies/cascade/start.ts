// The starting set of a cascade.

import { fail } from '../../errors.js';
import type { Resources } from '../../plan/job.js';
import type { GivenMode } from '../../problem/listed/given-modes.js';
import { type ProblemOptions, readProblem } from '../../problem/options/define.js';
import { parseRing } from '../../problem/options/ring.js';
import type { Detuning, Problem } from '../../problem/problem.js';
import type { Choice } from '../modes/chosen.js';

/** The modes of the domain that meet all of these that are given. */
export interface CascadeStart {
  /** fromInnerRadius < |k| ≤ fromRadius. */
  fromRadius?: number | string;
  fromInnerRadius?: number | string;
  from?: Iterable<GivenMode>;
  /** A condition, as for `where`. */
  fromWhere?: string | readonly string[];
}

/** The remedy for a cascade that goes nowhere from a single mode. */
export const ASK_PUMP = 'ask `wavesieve pump` which pairs of waves it excites';

const WORDS = { option: '--from', mode: 'starting mode', set: 'the starting set' };

/** Reads the options of a cascade. `fallback` is the detuning if none is given. */
export function defineCascade(
  options: ProblemOptions & CascadeStart & Resources,
  fallback?: Detuning,
): { problem: Problem; start: Choice } {
  const { from, fromRadius, fromInnerRadius } = options;
  const { problem, formulas } = readProblem(options, fallback);
  const { fromWhere } = formulas;
  if ((from ?? fromRadius ?? fromInnerRadius ?? fromWhere) === undefined)
    fail('a cascade needs a starting set', 'use --from-radius, --from-inner-radius, --from-where or --from');
  const ring = parseRing(problem, ['--from-inner-radius', fromInnerRadius], ['--from-radius', fromRadius]);
  const all = [...ring.conditions, ...(fromWhere === undefined ? [] : [fromWhere])];
  return { problem, start: { ring, conditions: all, listed: from, words: WORDS } };
}
