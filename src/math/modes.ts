// Modes, and the reflections under which a domain repeats itself.

/** In the plane these are its indices. mode-form.ts says what they are in space and with branches. */
export type Mode = readonly [m: number, n: number];

/**
 * How many modes one folded mode stands for: 8 when signs and the order of (m, n) are free (m ≥ n ≥ 0 is kept),
 * 4 when only signs are (m, n ≥ 0 is kept), and 1 when nothing is folded.
 */
export type Fold = 1 | 4 | 8;

const OFFSET = 2 ** 25;
const SPAN = 2 ** 26;

/** One double for a mode. Packed modes sort by m and then by n. */
export function packMode(m: number, n: number): number {
  return (m + OFFSET) * SPAN + (n + OFFSET);
}

export function mOf(packed: number): number {
  return (Math.floor(packed / SPAN) - OFFSET) | 0;
}

export function nOf(packed: number): number {
  return (packed - Math.floor(packed / SPAN) * SPAN - OFFSET) | 0;
}

export function* unpacked(modes: Iterable<number>): Generator<Mode> {
  for (const mode of modes) yield [mOf(mode), nOf(mode)];
}

export function isFolded(m: number, n: number, fold: Fold): boolean {
  return fold === 1 || (n >= 0 && m >= (fold === 8 ? n : 0));
}

/** The number of distinct reflections of a folded vector. */
export function orbitSize(m: number, n: number, fold: Fold): number {
  if (fold === 1) return 1;
  return (m === 0 ? 1 : 2) * (n === 0 ? 1 : 2) * (fold === 8 && m !== n ? 2 : 1);
}

/** Writes the distinct reflections of a folded mode to `out`, packed, and returns the new end. */
export function unfoldMode(m: number, n: number, fold: Fold, out: Float64Array, start: number): number {
  let at = start;
  for (let reflection = 0; reflection < fold; reflection++) {
    const swapped = reflection & 4;
    const x = swapped ? n : m;
    const y = swapped ? m : n;
    if ((swapped && m === n) || (reflection & 1 && x === 0) || (reflection & 2 && y === 0)) continue;
    out[at++] = packMode(reflection & 1 ? -x : x, reflection & 2 ? -y : y);
  }
  return at;
}

/** The index of a vector in a hash table whose size less 1 is `mask`. */
export function hashOf(m: number, n: number, mask: number): number {
  return Math.imul(Math.imul(m, 0x9e3779b1) ^ n, 0x85ebca6b) >>> Math.clz32(mask);
}

/** The points of an FFT along m, along n and in space along p. */
export type Grid = readonly number[];

/** The index of an FFT with so many points that is congruent to this one. */
export function wrapIndex(index: number, points: number): number {
  const half = Math.floor(points / 2);
  return ((((index + half) % points) + points) % points) - half;
}
