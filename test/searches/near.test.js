import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { fixedSumOf, MOST_KEPT } from '../../src/frequency/fixed-sum.js';
import { frequenciesOf } from '../../src/frequency/laws.js';
import { definePhysics } from '../../src/problem/options/physics.js';
import { forNearProblems } from '../support/near-force.js';
import { collect, optionsOf } from '../support/problems.js';
import {
  checkClosest,
  checkInvariants,
  checkPartnersAndVerify,
  checkRankings,
  checkRows,
  checkStudies,
} from '../support/row-checks.js';
import { FIXTURES } from '../support/shell.js';

describe('with limits on and just beside real detunings', () => {
  test('solve and count give every row once, with its kind and detuning', () => forNearProblems(22, checkRows));
  test('partners and verify agree with brute force', () => forNearProblems(14, checkPartnersAndVerify));
  test('so do closest, the detunings and the escape', () => forNearProblems(8, checkClosest));
  test('so do the relative and the distinct rows', () => forNearProblems(7, checkRankings, { reach: 3 }));
  test('and the studies, which work from the pairs', () => forNearProblems(22, checkStudies));
  test('and those of the ties of Schrödinger waves', () =>
    forNearProblems(5, checkStudies, { dispersion: 'schrodinger' }));
  test('and the invariants', () => forNearProblems(6, checkInvariants, { reach: 2 }));
});

const REFERENCE = readFileSync(`${FIXTURES}/near.csv`, 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split(','));

// The benchmark has the largest.
test.each(REFERENCE.filter(([words]) => !/-D (5000|100 --detuning 1e-9)/.test(words)))(
  'against reference values, %s has %s exact and %s near rows',
  async (words, exact, near, least) => {
    const counts = await wavesieve.count(optionsOf(words));
    expect([counts.total, counts.near ?? 0n]).toEqual([BigInt(exact) + BigInt(near), BigInt(near)]);
    const [closest] = least ? await wavesieve.closest({ ...optionsOf(words), top: 1 }) : [];
    if (least) expect(Math.abs(closest.detuning) / least).toBeCloseTo(1, 8);
  },
);

test('a limit in the 17th digit decides', async () => {
  const near = async (detuning) => (await wavesieve.count({ size: 20, kind: 'near', detuning })).total;
  expect([await near('4.1981408820980517e-8'), await near('4.1981408820980518e-8')]).toEqual([0n, 8n]);
});

test('a formula tells a detuning in the 75th digit from one in the 85th', async () => {
  const counts = (digit) => wavesieve.count({ size: 6, dispersion: `(k^2)/3 + 1e-${digit}*sqrt(k)`, detuning: 1e-9 });
  const [rectangles, angles] = await Promise.all(
    ['all', 'angle'].map(async (kind) => (await wavesieve.count({ size: 6, dispersion: 2, kind })).total),
  );
  expect(await counts(75)).toEqual({ total: rectangles, exact: angles, near: rectangles - angles });
  expect(await counts(85)).toEqual({ total: rectangles, exact: rectangles, near: 0n });
});

test('sums in fixed point stay right when their table overflows', () => {
  const sum = fixedSumOf(frequenciesOf(definePhysics({ dispersion: 2, aspect: '1:3' })));
  const wrong = Array.from({ length: MOST_KEPT + 100 }, (_, m) => m + 1).filter((m) => {
    sum.start();
    sum.add(1, m, 1);
    sum.add(-1, m - 1, 2);
    return !(Math.abs(sum.value() / (2 * m - 4 / 3) - 1) < 1e-14);
  });
  expect(wrong).toEqual([]);
});

const RING = { size: 32, fromInnerRadius: 6, fromRadius: 9 };

test.each([
  [{ ...RING, detuning: 1e-4 }, [140]],
  [{ ...RING, detuning: 2e-4 }, [140, 156, 180, 252, 440, 1656, 4216, 4224]],
  [{ size: 4, dispersion: 'schrodinger', zeroMode: true, fromRadius: 1 }, [5, 9, 13, 25, 41, 81]],
])('against reference values, the cascade of %j has the active modes %j', async (options, active) => {
  expect((await wavesieve.cascade(options)).map((row) => row.active)).toEqual(active);
});

