import { PAIR } from './pairs.js';
import { sortByKey } from './radix-sort.js';

const INSERTION_PAIRS = 12;

/** Sorts pairs[from, to) in place by key and then by value. It is quick on short or nearly sorted input. */
function sortPairs(pairs: Float64Array, spare: Float64Array, from: number, to: number): void {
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
