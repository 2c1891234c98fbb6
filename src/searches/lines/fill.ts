// Fills the tables of the kernel with the frequencies of a problem.

import { isBreathDue } from '../../flow/breath.js';
import { frequenciesOf } from '../../frequency/laws.js';
import { formOf } from '../../math/mode-form.js';
import { hasMode } from '../../problem/domain/domains.js';
import { Hull } from '../../problem/domain/hull.js';
import type { Problem } from '../../problem/problem.js';
import type { Symmetry } from '../../problem/symmetry.js';
import { type Kernel, putCoarse } from './kernel.js';
import { BAND, EXTENT, FIRST_COLUMN, HIGHEST, LAST_COLUMN, LOWEST } from './loops.js';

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
  /** The coarse steps of the frequency 1, or 0 if there is no coarse table. */
  readonly steps: number;
  readonly areWhole: boolean;
  readonly hasNegatives: boolean;
}

/** Visits one mode of each set of reflections, and yields the share that is done. */
export function* eachLeader(
  problem: Problem,
  symmetry: Symmetry,
  visit: (m: number, n: number) => void,
): Generator<number> {
  const [hull, middle] = [new Hull(problem), new Int32Array(2)];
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

export function cellsOf(hull: Hull, { pitch }: Kernel): (m: number, n: number) => number {
  return (m, n) => hull.lineOf(m, n) * pitch + hull.alongOf(m, n) + hull.reaches[0];
}

const raised = (value: number, least: number) => Math.sign(value) * Math.max(least, Math.abs(value));

/** Scales a line of the table, and writes its extent and its coarse cells. */
function finishLine(kernel: Kernel, line: number, scale: number, steps: number): void {
  const { table, extents, ranges, pitch } = kernel;
  let [first, last, lowest, highest] = [pitch, -pitch, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let column = 0, cell = line * pitch; column < pitch; column++, cell++) {
    if (table[cell] === Number.POSITIVE_INFINITY) continue;
    table[cell] = raised(table[cell] * scale, LEAST_FREQUENCY);
    if (steps > 0) putCoarse(kernel, cell, Math.round(table[cell] * steps));
    first = Math.min(first, column);
    last = column;
    lowest = Math.min(lowest, table[cell]);
    highest = Math.max(highest, table[cell]);
  }
  extents.set([first, last], EXTENT * line + FIRST_COLUMN);
  ranges.set([lowest, highest], EXTENT * line + LOWEST);
}

/** Writes the extent of the band that starts at a line, from those of its lines. */
function finishBand({ extents, ranges }: Kernel, line: number, lines: number): void {
  const band = EXTENT * (lines + line);
  extents.copyWithin(band, EXTENT * line, EXTENT * (line + 1));
  for (let at = EXTENT * (line + 1); at < EXTENT * (line + BAND); at += EXTENT) {
    extents[band + FIRST_COLUMN] = Math.min(extents[band + FIRST_COLUMN], extents[at + FIRST_COLUMN]);
    extents[band + LAST_COLUMN] = Math.max(extents[band + LAST_COLUMN], extents[at + LAST_COLUMN]);
    ranges[band + LOWEST] = Math.min(ranges[band + LOWEST], ranges[at + LOWEST]);
    ranges[band + HIGHEST] = Math.max(ranges[band + HIGHEST], ranges[at + HIGHEST]);
  }
}

export function* fillKernel(
  problem: Problem,
  hull: Hull,
  symmetry: Symmetry,
  kernel: Kernel,
): Generator<number, Scaling> {
  const [frequencies, form, cellOf] = [frequenciesOf(problem), formOf(problem), cellsOf(hull, kernel)];
  const [{ table }, { reflections }] = [kernel, symmetry];
  const image = new Int32Array(2);
  const found = { largest: 0, error: 0, hasNegatives: false };

  function fill(scale: number): Generator<number> {
    return eachLeader(problem, symmetry, (m, n) => {
      const value = frequencies.value(m, n);
      found.largest = Math.max(found.largest, Math.abs(value));
      found.error = Math.max(found.error, frequencies.error);
      found.hasNegatives ||= value < 0;
      const stored =
        value === 0 ? 0 : Math.sign(value) * Math.max(LEAST_FREQUENCY / USUAL_RANGE, Math.abs(value) * scale);
      for (let i = 0; i < reflections.length; i++) {
        form.reflect(reflections[i], m, n, image, 0);
        table[cellOf(image[0], image[1])] = stored;
      }
    });
  }

  yield* fill(1);
  const largest = found.largest || 1;
  const scale = 2 ** -Math.ceil(Math.log2(largest) + 1e-9);
  const isUsual = largest < USUAL_RANGE / 2 && largest > 2 / USUAL_RANGE;
  if (!isUsual) yield* fill(scale);
  const { error, hasNegatives } = found;
  const steps =
    kernel.coarse.length > 0 ? Math.fround((hasNegatives ? SIGNED_STEPS : POSITIVE_STEPS) / (largest * scale)) : 0;
  for (let line = 0; line < hull.lines; line++) {
    finishLine(kernel, line, isUsual ? scale : 1, steps);
    if (line >= BAND - 1) finishBand(kernel, line - (BAND - 1), hull.lines);
    if (isBreathDue()) yield 1;
  }
  const areWhole = error === 0 && largest <= MOST_WHOLE;
  return { scale, error: error * scale + LEAST_FREQUENCY, steps, areWhole, hasNegatives };
}
