// Chooses the frequencies of a dispersion.

import { normOf } from '../math/row.js';
import { packMode } from '../math/symmetry.js';
import { ROSSBY, SPHERE } from '../problem/dispersion.js';
import type { Physics } from '../problem/problem.js';
import { formulaLaw } from './formula-law.js';
import { exactLevels, type Frequencies } from './frequencies.js';
import { powerLaw } from './power-law.js';

/** ω = m·above / below for whole numbers. */
function rossbyLaw(
  above: number,
  below: (m: number, n: number) => number,
  bigBelow: (m: bigint, n: bigint) => bigint,
): Frequencies {
  const exactly = (m: bigint, n: bigint) => ({ numerator: m * BigInt(above), denominator: bigBelow(m, n) });
  return {
    exactly,
    nameOf: packMode,
    error: 0,
    value(m, n) {
      const value = (m * above) / below(m, n);
      this.error = 2 ** -51 * Math.abs(value);
      return value;
    },
    ...exactLevels(packMode, (m, n) => exactly(BigInt(m), BigInt(n))),
    agreement: 0,
    roundedTies: 0,
  };
}

function create(physics: Physics): Frequencies {
  const { formula } = physics;
  if (formula === ROSSBY)
    return rossbyLaw(
      physics.normM,
      (m, n) => normOf(physics, m, n),
      (m, n) => BigInt(physics.normM) * m * m + BigInt(physics.normN) * n * n,
    );
  if (formula === SPHERE)
    return rossbyLaw(
      1,
      (_, n) => n * (n + 1),
      (_, n) => n * (n + 1n),
    );
  return formula === undefined ? powerLaw(physics) : formulaLaw(physics, formula);
}

const known = new WeakMap<Physics, Frequencies>();

export function frequenciesOf(physics: Physics): Frequencies {
  const frequencies = known.get(physics) ?? create(physics);
  known.set(physics, frequencies);
  return frequencies;
}
