// Files and options on which a plain answer would mislead.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';

const ROSSBY = 'wavesieve verify --dispersion rossby';

test.each([1, 512, 70_000])('gzip members with %i zero bytes between them are all read', async (zeros) => {
  const members = ['1,0,-1,0,0,1,0,-1\n', '1,2,3,4,5,6,7,8\n'].flatMap((text) => [gzipSync(text), Buffer.alloc(zeros)]);
  expect((await inProcess().run('wavesieve verify', Buffer.concat(members))).stdout).toMatch(
    /^line 2 fails momentum.*\nrows: 2\n/,
  );
});

test('other bytes after a gzip member are refused', async () => {
  const bytes = Buffer.concat([gzipSync('1,0,-1,0,0,1,0,-1\n'), Buffer.from('\x00\x001,2,3,4,5,6,7,8\n')]);
  await inProcess().fails('wavesieve verify', /corrupt/, bytes);
});

test.each([
  'long forced[][2] = {{1, 0}, {-1, 0},\n  {0, 1}, {0, -1}};',
  'int32_t k[4][2] = {\n{1,0},{-1,0},\n{0,1},{0,-1}\n};',
])('the declaration %j is read whole', async (text) =>
  expect(await inProcess().out('wavesieve count --modes -', text)).toBe('1\n'),
);

test.each([
  ['(3,-11) (13,13) (-16,-2)', /hold as k1 \+ k2 \+ k3 = 0/],
  ['16 2 3 -11 13 13', /with the sum first/],
  ['3 -11 16 2 13 13', /with the sum in the middle/],
  ['-3 11 -13 -13 -16 -2', /rossby means m > 0.*kx\/k\^2/],
])('the triad %s gets a hint', async (row, pattern) => {
  const { status, stdout, stderr } = await inProcess().run(ROSSBY, row);
  expect([status, stdout + stderr]).toEqual([1, expect.stringMatching(pattern)]);
});

test('Rossby triads are exact at any size', async () => {
  const scaled = (last) =>
    [3n, -11n, 13n, 13n, 16n, 2n].map((x, i) => x * 10n ** 30n + (i % 2 && i > 1 ? last : 0n)).join();
  const { stdout } = await inProcess().run(ROSSBY, `${scaled(0n)}\n${scaled(1n)}\n`);
  expect(stdout).toMatch(/^line 2 fails frequency.*\nrows: 2\nexact: 1\n/);
});

test('a closing line is named as such', async () => {
  await inProcess().fails(ROSSBY, /line 2: .*closing line/, '3 -11 13 13 16 2\nTotal: 1\n');
});

test('the degree of a sphere may be called l', async () => {
  const { out } = inProcess();
  expect(await out('wavesieve verify --dispersion rossby-sphere', 'l1,m1,l2,m2,l3,m3\n7,2,20,11,14,13\n')).toMatch(
    /exact: 1\nok/,
  );
  expect(await out('wavesieve count --dispersion rossby-sphere --modes -', 'l,m\n7,2\n20,11\n14,13\n')).toBe('1\n');
});

test('the escape warns that it is absolute', async () => {
  const { stderr } = await inProcess().run('wavesieve cascade -D 12 --from-radius 3 --escape --relative-detuning 1e-4');
  expect(stderr).toMatch(/warning: .*absolute/);
});

test('a released store opens under another spelling of its formula and its condition', async () => {
  const script = 'cp -r "$FIXTURES/v2/store-formula" s; wavesieve count -D 6 --store s --detuning 1e-2';
  expect(await inProcess().out(`${script} --dispersion "pow(k, p) + 1/k" --let p=3 --where "m > -5 and n > -5"`)).toBe(
    '719\n',
  );
});

test.each([
  ['count -D 1e5 --detuning 1e-3', /the near search/],
  ['count -D 2e6 --waves 3 --dispersion acoustic', /past the limit of 1e\+12; use a smaller domain or a ring\n/],
  ['count -D 1e6 --where "abs(m) < 2 or abs(m) == 3" --memory 96M', /raise --memory/],
  ['count -D 5 --let h', /NAME=VALUE/],
  ['plot histogram -D 9 --waves 3 --dispersion capillary', /add near rows with --detuning\n/],
])('wavesieve %s names the true cause', async (words, pattern) => {
  await inProcess().fails(`wavesieve ${words}`, pattern);
});

test.each(['-D 60', '-D 25 --kind near --detuning 1e-4'])('--dry-run knows what gzip makes of %s', async (problem) => {
  const { out } = inProcess();
  const { outputBytes } = JSON.parse(await out(`wavesieve solve ${problem} -o a.csv.gz --dry-run --json`));
  expect(
    Math.abs(outputBytes / (await out(`wavesieve solve ${problem} -o a.csv.gz; wc -c < a.csv.gz`)) - 1),
  ).toBeLessThan(0.25);
});

test.each([
  ['solve -D 21 --dispersion rossby-sphere | head -2 | wavesieve plot triads', '>degree n<'],
  ['closest -D 20 --top 1 --dispersion capillary --format npy | wavesieve plot quartets', 'Δ = '],
  ['closest -D 20 --top 1 | cut -d, -f1-8 | wavesieve plot quartets', 'Δ = 4.2e-8'],
  ['plot histogram -D 100 --dispersion rossby', 'in bins of width 1<'],
  ['plot multiplicity -D 100x0', '>for each mode<'],
])('wavesieve %s shows %s', async (words, text) => {
  expect(await inProcess().out(`wavesieve ${words}`)).toContain(text);
});
