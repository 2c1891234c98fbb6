// From options as users give them to a Problem.

import { inspect } from 'node:util';
import { MAX_NORM } from '../config.js';
import { fail } from '../errors.js';
import { isqrt } from '../math/integers.js';
import { type Grid, type Mode, mOf, nOf, packMode, wrapIndex } from '../math/modes.js';
import { PairList } from '../math/pair-list.js';
import { PAIR } from '../math/pairs.js';
import { normOf } from '../math/row.js';
import { hasDegrees } from './dispersion.js';
import { constantOf } from './formula/evaluate.js';
import { parseFormula } from './formula/parse.js';
import { definePhysics, type PhysicsOptions } from './physics.js';
import {
  type Detuning,
  hasClassKinds,
  isWithinBounds,
  modeConditionOf,
  type Physics,
  type Problem,
} from './problem.js';
import { formatCount, parseInteger, parseNonNegative } from './quantities.js';
import { splitSides } from './units.js';

export interface DomainOptions {
  /** |m| and |n| are at most this, or at most the first and the second of a pair. */
  size?: number | string | readonly [number, number];
  /** innerRadius < |k| ≤ radius. */
  radius?: number | string;
  innerRadius?: number | string;
  /** An explicit domain. A repeated mode counts once, and (0, 0) is no mode without `zeroMode`. */
  modes?: Iterable<Mode>;
}

export type ProblemOptions = DomainOptions & PhysicsOptions;

function parseSize(given: ProblemOptions['size']): [number, number] {
  if (given === undefined) return [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  const sides = splitSides(given);
  if (sides.length > 2) fail(`-D must be N or NxM, but is "${given}"`);
  const [maxM, maxN = maxM] = sides.map((side) => parseInteger(side, '-D', 0));
  return maxM + maxN > 0 ? [maxM, maxN] : fail('-D 0 holds no mode', 'use at least 1');
}

/** The largest norm with |k| ≤ radius. */
export function normWithin({ normM, box }: Physics, radius: number | string, option: string): number {
  const { numerator, denominator } = parseNonNegative(radius, option);
  if (!box) return Number((numerator ** 2n * BigInt(normM)) / denominator ** 2n);
  const steps = `${numerator}/${denominator}/(${box.stepFormula})`;
  return constantOf(parseFormula(`floor(${normM}*(${steps})^2)`, { option }));
}

function refuseNorm(what: string): never {
  fail(
    `${what} passes the largest norm supported, 2^48 = ${formatCount(MAX_NORM)} (|k| = 2^24)`,
    'use a smaller domain',
  );
}

export function hasDomain(options: ProblemOptions): boolean {
  return [options.size, options.grid, options.radius, options.modes].some((bound) => bound !== undefined);
}

/** A mode from a caller, whom no types may have held back. With Umklapp, any representative will do. */
export function checkMode(given: unknown, umklapp?: Grid): Mode {
  const [m, n] = Symbol.iterator in Object(given) ? (given as Mode) : [];
  if (m === undefined || n === undefined || !Number.isInteger(m) || !Number.isInteger(n))
    fail(`a mode is two whole numbers, but ${inspect(given)} is not`);
  return umklapp ? [wrapIndex(m, umklapp[0]), wrapIndex(n, umklapp[1])] : [m, n];
}

/** The problem whose domain is those of the modes that lie within the bounds. */
export function withList({ where, zeroMode, runs: _, ...bounds }: Problem, modes: Iterable<Mode>): Problem {
  const condition = modeConditionOf({ ...bounds, where });
  let hasZero = false;
  const found = new PairList((modes as { length?: number }).length);
  for (const mode of modes) {
    const [m, n] = checkMode(mode, bounds.umklapp);
    hasZero ||= m === 0 && n === 0;
    if (!isWithinBounds(bounds, m, n) || condition?.holds(m, n) === false) continue;
    if (normOf(bounds, m, n) > MAX_NORM) refuseNorm(`the mode (${m}, ${n})`);
    found.push(normOf(bounds, m, n), packMode(m, n));
  }
  found.sort();
  const list = new Float64Array(new SharedArrayBuffer(4 * found.length));
  let [count, maxM, maxN] = [0, 0, 0];
  for (let at = 0; at < found.length; at += PAIR) {
    const mode = found.pairs[at + 1];
    if (mode !== list[count - 1]) list[count++] = mode;
    maxM = Math.max(maxM, Math.abs(mOf(mode)));
    maxN = Math.max(maxN, Math.abs(nOf(mode)));
  }
  const [minNorm, maxNorm] = count > 0 ? [found.pairs[0], found.pairs[found.length - PAIR]] : [1, 0];
  return {
    ...bounds,
    maxM,
    maxN,
    minNorm,
    maxNorm,
    list: list.subarray(0, count),
    ...(zeroMode && hasZero && { zeroMode }),
  };
}

/** The part of a problem without a list whose norms are at most this. */
export function narrowed({ runs: _, ...problem }: Problem, outer: number): Problem {
  const box = {
    maxM: Math.min(problem.maxM, isqrt(outer / problem.normM)),
    maxN: Math.min(problem.maxN, isqrt(outer / problem.normN)),
  };
  const maxNorm = Math.min(outer, normOf(problem, box.maxM, box.maxN));
  if (maxNorm > MAX_NORM) refuseNorm('this domain');
  return { ...problem, ...box, minNorm: Math.min(problem.minNorm, maxNorm + 1), maxNorm };
}

export function defineProblem(options: ProblemOptions, fallback?: Detuning): Problem {
  if (!hasDomain(options)) fail('no domain was given', 'use -D, --radius, --grid or --modes');
  const { radius, innerRadius = 0, modes } = options;
  const { zeroMode, grid, ...physics } = definePhysics(options, fallback);
  if (hasDegrees(physics) && (radius ?? options.innerRadius ?? options.aspect ?? grid) !== undefined)
    fail('a sphere has no radius in k, no grid and no aspect', 'bound its degrees with -D', 'with --where');
  const [maxM, maxN] = parseSize(options.size).map((most, axis) =>
    grid ? Math.min(most, Math.floor(grid[axis] / 2)) : most,
  );
  const maxNorm = radius === undefined ? Number.POSITIVE_INFINITY : normWithin(physics, radius, '--radius');
  const minNorm = normWithin(physics, innerRadius, '--inner-radius') + 1;
  if (Number(radius) <= Number(innerRadius))
    fail(`--radius ${radius} must be larger than the inner radius, ${innerRadius}`);
  // The zero mode must meet the other bounds like any mode.
  const hasZero = zeroMode && Number(innerRadius) === 0 && modeConditionOf(physics)?.holds(0, 0) !== false;
  const bounds = { ...physics, maxM, maxN, minNorm, maxNorm, ...(hasZero && { zeroMode }) };
  return modes ? withList(bounds, modes) : narrowed(bounds, maxNorm);
}

/** The stages before the join work class by class, on quartets of a power law. */
export function checkClasses(problem: Problem): Problem {
  if (hasClassKinds(problem) && !problem.detuning) return problem;
  fail(
    'classes, halves and deficiency points are for the exact quartets of a power law',
    'use `wavesieve solve` or `wavesieve count`',
  );
}
