// The coupling at finite depth. The reference values were worked out with 50 digits, and WAVEWATCH III agrees with them.
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { zakharovKernel } from '../../src/frequency/zakharov.js';
import { NEAR } from '../../src/math/labels.js';
import { collect, flat } from '../support/problems.js';

const SQUARE = [1n, 1n];
const at = (depth, row) => zakharovKernel(SQUARE, depth).value(Int32Array.from(row), 0, NEAR);
const expectClose = (found, wanted, share = 1e-9) => expect(Math.abs(found / wanted - 1)).toBeLessThan(share);

const REFERENCE = [
  [[1, 2, -1, 3, -1, 2, 1, 3], -6.46195269906396, -1279.74781654436],
  [[1, 0, -1, 0, 0, 1, 0, -1], -0.151836724563511, -0.00500008331500156],
  [[3, 1, 1, 2, 2, 2, 2, 1], 16.6370132909975, 11651.4557884809],
  [[9, 0, -1, 0, 4, 0, 4, 0], -10.9956640337106, -16245.8783272326],
];

test.each(REFERENCE)('%j has its reference values', (row, deeper, shallower) => {
  expectClose(at(0.3, row), deeper);
  expectClose(at(0.01, row), shallower);
});

test.each(REFERENCE)('%j keeps its value when modes or sides are swapped, or it is turned', (row) => {
  const [a, b, c, d] = [0, 2, 4, 6].map((start) => row.slice(start, start + 2));
  for (const depth of [0.3, 1e-5])
    for (const image of [[b, a, c, d], [a, b, d, c], [c, d, a, b], [a, b, c, d].map(([m, n]) => [-n, m])])
      expectClose(at(depth, image.flat()), at(depth, row));
});

test('where doubles fail, the value still follows the law of shallow water', () => {
  // The value at 0.01 shows T = −h/2 to first order.
  for (const depth of [1e-7, 1e-30]) expectClose(at(depth, REFERENCE[1][0]), -depth / 2);
});

test('deep water is the limit', () => {
  for (const [row] of REFERENCE.slice(0, 3)) expectClose(at(40, row), at(Number.POSITIVE_INFINITY, row));
});

test('in a box it has the units of k³, and does not depend on g', async () => {
  const tank = { size: 3, box: 'pi', dispersion: 'water', let: { g: 9.81, h: 0.15 }, labelCoupling: true };
  const rows = await collect(wavesieve.solve(tank));
  expect(rows.length).toBeGreaterThan(100);
  for (const row of rows) expectClose(row.coupling, 8 * at(0.3, flat(row)));
});

test('surface tension is refused', () =>
  expect(
    collect(wavesieve.solve({ size: 2, dispersion: 'water', let: { sigma: 1 }, labelCoupling: true })),
  ).rejects.toThrow(/without sigma/));
