// Fills the tables of the kernel with the frequencies of a problem.

import { isBreathDue } from '../../flow/breath.js';
import { frequenciesOf } from '../../frequency/laws.js';
import { formOf } from '../../math/mode-form.js';
import { yielding } from '../../once.js';
import { hasMode } from '../../problem/domain/domains.js';
import type { Hull } from '../../problem/domain/hull.js';
import type { Problem } from '../../problem/problem.js';
import type { Symmetry } from '../../problem/symmetry.js';
import { ABSENT, type Table } from './table.js';

/** A smaller frequency is raised to this. So 0 in the table is exactly 0, and no float is slow for being subnormal. */
export const LEAST_FREQUENCY = 2 ** -60;
/** Frequencies within this factor of 1 can be stored first and scaled afterwards. */
const USUAL_RANGE = 2 ** 30;
/** Sums of three whole numbers up to this are exact as floats. */
const MOST_WHOLE = 2 ** 22;
/** The coarse steps of the largest frequency. A pair with an absent cell then misses by more than 2^14. */
const POSITIVE_STEPS = 2 ** 14 - 1;
const SIGNED_STEPS = 2 ** 13 - 1;

export interface Scaling {
  /** The power of 2 that brings the frequencies to at most 1, and their largest error after that. */
  readonly scale: number;
  readonly error: number;
  readonly areWhole: boolean;
  readonly hasNegatives: boolean;
}

/** Visits one mode of each set of reflections within a hull, and yields the share that is done. */
export function* eachLeader(
  problem: Problem,
  hull: Hull,
  symmetry: Symmetry,
  visit: (m: number, n: number) => void,
): Generator<number> {
  const middle = new Int32Array(2);
  const { lines, reaches, step } = hull;
  for (let line = 0; line < lines; line++) {
    hull.write(line, 0, middle, 0);
    for (let u = -reaches[0]; u <= reaches[0]; u++) {
      const m = middle[0] + u * step[0];
      const n = middle[1] + u * step[1];
      if (!symmetry.leads(m, n) || !hasMode(problem, m, n)) continue;
      visit(m, n);
      if (isBreathDue()) yield (line + (u + reaches[0]) / hull.width) / lines;
    }
    if (isBreathDue()) yield (line + 1) / lines;
  }
}

/** A frequency as the table holds it. */
export function scaled(frequency: number, scale: number, least = LEAST_FREQUENCY): number {
  return Math.sign(frequency) * Math.max(least, Math.abs(frequency * scale));
}

/** Fills the first layer with the modes of a problem. */
export function* fillTable(problem: Problem, symmetry: Symmetry, table: Table): Generator<number, Scaling> {
  const [frequencies, form] = [frequenciesOf(problem), formOf(problem)];
  const [{ values }, { reflections }] = [table, symmetry];
  const image = new Int32Array(2);
  const found = { largest: 0, error: 0, hasNegatives: false };

  function fill(scale: number): Generator<number> {
    return eachLeader(problem, table.hull, symmetry, (m, n) => {
      const value = frequencies.value(m, n);
      found.largest = Math.max(found.largest, Math.abs(value));
      found.error = Math.max(found.error, frequencies.error);
      found.hasNegatives ||= value < 0;
      const stored = scaled(value, scale, LEAST_FREQUENCY / USUAL_RANGE);
      for (let i = 0; i < reflections.length; i++) {
        form.reflect(reflections[i], m, n, image, 0);
        values[table.cellOf(image[0], image[1])] = stored;
      }
    });
  }

  yield* fill(1);
  const largest = found.largest || 1;
  const scale = 2 ** -Math.ceil(Math.log2(largest) + 1e-9);
  const isUsual = largest < USUAL_RANGE / 2 && largest > 2 / USUAL_RANGE;
  if (!isUsual) yield* fill(scale);
  for (let cell = 0; cell < table.layerCells; cell++)
    if (values[cell] !== ABSENT) values[cell] = scaled(values[cell], isUsual ? scale : 1);
  const { error, hasNegatives } = found;
  const hasCoarse = table.kernel.coarse.length > 0;
  table.steps = hasCoarse ? Math.fround((hasNegatives ? SIGNED_STEPS : POSITIVE_STEPS) / (largest * scale)) : 0;
  yield* yielding(1, table.settle());
  const areWhole = error === 0 && largest <= MOST_WHOLE;
  return { scale, error: error * scale + LEAST_FREQUENCY, areWhole, hasNegatives };
}
