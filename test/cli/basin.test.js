// Walls, unconserved indices and the pump on the command line: reference values, files, plots and refusals.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectOneLine, forEach, inProcess } from '../support/in-process.js';
import { FIXTURES, rowsOf } from '../support/shell.js';

const BASIN = '--box 1.65x1.05 --walls xy --dispersion water --let g=9.81 --let h=0.35';
const DAMPED = `6,0 -D 12x8 ${BASIN} --damping "2e-6*k^2"`;
const RIPPLES =
  '30,14 -D 40x30 --box 16x10 --walls xy --waves 3 --dispersion water --let g=981 --let sigma=72.8 --let h=1 --damping "0.02*k^2"';
const near = (value) => expect.toSatisfy((found) => Math.abs(found - value) <= 1e-9 * Math.abs(value));

describe('the reference values', () => {
  const counts = readFileSync(`${FIXTURES}/axes.csv`, 'utf8').trim().split('\n');
  test.each(counts.map((line) => line.split(';')))('count %s', async (problem, count) => {
    expect(await inProcess().out(`wavesieve count ${problem}`)).toBe(`${count}\n`);
  });

  test('a standing quartet couples with the other sign than its travelling one', async () => {
    const { out } = inProcess();
    const couplingIn = async (problem) =>
      Number(
        rowsOf(
          await out(
            `wavesieve solve -D 2 ${problem} --detuning 1 --label-coupling --where "m1 == 0 and m2 == 0 and n1 == 2 and n2 == 2 and m3 == 1 and n3 == 2"`,
          ),
        )[0].at(-1),
      );
    expect(await couplingIn(BASIN)).toEqual(near(-114.0562756));
    expect(await couplingIn(BASIN.replace('1.65x1.05 --walls xy', '3.3x2.1'))).toBeCloseTo(207, 0);
  });

  test.each([
    ['100,0 -D 400x0 --steepness 0.02', { m3: 96, m4: 104, growth_rate: near(0.001916885333) }],
    ['20,0 -D 40x20 --steepness 0.1', { m3: 16, n3: -1, m4: 24, n4: 1, growth_rate: near(0.0176271494) }, 34],
    ['16,2 -D 20 --dispersion rossby --energy 1e-6', { m1: 1, n1: -7, m2: 15, growth_rate: near(0.006369476525) }],
    [DAMPED, { m3: 5, m4: 7, threshold: near(3.748742091e-4), threshold_steepness: near(0.141239266) }],
    [
      `${DAMPED} --steepness 0.3`,
      { m3: 5, n3: 2, m4: 5, n4: 2, coupling: near(-1351.482139), growth_rate: near(0.2051878922) },
    ],
    [RIPPLES, { m1: 1, n1: 0, m2: 29, threshold: near(0.005121735401), threshold_steepness: near(0.0212249331) }],
    [`${RIPPLES} --steepness 0.1`, { m1: 4, n1: 7, m2: 26, growth_rate: near(0.07949555361) }, 12],
  ])('pump %s', async (words, first, pairs = undefined) => {
    const { run } = inProcess();
    const [all, some] = [
      await run(`wavesieve pump ${words} --top 999 --json`),
      await run(`wavesieve pump ${words} --top 2 --json`),
    ].map(({ stdout }) => JSON.parse(stdout));
    expect(all[0]).toMatchObject(first);
    expect([some, all.length]).toEqual([all.slice(0, 2), pairs ?? all.length]);
  });
});

