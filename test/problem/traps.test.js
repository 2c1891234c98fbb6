// Options that are sound, but probably not what was meant. Each gets one line, and its ordinary neighbours get none.
import { expect, test } from 'vitest';
import { expectOneLine, inProcess } from '../support/in-process.js';

const RING = '--umklapp --waves 5 --dispersion';
const TABLE = '--dispersion table --waves 3 --detuning 1e-6 --modes $FIXTURES/tables';
const TANK = '-D 12 --dispersion water --let g=9.81 --let h=0.1 --detuning 1e-3 --kind near';

test.each([
  [`--grid 9 ${RING} "2*abs(sin(pi*m/9))"`, 185_264, /ignores n.*--grid 9x1/],
  ['-D 3 --dispersion "abs(n)^3"', 1872, /ignores m.*-D 0x3/],
  [`--grid 9x1 ${RING} "2*abs(sin(k/2))"`, 0, /not over the 9 points.*--box 9/],
  [`--grid 9x1 ${RING} "2*sin(pi*m/9)"`, 0, /negative for half the ring.*abs/],
  ['--grid 12x1 --umklapp --dispersion "abs(sin(2*pi*m/12))"', 33, /repeats 2 times/],
  ['--grid 12x1 --umklapp --dispersion "-2*cos(2*pi*m/12)"', 15, /k = 0 is left out.*--zero-mode/],
  ['-D 8x0 --dispersion "abs(sin(pi*m/16))"', 0, /periodic.*--umklapp/],
  ['-D 8 --box 30x20 --dispersion water --let h=1.2', 2198, /g is 1.*--let g=9.81/],
  ['-D 5 --dispersion capillary --dispersion gravity', 938, /--dispersion is given twice, so "gravity" replaces/],
  [`${TABLE}/zero-frequency.csv`, 2, /frequency -2e-7.*--where "omega > 1e-4"/],
  [`${TANK} --box 3.3x2.1999999999999997`, 2706, /3:2|3\.3x2\.2/],
  ['-D 5 --waves 3 --waves 4', 938, /--waves is given twice/],
])('count %s gives %i, with one warning', async (words, rows, pattern) => {
  const { status, stdout, stderr } = await inProcess().run(`wavesieve count ${words}`);
  expect([status, Number(stdout), stderr]).toEqual([0, rows, expect.stringMatching(pattern)]);
  expect(stderr).toMatch(/^wavesieve: warning: .*\n$/);
});

test('a table of a wedge of its grid is warned of, beside its unused weights', async () => {
  const { stdout, stderr } = await inProcess().run(`wavesieve count ${TABLE}/irreducible.csv --grid 4x1 --umklapp`);
  const warnings = [/"weight"/, /3 of the 4 points.*irreducible wedge.*list the whole grid/];
  expect([stdout, ...stderr.trim().split('\n')]).toEqual([
    '1\n',
    ...warnings.map((each) => expect.stringMatching(each)),
  ]);
});

test.each([
  [`${TABLE}/zero-frequency.csv --where "omega > 1e-4"`, 0],
  [`${TABLE}/zero-frequency.csv --zero-mode`, 2],
  [`${TABLE}/zone-edge.csv --grid 4x1 --umklapp`, 2],
  [`${TANK} --box 3.3x2.2`, 2148],
  [`--grid 9x1 ${RING} "2*abs(sin(pi*m/9))"`, 8],
  [`--grid 9x1 --box 9 ${RING} "2*abs(sin(k/2))"`, 8],
  [`--grid 9 ${RING} chain`, 8],
  ['--grid 12x1 --umklapp --zero-mode --dispersion "-2*cos(2*pi*m/12)"', 21],
  ['--grid 12x1 --umklapp --where "k > 0" --dispersion "-2*cos(2*pi*m/12)"', 15],
  ['-D 5 --waves 4 --waves 4', 938],
])('count %s gives %i in silence', async (words, rows) => {
  expect(Number(await inProcess().out(`wavesieve count ${words}`))).toBe(rows);
});

test.each([
  '--grid 8 --umklapp --dispersion schrodinger',
  '--grid 8 --umklapp --dispersion "kx^2 + ky^2"',
  '--grid 6 --umklapp --dispersion "sqrt(sin(pi*m/6)^2 + sin(pi*n/6)^2)"',
  '-D 3x3 --dispersion "abs(n)^3"',
  '-D 4 --dispersion "sqrt(k*tanh(k))"',
  '-D 4 --dispersion water --let h=1.2',
  '-D 4 --box 2pi --dispersion water',
  '-D 4 --box 30x20 --dispersion water --let h=1.2 --let g=9.81',
])('count %s is an ordinary use', async (words) => {
  expect(await inProcess().out(`wavesieve count ${words}`)).toMatch(/^[1-9]\d*\n$/);
});

test.each([
  ['count -D 3 --dispersion capilary', /capillary/],
  ['count -D 3 --dispersion gravity-capillary', /water/],
  ['count -D 3 --dispersion nls', /schrodinger/],
])('%s is told the name that it means', expectOneLine);

test('two sides of the zone that differ beyond rounding are two frequencies of one mode', async () => {
  const { fails, write } = inProcess();
  write('edge.csv', 'm,omega\n1,1\n-1,1\n2,2.000001\n-2,2\n');
  await fails(
    'wavesieve count --dispersion table --modes edge.csv --detuning 0 --grid 4x1 --umklapp',
    /two different frequencies/,
  );
});

test('a study of a grid that is far too large is refused before its modes are walked', () =>
  expectOneLine(
    'stats multiplicity --grid 2048x2048x2048 --waves 3 --dispersion "abs(kz)/k" --where "p!=0" --detuning 1e-3',
    /past the limit of 30 days/,
  ));
