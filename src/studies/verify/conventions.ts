// Other ways in which people write a row. `verify` names one if the rows that fail momentum all hold in it.

import type { Integer } from '../../formats/tables/numbers.js';
import { addsUp } from '../../math/axes.js';
import { formOf } from '../../math/mode-form.js';
import { axisRulesOf } from '../../problem/laws/selection.js';
import type { Physics } from '../../problem/problem.js';
import { columnNamesOf, isQuartets, isTriads } from '../../problem/process.js';

export interface Convention {
  readonly advice: string;
  holds(values: readonly Integer[]): boolean;
}

/** The sign of each mode in a sum that is 0. Without signs, a row is ours but has all m before all n. */
const OF_QUARTETS: readonly [advice: string, signs?: number[]][] = [
  ['k1 − k2 + k3 − k4 = 0; swap k2 and k3', [1, -1, 1, -1]],
  ['k1 − k2 − k3 + k4 = 0; swap k2 and k4', [1, -1, -1, 1]],
  ['k1 + k2 + k3 + k4 = 0; negate k3 and k4', [1, 1, 1, 1]],
];
const OF_TRIADS: typeof OF_QUARTETS = [
  ['k1 + k2 + k3 = 0; negate the mode that is the sum of the others, and put it last', [1, 1, 1]],
  ['k1 = k2 + k3, with the sum first; move k1 to the end', [-1, 1, 1]],
  ['k1 + k3 = k2, with the sum in the middle; swap k2 and k3', [1, -1, 1]],
];

function ofAnyProcess(physics: Physics): typeof OF_QUARTETS {
  const { left, right } = physics.process;
  const places = Array.from({ length: left + right }, (_, place) => place);
  const sum = (some: number[]) => some.map((place) => `k${place + 1}`).join(' + ');

  return [
    [
      `${sum(places.slice(0, right))} = ${sum(places.slice(right))}, with their sides exchanged; put the side of ${left} first`,
      places.map((place) => (place < right ? -1 : 1)),
    ],
    [`${sum(places)} = 0; negate the modes from k${left + 1} on`, places.map(() => 1)],
  ];
}

export function conventionsOf(physics: Physics): Convention[] {
  const [{ process }, { columns, axes }, rules] = [physics, formOf(physics), axisRulesOf(physics)];
  const byColumn = columns.flatMap((column) => columnNamesOf(physics, [column]));
  const known = isTriads(physics) ? OF_TRIADS : isQuartets(physics) ? OF_QUARTETS : ofAnyProcess(physics);
  const all: typeof known = [...known, [`${byColumn}; add that header`]];
  return all.map(([advice, signs]) => ({
    advice,
    holds(values) {
      const modes = Array.from({ length: values.length / columns.length }, (_, mode) => mode);
      const termOf = (mode: number, axis: number) =>
        signs
          ? BigInt(signs[mode]) * BigInt(values[columns.length * mode + axis])
          : (mode < process.left ? 1n : -1n) * BigInt(values[mode + axis * modes.length]);
      return axes.every((axis) =>
        addsUp(
          rules,
          axis,
          modes.map((mode) => termOf(mode, axis)),
        ),
      );
    },
  }));
}
