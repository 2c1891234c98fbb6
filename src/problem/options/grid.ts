// The options that have a number for each axis, and two of them: -D and --grid.

import { fail } from '../../errors.js';
import { INDICES } from '../../math/mode-form.js';
import type { Grid } from '../../math/modes.js';
import { parseInteger, tidy } from '../quantities.js';
import { fromReaches, type Reaches } from '../reaches.js';

/** One number, one for each axis, or their text. It is no tuple, as an array that is kept in a variable has no known length. */
export type Lengths = number | string | readonly (number | string)[];

/** One side stands for all. */
export function forEachAxis<Side>(sides: readonly Side[], isSpace: boolean): readonly Side[] {
  return sides.length === 1 ? Array(isSpace ? 3 : 2).fill(sides[0]) : sides;
}

export function splitLengths(given: Lengths): string[] {
  return (typeof given === 'object' ? given : String(given).split(/[x×]/i)).map(tidy);
}

/** One number is a square or a cube, or for a ring a line. */
export function parseGrid(given: Lengths, isSpace = false, isRing = false): Grid {
  const sides = splitLengths(given).map((side) => parseInteger(side, '--grid', 1));
  if (sides.length > 3) fail(`--grid must be N, NxM or NxMxP, but is "${given}"`);
  return isRing && !isSpace && sides.length === 1 ? [sides[0], 1] : forEachAxis(sides, isSpace);
}

/** The bounds that -D and --grid set. */
export function boundsOf(
  { size, grid }: { size?: Lengths; grid?: Lengths },
  isSpace: boolean,
  isRing: boolean,
): Reaches {
  const points = grid === undefined ? undefined : parseGrid(grid, isSpace, isRing);
  if (size !== undefined && splitLengths(size).length > 3) fail(`-D must be N, NxM or NxMxP, but is "${size}"`);
  const sides =
    size === undefined ? [Number.POSITIVE_INFINITY] : splitLengths(size).map((side) => parseInteger(side, '-D', 0));
  return fromReaches(
    forEachAxis(sides, isSpace).map((most, axis) => (points ? Math.min(most, Math.floor(points[axis] / 2)) : most)),
  );
}

/** An even side N has the indices −N/2 to N/2 − 1. These conditions take N/2 from the bounds ±N/2. */
export function conditionsOfGrid(grid: Grid): string[] {
  return grid.flatMap((side, axis) => (side > 0 && side % 2 === 0 ? [`${INDICES[axis]}<${side / 2}`] : []));
}
