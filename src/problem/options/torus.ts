// The sides of the torus: --aspect and --box. A side between walls makes a torus with its mirror image, so it counts twice.

import { MAX_NORM } from '../../config.js';
import { type Advice, fail } from '../../errors.js';
import { bigGcd, type Fraction, fraction, parseDecimal, parseRatio, toNumber } from '../../math/big-integers.js';
import type { Formed } from '../../math/mode-form.js';
import { tidy } from '../quantities.js';
import { type Box, TIMES_PI_SQUARED, withoutWholeNorm } from '../wave-numbers.js';
import { forEachAxis, type Lengths, splitLengths } from './grid.js';

export type Torus = Pick<Formed, 'normM' | 'normN' | 'normP' | 'longWeights'> & { readonly box?: Box };

/** A side is its number, and perhaps times π. */
interface Side {
  readonly number: string;
  readonly square: Fraction;
  readonly hasPi: boolean;
}

const TIMES_PI = /\s*\*?\s*(pi|π)$/i;
/** Of a side and of the ratio of two, so that their powers stay within doubles. */
const MOST_SIZE = 1e50;
/** A ratio of two squares is simple if both are at most this, and is missed by rounding if it is off by a smaller share. */
const MOST_SIMPLE = 64 ** 2;
const ROUNDING = 1e-11;

/** A positive decimal or fraction, or the root of a decimal as in sqrt(2). */
function sideOf(number: string, hasPi = false): Side | undefined {
  const [, radicand] = /^\s*sqrt\s*\((.*)\)\s*$/i.exec(number) ?? [];
  const value = radicand === undefined ? parseRatio(number, /\//) : parseDecimal(radicand.trim());
  if (!value || value.numerator <= 0n) return undefined;
  const square = radicand ? value : { numerator: value.numerator ** 2n, denominator: value.denominator ** 2n };
  return { number, square, hasPi };
}

function boxSideOf(text: string): Side | undefined {
  return TIMES_PI.test(text) ? sideOf(text.replace(TIMES_PI, '') || '1', true) : sideOf(text);
}

function isModest(size: number): boolean {
  return size > 1 / MOST_SIZE && size < MOST_SIZE;
}

/** Its weights are the least whole numbers that are as 1/Lx² : 1/Ly² : 1/Lz². `given` is the option as it was typed. */
function torusOf(typed: readonly Side[], walls: readonly number[], given: string): Torus {
  const sides = typed.map(({ hasPi, square: { numerator, denominator } }, axis) => ({
    hasPi,
    square: { numerator: walls.includes(axis) ? 4n * numerator : numerator, denominator },
  }));
  const product = sides.reduce((all, { square }) => all * square.numerator, 1n);
  const multiples = sides.map(({ square }) => (product / square.numerator) * square.denominator);
  const weights = multiples.map((multiple) => multiple / multiples.reduce(bigGcd));
  if (!weights.every((weight) => isModest(Math.sqrt(toNumber({ numerator: weight, denominator: weights[0] })))))
    fail(`the sides of ${given} differ by over 1e50 times`, 'for a line give the domain as -D Nx0');
  const [normM, normN, normP] = weights.map(Number);
  const torus = { normM, normN, ...(normP && { normP }) };
  const isMixed = sides.some(({ hasPi }) => hasPi !== sides[0].hasPi);
  if (!isMixed && weights.every((weight) => weight <= MAX_NORM)) return torus;
  const factorOf = (axis: number) => (isMixed && !sides[axis].hasPi ? TIMES_PI_SQUARED : '');
  return withoutWholeNorm({ ...torus, longWeights: weights.map((weight, axis) => weight + factorOf(axis)) });
}

/** One number a is a:1, unless it is 1. So 4/3 is 4:3, but beside a colon it is one side. */
export function splitRatio(given: Lengths): string[] {
  const text = ratioText(given);
  const sides = text.split(text.includes(':') ? ':' : '/');
  return sides.length === 1 && sides[0] !== '1' ? [...sides, '1'] : sides;
}

function ratioText(given: Lengths): string {
  return typeof given === 'object' ? given.join(':') : tidy(given);
}

export function parseAspect(given: Lengths = '1', isSpace = false, walls: readonly number[] = []): Torus {
  const text = ratioText(given);
  const sides = forEachAxis(splitRatio(given), isSpace).map((side) => sideOf(side));
  if (!sides.every((side) => side !== undefined) || sides.length > 3)
    fail(`--aspect must be two positive numbers such as 4:3 or sqrt(2):1, or in space three, but is "${text}"`);
  return torusOf(sides, walls, `--aspect ${text}`);
}

export function parseBox(given: Lengths, isSpace = false, walls: readonly number[] = []): Torus {
  const lengths = splitLengths(given);
  const typed = lengths.join('x');
  const texts = forEachAxis(lengths, isSpace);
  const sides = texts.map(boxSideOf);
  if (!sides.every((side) => side !== undefined) || sides.length > 3)
    fail(`--box must be one, two or three positive lengths, such as 5x3 or 2pi, but is "${typed}"`);
  const { number, square, hasPi } = sides[0];
  const halfWaves = walls.includes(0) ? 1 : 2;
  const step = (hasPi ? halfWaves : halfWaves * Math.PI) / Math.sqrt(toNumber(square));
  if (!isModest(step)) fail(`--box ${typed} is not within 1e±50`, 'use another unit');
  const divisor = number.replace(/^\+/, '').replace(/.*\/.*/, '($&)');
  const stepFormula = `${halfWaves}${hasPi ? '' : '*pi'}/${divisor}`;
  return { ...torusOf(sides, walls, `--box ${typed}`), box: { sides: texts, stepFormula, step } };
}

/** The ratio of the squares of two sides, if it is not that of two small whole numbers but within rounding of one. */
function missedRatioOf(one: Side, other: Side): [number, number] | undefined {
  const exact = fraction(
    one.square.numerator * other.square.denominator,
    one.square.denominator * other.square.numerator,
  );
  const ratio = toNumber(exact);
  for (let below = 1; below <= MOST_SIMPLE && one.hasPi === other.hasPi && exact.denominator > MOST_SIMPLE; below++) {
    const above = Math.round(ratio * below);
    if (above <= MOST_SIMPLE && Math.abs(above / below / ratio - 1) < ROUNDING) return [above, below];
  }
  return undefined;
}

/** A side that a program has worked out, such as 3.3/1.5, may miss the ratio that was meant. */
export function roundedSidesIn({ box, aspect }: { box?: Lengths; aspect?: Lengths }): Advice | undefined {
  const [option, mark, texts] =
    box === undefined ? ['--aspect', ':', splitRatio(aspect ?? 1)] : ['--box', 'x', splitLengths(box)];
  const sides = texts.flatMap((text) => boxSideOf(text) ?? []);
  const missed = sides
    .flatMap((side, i) => sides.slice(i + 1).map((other) => missedRatioOf(side, other)))
    .find(Boolean);
  if (!missed) return undefined;
  const ratio = missed.map((square) => (Number.isInteger(Math.sqrt(square)) ? Math.sqrt(square) : `sqrt(${square})`));
  const short = texts.map((text) => (Number.isNaN(Number(text)) ? text : String(Number(Number(text).toPrecision(12)))));
  return [
    `two sides of ${option} ${texts.join(mark)} miss the ratio ${ratio.join(':')} by rounding, so rows that would be exact are near`,
    short.every(({ length }) => length < 12)
      ? `write ${short.join(mark)}`
      : 'write a side exactly, as in 10/3 or sqrt(2)',
  ];
}
