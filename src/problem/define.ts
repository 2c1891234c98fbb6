// From options as users give them to a Problem.
import { inspect } from 'node:util';
import { MAX_EXPONENT, MAX_NORM } from '../config.js';
import { fail } from '../errors.js';
import { fraction, parseRatio } from '../math/big-integers.js';
import { isqrt } from '../math/integers.js';
import { PairList } from '../math/pair-list.js';
import { PAIR } from '../math/pairs.js';
import { KINDS, type Kind, type Metric, normOf, SHAPES, type Shape } from '../math/quartet.js';
import { type Mode, mOf, nOf, packMode } from '../math/symmetry.js';
import type { Problem } from './problem.js';
import { isWithinBounds } from './problem.js';
import { formatCount, parseInteger, parseNonNegative, tidy } from './quantities.js';

/** Numbers may also be given as the command line takes them: `'1e4'`, `'40x30'`, `'4:3'`, `'3/2'`. */
export interface ProblemOptions {
  /** |m| and |n| are at most this, or at most the first and the second of a pair. */
  size?: number | string | readonly [number, number];
  /** innerRadius < |k| ≤ radius. */
  radius?: number | string;
  innerRadius?: number | string;
  /** An explicit domain. A repeated mode counts once, and (0, 0) is no mode. */
  modes?: Iterable<Mode>;
  /** The ratio Lx : Ly of the sides of the torus. Default 1:1. */
  aspect?: string | readonly [number, number];
  /** `gravity` (the default), `capillary`, `acoustic`, `schrodinger`, or the power of |k|. */
  dispersion?: number | string;
  /** Kinds, or the groups `angle`, `one-class` and `all` (the default). */
  kind?: string | readonly string[];
  /** Keeps the scale quartets of these shapes only. Without `kind`, it implies `kind: 'scale'`. */
  shape?: string | readonly string[];
}

const DISPERSIONS = new Map([
  ['gravity', '1/2'],
  ['capillary', '3/2'],
  ['acoustic', '1'],
  ['schrodinger', '2'],
  ['schrödinger', '2'],
  ['schroedinger', '2'],
]);

const KIND_GROUPS = new Map<string, readonly Kind[]>([
  ['angle', ['two-class', 'one-class-angle']],
  ['one-class', ['one-class-angle', 'scale']],
  ['all', KINDS],
]);

function choose<T extends string>(
  given: string | readonly string[],
  option: string,
  names: readonly T[],
  groups: ReadonlyMap<string, readonly T[]> = new Map(),
): T[] {
  const chosen = String(given)
    .split(',')
    .map((word) => word.trim().toLowerCase())
    .flatMap<string>((word) => {
      if (names.includes(word as T)) return [word];
      return groups.get(word) ?? fail(`${option} cannot be "${word}"; use ${[...names, ...groups.keys()].join(', ')}`);
    });
  return names.filter((name) => chosen.includes(name));
}

export function parseSelection(options: ProblemOptions): { kinds: Kind[]; shapes: Shape[] } {
  const kinds = choose(options.kind ?? (options.shape ? 'scale' : 'all'), '--kind', KINDS, KIND_GROUPS);
  if (options.shape && !kinds.includes('scale')) fail('--shape selects scale quartets; add scale to --kind');
  return { kinds, shapes: choose(options.shape ?? SHAPES, '--shape', SHAPES) };
}

