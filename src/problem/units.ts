// The torus and the grid of a problem: --aspect, --box and --grid.

import { MAX_NORM } from '../config.js';
import { fail } from '../errors.js';
import { type Fraction, fraction, parseDecimal, toNumber } from '../math/big-integers.js';
import type { Grid } from '../math/modes.js';
import type { Metric } from '../math/row.js';
import { parseInteger, tidy } from './quantities.js';

/** One number, two, or their text. */
export type Lengths = number | string | readonly [number | string, number | string];

/** A torus whose sides have a unit. Its wave vectors are `step` times those of its aspect, (m, n·Lx/Ly). */
export interface Box {
  readonly sides: readonly [Lx: string, Ly: string];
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

/** From the squares of the sides. `given` is the option as it was typed. */
function metricOf(x: Fraction, y: Fraction, given: string): Metric {
  const ratio = fraction(x.numerator * y.denominator, x.denominator * y.numerator);
  const [normM, normN] = [Number(ratio.denominator), Number(ratio.numerator)];
  if (Math.max(normM, normN) > MAX_NORM) fail(`${given} has too many digits`, 'use a ratio of smaller integers');
  return { normM, normN };
}

export function parseAspect(given: Lengths = '1:1'): Metric {
  const text = typeof given === 'object' ? given.join(':') : tidy(given);
  const [first, second = '1', ...rest] = text.split(/[:/]/);
  const [x, y] = [squareOf(first), squareOf(second)];
  if (!x || !y || rest.length > 0)
    fail(`--aspect must be two positive numbers such as 4:3 or sqrt(2):1, but is "${text}"`);
  return metricOf(x, y, `--aspect ${text}`);
}

export function splitLengths(given: Lengths): string[] {
  return (typeof given === 'object' ? given : String(given).split(/[x×]/i)).map(tidy);
}

const TIMES_PI = /\s*\*?\s*(pi|π)$/i;

export function parseBox(given: Lengths): Metric & { box: Box } {
  const typed = splitLengths(given);
  const [first, second = first, ...rest] = typed;
  const factorOf = (side: string) => (TIMES_PI.test(side) ? side.replace(TIMES_PI, '') || '1' : side);
  const [x, y] = [squareOf(factorOf(first)), squareOf(factorOf(second))];
  if (!x || !y || rest.length > 0)
    fail(`--box must be one or two positive lengths, such as 5x3 or 2pi, but is "${typed.join('x')}"`);
  const hasPi = TIMES_PI.test(first);
  if (hasPi !== TIMES_PI.test(second))
    fail(`only one side of --box ${typed.join('x')} is a multiple of pi`, 'give it as a decimal');
  const step = (hasPi ? 2 : 2 * Math.PI) / Math.sqrt(toNumber(x));
  if (!(step > 1e-50 && step < 1e50)) fail(`--box ${typed.join('x')} is not within 1e±50`, 'use another unit');
  const stepFormula = `${hasPi ? '2' : '2*pi'}/${factorOf(first).replace(/^\+/, '')}`;
  return { ...metricOf(x, y, `--box ${typed.join('x')}`), box: { sides: [first, second], stepFormula, step } };
}

/** One number is a square, or else a line. */
export function parseGrid(given: Lengths, isLine = false): Grid {
  const sides = splitLengths(given).map((side) => parseInteger(side, '--grid', 1));
  const [first, second = isLine ? 1 : first] = sides;
  if (sides.length > 2) fail(`--grid must be N or NxM, but is "${given}"`);
  return [first, second];
}

/** An even side N has the indices −N/2 to N/2 − 1. These conditions take N/2 from the bounds ±N/2. */
export function conditionsOfGrid(grid: Grid): string[] {
  return grid.flatMap((side, axis) => (side % 2 === 0 ? [`${'mn'[axis]}<${side / 2}`] : []));
}
