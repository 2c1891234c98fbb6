// Sums of a few frequencies to 86 decimal places, without big integers. Each frequency is worked out once, and kept as
// limbs of 48 bits in doubles, which add up exactly.

import { hashOf, mOf, nOf } from '../math/modes.js';
import { oncePer } from '../once.js';
import type { Frequencies } from './frequencies.js';

const LIMB_BITS = 48;
const LIMB = 2 ** LIMB_BITS;
/** The whole part, and then the fraction. */
const LIMBS = 7;
export const FRACTION_BITS = LIMB_BITS * (LIMBS - 1);
/** A sum has at most 13 terms, each right to two last places. */
const NOISE = 32 * 2 ** -FRACTION_BITS;

// A kept frequency. Its fields:
const NAME = 0;
const SIZE = 1;
const FIRST_LIMB = 2;
const KEPT = FIRST_LIMB + LIMBS;
export const KEPT_BYTES = KEPT * Float64Array.BYTES_PER_ELEMENT + Int32Array.BYTES_PER_ELEMENT;
/** Enough for a grid of 512² with no symmetry. With more frequencies than this, the table starts afresh when full. */
export const MOST_KEPT = 300_000;
/** A table starts with room for so many, which is enough for a small problem, and then takes all its room at once. */
const FEW_KEPT = 2 ** 10;
const CHAINS = 2 ** 16;

/** A number times 2^FRACTION_BITS as limbs. One that is too large makes any sum unclear. */
export function limbsOf(scaled: bigint): number[] {
  const whole = Number(scaled >> BigInt(FRACTION_BITS));
  const limbAt = (i: number) => Number(BigInt.asUintN(LIMB_BITS, scaled >> BigInt(FRACTION_BITS - LIMB_BITS * i)));
  return Array.from({ length: LIMBS }, (_, i) => (i > 0 ? limbAt(i) : Math.abs(whole) < LIMB ? whole : Number.NaN));
}

class FixedSum {
  /** How often the table has started afresh. A place in it is good until then. */
  epoch = 0;
  private kept = new Float64Array(KEPT * (FEW_KEPT + 1));
  /** A hash table of chains. The frequencies are numbered from 1, and 0 ends a chain. */
  private readonly heads = new Int32Array(CHAINS);
  private links = new Int32Array(FEW_KEPT + 1);
  private count = 0;
  private readonly total = new Float64Array(LIMBS);
  /** The least and the largest |ω| in the sum, other than 0. */
  private least = Number.POSITIVE_INFINITY;
  private largest = 0;

  constructor(private readonly frequencies: Frequencies) {}

  /** Starts a new sum, at 0 or at the limbs of a constant. */
  start(constant?: readonly number[]): void {
    for (let i = 0; i < LIMBS; i++) this.total[i] = constant ? constant[i] : 0;
    this.least = Number.POSITIVE_INFINITY;
    this.largest = 0;
  }

  add(sign: number, m: number, n: number): void {
    const at = KEPT * this.placeOf(m, n);
    const { kept, total } = this;
    for (let i = 0; i < LIMBS; i++) total[i] += sign * kept[at + FIRST_LIMB + i];
    this.noteSize(kept[at + SIZE]);
  }

  /** What `Frequencies.sum` would give, or NaN if that is not clear. Equal terms may add up or cancel there. */
  value(): number {
    const { agreement } = this.frequencies;
    let scaled = 0;
    for (let i = 0; i < LIMBS; i++) scaled = scaled * LIMB + this.total[i];
    const value = scaled * 2 ** -FRACTION_BITS;
    if (Math.abs(value) > 2 ** 52 * NOISE + 1000 * agreement * this.largest) return value;
    return this.largest > 0 && Math.abs(value) <= NOISE && NOISE < (agreement * this.least) / 10 ? 0 : Number.NaN;
  }

  /** The value of a + b − c − d, for the frequencies at those places. */
  difference(a: number, b: number, c: number, d: number): number {
    const { kept, total } = this;
    for (let i = 0, at = FIRST_LIMB; i < LIMBS; i++, at++)
      total[i] = kept[KEPT * a + at] + kept[KEPT * b + at] - kept[KEPT * c + at] - kept[KEPT * d + at];
    this.least = Number.POSITIVE_INFINITY;
    this.largest = 0;
    this.noteSize(kept[KEPT * a + SIZE]);
    this.noteSize(kept[KEPT * b + SIZE]);
    this.noteSize(kept[KEPT * c + SIZE]);
    this.noteSize(kept[KEPT * d + SIZE]);
    return this.value();
  }

  /** Where the frequency of a mode is kept, from 1 on. */
  placeOf(m: number, n: number): number {
    const { kept, heads, links, frequencies } = this;
    const name = frequencies.nameOf(m, n);
    const chain = hashOf(mOf(name), nOf(name), CHAINS - 1);
    for (let found = heads[chain]; found > 0; found = links[found])
      if (kept[KEPT * found + NAME] === name) return found;
    const size = Math.abs(frequencies.value(m, n));
    const limbs = size < LIMB ? limbsOf(frequencies.scaled(m, n, FRACTION_BITS)) : [Number.NaN];
    if (this.count === MOST_KEPT) {
      heads.fill(0);
      this.count = 0;
      this.epoch++;
    }
    if (this.count + 1 === links.length) {
      [this.kept, this.links] = [new Float64Array(KEPT * (MOST_KEPT + 1)), new Int32Array(MOST_KEPT + 1)];
      this.kept.set(kept);
      this.links.set(links);
    }
    this.kept.set([name, size, ...limbs], KEPT * ++this.count);
    this.links[this.count] = heads[chain];
    heads[chain] = this.count;
    return this.count;
  }

  private noteSize(size: number): void {
    if (size > 0 && size < this.least) this.least = size;
    if (size > this.largest) this.largest = size;
  }
}

export type { FixedSum };

/** All who use some frequencies in a thread share one table. */
export const fixedSumOf = oncePer((frequencies: Frequencies) => new FixedSum(frequencies));
