import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { BLOCK_SIDES } from '../../src/searches/sides/held-sides.js';
import { inProcess } from '../support/in-process.js';
import { forProcesses } from '../support/near-force.js';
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

describe('any process, with and without Umklapp, agrees with brute force', () => {
  test('in solve, count and shards', () => forProcesses(44, checkRows));
  test('in partners and verify', () => forProcesses(22, checkPartnersAndVerify));
  test('in closest, the detunings and the escape', () => forProcesses(16, checkClosest));
  test('in the relative and the distinct rows', () => forProcesses(8, checkRankings));
  test('in the studies', () => forProcesses(14, checkStudies));
  test('in the invariants', () => forProcesses(14, checkInvariants));
});

describe('against reference values', () => {
  const lines = readFileSync(`${FIXTURES}/process.csv`, 'utf8').trim().split('\n').slice(1);
  test.each(lines.map((line) => line.split(',')))('%s', async (words, exact, near) => {
    const counts = await wavesieve.count(optionsOf(words));
    expect([counts.total - (counts.near ?? 0n), counts.near ?? 0n]).toEqual([BigInt(exact), BigInt(near)]);
  });

  test.each([
    ['-D 5', 120, 21],
    ['-D 10', 440, 60],
    ['-D 20', 1680, 194],
    ['-D 10 --detuning 1e-2', 440, 3],
    ['-D 8 --dispersion schrodinger --zero-mode', 289, 4],
    ['-D 100 --dispersion rossby', 138, 80],
    ['-D 21 --dispersion rossby-sphere', 40, 24],
    ['--grid 16 --dispersion chain', 14, 10],
    ['--grid 16 --dispersion chain --waves 6', 14, 7],
    ['--grid 63 --dispersion chain --waves 5', 62, 23],
  ])('the invariants of %s', async (words, modes, invariants) => {
    const rows = await wavesieve.invariants(optionsOf(words));
    const total = (column) => rows.reduce((sum, row) => sum + row[column], 0);
    expect([total('modes'), total('invariants')]).toEqual([modes, invariants]);
  });

  test('a total with more sides than a block has the rows that a sort in doubles finds', async () => {
    // The first of these shards is the total N/2. No detuning lies within rounding of the limit.
    const [grid, detuning] = [2200, 1e-9];
    const omega = (k) => 2 * Math.sin((Math.PI * k) / grid);
    const omegas = Float64Array.from({ length: grid }, (_, k) => omega(k));
    const [frequencies, modes] = [[], []];
    for (let a = 1; a < grid; a++) {
      for (let b = a; b < grid; b++) {
        const c = (2.5 * grid - a - b) % grid;
        if (c < b) continue;
        frequencies.push(omegas[a] + omegas[b] + omegas[c]);
        modes.push(a, b, c);
      }
    }
    const sides = Int32Array.from(frequencies.keys()).sort((x, y) => frequencies[x] - frequencies[y]);
    const modesOf = (i) => modes.slice(3 * sides[i], 3 * sides[i] + 3);
    let rows = 0n;
    for (let i = 0; i < sides.length; i++)
      for (let j = i + 1; frequencies[sides[j]] - frequencies[sides[i]] <= detuning; j++)
        if (!modesOf(i).some((k) => modesOf(j).includes(k))) rows++;
    expect(sides.length).toBeGreaterThan(BLOCK_SIDES);
    const options = { grid, dispersion: 'chain', waves: 6, detuning, shard: [0, grid], threads: 1 };
    expect((await wavesieve.count(options)).total).toBe(rows);
    expect(
      (await collect(wavesieve.solveBatches(options))).reduce((sum, batch) => sum + BigInt(batch.length / 12), 0n),
    ).toBe(rows);
  });
});

test('an invariant may have coefficients beyond any one prime', async () => {
  // Each triad k + k = 2k doubles the coefficient.
  const modes = Array.from({ length: 24 }, (_, i) => [2 ** i, 0]);
  const basis = await collect(wavesieve.invariantBasis({ modes, waves: 3, dispersion: 'acoustic' }));
  expect(basis.map(({ coefficient }) => coefficient)).toEqual(modes.map(([m]) => BigInt(m)));
});

