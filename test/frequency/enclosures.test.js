import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { exactQuartets, formulas, NoValue } from '../support/formula-force.js';
import { nameOf } from '../support/near-force.js';
import { collect, seededRuns } from '../support/problems.js';
import { modesIn } from '../support/row-checks.js';

const QUIET = { onWarning() {} };

// The counts are from a brute force at 500 digits.
test.each([
  [
    { size: 3, dispersion: 'atan2(ky, kx)', where: 'm > 0' },
    { size: 3, dispersion: 'atan(ky/kx)', where: 'm > 0' },
  ],
  [{ size: 5, dispersion: 'log10(k^100)' }, 1290n],
  [{ size: 3, dispersion: 'log(exp(200*k))' }, 200n],
  [{ size: 3, dispersion: '1e-90*kx^2+1e-90*ky^2' }, 584n],
  [{ size: 3, aspect: '4:3', dispersion: 'k*asin(ky/k)' }, 450n],
  [{ size: 6, aspect: '4:3', where: 'acos(ky/k) > 0' }, 834n],
  [{ size: 10, where: 'acos((kx+ky)/(sqrt(2)*k)) <= pi/6' }, 96n],
  [{ size: 11, dispersion: 'exp(-(kx^2+ky^2))' }, 10400n],
  [{ size: 6, dispersion: '1-tanh(20*k)' }, 1602n],
  [{ size: 4, dispersion: 'k+sin(1e85*k)' }, 452n],
  [{ size: [36, 0], dispersion: 'sqrt(k*tanh(20*k))' }, 0n],
  [{ size: [36, 0], dispersion: 'sqrt(k*tanh(200*k))' }, { size: [36, 0] }],
  [{ size: 20, waves: 3, dispersion: 'N*abs(kx)/k', let: { N: 1 } }, 1388n],
  [{ size: 20, waves: 3, dispersion: '-k/(k**2+l**2)', where: 'm>0', let: { k: 'kx', l: 'ky' } }, 4n],
])('%j has the count of %o', async (options, expected) => {
  const total = typeof expected === 'bigint' ? expected : (await wavesieve.count(expected)).total;
  expect((await wavesieve.count(options)).total).toBe(total);
});

test.each([
  ['atan(ky/kx)', /divides by 0; write atan\(y\/x\) as atan2/],
  ['k^2+sin(atan(ky/kx))', /divides by 0/],
  ['k+1/sin(pi*kx)', /divides by 0/],
  ['log(k-2)', /outside its domain/],
  ['k+sin(1e299*1e299*k)', /mode \(1, 1\) cannot be worked out with 480 digits/],
  ['(1-tanh(1000*k))*exp(2000*k)', /cannot be worked out/],
  ['exp(-100*k^2)', /within 1e±300/],
])('%s is refused with its cause', (dispersion, pattern) =>
  expect(wavesieve.count({ size: 3, dispersion })).rejects.toThrow(pattern),
);

test('a tiny frequency is not hidden by large ones that add up exactly', async () => {
  // The frequencies are 2 + 1e-200 on one side, and 1 + 1 on the other.
  const dispersion = 'max(0, 2 - abs(m - 1)*9) + max(0, 1 - abs(m - 3)) + 1e-200*max(0, 1 - abs(m - 5))';
  const { kinds } = await wavesieve.verify([[1, 0, 5, 0, 3, 0, 3, 0]], { dispersion, detuning: 1 });
  expect(kinds).toEqual({ exact: 0, near: 1 });
});

test.each([
  { size: [100, 0], dispersion: 'k*tanh(k)' },
  { size: 5, dispersion: 'tanh(20*k)' },
])('where the digits end within %j, verify still accepts what solve gives', async (options) => {
  const rows = await collect(wavesieve.solve(options));
  expect(rows.length).toBeGreaterThan(0);
  expect((await wavesieve.verify(rows, { ...options, complete: true })).failures).toEqual({});
});

test('two spellings of a random formula give the rows of brute force and pass verify, or both are refused', () =>
  fc.assert(
    fc.asyncProperty(formulas, async (formula) => {
      const problems = [formula.one, formula.other].map((dispersion) => ({ size: 2, dispersion, ...QUIET }));
      let expected;
      try {
        expected = exactQuartets(formula, 2).map(nameOf).sort();
      } catch (error) {
        if (!(error instanceof NoValue)) throw error;
        for (const problem of problems) await expect(wavesieve.count(problem)).rejects.toThrow(/divides by 0/);
        return;
      }
      for (const problem of problems) {
        const rows = await collect(wavesieve.solve(problem));
        expect(rows.map((row) => nameOf(modesIn(row))).sort()).toEqual(expected);
        expect((await wavesieve.verify(rows, { ...problem, complete: true })).failures).toEqual({});
      }
    }),
    seededRuns(14),
  ));
