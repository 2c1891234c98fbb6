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
