// Stable sorts by key of (key, value) pairs whose keys lie in [from, to).

import { bitLength } from './integers.js';
import { PAIR } from './pairs.js';

/** More digits than this, and the places being written no longer stay in the cache. */
const MOST_DIGIT_BITS = 12;
/** Keys that are about as many as the pairs, and no more than this, are one digit: a single round beats two. */
const MOST_DENSE_KEYS = 2 ** 19;

const places = new Int32Array(MOST_DENSE_KEYS);

function digitsFor(keys: number, length: number): { bits: number; digitBits: number; digits: number } {
  const bits = bitLength(keys - 1) || 1;
  const isDense = keys <= Math.min(MOST_DENSE_KEYS, 3 * length);
  const rounds = isDense ? 1 : Math.ceil(bits / Math.min(MOST_DIGIT_BITS, Math.max(4, bitLength(length))));
  const digitBits = Math.ceil(bits / rounds);
  return { bits, digitBits, digits: Math.min(1 << digitBits, keys) };
}

/** Turns the count of each digit into the place where it starts. */
function accumulate(digits: number, start: number): void {
  for (let digit = 0, place = start; digit < digits; digit++) {
    const count = places[digit];
    places[digit] = place;
    place = (place + count) | 0;
  }
}

function count(pairs: Float64Array, length: number, from: number, scale: number, mask: number): void {
  for (let at = 0; at < length; at += PAIR) places[((pairs[at] - from) * scale) & mask] += PAIR;
}

function move(
  source: Float64Array,
  target: Float64Array,
  length: number,
  from: number,
  scale: number,
  mask: number,
): void {
  for (let at = 0; at < length; at += PAIR) {
    const key = source[at];
    const value = source[at + 1];
    const digit = ((key - from) * scale) & mask;
    const place = places[digit];
    places[digit] = place + PAIR;
    target[place] = key;
    target[place + 1] = value;
  }
}

/** Sorts the first `length` numbers, and returns whichever of `pairs` and `spare` holds the result. */
export function sortByKey(
  pairs: Float64Array,
  spare: Float64Array,
  length: number,
  from: number,
  to: number,
): Float64Array {
  const { bits, digitBits, digits } = digitsFor(to - from, length);
  let [source, target] = [pairs, spare];
  for (let shift = 0; shift < bits; shift += digitBits) {
    places.fill(0, 0, digits);
    count(source, length, from, 1 / 2 ** shift, (1 << digitBits) - 1);
    accumulate(digits, 0);
    move(source, target, length, from, 1 / 2 ** shift, (1 << digitBits) - 1);
    [source, target] = [target, source];
  }
  return source;
}

/** Sorts the first `length` numbers of some memory, using as many after them, and returns the result. */
export type KeySorter = (length: number, from: number, to: number) => Int32Array | Float64Array;

export function keySorter(memory: Int32Array | Float64Array): KeySorter {
  if (memory instanceof Int32Array) return integerSorter(memory);
  return (length, from, to) => sortByKey(memory, memory.subarray(length), length, from, to).subarray(0, length);
}

/** The same sort with shifts. It has loops of its own, as loops that have seen both kinds of array are far slower. */
function integerSorter(memory: Int32Array): KeySorter {
  function countIntegers(start: number, end: number, from: number, shift: number, mask: number): void {
    for (let at = start; at < end; at += PAIR) places[((memory[at] - from) >> shift) & mask] += PAIR;
  }

  function moveIntegers(start: number, end: number, from: number, shift: number, mask: number): void {
    for (let at = start; at < end; at += PAIR) {
      const key = memory[at];
      const value = memory[at + 1];
      const digit = ((key - from) >> shift) & mask;
      const place = places[digit];
      places[digit] = place + PAIR;
      memory[place] = key;
      memory[place + 1] = value;
    }
  }

  return (length, from, to) => {
    const { bits, digitBits, digits } = digitsFor(to - from, length);
    let start = 0;
    for (let shift = 0; shift < bits; shift += digitBits, start = length - start) {
      places.fill(0, 0, digits);
      countIntegers(start, start + length, from | 0, shift, (1 << digitBits) - 1);
      accumulate(digits, length - start);
      moveIntegers(start, start + length, from | 0, shift, (1 << digitBits) - 1);
    }
    return memory.subarray(start, start + length);
  };
}