describe('a basin', () => {
  test.each(['-D 25 --walls xy', '-D 20x13 --walls y --detuning 1e-4', '-D 14 --walls x --where "k < 12 or n > 3"'])(
    '%s has the same rows by any method, in shards, in threads and from a store',
    async (problem) => {
      const { out } = inProcess();
      const whole = await out(`wavesieve solve ${problem} --threads 1 -o whole.csv; cksum < whole.csv`);
      const variants = [
        '--threads 2',
        '--store s',
        '--store s',
        ...(problem.includes('where') ? [] : ['--method direct']),
      ];
      for (const variant of variants) expect(await out(`wavesieve solve ${problem} ${variant} | cksum`)).toBe(whole);
      const shards = forEach(3, (i) => `wavesieve solve ${problem} --shard ${i}/3 -o part-${i}.csv`);
      expect(await out(`${shards} && wavesieve merge part-?.csv | cksum`)).toBe(whole);
      const rows = await out(`wavesieve count ${problem} --store s`);
      expect(await out(`wavesieve verify whole.csv ${problem} --complete`)).toMatch(
        new RegExp(`^rows: ${rows}.*\nok\n$`, 's'),
      );
    },
  );

  test.each(['stats multiplicity', 'stats sum --weight coupling^2', 'closest --label-coupling --top 4'])(
    '%s merges from shards',
    async (study) => {
      const { out } = inProcess();
      const command = `wavesieve ${study} -D 6x4 ${BASIN} --detuning 0.05`;
      const merged = await out(
        `${forEach(2, (i) => `${command} --shard ${i}/2 -o part-${i}.csv`)} && wavesieve merge part-?.csv`,
      );
      expect(rowsOf(merged).flat().map(Number)).toEqual(
        rowsOf(await out(command))
          .flat()
          .map(Number)
          .map(near),
      );
    },
  );

  test('is another problem than its torus, for a store and for a file of rows', async () => {
    const { fails, run } = inProcess();
    await fails(
      'wavesieve count -D 5 --walls xy --store s; wavesieve count -D 5 --store s',
      /another problem \(.*walls xy/,
    );
    const { stderr } = await run(
      'wavesieve solve -D 3 --unconserved n -o rows.msgpack; wavesieve verify rows.msgpack -D 3',
    );
    expect(stderr).toMatch(/another problem \(.*unconserved n/);
  });

  test('tells why a row is none of its own', async () => {
    const rows = '0,1,0,1,-1,0,1,0\n0,1,0,2,3,0,1,0\n1,1,2,3,1,1,0,1\n';
    const { stdout, status } = await inProcess().run('wavesieve verify --walls xy', rows);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/1 has a negative index.*\n.*2 fails momentum.*any signs.*\n.*3 is trivial/),
    ]);
  });

  test.each([
    [`plot multiplicity -D 9x6 ${BASIN} --detuning 0.01`, /m ≤ 9, n ≤ 6.*walls.along.x.and.y/s],
    ['plot cascade -D 5x4 --walls y --from-radius 2', /\|m\| ≤ 5, n ≤ 4.*walls along y/s],
    ['plot histogram -D 3 --unconserved n', /n not conserved/],
    ['solve -D 2 --walls xy | wavesieve plot quartets --walls xy', /walls along x and y/],
    ['plot pump 20,0 -D 40x20 --steepness 0.1', /Growth rate.*pump \(20, 0\).*steepness of 0.1/s],
    [`plot pump ${DAMPED}`, /Threshold steepness.*0.141 to/s],
    ['plot pump 5 -D 9x0 --dispersion schrodinger --coupling -1', /Threshold of/],
  ])('%s says what it shows', async (words, caption) => {
    expect(await inProcess().out(`wavesieve ${words}`)).toMatch(caption);
  });

  test('has maps without negative wave numbers', async () => {
    const { out } = inProcess();
    const hasNegativeTicks = async (walls) => />−\d+</.test(await out(`wavesieve plot multiplicity -D 9 ${walls}`));
    expect([await hasNegativeTicks('--walls xy'), await hasNegativeTicks('--walls x')]).toEqual([false, true]);
  });
});

