// The number in a cell, as people and their programs write it.

import { fail } from '../../errors.js';
import { parseDecimal } from '../../math/big-integers.js';

/** A number while it is safe, and a bigint beyond. */
export type Integer = number | bigint;

const NUMBER = /^[+-]?(\d[\d.,]*|\.\d+)((?:[edq]|\*\^)[+-]?\d+)?$/i;
/** It has so few digits that it is whole if its double is. numpy and pandas write whole floats so. */
const SHORT_NUMBER = /^-?(\d{1,15}(\.0)?|\d\.\d{0,12}0*e\+0\d)$/;
/** Its mark may group thousands as well as start decimals. */
export const TWO_READINGS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export function isNumeric(cell: string): boolean {
  return NUMBER.test(cell);
}

export function isMissingValue(cell: string): boolean {
  return /^([+-]?(nan|inf|infinity)|n\/?a|<na>|null|none|missing|\*{3,}|#[A-Z/\d]+[!?]?)$/i.test(cell);
}

/** Whether it is a number, or stands in place of one. */
export function isValue(cell: string): boolean {
  return isNumeric(cell) || isMissingValue(cell);
}

/** A frequency or a further column may be one. In any other place it is more likely part of a note. */
export function isFraction(cell: string): boolean {
  return /^[+-]?\d+\/\d+$/.test(cell);
}

/** Fortran writes its exponents with D or Q, and Mathematica with *^. */
export const withPointAndE = (cell: string) => cell.replace(',', '.').replace(/[dq]|\*\^/i, 'e');

/** NaN if the cell is no number. */
export function doubleIn(cell: string): number {
  return isNumeric(cell) ? Number(withPointAndE(cell)) : Number.NaN;
}

/**
 * The whole number that a float is, or has missed by rounding alone: by a few of its last places, as `N * fftfreq(N)` does,
 * or as a fraction of seven decimals does when it is multiplied by its mesh. A small wave number is not taken for 0.
 */
export function nearestWhole(value: number): number | undefined {
  const whole = Math.round(value) + 0;
  const lastPlace = Math.abs(whole) * (Math.fround(value) === value ? 2 ** -24 : 2 ** -53);
  const mostMiss = whole === 0 ? 1e-12 : Math.max(4e-6, Math.min(1e-3, 8 * lastPlace));
  return Math.abs(value - whole) <= mostMiss ? whole : undefined;
}

export function isWholeOrEmpty(cell = ''): boolean {
  return cell === '' || nearestWhole(doubleIn(cell)) !== undefined;
}

export function toInteger(value: unknown): Integer {
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (typeof value !== 'bigint') {
    const text = typeof value === 'number' ? value : `a value of type ${typeof value}`;
    fail(`${text} is not an exact whole number`, 'give modes as integer indices');
  }
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** The number in a cell that is plainly whole, as most are. */
export function plainInteger(cell: string): number | undefined {
  return SHORT_NUMBER.test(cell) && Number.isInteger(Number(cell)) ? Number(cell) + 0 : undefined;
}

/** The numbers of a line that has nothing but short integers, with one separator between them. No strings are made. */
export function plainIntegers(line: string, separator: string): number[] | undefined {
  const mark = separator.charCodeAt(0);
  const values: number[] = [];
  for (let at = 0; at <= line.length; at++) {
    const isNegative = at < line.length && line.charCodeAt(at) === 0x2d;
    const start = isNegative ? ++at : at;
    let value = 0;
    for (; at < line.length && line.charCodeAt(at) !== mark; at++) {
      const digit = line.charCodeAt(at) - 0x30;
      if (digit < 0 || digit > 9) return undefined;
      value = 10 * value + digit;
    }
    if (at === start || at - start > 15) return undefined;
    values.push(isNegative ? 0 - value : value);
  }
  return values;
}

export function twoReadingsOf(cell: string): string {
  return `"${cell}" is ambiguous, as it may be ${cell.replace(/[.,]/, '')} or ${doubleIn(cell)}`;
}

/** `round` may accept a float that is not quite whole. */
export function parseIndex(cell: string, separator: string, round: (value: number) => number | undefined): Integer {
  if (TWO_READINGS.test(cell) && (cell.includes(',') || separator === ';'))
    fail(twoReadingsOf(cell), 'write plain digits');
  if (cell === '') fail('a cell is empty', 'fill it in', 'remove the row');
  const exact = parseDecimal(withPointAndE(cell));
  if (!exact) fail(`"${cell.slice(0, 40)}" is not a number`, 'correct it', 'start the line with #');
  if (exact.denominator === 1n) return toInteger(exact.numerator);
  return (
    round(doubleIn(cell)) ??
    fail(`${cell.slice(0, 40)} is a fraction, not a whole number`, 'give modes as integer indices')
  );
}
