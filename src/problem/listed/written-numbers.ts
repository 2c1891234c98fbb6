// Numbers exactly as they were written: decimals of any length, fractions, or doubles.

import { crc32 } from 'node:zlib';
import { fail } from '../../errors.js';
import { fraction } from '../../math/big-integers.js';
import { grown, sharedArray } from '../../math/integers.js';

/** A decimal or a fraction is its text, and a double is itself. */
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

/** The one spelling of a decimal: digits that neither start nor end with 0, and an exponent. Undefined for other text. */
function normalForm(decimal: string): { digits: string; exponent: number } | undefined {
  const parts = DECIMAL.exec(decimal);
  const all = parts ? parts[2] + parts[3] : '';
  if (!parts || all === '') return undefined;
  let [first, end] = [0, all.length];
  while (all[first] === '0') first++;
  if (first === end) return { digits: '0', exponent: 0 };
  while (all[end - 1] === '0') end--;
  const digits = all.slice(first, end);
  return { digits: parts[1] === '-' ? `-${digits}` : digits, exponent: Number(parts[4] ?? 0) + parts[2].length - end };
}

const FRACTION = /^([+-]?\d{1,400})\/(0*[1-9]\d{0,399})$/;
/** So many digits settle which double is nearest. */
const GUARD_DIGITS = 40;

/** For a fraction: its decimal, and if that never ends and is cut off, also its lowest terms. */
function readFraction(written: WrittenNumber): { decimal: string; endless?: string } | undefined {
  const parts = typeof written === 'string' && FRACTION.exec(written);
  if (!parts) return undefined;
  const { numerator, denominator } = fraction(BigInt(parts[1]), BigInt(parts[2]));
  // A decimal that ends has no more places than its denominator has bits.
  const places = denominator.toString(2).length + GUARD_DIGITS;
  const scaled = numerator * 10n ** BigInt(places);
  const decimal = `${scaled / denominator}e-${places}`;
  return scaled % denominator === 0n ? { decimal } : { decimal, endless: `${numerator}/${denominator}` };
}

/** All the digits of a double. A whole number over 2^k is that number times 5^k over 10^k. */
function decimalOfDouble(value: number): string {
  let [whole, halvings] = [value, 0];
  for (; !Number.isInteger(whole); halvings++) whole *= 2;
  const form = normalForm(`${BigInt(whole) * 5n ** BigInt(halvings)}e-${halvings}`);
  return `${form?.digits}e${form?.exponent}`;
}

/** The text to keep beside the double, which is none if it is that double. It refuses what is no number. */
function textOf(written: WrittenNumber, value: number, noun: string): string {
  if (written === '') fail(`the ${noun} is missing`, 'fill it in', 'remove that mode');
  const form = typeof written === 'string' ? normalForm(written) : undefined;
  if (!form && !(typeof written === 'number' && Number.isFinite(written)))
    fail(`the ${noun} "${String(written).slice(0, 40)}" is not a finite real number`, 'correct it', 'remove that mode');
  const isZero = form ? form.digits === '0' : value === 0;
  if (!isZero && !(Math.abs(value) > 1e-300 && Math.abs(value) < 1e300))
    fail(`the ${noun} ${written} is not within 1e±300`, 'use another unit');
  if (!form) return '';
  // A double with k decimal places is a whole number over 2^k.
  const mayBeDouble = form.exponent >= 0 || !((Math.abs(value) * 2 ** -form.exponent) % 1 > 0);
  const text = `${form.digits}e${form.exponent}`;
  return mayBeDouble && text === decimalOfDouble(value) ? '' : text;
}

function textAt({ texts, ends }: WrittenNumbers, at: number): Buffer {
  const start = at > 0 ? ends[at - 1] : 0;
  return Buffer.from(texts.buffer, start, ends[at] - start);
}

/** The number at a place, as a decimal with all its digits, or else as a fraction. */
export function exactTextAt(numbers: WrittenNumbers, at: number): string {
  return textAt(numbers, at).toString('latin1') || decimalOfDouble(numbers.values[at]);
}

/** Whether it is exactly its double. */
export function isDoubleAt({ ends }: WrittenNumbers, at: number): boolean {
  return ends[at] === (at > 0 ? ends[at - 1] : 0);
}

export function areEqualAt(numbers: WrittenNumbers, at: number, other: number): boolean {
  return numbers.values[at] === numbers.values[other] && textAt(numbers, at).equals(textAt(numbers, other));
}

/** Of the numbers at some places. Equal numbers add the same to it, however they were written. */
export function checksumAt({ values, texts, ends }: WrittenNumbers, places: Iterable<number>): number {
  const batch = new Float64Array(2 * CHECKSUM_BATCH);
  let [checksum, length] = [0, 0];
  for (const at of places) {
    let hash = 0;
    for (let byte = at > 0 ? ends[at - 1] : 0; byte < ends[at]; byte++) hash = Math.imul(hash ^ texts[byte], 0x1000193);
    batch[length++] = values[at];
    batch[length++] = hash;
    if (length === batch.length) [checksum, length] = [crc32(batch, checksum), 0];
  }
  return length > 0 ? crc32(batch.subarray(0, length), checksum) : checksum;
}

const CHECKSUM_BATCH = 4096;
const FIRST_ROOM = 1024;
/** Each doubling leaves its old room behind until that is collected. So from this size on there is one leap, whose pages cost nothing until they are written. */
const SMALL_TEXT_BYTES = 256 * FIRST_ROOM;
const LEAP = 256;

/** Collects frequencies, or the values of a further column. */
export class NumberColumn {
  readonly numbers = {
    values: sharedArray(Float64Array, FIRST_ROOM / 8),
    texts: sharedArray(Uint8Array, FIRST_ROOM),
    ends: sharedArray(Int32Array, FIRST_ROOM / 8),
  };
  private length = 0;
  textBytes = 0;

  constructor(private readonly noun = 'frequency') {}

  /** The memory that it has filled. */
  get bytes(): number {
    return this.textBytes + this.length * (Float64Array.BYTES_PER_ELEMENT + Int32Array.BYTES_PER_ELEMENT);
  }

  add(written: WrittenNumber): void {
    const { numbers } = this;
    const { decimal = written, endless } = readFraction(written) ?? {};
    const value = Number(decimal) + 0;
    const checked = textOf(decimal, value, this.noun);
    const text = endless ?? checked;
    if (this.length === numbers.values.length)
      [numbers.values, numbers.ends] = [grown(numbers.values), grown(numbers.ends)];
    while (this.textBytes + text.length > numbers.texts.length)
      numbers.texts = grown(numbers.texts, numbers.texts.length === SMALL_TEXT_BYTES ? LEAP : 2);
    for (let i = 0; i < text.length; i++) numbers.texts[this.textBytes++] = text.charCodeAt(i);
    numbers.values[this.length] = value;
    numbers.ends[this.length++] = this.textBytes;
  }
}