describe('on the command line', () => {
  const CHAIN = '--grid 9 --dispersion chain --waves 5';

  test.each(['csv', 'tsv', 'json', 'ndjson', 'msgpack', 'npy'])(
    '%s shards merge to the whole, which verifies',
    async (format) => {
      const { out } = inProcess();
      const solve = 'wavesieve solve --grid 12 --dispersion chain --waves 6 --detuning 0.1 --label --label-detuning';
      await out(`${solve} -o whole.${format}; for i in 0 1; do ${solve} --shard $i/2 -o $i.${format}; done`);
      await out(`wavesieve merge 0.${format} 1.${format} -o merged.${format}; cmp whole.${format} merged.${format}`);
      expect(
        await out(`wavesieve verify whole.${format} --grid 12 --dispersion chain --waves 6 --detuning 0.1 --complete`),
      ).toMatch(/\nok\n$/);
    },
  );

  test.each([
    '7 8 8 1 4',
    'k1,k2,k3,k4,k5\n7,8,8,1,4',
    'm1,m2,m3,m4,m5\n7,8,8,1,4',
    '[[7,8,8,1,4]]',
    '7,0,8,0,8,0,1,0,4,0',
  ])('verify takes the wave numbers of the papers as %j', async (text) =>
    expect(await inProcess().out(`wavesieve verify ${CHAIN}`, `${text}\n`)).toContain('exact: 1\nok'),
  );

  test('a bad cell among those is named as such', async () =>
    await inProcess().fails(`wavesieve verify ${CHAIN}`, /line 1: .*1\.5/, '7,8,8,1.5,4\n'));

  test('and so is one in the index that a line does not need', async () =>
    await inProcess().fails('wavesieve verify -D 9x0', /"x"/, 'm1,n1,m2,n2,m3,n3,m4,n4\n9,x,-1,0,4,0,4,0\n'));

  test('verify names a missing row by the modes of the grid', async () => {
    const { out, run } = inProcess();
    const [first] = (await out(`wavesieve solve ${CHAIN} --no-header`)).split('\n');
    expect((await run(`wavesieve solve ${CHAIN} | sed 2d | wavesieve verify ${CHAIN} --complete`)).stdout).toContain(
      `missing: ${first}\n`,
    );
  });

  test('a store resumes its own process and refuses another', async () => {
    const { out, fails } = inProcess();
    expect(await out(`for i in 1 2; do wavesieve count ${CHAIN} --store s; done`)).toBe('8\n8\n');
    await fails('wavesieve count --grid 9 --dispersion chain --waves 4:1 --store s', /another problem/);
  });

  test('the formula of a lattice without --umklapp gets a hint, and that of an angle none', async () => {
    const { run, out } = inProcess();
    expect((await run('wavesieve count -D 8x0 --dispersion "abs(sin(pi*m/16))"')).stderr).toMatch(/^.*--umklapp\n$/);
    await out('wavesieve count -D 3 --dispersion "k*cos(atan2(ky, kx))"');
  });

  test.each([
    ['count -D 3 --waves 7', /--waves must be/],
    ['count -D 3 --waves 4:0', /--waves must be/],
    ['count -D 3 --umklapp', /--grid/],
    ['count -D 3 --dispersion chain', /--grid N/],
    ['count -D 3 --dispersion rossby --waves 5', /is for triads/],
    ['count -D 3 --waves 5 --shape trident', /scale quartets/],
    ['solve -D 3 --waves 3:1 --label-coupling', /2:2 quartets/],
    ['stats deficiency --grid 8 --umklapp', /exact quartets of a power law/],
    ['count -D 1000 --waves 6', /past the limit/],
    ['invariants -D 60', /largest cluster has 14,640 modes/],
  ])('%s is refused', async (words, message) => await inProcess().fails(`wavesieve ${words}`, message));
});
