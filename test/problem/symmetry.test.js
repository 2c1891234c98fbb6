// Tori whose symmetry is not that of their domain, or of their law.
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { forTori, nameOf } from '../support/near-force.js';
import { collect } from '../support/problems.js';
import {
  checkClosest,
  checkInvariants,
  checkPartnersAndVerify,
  checkRankings,
  checkRows,
  checkStudies,
  modesIn,
} from '../support/row-checks.js';

describe('with unequal periods, Nyquist modes and a cut inside the grid, brute force agrees', () => {
  test('in solve, count and shards', () => forTori(15, checkRows));
  test('in partners and verify', () => forTori(10, checkPartnersAndVerify));
  test('in closest, the detunings and the escape', () => forTori(10, checkClosest));
  test('in the relative and the distinct rows', () => forTori(15, checkRankings));
  test('in the studies', () => forTori(18, checkStudies));
  test('in the invariants', () => forTori(8, checkInvariants));
});

test('a mode and its transpose have multiplicities of their own', async () => {
  const rows = await collect(wavesieve.multiplicity({ grid: '5x7', size: 2, umklapp: true }));
  const at = (m, n) => rows.find((row) => row.m === m && row.n === n).multiplicity;
  expect([at(2, 1), at(1, 2)]).toEqual([13, 14]);
});

test('no cluster is invented for the transposed modes', async () => {
  const torus = { grid: '3x5', radius: 1, umklapp: true, waves: 3, detuning: 1 };
  expect(await wavesieve.clusters(torus)).toEqual([{ cluster: 1, modes: 2, triads: 2n }]);
  expect((await collect(wavesieve.clusterModes(torus))).map(({ m, n }) => `${m},${n}`).sort()).toEqual(['-1,0', '1,0']);
});

test('the distinct rows keep one reflection of a row with Nyquist modes', async () => {
  const rows = await wavesieve.closest({ grid: '4x6', umklapp: true, waves: 3, top: 999, distinct: true });
  const reflections = ['-1,-3 -2,0 = 1,-3', '-2,0 1,-3 = -1,-3'];
  expect(rows.filter((row) => reflections.includes(nameOf(modesIn(row)))).length).toBe(1);
});

test.each([4096, 1e9])('a small disc in a grid of %i fits the least budget', async (grid) => {
  expect((await wavesieve.count({ grid, radius: 10, umklapp: true, memory: '96M' })).total).toBe(4727n);
});

test('the zero mode alone is a domain', async () => {
  expect((await wavesieve.count({ grid: 1, zeroMode: true })).total).toBe(0n);
});
