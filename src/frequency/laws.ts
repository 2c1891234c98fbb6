// Chooses the frequencies of a dispersion.

import { packMode } from '../math/modes.js';
import { oncePer } from '../once.js';
import { rationalLawOf } from '../problem/dispersion.js';
import type { RationalLaw } from '../problem/named-laws.js';
import type { Physics } from '../problem/problem.js';
import { formulaLaw } from './formula-law.js';
import { exactLevels, type Frequencies } from './frequencies.js';
import { powerLaw } from './power-law.js';

function rationalLaw(physics: Physics, { frequency, exactly }: RationalLaw): Frequencies {
  return {
    nameOf: packMode,
    error: 0,
    value(m, n) {
      const value = frequency(m, n, physics);
      this.error = 2 ** -51 * Math.abs(value);
      return value;
    },
    ...exactLevels(packMode, (m, n) => exactly(BigInt(m), BigInt(n), physics)),
    agreement: 0,
    roundedTies: 0,
  };
}

export const frequenciesOf = oncePer((physics: Physics): Frequencies => {
  if (physics.dispersion.type === 'formula') return formulaLaw(physics, physics.dispersion.text);
  const law = rationalLawOf(physics);
  return law ? rationalLaw(physics, law) : powerLaw(physics);
});
