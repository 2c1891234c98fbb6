// Numbers and sizes as people type them.

import { fail } from '../errors.js';
import { type Fraction, parseDecimal, parseRatio } from '../math/big-integers.js';

const UNITS = ' KMGTP';

export function tidy(value: number | string): string {
  return String(value).trim().replaceAll('−', '-');
}

/** A whole number, also as `1e4` or `10_000`. */
export function parseInteger(value: number | string, name: string, least = Number.NEGATIVE_INFINITY): number {
  const exact = parseDecimal(tidy(value).replaceAll('_', ''));
  if (exact?.denominator !== 1n || exact.numerator < least) {
    const bound = Number.isFinite(least) ? ` of at least ${least}` : '';
    fail(`${name} must be a whole number${bound}, but is "${value}"`);
  }
  const integer = Number(exact.numerator);
  return Number.isFinite(integer) ? integer : fail(`${name} is too large: "${value}"`);
}

/** A decimal, or a fraction such as `7/2`. */
export function parseNonNegative(value: number | string, name: string): Fraction {
  const exact = parseRatio(tidy(value).replaceAll('_', ''), /\//);
  return exact && exact.numerator >= 0n ? exact : fail(`${name} must be a number of at least 0, but is "${value}"`);
}

/** Bytes, from a number or from text such as `128M`, `1.5G` or `128mb`. Units are powers of 1024. */
export function parseBytes(value: number | string, name: string): number {
  const match = /^(\d+\.?\d*(?:e\+?\d+)?|\.\d+)\s*(?:([KMGTP])i?)?B?$/i.exec(tidy(value));
  if (!match) fail(`${name} must be a size such as 128M or 1.5G, but is "${value}"`);
  return Math.floor(Number(match[1]) * 1024 ** UNITS.indexOf(match[2]?.toUpperCase() ?? ' '));
}

/** A size in a form that `parseBytes` reads, rounded up. */
export function formatBytes(bytes: number): string {
  let unit = 0;
  while (unit < UNITS.length - 1 && bytes >= 1024 ** (unit + 1)) unit++;
  const scaled = bytes / 1024 ** unit;
  const rounded = scaled < 10 ? Math.ceil(scaled * 10) / 10 : Math.ceil(scaled);
  return `${rounded}${unit === 0 ? 'B' : UNITS[unit]}`;
}

export function formatCount(count: number | bigint): string {
  return BigInt(typeof count === 'number' ? Math.round(count) : count)
    .toString()
    .replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatDuration(seconds: number): string {
  const units = [
    ['years', 31_557_600, 2],
    ['days', 86_400, 2],
    ['h', 3600, 1],
    ['min', 60, 1.67],
  ] as const;
  const [name, length] = units.find(([, size, least]) => seconds >= size * least) ?? ['s', 1];
  const amount = seconds / length;
  return `${amount < 10 ? Number(amount.toFixed(1)) : formatCount(amount)} ${name}`;
}

/** Such as `1 row` and `1,200 rows`. The noun is given in the plural. */
export function formatSome(count: number | bigint, noun: string): string {
  return `${formatCount(count)} ${Number(count) === 1 ? noun.slice(0, -1) : noun}`;
}
