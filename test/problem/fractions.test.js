// A fraction is exact wherever a number is taken.
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { inProcess } from '../support/in-process.js';
import { collect, seeded } from '../support/problems.js';

test('a radius, a ratio, a strength and a side of an aspect may be fractions', async () => {
  const { out } = inProcess();
  for (const [command, fraction, same] of [
    ['modes --radius', '7/2', '3.5'],
    ['modes --radius 9 --inner-radius', '25/3', '8.33'],
    ['stats detuning -D 6 --limits 3 --ratio', '5/2', '2.5'],
    ['pump 5,0 -D 9 --steepness', '1/5', '0.2'],
    ['modes -D 3 --aspect', '4/3:1', '4:3'],
    ['modes -D 3 --aspect', '4/3', '4:3'],
  ])
    expect(await out(`wavesieve ${command} ${fraction}`)).toBe(await out(`wavesieve ${command} ${same}`));
});

test.each([1, 2, 3, 4])('a table of fractions has the rows of its whole multiple, with the seed %i', async (seed) => {
  const random = seeded(seed);
  const wholes = Array.from({ length: 24 }, (_, i) => ({
    m: (i % 8) - 3,
    b: i >> 3,
    omega: 1 + Math.floor(12 * random()),
    g: Math.floor(6 * random()) - 2,
  }));
  const inParts = wholes.map((mode) => ({ ...mode, omega: `${mode.omega}/42`, g: `${mode.g}/3` }));
  for (const waves of [3, 4]) {
    const rowsOf = async (modes, detuning, where) =>
      (await collect(wavesieve.solve({ modes, dispersion: 'table', waves, detuning, where })))
        .map(({ k1, k2, k3, k4, kind }) => JSON.stringify([[[k1, k2].sort(), [k3, k4].sort()].sort(), kind]))
        .sort();
    const expected = await rowsOf(wholes, 1, ['g != 1', 'g1 + g2 >= 3']);
    expect(expected.length).toBeGreaterThan(0);
    expect(await rowsOf(inParts, '1/42', ['g != 1/3', 'g1 + g2 >= 1'])).toEqual(expected);
  }
});

test('the fractions of a file are exact through shards, and equal to their decimals', async () => {
  const { out, write, fails } = inProcess();
  write('thirds.csv', 'm,omega\n1,1/3\n2,2/3\n3,3/3\n4,3/2\n5,1.5\n');
  const table = '--modes thirds.csv --dispersion table --waves 3';
  expect(await out(`wavesieve count ${table} --detuning 0`)).toBe('2\n');
  const shards = `for i in 0 1; do wavesieve closest ${table} --shard $i/2 -o part-$i.csv; done`;
  expect(await out(`${shards}; wavesieve merge part-?.csv`)).toBe(await out(`wavesieve closest ${table}`));
  expect(await out(`wavesieve modes ${table} --detuning 0 --where "omega == 1.5" | cut -d, -f1`)).toBe('m\n4\n5\n');
  for (const text of ['m,omega\n1,1/3,\n2,2/3,\n', 'omega\n1/3\n2/3\n', 'omega\n1/3\n0.5\n5/6\n'])
    expect(await out('wavesieve count --modes - --dispersion table --waves 3 --detuning 0', text)).toBe('1\n');
  await fails('wavesieve count --modes - --dispersion table', /fractions needs a header/, '1 0 2 1/3\n2 0 4 2/3\n');
  await fails('wavesieve count --modes - --dispersion table', /"1\/0" is not a finite/, 'm,omega\n1,2\n2,1/0\n');
});

test('above a list of modes on a line, a fraction is a title', async () => {
  const { status, stdout } = await inProcess().run('wavesieve modes --modes - -D 9x0', '1/3\n1\n2\n4\n');
  expect([status, stdout.match(/^\d/gm)]).toEqual([0, ['1', '2', '4']]);
});
