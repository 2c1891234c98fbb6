// Chooses the frequencies of a dispersion.

import { type Fraction, parseRatio } from '../math/big-integers.js';
import { packMode } from '../math/modes.js';
import { oncePer } from '../once.js';
import { rationalLawOf } from '../problem/laws/dispersion.js';
import type { RationalLaw } from '../problem/laws/named-laws.js';
import { entryOf, exactTextOf, type FrequencyTable } from '../problem/listed/frequency-table.js';
import { isDoubleAt } from '../problem/listed/written-numbers.js';
import type { Physics } from '../problem/problem.js';
import { formulaLaw } from './formula-law.js';
import { exactLevels, type Frequencies, MOST_EXACT, PROVED } from './frequencies.js';
import { powerLaw } from './power-law.js';

function rationalLaw(physics: Physics, { frequency, exactly }: RationalLaw): Frequencies {
  return {
    nameOf: packMode,
    ...PROVED,
    value(m, n) {
      const value = frequency(m, n, physics);
      this.error = 2 ** -51 * Math.abs(value);
      return value;
    },
    ...exactLevels(packMode, (m, n) => exactly(BigInt(m), BigInt(n), physics)),
  };
}

/** A frequency is exactly the number that was written. Its name is the first entry that has it. */
function tableLaw(table: FrequencyTable): Frequencies {
  const nameOf = (m: number, n: number) => entryOf(table, m, n);
  return {
    nameOf,
    ...PROVED,
    value(m, n) {
      const entry = nameOf(m, n);
      const value = table.numbers.values[entry];
      const isWhole = Number.isInteger(value) && Math.abs(value) < MOST_EXACT && isDoubleAt(table.numbers, entry);
      this.error = isWhole ? 0 : 2 ** -52 * Math.abs(value);
      return value;
    },
    ...exactLevels(nameOf, (m, n) => parseRatio(exactTextOf(table, m, n), /\//) as Fraction),
  };
}

export const frequenciesOf = oncePer((physics: Physics): Frequencies => {
  if (physics.table) return tableLaw(physics.table);
  if (physics.dispersion.type === 'formula') return formulaLaw(physics, physics.dispersion.text);
  const law = rationalLawOf(physics);
  return law ? rationalLaw(physics, law) : powerLaw(physics);
});
