import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { expectOneLine, inProcess } from '../support/in-process.js';
import { forNearProblems, nameOf } from '../support/near-force.js';
import { collect, expectSame } from '../support/problems.js';
import { checkClosest, checkPartnersAndVerify, checkRows, checkStudies, modesIn } from '../support/row-checks.js';

const onSphere = (check) => (options, seed) =>
  check({ ...options, aspect: undefined, radius: undefined, innerRadius: undefined }, seed);

describe.each([
  ['any dispersion', { waves: 3, reach: 6 }, (check) => check, 11],
  ['Rossby waves', { dispersion: 'rossby', reach: 9 }, (check) => check, 5],
  ['the sphere', { dispersion: 'rossby-sphere', reach: 14 }, onSphere, 5],
])('the triads of %s agree with brute force', (_, fixed, adapt, runs) => {
  test('in solve and count', () => forNearProblems(2 * runs, adapt(checkRows), fixed));
  test('in partners and verify', () => forNearProblems(runs, adapt(checkPartnersAndVerify), fixed));
  test('in closest, the detunings and the escape', () => forNearProblems(runs, adapt(checkClosest), fixed));
  test('in the studies', () => forNearProblems(runs, adapt(checkStudies), fixed));
});

const namesOf = async (options) => (await collect(wavesieve.solve(options))).map((row) => nameOf(modesIn(row))).sort();

test.each([
  [
    { size: [70, 130], dispersion: 'rossby' },
    { dispersion: 'kx/k^2', where: 'm > 0' },
  ],
  [
    { radius: 110, innerRadius: 9, dispersion: 'rossby', where: 'n > -50' },
    { dispersion: 'kx/k^2', where: 'm > 0 and n > -50' },
  ],
  [{ size: 70, dispersion: 'acoustic', aspect: '2:3' }, { dispersion: 'k' }],
  [{ size: [200, 3], dispersion: 'acoustic' }, { dispersion: 'k' }],
])('the fast search of %j finds what trying all pairs finds', async (options, formula) => {
  const names = await namesOf({ ...options, waves: 3 });
  expect(names.length).toBeGreaterThan(0);
  expectSame(names, await namesOf({ ...options, ...formula, waves: 3 }));
});

test.each([
  [{ size: 60, dispersion: '4/3' }, 'k^(4/3)'],
  [{ size: [200, 3], dispersion: '-1' }, '1/k'],
])('%j has near triads, but no exact one by either search', async (options, formula) => {
  const problem = { ...options, waves: 3, detuning: 0.05, onWarning() {} };
  const counts = await wavesieve.count(problem);
  expect(counts).toEqual({ total: counts.near, exact: 0n, near: expect.toSatisfy((near) => near > 0n) });
  expect(await wavesieve.count({ ...problem, dispersion: formula })).toEqual(counts);
});

test("Wu and Peng's Rossby triads, and Kartashova and L'vov's on the sphere, have their clusters", async () => {
  const sizes = async (options) => (await wavesieve.clusters(options)).map(({ triads }) => Number(triads));
  expect(await namesOf({ size: 100, dispersion: 'rossby' })).toContain('1,-8 15,10 = 16,2');
  expect(await sizes({ size: 100, dispersion: 'rossby' })).toEqual([12, 12, 6, 6, 2, 2, 2, 2, ...Array(14).fill(1)]);
  expect(await namesOf({ size: 21, dispersion: 'rossby-sphere' })).toContain('4,12 5,14 = 9,13');
  expect(await sizes({ size: 21, dispersion: 'rossby-sphere' })).toEqual([6, 2, 2, 2, 1, 1, 1, 1]);
});

test('the reference cascade of capillary waves', async () => {
  const options = { size: 40, waves: 3, dispersion: 'capillary', detuning: 0.1, fromRadius: 8 };
  const active = (await wavesieve.cascade(options)).map((row) => row.active);
  expect([active.slice(0, 4), active.length, active.at(-1)]).toEqual([[196, 252, 324, 380], 26, 5444]);
  expect(Math.abs((await wavesieve.cascadeEscape(options)).detuning)).toBeCloseTo(2.86861095e-3, 11);
});