test.each([
  [`pump ${DAMPED} --steepness 0.1`, /nothing grows.*least threshold.*0.000374874.*0.141239.*\(5, 0\) and \(7, 0\)/, 0],
  ['pump 2,0 -D 5 --dispersion schrodinger --energy 9', /nothing grows at any strength/, 0],
  ['pump 20,0 -D 40x20 --steepness 0.5', /this pump is too steep.*0.3/, 10],
  [`pump ${DAMPED}`, /from row 6 on, thresholds are too steep/, 10],
  ['pump 3,0 -D 12 --dispersion rossby --energy 1', /too steep.*frequency/, 8],
  ['pump 20,0 -D 40x20 --detuning 1e-9 --top 2', /ignores a limit/, 2],
  ['cascade -D 9 --from-where "m == 3 and n == 0"', /wavesieve pump/, 1],
  ['solve --grid 4x1 --walls x', /indices 0 to 1; for a cosine transform/, 0],
])('%s answers, with a warning', async (words, warning, rows) => {
  const { status, stdout, stderr } = await inProcess().run(`wavesieve ${words}`);
  expect([status, rowsOf(stdout).length, stderr]).toEqual([0, rows, expect.stringMatching(warning)]);
});

test('a pump takes its damping from a column of the modes, and keeps to a condition on rows', async () => {
  const { out } = inProcess();
  const listed = [
    'm,n,gamma',
    ...Array.from({ length: 40 }, (_, m) => `${m + 1},0,${((m + 1) ** 2 / 1e6).toFixed(6)}`),
  ].join('\n');
  const expected = await out('wavesieve pump 20,0 -D 40x0 --damping "k^2/1e6" --top 3');
  expect(await out('wavesieve pump 20,0 --modes - --damping gamma --top 3', listed)).toBe(expected);
  const rows = rowsOf(await out('wavesieve pump 20,0 -D 40x0 --steepness 0.1 --where "m1 == 20 and m3 > 22"'));
  expect(rows.map((row) => `${row[0]} ${row[4]} ${row[6]}`).sort()).toEqual(['20 23 17', '20 24 16']);
});

test.each([
  ['count --grid 8 --umklapp --walls x', /both walls and Umklapp.*--umklapp-along/],
  ['count --grid 8 --dispersion chain --walls x', /both walls and Umklapp/],
  ['count --grid 8 --umklapp-along n --unconserved n', /unconserved, so its axis can have no Umklapp/],
  ['count -D 5 --walls x --unconserved m', /unconserved, so its axis can have no walls/],
  ['count -D 5 --umklapp-along x', /modulo a grid/],
  ['count -D 5 --walls z', /third axis/],
  ['count -D 5 --walls left', /must name axes/],
  ['count -D 5 --unconserved b', /branch is never conserved/],
  ['partners -1,2 -D 5 --walls x', /negative m.*leave out the sign/],
  ['count --modes - --walls xy', /\(1, -3\) has a negative n/, '1,2\n1,-3\n'],
  ['cascade -D 5 --walls xy --from -', /negative m/, '-1,2\n'],
  ['count -D 9 --dispersion rossby --walls x', /even in kx/],
  ['count -D 5 --dispersion "k + ky/2" --walls xy', /even in ky.*abs\(ky\)/],
  ['count -D 5 --dispersion rossby-sphere --walls y', /its own rules/],
  ['count -D 5 --walls xy --kind scale', /without walls.*--kind exact/],
  ['stats deficiency -D 5 --walls xy', /without walls/],
  ['pump 50,0 -D 12', /not a mode of the domain/],
  ['pump 0,0 -D 4 --zero-mode', /frequency 0/],
  ['pump 3,0 -D 12 --dispersion rossby --steepness 0.1', /waves on water.*--energy/],
  ['pump 3,0 -D 12 --energy 1 --steepness 1', /give one of them/],
  ['pump 3,0 -D 12 --energy -1', /at least 0/],
  ['pump 3,0 -D 12 --damping "0.1 - k/20"', /--damping is -.* at the mode/],
  ['pump 3,0 -D 12 --damping "1/abs(m)"', /no value at the mode \(0, /],
  ['pump 3,0 -D 12 --dispersion acoustic', /needs a coupling.*--coupling/],
  ['pump 3,0 -D 12 --unconserved n', /needs a coupling.*--coupling/],
  ['pump 3,0 -D 12 --waves 5', /triads or 2:2 quartets/],
  ['pump 3,0 -D 1e6', /past the limit/],
])('%s is refused', (words, pattern, input = undefined) => expectOneLine(words, pattern, input));
