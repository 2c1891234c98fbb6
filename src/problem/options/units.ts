// The torus and the grid of a problem: --aspect, --box and --grid.

import { MAX_NORM } from '../../config.js';
import { fail } from '../../errors.js';
import { bigGcd, type Fraction, parseDecimal, toNumber } from '../../math/big-integers.js';
import type { Formed } from '../../math/mode-form.js';
import { INDICES } from '../../math/mode-form.js';
import type { Grid } from '../../math/modes.js';
import { parseInteger, tidy } from '../quantities.js';

type Length = number | string;
/** One number, two, or their text. */
export type FlatLengths = Length | readonly [Length, Length];
/** Or in space three. */
export type Lengths = FlatLengths | readonly [Length, Length, Length];

/** A torus whose sides have a unit. Its wave vectors are `step` times those of its aspect, (m, n·Lx/Ly, p·Lx/Lz). */
export interface Box {
  readonly sides: readonly string[];
  /** 2π/Lx as a formula, and as a double. */
  readonly stepFormula: string;
  readonly step: number;
}

/** The square of a positive decimal, or of its root as in sqrt(2). */
function squareOf(side: string): Fraction | undefined {
  const [, radicand] = /^\s*sqrt\s*\((.*)\)\s*$/i.exec(side) ?? [];
  const value = parseDecimal((radicand ?? side).trim());
  if (!value || value.numerator <= 0n) return undefined;
  return radicand ? value : { numerator: value.numerator ** 2n, denominator: value.denominator ** 2n };
}

type Torus = Pick<Formed, 'normM' | 'normN' | 'normP'>;

/** The least whole weights that are as 1/Lx² : 1/Ly² : 1/Lz², from those squares. `given` is the option as it was typed. */
function metricOf(squares: readonly Fraction[], given: string): Torus {
  const product = squares.reduce((all, { numerator }) => all * numerator, 1n);
  const weights = squares.map(({ numerator, denominator }) => (product / numerator) * denominator);
  const [normM, normN, normP] = weights.map((weight) => Number(weight / weights.reduce(bigGcd)));
  if (Math.max(normM, normN, normP ?? 1) > MAX_NORM)
    fail(`${given} has too many digits`, 'use a ratio of smaller integers');
  return { normM, normN, ...(normP && { normP }) };
}

/** One side stands for all. */
function forEachAxis<Side>(sides: readonly Side[], isSpace: boolean): readonly Side[] {
  return sides.length === 1 ? Array(isSpace ? 3 : 2).fill(sides[0]) : sides;
}

export function splitLengths(given: Lengths): string[] {
  return (typeof given === 'object' ? given : String(given).split(/[x×]/i)).map(tidy);
}

/** One number a is a:1, unless it is 1. */
export function splitRatio(given: Lengths): string[] {
  const sides = (typeof given === 'object' ? given.join(':') : tidy(given)).split(/[:/]/);
  return sides.length === 1 && sides[0] !== '1' ? [...sides, '1'] : sides;
}

export function parseAspect(given: Lengths = '1', isSpace = false): Torus {
  const text = typeof given === 'object' ? given.join(':') : tidy(given);
  const squares = forEachAxis(splitRatio(given), isSpace).map(squareOf);
  if (!squares.every((square) => square !== undefined) || squares.length > 3)
    fail(`--aspect must be two positive numbers such as 4:3 or sqrt(2):1, or in space three, but is "${text}"`);
  return metricOf(squares, `--aspect ${text}`);
}

const TIMES_PI = /\s*\*?\s*(pi|π)$/i;

export function parseBox(given: Lengths, isSpace = false): Torus & { box: Box } {
  const typed = splitLengths(given).join('x');
  const sides = forEachAxis(splitLengths(given), isSpace);
  const factorOf = (side: string) => (TIMES_PI.test(side) ? side.replace(TIMES_PI, '') || '1' : side);
  const squares = sides.map((side) => squareOf(factorOf(side)));
  if (!squares.every((square) => square !== undefined) || sides.length > 3)
    fail(`--box must be one, two or three positive lengths, such as 5x3 or 2pi, but is "${typed}"`);
  const hasPi = TIMES_PI.test(sides[0]);
  if (sides.some((side) => hasPi !== TIMES_PI.test(side)))
    fail(`only ${isSpace ? 'a part' : 'one side'} of --box ${typed} is a multiple of pi`, 'give it as a decimal');
  const step = (hasPi ? 2 : 2 * Math.PI) / Math.sqrt(toNumber(squares[0]));
  if (!(step > 1e-50 && step < 1e50)) fail(`--box ${typed} is not within 1e±50`, 'use another unit');
  const stepFormula = `${hasPi ? '2' : '2*pi'}/${factorOf(sides[0]).replace(/^\+/, '')}`;
  return { ...metricOf(squares, `--box ${typed}`), box: { sides, stepFormula, step } };
}

/** One number is a square or a cube, or for a ring a line. */
export function parseGrid(given: Lengths, isSpace = false, isRing = false): Grid {
  const sides = splitLengths(given).map((side) => parseInteger(side, '--grid', 1));
  if (sides.length > 3) fail(`--grid must be N, NxM or NxMxP, but is "${given}"`);
  return isRing && !isSpace && sides.length === 1 ? [sides[0], 1] : forEachAxis(sides, isSpace);
}

/** The largest |m|, |n| and in space |p|. */
export interface Reaches {
  readonly maxM: number;
  readonly maxN: number;
  readonly maxP?: number;
}

export function reachesOf({ maxM, maxN, maxP }: Reaches): number[] {
  return maxP === undefined ? [maxM, maxN] : [maxM, maxN, maxP];
}

export function fromReaches([maxM, maxN, maxP]: readonly number[]): Reaches {
  return maxP === undefined ? { maxM, maxN } : { maxM, maxN, maxP };
}

/** Those that -D and --grid allow. */
export function boundsOf(
  { size, grid }: { size?: Lengths; grid?: Lengths },
  isSpace: boolean,
  isRing: boolean,
): Reaches {
  const points = grid === undefined ? undefined : parseGrid(grid, isSpace, isRing);
  if (size !== undefined && splitLengths(size).length > 3) fail(`-D must be N, NxM or NxMxP, but is "${size}"`);
  const sides =
    size === undefined ? [Number.POSITIVE_INFINITY] : splitLengths(size).map((side) => parseInteger(side, '-D', 0));
  return fromReaches(
    forEachAxis(sides, isSpace).map((most, axis) => (points ? Math.min(most, Math.floor(points[axis] / 2)) : most)),
  );
}

/** An even side N has the indices −N/2 to N/2 − 1. These conditions take N/2 from the bounds ±N/2. */
export function conditionsOfGrid(grid: Grid): string[] {
  return grid.flatMap((side, axis) => (side % 2 === 0 ? [`${INDICES[axis]}<${side / 2}`] : []));
}

/** The index that runs along a domain which is one line. The other is 0. */
export type Line = 'm' | 'n';

export function lineOf({ maxM, maxN, maxP }: Reaches): Line | undefined {
  if (maxP !== undefined) return undefined;
  return maxN === 0 ? 'm' : maxM === 0 ? 'n' : undefined;
}
