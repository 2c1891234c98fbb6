// The kernel for triads on lines of many vectors, which the problems of the general brute force are too small for.
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { collect, expectSame } from '../support/problems.js';

const range = (most) => Array.from({ length: 2 * most + 1 }, (_, i) => i - most);

/** The triads of each mode. Doubles decide, so it fails unless they are clear about every triad. */
function triadsByMode([maxM, maxN, maxP = 0], frequencyOf, limit, isRelative) {
  const modes = range(maxM).flatMap((m) => range(maxN).flatMap((n) => range(maxP).map((p) => [m, n, p])));
  const frequencies = modes.map(([m, n, p]) => (m || n || p ? frequencyOf(m, n, p, Math.hypot(m, n, p)) : Number.NaN));
  const [counts, middle] = [modes.map(() => 0), (modes.length - 1) / 2];
  let [total, unclear] = [0, 0];
  for (const [i, [m, n, p]] of modes.entries()) {
    for (let j = i; j < modes.length; j++) {
      const other = modes[j];
      if (Math.abs(m + other[0]) > maxM || Math.abs(n + other[1]) > maxN || Math.abs(p + other[2]) > maxP) continue;
      const sum = i + j - middle;
      const miss = Math.abs(frequencies[i] + frequencies[j] - frequencies[sum]);
      const least = Math.min(Math.abs(frequencies[i]), Math.abs(frequencies[j]), Math.abs(frequencies[sum]));
      const bound = isRelative ? limit * least : limit;
      const noise = 1e-13 * (Math.abs(frequencies[i]) + Math.abs(frequencies[j]));
      if (miss > noise && Math.abs(miss - bound) <= noise) unclear++;
      if (!(miss <= bound + noise)) continue;
      total++;
      for (const mode of i === j ? [i, sum] : [i, j, sum]) counts[mode]++;
    }
  }
  expect(unclear).toBe(0);
  return { total, lines: modes.flatMap((mode, i) => (i === middle ? [] : `${mode}: ${counts[i]}`)) };
}

const INERTIAL = ['abs(kz)/k', (_m, _n, p, k) => Math.abs(p) / k];
const DRIFT = ['kx/(1+k^2)', (m, _n, _p, k) => m / (1 + k * k)];
const CAPILLARY = ['capillary', (_m, _n, _p, k) => k ** 1.5];

test.each([
  [[4, 13, 5], ...INERTIAL, { detuning: 0.0314 }],
  [[6, 6, 6], ...INERTIAL, { relativeDetuning: 0.0513 }],
  [[3, 3, 21], ...DRIFT, { detuning: 1.3e-4 }],
  [[20, 19], ...DRIFT, { detuning: 0.0137 }],
  [[20, 19], ...DRIFT, { detuning: 3.1 }],
  [[25, 12], 'schrodinger', (m, n) => m * m + n * n, { detuning: 6.5 }],
  [[16, 3, 3], '1e-40*k^6', (_m, _n, _p, k) => 1e-40 * k ** 6, { relativeDetuning: 20.3 }],
  [[1, 350], ...CAPILLARY, { detuning: 5.7 }],
  [[1, 350], ...CAPILLARY, { detuning: 400.3 }],
  [[1, 520], ...CAPILLARY, { detuning: 5.7 }],
  [[700, 0], ...DRIFT, { detuning: 0.011 }],
])('the triads of %j with %s', async (size, dispersion, frequencyOf, limit) => {
  const { total, lines } = triadsByMode(size, frequencyOf, Object.values(limit)[0], 'relativeDetuning' in limit);
  const problem = { size, dispersion, waves: 3, ...limit, onWarning() {} };
  expect(total).toBeGreaterThan(100);
  expect((await wavesieve.count(problem)).total).toBe(BigInt(total));
  const integers = (await collect(wavesieve.solveBatches(problem))).reduce((sum, { length }) => sum + length, 0);
  expect(integers).toBe(3 * size.length * total);
  const table = await collect(wavesieve.multiplicity(problem));
  expectSame(table.map(({ m, n, p = 0, multiplicity }) => `${[m, n, p]}: ${multiplicity}`).sort(), lines.sort());
});