export function parseDispersion(given: number | string = 'gravity'): { exponent: number; root: number } {
  const text = tidy(given).toLowerCase();
  const alpha = parseRatio(DISPERSIONS.get(text) ?? text, /\//);
  if (!alpha || alpha.numerator === 0n) {
    fail(
      `--dispersion cannot be "${given}"; use gravity, capillary, acoustic, schrodinger or a nonzero power such as 3/2`,
    );
  }
  const half = fraction(alpha.numerator, 2n * alpha.denominator);
  const [exponent, root] = [Number(half.numerator), Number(half.denominator)];
  if (!Number.isSafeInteger(exponent) || !Number.isSafeInteger(root)) {
    fail(`--dispersion ${given} has too many digits; give it as a fraction such as 2/3`);
  }
  if (Math.abs(2 * exponent) > MAX_EXPONENT * root)
    fail(`--dispersion must lie within ±${MAX_EXPONENT}, but is ${given}`);
  return { exponent, root };
}

export function parseAspect(given: ProblemOptions['aspect'] = '1:1'): Metric {
  const text = typeof given === 'object' ? given.join(':') : tidy(given);
  const ratio = text.includes('-') ? undefined : parseRatio(text, /[:/]/);
  if (!ratio || ratio.numerator === 0n) fail(`--aspect must be two positive numbers such as 4:3, but is "${text}"`);
  const [normM, normN] = [Number(ratio.denominator ** 2n), Number(ratio.numerator ** 2n)];
  if (Math.max(normM, normN) > MAX_NORM) fail(`--aspect ${text} has too many digits; use a ratio of smaller integers`);
  return { normM, normN };
}

function parseSize(given: ProblemOptions['size']): [number, number] {
  if (given === undefined) return [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  const sides = typeof given === 'object' ? given : String(given).split(/[x×]/i);
  if (sides.length > 2) fail(`-D must be N or NxM, but is "${given}"`);
  const [maxM, maxN = maxM] = sides.map((side) => parseInteger(side, '-D', 0));
  return maxM + maxN > 0 ? [maxM, maxN] : fail('-D 0 holds no mode; use at least 1');
}

/** The largest norm with |k| ≤ radius. */
export function normWithin(metric: Metric, radius: number | string, option: string): number {
  const { numerator, denominator } = parseNonNegative(radius, option);
  return Number((numerator ** 2n * BigInt(metric.normM)) / denominator ** 2n);
}

function refuseNorm(what: string): never {
  fail(`${what} passes the largest norm supported, 2^48 = ${formatCount(MAX_NORM)} (|k| = 2^24); use a smaller domain`);
}

export function hasDomain(options: ProblemOptions): boolean {
  return [options.size, options.radius, options.modes].some((bound) => bound !== undefined);
}

/** A mode from a caller, whom no types may have held back. */
export function checkMode(given: unknown): Mode {
  const [m, n] = Symbol.iterator in Object(given) ? (given as Mode) : [];
  if (Number.isInteger(m) && Number.isInteger(n)) return [m as number, n as number];
  fail(`a mode is two whole numbers, but ${inspect(given)} is not`);
}

/** The problem whose domain is those of the modes that lie within the bounds. */
export function withList(bounds: Problem, modes: Iterable<Mode>): Problem {
  const found = new PairList((modes as { length?: number }).length);
  for (const mode of modes) {
    const [m, n] = checkMode(mode);
    if (!isWithinBounds(bounds, m, n)) continue;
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
  return { ...bounds, maxM, maxN, minNorm, maxNorm, list: list.subarray(0, count) };
}

export function defineProblem(options: ProblemOptions): Problem {
  if (!hasDomain(options)) fail('no domain was given; use -D N, --radius R or --modes FILE');
  const { radius, innerRadius = 0, modes } = options;
  const metric = parseAspect(options.aspect);
  const [maxM, maxN] = parseSize(options.size);
  const outer = radius === undefined ? Number.POSITIVE_INFINITY : normWithin(metric, radius, '--radius');
  const minNorm = normWithin(metric, innerRadius, '--inner-radius') + 1;
  if (Number(radius) <= Number(innerRadius))
    fail(`--radius ${radius} must be larger than the inner radius, ${innerRadius}`);
  const physics = { ...metric, ...parseDispersion(options.dispersion), ...parseSelection(options) };
  if (modes) return withList({ ...physics, maxM, maxN, minNorm, maxNorm: outer }, modes);

  const box = { maxM: Math.min(maxM, isqrt(outer / metric.normM)), maxN: Math.min(maxN, isqrt(outer / metric.normN)) };
  const maxNorm = Math.min(outer, normOf(metric, box.maxM, box.maxN));
  if (maxNorm > MAX_NORM) refuseNorm('this domain');
  return { ...physics, ...box, minNorm: Math.min(minNorm, maxNorm + 1), maxNorm };
}
