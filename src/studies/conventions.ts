// Other ways in which people write a row. `verify` names one if the rows that fail momentum all hold in it.

import type { Integer } from '../formats/tables/reading.js';
import { hasDegrees } from '../problem/dispersion.js';
import { hasOwnSearches, type Physics } from '../problem/problem.js';
import { isTriads } from '../problem/process.js';

export interface Convention {
  readonly advice: string;
  holds(values: readonly Integer[]): boolean;
}

/** The sign of each mode in a sum that is 0. Without signs, a row is ours but has all m before all n. */
const OF_QUARTETS: readonly [advice: string, signs?: number[]][] = [
  ['k1 − k2 + k3 − k4 = 0; swap k2 and k3', [1, -1, 1, -1]],
  ['k1 − k2 − k3 + k4 = 0; swap k2 and k4', [1, -1, -1, 1]],
  ['k1 + k2 + k3 + k4 = 0; negate k3 and k4', [1, 1, 1, 1]],
  ['m1,m2,m3,m4,n1,n2,n3,n4; add that header'],
];
const OF_TRIADS: typeof OF_QUARTETS = [
  ['k1 + k2 + k3 = 0; negate the mode that is the sum of the others, and put it last', [1, 1, 1]],
  ['k1 = k2 + k3, with the sum first; move k1 to the end', [-1, 1, 1]],
  ['k1 + k3 = k2, with the sum in the middle; swap k2 and k3', [1, -1, 1]],
  ['m1,m2,m3,n1,n2,n3; add that header'],
];

export function conventionsOf(physics: Physics): Convention[] {
  // On the sphere only m is conserved.
  const axes = hasDegrees(physics) ? [0] : [0, 1];
  if (!hasOwnSearches(physics)) return [];
  return (isTriads(physics) ? OF_TRIADS : OF_QUARTETS).map(([advice, signs]) => ({
    advice,
    holds(values) {
      const modes = Array.from({ length: values.length / 2 }, (_, mode) => mode);
      const termOf = (mode: number, axis: number) =>
        signs
          ? BigInt(signs[mode]) * BigInt(values[2 * mode + axis])
          : (mode < 2 ? 1n : -1n) * BigInt(values[mode + axis * modes.length]);
      return axes.every((axis) => modes.reduce((sum, mode) => sum + termOf(mode, axis), 0n) === 0n);
    },
  }));
}
