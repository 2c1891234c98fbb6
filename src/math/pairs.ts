/** Keys and values, side by side in one typed array. */
export type Pairs = Int32Array | Float64Array;
export const PAIR = 2;

/** The end of the run of pairs that share the key at `start`. */
export function endOfKey(pairs: Pairs, start: number, length: number): number {
  const key = pairs[start];
  let end = start + PAIR;
  while (end < length && pairs[end] === key) end += PAIR;
  return end;
}

/** A stable sort by key of the first `length` numbers, by insertion. */
export function sortFew(pairs: Int32Array, length: number): void {
  for (let next = PAIR; next < length; next += PAIR) {
    const key = pairs[next];
    const value = pairs[next + 1];
    let at = next;
    for (; at > 0 && pairs[at - PAIR] > key; at -= PAIR) {
      pairs[at] = pairs[at - PAIR];
      pairs[at + 1] = pairs[at + 1 - PAIR];
    }
    pairs[at] = key;
    pairs[at + 1] = value;
  }
}
