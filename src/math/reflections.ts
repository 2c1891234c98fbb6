// The 48 symmetries of a cube, by number. The first 8 are those of a square, and leave p alone.
// A reflection first rotates (m, n, p) by 0, 1 or 2 places, which is its number over 16. Then it swaps m and n if it has
// the bit 4, and last it negates the indices whose bits it has.

export const NEGATES_M = 1;
export const NEGATES_N = 2;
export const SWAPS = 4;
const NEGATES_P = 8;
const ROTATES = 16;
/** The reflection that negates one axis. The axes m, n and p are numbered 0, 1 and 2. */
export const NEGATES = [NEGATES_M, NEGATES_N, NEGATES_P];

export const SPACE_REFLECTIONS: readonly number[] = Array.from({ length: 3 * ROTATES }, (_, reflection) => reflection);
export const PLANE_REFLECTIONS = SPACE_REFLECTIONS.slice(0, NEGATES_P);

const SOURCES = Uint8Array.from(
  SPACE_REFLECTIONS.flatMap((reflection) =>
    [0, 1, 2].map(
      (axis) => ((axis < 2 && reflection & SWAPS ? 1 - axis : axis) + Math.floor(reflection / ROTATES)) % 3,
    ),
  ),
);

/** The axis whose index a reflection brings to this one. */
export function sourceOf(reflection: number, axis: number): number {
  return SOURCES[3 * reflection + axis];
}

export function negates(reflection: number, axis: number): boolean {
  return (reflection & NEGATES[axis]) !== 0;
}

const SIGNS = Int8Array.from(
  SPACE_REFLECTIONS.flatMap((reflection) => NEGATES.map((_, axis) => (negates(reflection, axis) ? -1 : 1))),
);

/** One index of the image of two or three. */
export function imageAlong(axis: number, reflection: number, indices: ArrayLike<number>): number {
  return (SIGNS[3 * reflection + axis] * indices[SOURCES[3 * reflection + axis]]) | 0;
}

export function reflected(reflection: number, indices: readonly number[]): number[] {
  return indices.map((_, axis) => imageAlong(axis, reflection, indices));
}

/** A vector whose 48 images all differ. */
const PROBE = [1, 2, 3];
const BY_IMAGE = new Map(SPACE_REFLECTIONS.map((reflection) => [String(reflected(reflection, PROBE)), reflection]));

/** The reflection that exchanges two axes. */
export function swapOf(axis: number, other: number): number {
  return BY_IMAGE.get(String(PROBE.with(axis, PROBE[other]).with(other, PROBE[axis]))) as number;
}

/**
 * The group of those candidates that keep something, in their order. A product of two such keeps it too, and so is not
 * tested. The candidates must be a group.
 */
export function groupKeeping(candidates: readonly number[], keeps: (reflection: number) => boolean): number[] {
  const group = new Set([0]);
  const generators: number[] = [];
  for (const candidate of candidates) {
    if (group.has(candidate) || !keeps(candidate)) continue;
    generators.push(candidate);
    // This loop also visits the members that it adds.
    for (const member of group)
      for (const generator of generators)
        group.add(BY_IMAGE.get(String(reflected(generator, reflected(member, PROBE)))) as number);
  }
  return candidates.filter((candidate) => group.has(candidate));
}
