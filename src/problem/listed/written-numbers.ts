// Numbers exactly as they were written: decimals of any length, or doubles.

import { crc32 } from 'node:zlib';
import { fail } from '../../errors.js';
import { grown } from '../../math/integers.js';

/** A decimal is its text, and a double is itself. */
export type WrittenNumber = string | number;

/** It is plain data in shared memory. */
export interface WrittenNumbers {
  /** The double nearest to each. */
  readonly values: Float64Array;
  /** The normal form of each one that is not exactly its double, end to end, and where each ends. */
  readonly texts: Uint8Array;
  readonly ends: Int32Array;
}

const DECIMAL = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;

/** The one spelling of a decimal: digits that neither start nor end with 0, and an exponent. */
function normalForm(decimal: string): string {
  const [, sign, whole, fraction, exponent = '0'] = DECIMAL.exec(decimal) as string[];
  const digits = whole + fraction;
  let [first, end] = [0, digits.length];
  while (digits[first] === '0') first++;
  if (first === end) return '0e0';
  while (digits[end - 1] === '0') end--;
  return `${sign === '-' ? sign : ''}${digits.slice(first, end)}e${Number(exponent) + whole.length - end}`;
}

/** All the digits of a double. A whole number over 2^k is that number times 5^k over 10^k. */
function decimalOfDouble(value: number): string {
  let [whole, halvings] = [value, 0];
  for (; !Number.isInteger(whole); halvings++) whole *= 2;
  return normalForm(`${BigInt(whole) * 5n ** BigInt(halvings)}e-${halvings}`);
}

/** The text to keep beside the double. A fraction can be a double only if its last digit is 5. */
function textOf(decimal: string, value: number): string {
  const text = normalForm(decimal);
  return /e\d|5e/.test(text) && text === decimalOfDouble(value) ? '' : text;
}

function textAt({ texts, ends }: WrittenNumbers, at: number): Buffer {
  const start = at > 0 ? ends[at - 1] : 0;
  return Buffer.from(texts.buffer, start, ends[at] - start);
}

/** The number at a place, with all its digits. */
export function decimalAt(numbers: WrittenNumbers, at: number): string {
  return textAt(numbers, at).toString('latin1') || decimalOfDouble(numbers.values[at]);
}

/** Whether it is exactly its double. */
export function isDoubleAt({ ends }: WrittenNumbers, at: number): boolean {
  return ends[at] === (at > 0 ? ends[at - 1] : 0);
}

export function areEqualAt(numbers: WrittenNumbers, at: number, other: number): boolean {
  return numbers.values[at] === numbers.values[other] && textAt(numbers, at).equals(textAt(numbers, other));
}

/** Goes on with a checksum. Equal numbers add the same to it, however they were written. */
export function checksumAt(numbers: WrittenNumbers, at: number, checksum: number): number {
  const sum = crc32(numbers.values.subarray(at, at + 1), checksum);
  return isDoubleAt(numbers, at) ? sum : crc32(textAt(numbers, at), sum);
}

const FIRST_ROOM = 1024;

/** Collects frequencies. */
export class NumberColumn {
  readonly numbers = {
    values: new Float64Array(new SharedArrayBuffer(FIRST_ROOM)),
    texts: new Uint8Array(new SharedArrayBuffer(FIRST_ROOM)),
    ends: new Int32Array(new SharedArrayBuffer(FIRST_ROOM / 2)),
  };
  private length = 0;
  private textBytes = 0;

  /** The memory that it has filled. */
  get bytes(): number {
    return this.textBytes + this.length * (Float64Array.BYTES_PER_ELEMENT + Int32Array.BYTES_PER_ELEMENT);
  }

  add(written: WrittenNumber): void {
    const { numbers } = this;
    const value = Number(written) + 0;
    if (written === '') fail('the frequency is missing', 'fill it in', 'remove that mode');
    if (typeof written === 'string' ? !/\d/.test(written) || !DECIMAL.test(written) : !Number.isFinite(value))
      fail(
        `the frequency "${String(written).slice(0, 40)}" is not a finite real number`,
        'correct it',
        'remove that mode',
      );
    const isZero = typeof written === 'string' ? !/^[^e]*[1-9]/i.test(written) : value === 0;
    if (!isZero && !(Math.abs(value) > 1e-300 && Math.abs(value) < 1e300))
      fail(`the frequency ${written} is not within 1e±300`, 'use another unit');
    const text = typeof written === 'string' ? textOf(written, value) : '';
    if (this.length === numbers.values.length)
      [numbers.values, numbers.ends] = [grown(numbers.values), grown(numbers.ends)];
    while (this.textBytes + text.length > numbers.texts.length) numbers.texts = grown(numbers.texts);
    for (let i = 0; i < text.length; i++) numbers.texts[this.textBytes++] = text.charCodeAt(i);
    numbers.values[this.length] = value;
    numbers.ends[this.length++] = this.textBytes;
  }
}