test.each([
  [{ ...RING, detuning: 1e-4 }, expect.closeTo(1.5622704e-4, 11)],
  [{ size: 1e6, fromRadius: 10 }, 0],
  [{ size: 3e4, where: 'n < 20000', fromRadius: 10 }, 0],
])('against reference values, the escape of %j has its detuning', async (options, detuning) => {
  expect((await wavesieve.cascadeEscape(options)).detuning).toEqual(detuning);
});

test('with the zero mode, Schrödinger quartets are the rectangles of OEIS A085582', async () => {
  const rectangles = async (size) => (await wavesieve.count({ size, dispersion: 2, zeroMode: true })).total;
  expect([await rectangles(1), await rectangles(5)]).toEqual([10n, 5078n]);
});

test.each([
  { size: 72, where: 'm > 0 and k <= 60 or n == 7' },
  { size: 40, aspect: 'sqrt(3):sqrt(2)' },
  { size: 25, dispersion: 'acoustic', zeroMode: true, where: 'n < 20' },
])('the pipeline and the search over pairs agree on %j', async (options) => {
  const formula = options.dispersion ? 'k' : 'sqrt(k)';
  expect((await wavesieve.count(options)).total).toBe(
    (await wavesieve.count({ ...options, dispersion: formula })).total,
  );
});

test('modes that are spaced by the number of units have the quartets of their square', async () => {
  const side = Array.from({ length: 27 }, (_, i) => 251 * (i - 13));
  const modes = side.flatMap((m) => side.map((n) => [m, n]));
  const limit = { relativeDetuning: 1e-3 };
  expect(await wavesieve.count({ modes, ...limit })).toEqual(await wavesieve.count({ size: 13, ...limit }));
});

test.each(['k < 5', 'abs(m - 999000) < 3 and abs(n) < 9 or k < 2'])(
  'the few modes with %s count as their list does',
  async (where) => {
    const side = Array.from({ length: 17 }, (_, i) => i - 8);
    const modes = [0, 999_000].flatMap((middle) => side.flatMap((m) => side.map((n) => [middle + m, n])));
    expect(await wavesieve.count({ size: 1e6, where })).toEqual(await wavesieve.count({ modes, where }));
  },
);

test.each([
  ['modes', { size: 1e4, where: '(m*m + n) % 1000 == 0' }],
  ['frequencies', { size: 150, dispersion: '(k + 1e30) - 1e30 + sin(1e20*k)' }],
])('the preparation of %s shows progress and stops on a signal', async (stage, options) => {
  const controller = new AbortController();
  const onProgress = (progress) => controller.abort(progress.stage);
  await expect(wavesieve.count({ ...options, signal: controller.signal, onProgress })).rejects.toBe(stage);
});

test('a relative count, which takes a sum of very many pairs in steps, has as many rows as are listed', async () => {
  const line = { size: [200_000, 0], dispersion: 2, kind: 'near', relativeDetuning: 3e-6, shard: '1/100000' };
  const numbers = (await collect(wavesieve.solveBatches(line))).reduce((sum, { length }) => sum + length, 0);
  expect(numbers).toBeGreaterThan(0);
  expect((await wavesieve.count(line)).total).toBe(BigInt(numbers / 8));
});

test('rows that miss by less than a tick link no modes where only exact rows are asked for', async () => {
  const options = { size: 4, dispersion: '(k^2)/7 + 1e-12*sqrt(k)' };
  const places = (await collect(wavesieve.solve(options))).flatMap(({ k1, k2, k3, k4 }) => [
    ...new Set([k1, k2, k3, k4].map(String)),
  ]);
  const table = await collect(wavesieve.multiplicity(options));
  expect(places.length).toBeGreaterThan(0);
  expect(table.map(({ multiplicity }) => multiplicity)).toEqual(
    table.map(({ m, n }) => places.filter((mode) => mode === `${m},${n}`).length),
  );
  const start = { ...options, fromRadius: 2 };
  expect(await wavesieve.cascade(start)).toEqual(await wavesieve.cascade({ ...start, detuning: 0 }));
});