describe('on the command line', () => {
  test.each([
    '-D 40 --dispersion rossby --detuning 1e-5',
    '-D 40 --dispersion rossby-sphere --detuning 1e-6',
    '-D 20 --waves 3 --dispersion acoustic --detuning 1e-3',
  ])('%s has shards, stores and formats', async (problem) => {
    const { out } = inProcess();
    const solve = `wavesieve solve ${problem} --label --label-detuning`;
    await out(
      `${solve} --threads 2 --store s --checkpoint 0 -o a.msgpack; for i in 0 1; do ${solve} --shard $i/2 -o p$i.msgpack; done`,
    );
    expect(
      await out(`wavesieve merge p?.msgpack | cmp - a.msgpack; wavesieve verify a.msgpack ${problem} --complete`),
    ).toMatch(/^rows: \d+\nexact: [1-9]\d*\nnear: [1-9]\d*\nok\n$/);
  });

  test('triads have three modes in rows, graphs and plots', async () => {
    const { out } = inProcess();
    expect(await out('wavesieve partners 16,2 -D 16 --dispersion rossby')).toMatch(
      /^m1,n1,m2,n2,m3,n3\n3,-11,13,13,16,2\n1,-8,15,10,16,2\n$/,
    );
    expect((await out('wavesieve clusters -D 21 --dispersion rossby-sphere --graph 8')).match(/ -- /g).length).toBe(3);
    expect(await out('wavesieve plot multiplicity -D 100 --dispersion rossby')).toContain(
      'Triads that contain each mode',
    );
    await inProcess().fails('wavesieve solve -D 20 --dispersion rossby | wavesieve verify', /for triads add --waves 3/);
    for (const words of ['triads', 'quartets --waves 3'])
      expect(await out(`echo 1,-8,15,10,16,2 | wavesieve plot ${words}`)).toContain('k3 = (16, 2)');
  });

  test.each([
    ['capillary', /Fermat/],
    ['gravity', /between 0 and 1/],
  ])('exact %s triads are none, at once and with the reason', async (law, reason) => {
    const { status, stdout, stderr } = await inProcess().run(`wavesieve count -D 1e7 --waves 3 --dispersion ${law}`);
    expect([status, stdout, stderr]).toEqual([0, '0\n', expect.stringMatching(reason)]);
    expect(stderr).toContain('--detuning');
  });

  test.each([
    ['count -D 9 --waves 7', /--waves must be/],
    ['count -D 9 --waves 3 --kind scale', /--kind cannot be "scale"; use exact/],
    ['count -D 9 --waves 3 --shape trident', /--shape is for the scale quartets/],
    ['count -D 9 --waves 3 --method direct', /--method is for the angle quartets/],
    ['solve -D 9 --waves 3 --label-shape', /--label-shape is for the scale quartets/],
    ['solve -D 9 --waves 3 --dispersion acoustic --label-coupling', /--label-coupling needs a coupling/],
    ['cascade -D 9 --waves 3 --from-radius 3 --no-collinear', /--no-collinear is for the scale quartets/],
    ['stats deficiency -D 9 --waves 3', /deficiency points are for the exact quartets/],
    ['classes -D 9 --dispersion rossby', /classes, .* are for the exact quartets/],
    ['count -D 9 --dispersion rossby --waves 4', /rossby is for triads/],
    ['count -D 9 --dispersion rossby --zero-mode', /\(0, 0\) is not finite/],
    ['count --radius 9 --dispersion rossby-sphere', /a sphere has no radius/],
  ])('%s is refused in one line', expectOneLine);
});

test.each([
  [[16, 2], {}],
  [[3, -11], {}],
  [[5, 25], { size: [40, 300] }],
  [[7, 3], { size: 36, aspect: '3:2', detuning: 2e-3 }],
  [[1, 9], { size: [30, 70], aspect: '1:sqrt(3)', relativeDetuning: 1e-2 }],
])('the Rossby partners of %j with %j are its triads among all', async (mode, options) => {
  const problem = { size: 100, dispersion: 'rossby', ...options };
  const names = async (rows) => (await collect(rows)).map((row) => String([...[row.k1, row.k2].sort(), row.k3])).sort();
  const whole = (await collect(wavesieve.solve(problem))).filter(({ k1, k2, k3 }) =>
    [k1, k2, k3].some((k) => String(k) === String(mode)),
  );
  expect(whole.length).toBeGreaterThan(0);
  expect(await names(wavesieve.partners(mode, problem))).toEqual(await names(whole));
});

test('the partners of a Rossby mode need no look at a huge domain', async () => {
  const rows = await collect(wavesieve.partners([2160, 6], { size: 1e7, dispersion: 'rossby' }));
  expect(rows).toEqual([{ k1: [725, -1798], k2: [1435, 1804], k3: [2160, 6], kind: 'exact' }]);
});
