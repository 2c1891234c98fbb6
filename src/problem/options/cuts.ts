// A problem cut down to a list of modes, a norm or a ring, and the limits on what is left.

import { MAX_NORM, MAX_SPACE_INDEX } from '../../config.js';
import { fail, WavesieveError, withAdvice } from '../../errors.js';
import { isqrt, sharedArray } from '../../math/integers.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, mOf, nOf, packMode } from '../../math/modes.js';
import { PairList } from '../../math/pair-list.js';
import { PAIR } from '../../math/pairs.js';
import {
  cornerNormOf,
  isSquareTorus,
  isWithinBounds,
  modeConditionOf,
  type Physics,
  type Problem,
} from '../problem.js';
import { formatCount } from '../quantities.js';
import { fromReaches, type Reaches, reachesOf } from '../reaches.js';
import { spellBranches } from './branches.js';
import { FOR_LONG_ASPECTS } from './physics.js';
import type { Ring } from './ring.js';

export class NormTooLarge extends WavesieveError {}

function refuseNorm(what: string, physics: Physics): never {
  const isSquare = isSquareTorus(physics) || physics.longWeights;
  throw withAdvice(
    new NormTooLarge(),
    `${what} passes the largest norm supported, 2^48 = ${formatCount(MAX_NORM)}${isSquare ? ' (|k| = 2^24)' : ''}`,
    'use a smaller domain',
    ...(isSquare ? [] : FOR_LONG_ASPECTS),
  );
}

export function refuseIndex(what: string, physics: Physics, remedy = 'use a smaller domain'): never {
  const { mostIndex, branches } = formOf(physics);
  const why = mostIndex === MAX_SPACE_INDEX ? 'in space' : `for b = ${spellBranches(branches).slice(0, 40)}`;
  fail(`${what} passes the largest index supported ${why}, ${formatCount(mostIndex)}`, remedy);
}

/** The problem whose domain is those of the modes that lie within the bounds. `count` is their number, if it is known. */
export function withList(problem: Problem, modes: Iterable<Mode>, count?: number): Problem {
  const { where: _, zeroMode, runs: __, ...bounds } = problem;
  const form = formOf(problem);
  const condition = modeConditionOf(problem);
  let hasZero = false;
  const found = new PairList(count);
  for (const [m, n] of modes) {
    hasZero ||= form.isZero(m, n);
    if (!isWithinBounds(problem, m, n) || condition?.holds(m, n) === false) continue;
    if (form.normOf(m, n) > MAX_NORM) refuseNorm(`the mode ${form.spell(m, n)}`, problem);
    found.push(form.normOf(m, n), packMode(m, n));
  }
  found.sort();

  const list = sharedArray(Float64Array, found.length / PAIR);
  const reaches = form.axes.map(() => 0);
  let length = 0;
  for (let at = 0; at < found.length; at += PAIR) {
    const mode = found.pairs[at + 1];
    if (mode !== list[length - 1]) list[length++] = mode;
    for (const axis of form.axes)
      reaches[axis] = Math.max(reaches[axis], Math.abs(form.index(axis, mOf(mode), nOf(mode))));
  }
  const [minNorm, maxNorm] = length > 0 ? [found.pairs[0], found.pairs[found.length - PAIR]] : [1, 0];
  return {
    ...bounds,
    ...fromReaches(reaches),
    minNorm,
    maxNorm,
    list: list.subarray(0, length),
    ...(zeroMode && hasZero && { zeroMode }),
  };
}

/** The largest indices that a norm allows. */
export function cutByNorm(problem: Problem, outer: number): Reaches {
  const { weights } = formOf(problem);
  return fromReaches(reachesOf(problem).map((most, axis) => Math.min(most, isqrt(outer / weights[axis]))));
}

/** The part of a problem without a list whose norms are at most this. */
export function narrowed({ runs: _, ...problem }: Problem, outer: number): Problem {
  const box = cutByNorm(problem, outer);
  if (Math.max(...reachesOf(box)) > formOf(problem).mostIndex) refuseIndex('this domain', problem);
  const maxNorm = Math.min(outer, cornerNormOf({ ...problem, ...box }));
  if (maxNorm > MAX_NORM) refuseNorm('this domain', problem);
  return { ...problem, ...box, minNorm: Math.min(problem.minNorm, maxNorm + 1), maxNorm };
}

/** The problem within the reaches of a ring, and with some more conditions on its modes. */
export function cutTo(problem: Problem, { reaches }: Ring, conditions: readonly string[]): Problem {
  const all = [...(problem.where === undefined ? [] : [problem.where]), ...conditions];
  return {
    ...problem,
    ...fromReaches(reachesOf(problem).map((most, axis) => Math.min(most, reaches[axis]))),
    ...(conditions.length > 0 && { where: all.map((condition) => `(${condition})`).join(' and ') }),
  };
}

/** The part of a problem without a list that lies within a ring, and meets some conditions. */
export function withinRing({ zeroMode, ...problem }: Problem, ring: Ring, conditions = ring.conditions): Problem {
  const minNorm = ring.isHollow ? Math.max(problem.minNorm, ring.innerNorm + 1) : problem.minNorm;
  const part = cutTo({ ...problem, minNorm, ...(zeroMode && !ring.isHollow && { zeroMode }) }, ring, conditions);
  return narrowed(part, Math.min(ring.maxNorm, problem.maxNorm));
}
