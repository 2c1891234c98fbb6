// What one row of a user's list is: its kind, or why it is no row of the problem.

import { MAX_NORM } from '../config.js';
import { Detuner } from '../detuning/detuner.js';
import { fail } from '../errors.js';
import { conditionOf } from '../formula/evaluate.js';
import type { Kind } from '../math/quartet.js';
import { KINDS, normOf, shapeOf } from '../math/quartet.js';
import type { Flaw } from '../math/resonance.js';
import { flawOf, judge } from '../math/resonance.js';
import { hasMode } from '../problem/domains.js';
import type { Physics, Problem } from '../problem/problem.js';
import { hasClassKinds } from '../problem/problem.js';
import type { Integer } from '../tables/rows.js';

export type Fault = Flaw | 'domain' | 'kind';

export function rowChecker(physics: Physics, problem?: Problem): (values: readonly Integer[]) => Kind | Fault {
  const condition = !problem && physics.where ? conditionOf(physics.where, physics) : undefined;
  const detuner = new Detuner(physics);
  const limit = physics.detuning && detuner.limitOf(physics.detuning);

  function isInside(values: readonly Integer[]): boolean {
    for (let at = 0; (problem || condition) && at < values.length; at += 2) {
      const [m, n] = [Number(values[at]), Number(values[at + 1])];
      if (problem ? !hasMode(problem, m, n) : !condition?.holds(m, n)) return false;
    }
    return true;
  }

  function byDetuning(values: readonly Integer[]): Kind | Fault {
    if (!isInside(values)) return 'domain';
    if (values.some((m, at) => at % 2 === 0 && normOf(physics, Number(m), Number(values[at + 1])) > MAX_NORM))
      fail(`the row ${values} passes the largest norm for a formula or a detuning, 2^48; remove it`);
    const row = Int32Array.from(values as number[]);
    return detuner.signOf(row) === 0 ? 'exact' : limit?.admits(row) ? 'near' : 'frequency';
  }

  return (values) => {
    let outcome: Kind | Fault = hasClassKinds(physics)
      ? judge(physics, values)
      : (flawOf(values, physics.zeroMode) ?? byDetuning(values));
    if (outcome === 'frequency' && limit && hasClassKinds(physics)) outcome = byDetuning(values);
    if (!isKind(outcome)) return outcome;
    if (!isInside(values)) return 'domain';
    const hasShape = outcome !== 'scale' || physics.shapes.includes(shapeOf(physics, values.map(Number), 0));
    return physics.kinds.includes(outcome) && hasShape ? outcome : 'kind';
  };
}

export function isKind(outcome: Kind | Fault): outcome is Kind {
  return KINDS.includes(outcome as Kind);
}
