// What --physical adds for a mode: its wave vector and its frequency.

import { COMPONENTS } from '../math/axes.js';
import { toNumber } from '../math/big-integers.js';
import { type Formed, formOf } from '../math/mode-form.js';
import { roundReal } from '../math/rounding.js';
import { remember } from '../once.js';
import type { Physics } from '../problem/problem.js';
import { waveNumbersOf } from '../problem/wave-numbers.js';
import { frequenciesOf } from './laws.js';

export interface PhysicalOptions {
  /** Adds `kx`, `ky`, in space `kz`, and `omega` for each mode. */
  physical?: boolean;
}

export function physicalColumnsOf(formed: Formed): string[] {
  return [...formOf(formed).axes.map((axis) => COMPONENTS[axis]), 'omega'];
}

/** The value of each of those columns for a mode, rounded as it is printed. */
export function physicalValuesOf(physics: Physics): ((m: number, n: number) => number)[] {
  const [waveNumbers, frequencies] = [waveNumbersOf(physics), frequenciesOf(physics)];
  const doubtful = new Map<number, number>();

  /** Its digits are the same on every machine, as the double serves only where its error cannot change them. */
  function omegaOf(m: number, n: number): number {
    const value = frequencies.value(m, n);
    const rounded = roundReal(value - frequencies.error);
    if (rounded === roundReal(value + frequencies.error)) return rounded;
    const exactly = () => roundReal(toNumber(frequencies.sum([{ coefficient: 1n, m, n }], 0n)));
    return remember(doubtful, frequencies.nameOf(m, n), exactly);
  }

  const components = formOf(physics).axes.map(
    (axis) => (m: number, n: number) => roundReal(waveNumbers.along(axis, m, n)),
  );
  return [...components, omegaOf];
}
