// Sorts for pairs: a key and a value, side by side in one typed array.
import { bitLength } from './integers.js';

export type Pairs = Int32Array | Float64Array;
export const PAIR = 2;

const MOST_DIGIT_BITS = 12;
const INSERTION_PAIRS = 12;
const places = new Int32Array(1 << MOST_DIGIT_BITS);

/**
 * A stable radix sort by key of the first `length` numbers, whose keys lie in [from, to).
 * It returns whichever of `pairs` and `spare` holds the result.
 */
export function sortByKey<T extends Pairs>(pairs: T, spare: T, length: number, from: number, to: number): T {
  const bits = bitLength(to - from - 1) || 1;
  const rounds = Math.ceil(bits / Math.min(MOST_DIGIT_BITS, Math.max(4, bitLength(length))));
  const digits = 1 << Math.ceil(bits / rounds);
  let source = pairs;
  let target = spare;
  for (let round = 0, scale = 1; round < rounds; round++, scale /= digits) {
    countDigits(source, length, from, scale, digits - 1);
    moveByDigit(source, target, length, from, scale, digits - 1);
    target = source;
    source = target === pairs ? spare : pairs;
  }
  return source;
}

function countDigits(pairs: Pairs, length: number, from: number, scale: number, mask: number): void {
  const counts = places.fill(0, 0, mask + 1);
  for (let at = 0; at < length; at += PAIR) counts[((pairs[at] - from) * scale) & mask] += PAIR;
  for (let digit = 0, place = 0; digit <= mask; digit++) {
    const count = counts[digit];
    counts[digit] = place;
    place += count;
  }
}

function moveByDigit(source: Pairs, target: Pairs, length: number, from: number, scale: number, mask: number): void {
  const next = places;
  for (let at = 0; at < length; at += PAIR) {
    const key = source[at];
    const digit = ((key - from) * scale) & mask;
    const place = next[digit];
    next[digit] = place + PAIR;
    target[place] = key;
    target[place + 1] = source[at + 1];
  }
}

/** Sorts pairs[from, to) in place by key and then by value. It is quick on short or nearly sorted input. */
export function sortPairs(pairs: Float64Array, spare: Float64Array, from: number, to: number): void {
  if (to - from <= INSERTION_PAIRS * PAIR) {
    insertPairs(pairs, from, to);
    return;
  }
  const middle = from + ((to - from) >> 2) * PAIR;
  sortPairs(pairs, spare, from, middle);
  sortPairs(pairs, spare, middle, to);
  if (!precedes(pairs[middle], pairs[middle + 1], pairs, middle - PAIR)) return;
  for (let at = from; at < middle; at++) spare[at] = pairs[at];
  for (let left = from, right = middle, at = from; left < middle; at += PAIR) {
    if (right < to && precedes(pairs[right], pairs[right + 1], spare, left)) {
      pairs[at] = pairs[right++];
      pairs[at + 1] = pairs[right++];
    } else {
      pairs[at] = spare[left++];
      pairs[at + 1] = spare[left++];
    }
  }
}

function precedes(key: number, value: number, pairs: Float64Array, at: number): boolean {
  return key < pairs[at] || (key === pairs[at] && value < pairs[at + 1]);
}

function insertPairs(pairs: Float64Array, from: number, to: number): void {
  for (let next = from + PAIR; next < to; next += PAIR) {
    const key = pairs[next];
    const value = pairs[next + 1];
    let at = next;
    for (; at > from && precedes(key, value, pairs, at - PAIR); at -= PAIR) {
      pairs[at] = pairs[at - PAIR];
      pairs[at + 1] = pairs[at - 1];
    }
    pairs[at] = key;
    pairs[at + 1] = value;
  }
}

/** The end of the run of pairs that share the key at `start`. */
export function endOfKey(pairs: Pairs, start: number, length: number): number {
  const key = pairs[start];
  let end = start + PAIR;
  while (end < length && pairs[end] === key) end += PAIR;
  return end;
}

/** A list of pairs that grows as needed, with the spare room that its sorts need. */
export class PairList {
  pairs: Float64Array;
  length = 0;
  private spare: Float64Array;

  constructor(capacity = 64) {
    this.pairs = new Float64Array(PAIR * Math.max(1, capacity));
    this.spare = new Float64Array(this.pairs.length);
  }

  push(key: number, value: number): void {
    if (this.length === this.pairs.length) this.grow();
    this.pairs[this.length++] = key;
    this.pairs[this.length++] = value;
  }

  sort(): void {
    sortPairs(this.pairs, this.spare, 0, this.length);
  }

  sortByKey(from: number, to: number): void {
    if (sortByKey(this.pairs, this.spare, this.length, from, to) === this.pairs) return;
    [this.pairs, this.spare] = [this.spare, this.pairs];
  }

  private grow(): void {
    const full = this.pairs;
    this.pairs = new Float64Array(PAIR * Math.ceil(0.75 * full.length));
    this.pairs.set(full);
    this.spare = new Float64Array(this.pairs.length);
  }
}
