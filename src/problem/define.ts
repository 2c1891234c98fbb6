// From options as users give them to a Problem.

import { inspect } from 'node:util';
import { MAX_NORM } from '../config.js';
import { fail, type Warn } from '../errors.js';
import { isqrt } from '../math/integers.js';
import { type Mode, mOf, nOf, packMode, wrapIndex } from '../math/modes.js';
import { PairList } from '../math/pair-list.js';
import { PAIR } from '../math/pairs.js';
import { normOf } from '../math/row.js';
import { hasDegrees } from './dispersion.js';
import { constantOf } from './formula/evaluate.js';
import { parseFormula } from './formula/parse.js';
import { isRingLaw } from './named-laws.js';
import { definePhysics, type PhysicsOptions } from './physics.js';
import {
  type Detuning,
  hasClassKinds,
  isWithinBounds,
  type Line,
  lineOf,
  modeConditionOf,
  onLine,
  type Physics,
  type Problem,
} from './problem.js';
import { formatCount, parseInteger, parseNonNegative } from './quantities.js';
import { type Setting, warnOfTraps } from './traps.js';
import { parseGrid, splitLengths } from './units.js';

/** On a line, a mode may be one number. */
export type GivenMode = Mode | number;

export interface DomainOptions {
  /** |m| and |n| are at most this, or at most the first and the second of a pair. */
  size?: number | string | readonly [number, number];
  /** innerRadius < |k| ≤ radius. */
  radius?: number | string;
  innerRadius?: number | string;
  /** An explicit domain. A repeated mode counts once, and (0, 0) is no mode without `zeroMode`. */
  modes?: Iterable<GivenMode>;
}

export type ProblemOptions = DomainOptions & PhysicsOptions;

type Extents = Pick<ProblemOptions, 'size' | 'grid' | 'dispersion' | 'umklapp'>;

function parseSize(given: ProblemOptions['size']): [number, number] {
  if (given === undefined) return [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  const sides = splitLengths(given);
  if (sides.length > 2) fail(`-D must be N or NxM, but is "${given}"`);
  const [maxM, maxN = maxM] = sides.map((side) => parseInteger(side, '-D', 0));
  return [maxM, maxN];
}

/** The largest |m| and |n| that -D and --grid allow. */
function boundsOf({ size, grid, dispersion }: Extents): Pick<Problem, 'maxM' | 'maxN'> {
  const points = grid === undefined ? undefined : parseGrid(grid, isRingLaw(String(dispersion)));
  const [maxM, maxN] = parseSize(size).map((most, axis) =>
    points ? Math.min(most, Math.floor(points[axis] / 2)) : most,
  );
  return { maxM, maxN };
}

/** The line that the options put all modes on, if they do. */
export function lineGivenBy(options: Extents): Line | undefined {
  return isRingLaw(String(options.dispersion)) ? 'm' : lineOf(boundsOf(options));
}

/** Whether the options give a line whose momentum wraps around. */
export function isRing({ dispersion, grid, umklapp }: Extents): boolean {
  return isRingLaw(String(dispersion)) || (Boolean(umklapp) && grid !== undefined && parseGrid(grid).includes(1));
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
export function checkMode(given: unknown, problem: Problem): Mode {
  const { umklapp } = problem;
  const line = lineOf(problem);
  const indices = typeof given === 'object' && Symbol.iterator in Object(given) ? [...(given as Mode)] : [given];
  const [m, n] = (line && indices.length === 1 ? onLine(indices, line) : indices) as number[];
  if (!Number.isInteger(m) || !Number.isInteger(n))
    fail(
      `a mode is ${line ? 'a whole number, or two' : 'two whole numbers'}, but ${inspect(given)} is not`,
      ...(Number.isInteger(given) ? ['for modes on a line use -D Nx0 or --grid Nx1'] : []),
    );
  if (!umklapp) return [m, n];
  if ((umklapp[0] === 1 && m !== 0) || (umklapp[1] === 1 && n !== 0))
    fail(`(${m}, ${n}) is no mode of a ring, as ${line === 'n' ? 'm' : 'n'} is not 0`, 'give one number for each mode');
  return [wrapIndex(m, umklapp[0]), wrapIndex(n, umklapp[1])];
}

/** The problem whose domain is those of the modes that lie within the bounds. */
export function withList({ where, zeroMode, runs: _, ...bounds }: Problem, modes: Iterable<GivenMode>): Problem {
  const condition = modeConditionOf({ ...bounds, where });
  let hasZero = false;
  const found = new PairList((modes as { length?: number }).length);
  for (const mode of modes) {
    const [m, n] = checkMode(mode, bounds);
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

/** The option that makes the domain a square from one number, if one does. */
function squareOf({ size, grid, modes }: ProblemOptions): Setting['square'] {
  const given = [size, grid].filter((sides) => sides !== undefined).map(splitLengths);
  if (modes || given.length === 0 || given.some((sides) => sides.length > 1)) return undefined;
  const option = grid === undefined ? '-D' : '--grid';
  return { option, side: parseInteger(given[given.length - 1][0], option) };
}

export function defineProblem(options: ProblemOptions & { onWarning?: Warn }, fallback?: Detuning): Problem {
  if (!hasDomain(options)) fail('no domain was given', 'use -D, --radius, --grid or --modes');
  const { radius, innerRadius = 0, modes } = options;
  const { zeroMode, ownCondition, ...physics } = definePhysics(options, fallback);
  if (hasDegrees(physics) && (radius ?? options.innerRadius ?? options.aspect ?? options.grid) !== undefined)
    fail('a sphere has no radius in k, no grid and no aspect', 'bound its degrees with -D', 'with --where');
  const { maxM, maxN } = boundsOf(options);
  if (maxM + maxN === 0 && !zeroMode)
    fail('this domain holds no mode but (0, 0)', 'use at least -D 1 or --grid 2', 'add --zero-mode');
  const maxNorm = radius === undefined ? Number.POSITIVE_INFINITY : normWithin(physics, radius, '--radius');
  const minNorm = normWithin(physics, innerRadius, '--inner-radius') + 1;
  if (Number(radius) <= Number(innerRadius))
    fail(`--radius ${radius} must be larger than the inner radius, ${innerRadius}`);
  // The zero mode must meet the other bounds like any mode.
  const hasZero = zeroMode && Number(innerRadius) === 0 && modeConditionOf(physics)?.holds(0, 0) !== false;
  const line = lineOf({ maxM, maxN });
  const isWhole = !modes && Number(innerRadius) === 0;
  const lacksZero = !zeroMode && isWhole && modeConditionOf(physics)?.holdsIn([0, 0], [0, 0]) !== false;
  const setting = { line, square: line ? undefined : squareOf(options), where: ownCondition, lacksZero };
  if (options.onWarning) warnOfTraps(physics, setting, options.onWarning);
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
