// Conditions on rows, couplings and sums on the command line: reference values, files, shards and refusals.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { quickExp } from '../../src/evaluation/exp.js';
import { expectOneLine, forEach, inProcess } from '../support/in-process.js';
import { seeded } from '../support/problems.js';
import { FIXTURES, rowsOf } from '../support/shell.js';

const numbersOf = (text) => rowsOf(text).map((row) => row.map(Number));
const near = (value) => expect.toSatisfy((found) => Math.abs(found - value) <= 1e-9 * Math.abs(value) + 1e-12);
const RIPPLES = '-D 12 --waves 3 --dispersion capillary --detuning 2';

describe('the reference values', () => {
  const counts = readFileSync(`${FIXTURES}/row-conditions.csv`, 'utf8').trim().split('\n');
  test.each(counts.map((line) => line.split(';')))('%s where %s', async (problem, condition, count) => {
    expect(await inProcess().out(`wavesieve count ${problem} --where "${condition}"`)).toBe(`${count}\n`);
  });

  test.each([
    ['3,1,2,0', '3,1 -D 5 --waves 3 --dispersion water --let sigma=0.07 --let h=0.7', 4.134588365],
    ['3,1,2,-4', '3,1 -D 5 --waves 3 --dispersion capillary', 1.435569494],
    ['1,8,15,-10', '1,8 -D 16 --dispersion rossby', 1.549193338],
    ['5,-3,-6,-3,4,1', '5,-3,-6 -D 6 --dispersion inertial', 1.889469748],
    ['4,12,5,14,9,13', '4,12 -D 14 --dispersion rossby-sphere', 0.01920552176],
    ['3,14,1,20,4,15', '3,14 -D 20 --dispersion rossby-sphere', -0.07724807641],
  ])('the coupling of %s', async (row, problem, coupling) => {
    const rows = numbersOf(await inProcess().out(`wavesieve partners ${problem} --detuning 99 --label-coupling`));
    expect(rows.find((each) => `${each},`.startsWith(`${row},`)).at(-1)).toEqual(near(coupling));
  });

  test('the sums of ripples, and the kinetic equation', async () => {
    const { out } = inProcess();
    const at = (rows, mode) => rows.find(([m, n]) => `${m},${n}` === mode);
    const total = (rows, column) => rows.reduce((sum, row) => sum + row[column], 0);
    const ripples = numbersOf(
      await out(`wavesieve stats sum ${RIPPLES} --weight 1 --weight "rate=coupling^2*gauss(detuning, 0.5)"`),
    );
    expect([at(ripples, '3,1')[2], at(ripples, '9,4')[3], total(ripples, 2), total(ripples, 3)]).toEqual([
      62, 22, 12616, 12616,
    ]);
    expect([at(ripples, '3,1')[4], at(ripples, '9,4')[5], total(ripples, 4)]).toEqual(
      [321.76064, 218.5814154, 219685.9816].map(near),
    );
    const weight = '4*pi*coupling^2*f1*f2*f3*f4*(1/f1 + 1/f2 - 1/f3 - 1/f4)*lorentz(detuning, 0.01)';
    const rates = numbersOf(await out(`wavesieve stats sum -D 8 --detuning 0.05 --let f=k^-4 --weight "${weight}"`));
    expect([at(rates, '3,1')[2], at(rates, '1,0')[2]]).toEqual([-6.177930904, 96.32193747].map(near));
    expect(Math.abs(total(rates, 2))).toBeLessThan(1e-8);
  });
});

test.each([
  ['-D 9', 'k1 == k3 and k2 == k4', '-D 9 --kind angle'],
  ['-D 9', 'coupling != 0', '-D 9 --no-collinear'],
  ['-D 9 --dispersion water', 'coupling == 0', '-D 9 --shape collinear'],
  ['-D 9 --detuning 1e-3', 'detuning < 0', '-D 9 --detuning 1e-3 --kind near'],
  ['-D 5 --detuning 1e-2', 'omega1 + omega2 == omega3 + omega4', '-D 5'],
  ['-D 5 --dispersion k^2 --detuning 4', 'abs(detuning) <= 2', '-D 5 --dispersion k^2 --detuning 2'],
  ['-D 6', 'k1 == 2*k2', '-D 6 --where "k1^2 == 4*k2^2"'],
  ['-D 6', 'k1 + 1e-40 > k3 and k1 - 1e-40 < k3', '-D 6 --kind angle'],
  ['-D 6', 'exp(-900*(k1 + k2)) > 0', '-D 6'],
  ['-D 6 --let kx1=2', 'kx1 == m2', '-D 6 --where "m2 == 2"'],
  ['-D 6 --let long="k > 3" --let both="long1 and long2"', 'both', '-D 6 --where "k1 > 3 and k2 > 3"'],
  ['-D 4 --coupling m1', 'coupling > 0', '-D 4 --where "m1 + m2 + m3 + m4 > 0"'],
])('%s where %s is decided exactly', async (problem, condition, same) => {
  const { out } = inProcess();
  const count = await out(`wavesieve count ${problem} --where "${condition}"`);
  expect([count, Number(count) > 0]).toEqual([await out(`wavesieve count ${same}`), true]);
});

test('the rows of the clusters are those of the problem', async () => {
  const { out } = inProcess();
  const problem = '-D 20 --dispersion rossby --detuning 1e-4 --where "abs(coupling) > 0.5"';
  const clusters = rowsOf(await out(`wavesieve clusters ${problem}`));
  const sorted = (row) => [row.slice(0, 2).join(), row.slice(2, 4).join()].sort().join();
  const all = [];
  for (const [cluster, , triads] of clusters) {
    const rows = rowsOf(await out(`wavesieve solve ${problem} --cluster ${cluster}`));
    expect(rows.length).toBe(Number(triads));
    all.push(...rows.map(sorted));
  }
  expect(clusters.length).toBeGreaterThan(3);
  expect(all.sort()).toEqual(
    rowsOf(await out(`wavesieve solve ${problem}`))
      .map(sorted)
      .sort(),
  );
});

test('the points of stats deficiency, a store, and the escape have the condition too', async () => {
  const { out, fails } = inProcess();
  const problem = '-D 7 --kind angle --where "m1 > 2*n3"';
  const count = await out(`wavesieve count ${problem} --store s`);
  expect(numbersOf(await out(`wavesieve stats deficiency ${problem}`)).reduce((sum, row) => sum + row[4], 0)).toBe(
    Number(count),
  );
  await fails('wavesieve count -D 7 --kind angle --store s', /another problem .*rows where m1>2\*n3/);
  await fails('wavesieve join s', /no condition on rows/);
  const escapes = numbersOf(
    await out('wavesieve cascade -D 9 --from-radius 3 --escape --top 6 --distinct --where "m1 > 3"'),
  );
  expect(escapes.map(([m1]) => m1 > 3)).toEqual(Array(6).fill(true));
});

describe('further columns', () => {
  const LINES = [-4, -3, -2, -1, 1, 2, 3, 4].map((m) =>
    [m, Math.abs(m) ** 0.9, (m * m) / 10 + 0.1 * Math.sign(m)].map((x) => x.toFixed(m ? 3 : 0)),
  );
  const TABLE = `m,omega,Gamma (THz),note\n${LINES.map(([m, ...rest]) => `${Number(m)},${rest},a`).join('\n')}\n`;
  const PROBLEM = '--modes t.csv --dispersion table --waves 3 --detuning 0.5';

  test('are names of a mode, and a store or a shard tells their values apart', async () => {
    const { out, fails, write } = inProcess();
    write('t.csv', TABLE);
    // In doubles, 0.2 + 0.5 is not 1 − 0.3.
    const where = '--where "Gamma1 + Gamma2 == Gamma3 - 0.3" --where "Gamma < 1.5"';
    expect(await out(`wavesieve solve ${PROBLEM} ${where} --no-header`)).toBe('1,0,2,0,3,0\n-1,0,-1,0,-2,0\n');
    expect(await out(`wavesieve count ${PROBLEM} ${where} --store s`)).toBe('2\n');
    const closest = `closest ${PROBLEM} --coupling Gamma1*Gamma3 --label-coupling`;
    await out(forEach(2, (i) => `wavesieve ${closest} --shard ${i}/2 -o part-${i}.csv`));
    expect(await out('wavesieve merge part-*.csv')).toBe(await out(`wavesieve ${closest}`));
    expect(
      await out(
        `wavesieve slurm ${PROBLEM} --study sum --weight Gamma2 --at-where "m > 0" --shards 2 -o job --print; cat job/modes.csv`,
      ),
    ).toMatch(/--weight=Gamma2.*omega,Gamma\n/s);
    write('t.csv', TABLE.replace('0.200', '0.201'));
    await fails(`wavesieve count ${PROBLEM} ${where} --store s`, /another problem/);
    await fails(`wavesieve ${closest} --shard 0/2 -o part-0.csv; wavesieve merge part-*.csv`, /another problem/);
  });

  test.each([
    ['--where "gamma1 > 0"', /gamma1 is unknown, and --modes has no column gamma \(capitals count\);/],
    ['--where "note1 > 0"', /t.csv, line 2: the value of note "a" is not a finite real number/],
  ])('%s is refused', async (words, pattern) => {
    const { fails, write } = inProcess();
    write('t.csv', TABLE);
    await fails(`wavesieve count ${PROBLEM} ${words}`, pattern);
  });
});

test.each([
  ['-D 9 --detuning 1e-2 --weight coupling^2 --weight "x=m2*n3" --physical', 'csv'],
  [`${RIPPLES} --weight "lorentz(detuning, 1)" --at-where "m == 2"`, 'npy'],
  ['-D 3 --dispersion inertial --detuning 0.1 --where "coupling != 0" --weight coupling', 'json'],
])('the shards of the sums of %s add up', async (words, extension) => {
  const { out, read } = inProcess();
  await out(
    forEach(
      3,
      (i) => `wavesieve stats sum ${words} --shard ${i}/3 --threads ${i === 1 ? 2 : 1} -o part-${i}.${extension}`,
    ),
  );
  const whole = numbersOf(await out(`wavesieve stats sum ${words}`));
  expect(numbersOf(await out(`wavesieve merge part-*.${extension} --format csv`))).toEqual(
    whole.map((row) => row.map(near)),
  );
  expect(JSON.parse(read(`part-0.${extension}.receipt`)).version).toBe(5);
});

test('sums do not depend on how many modes fit the memory at once', async () => {
  const { out } = inProcess();
  const weights = Array.from({ length: 30 }, (_, i) => `--weight "w${i}=m2+${i}"`).join(' ');
  const sums = (memory) =>
    out(`wavesieve stats sum -D 70 --dispersion acoustic --waves 3 ${weights} --memory ${memory} | cksum`);
  expect(await sums('96M')).toBe(await sums('512M'));
});

test('plots of sums have a colour for each branch, or are maps', async () => {
  const { out } = inProcess();
  const gases = 'plot sum -D 2 --branches 1,2 --dispersion k^2/b --weight "m2 - 1"';
  expect(await out(`wavesieve ${gases}`)).toMatch(/frequency ω.*sums of m2 − 1.*b = 1.*b = 2/s);
  const map = await out(`wavesieve ${gases} --map`);
  expect(map).toMatch(/sum1: the sum over the quartets.*−\d+ to −\d+.*<image/s);
  const png = Buffer.from(/base64,([^"]+)/.exec(map)[1], 'base64');
  const start = png.indexOf('PLTE') + 4;
  const palette = png.toString('hex', start + 3, start + png.readUInt32BE(start - 8)).match(/.{6}/g);
  expect(palette.filter((colour) => map.includes(`#${colour}`)).length).toBeGreaterThanOrEqual(8);
  expect(await out(`wavesieve plot sum ${RIPPLES} --weight 1`)).toMatch(/>sum1<.*>sum3</s);
});

test.each([
  [
    `${RIPPLES} --weight "gauss(detuning, 1)"`,
    /--detuning 2 cuts a gauss of --weight off at 2 of its widths.*use --detuning 3 or more/,
  ],
  [`${RIPPLES} --let d="omega1 + omega2 - omega3" --weight "gauss(d/2, 0.5)"`, /use --detuning 3 or more/],
  [`${RIPPLES} --weight "gauss(detuning, omega1/10)"`, /cuts a gauss/],
  ['-D 4 --weight "gauss(detuning, 0.1)"', /only exact rows are summed.*--detuning 0.3/],
  [`${RIPPLES} --weight 1 --coupling k1`, /nothing uses --coupling/],
  ['-D 4 --detuning 0.3 --weight "gauss(detuning, 0.1)*gauss(k1, 9)*gauss(omega1 - 2, 9)"', /^$/],
])('stats sum %s warns as it should', async (words, pattern) => {
  const { status, stderr } = await inProcess().run(`wavesieve stats sum ${words}`);
  expect([status, stderr]).toEqual([0, expect.stringMatching(pattern)]);
});

test.each([
  ['count -D 4 --waves 3 --where "k4 > 1"', /k4, but a row of 3 waves has no place 4; use the places 1 to 3/],
  ['count -D 4 --where "m > m1"', /m has no place.*a --where of its own/],
  ['count -D 4 --where "p1 > 0"', /p1 is unknown in the plane/],
  ['count -D 4 --where "b1 == b3"', /b1 is unknown; name its values with --branches/],
  [
    'count -D 4 --dispersion "k1^2"',
    /--dispersion is about one mode, but k1 belongs to a row; write k without a place/,
  ],
  ['count -D 4 --let x=detuning --dispersion "k + x"', /detuning belongs to a row/],
  ['cascade -D 4 --from-where "k1 < 2"', /--from-where is about one mode/],
  [
    'count -D 4 --dispersion acoustic --where "coupling != 0"',
    /--where needs a coupling, but none is known.*--coupling/,
  ],
  ['stats sum -D 4 --dispersion capillary --weight coupling', /--weight needs a coupling.*poles/],
  ['solve -D 4 --coupling "2*coupling" --label-coupling', /cannot use coupling/],
  [
    'count -D 4 --where "1/(k1 - k3) > 5"',
    /the condition has no value at the row \(.*\) \+ \(.*\) → \(.*\), as it divides by 0/,
  ],
  ['stats sum -D 4 --weight 1/detuning', /the weight has no value at the row \(.*→.*divides by 0; rule such rows out/],
  ['stats sum -D 4 --weight "1/(k1 - sqrt(2)*k2)"', /the weight has no value/],
  ['stats sum -D 4 --weight "sqrt(m1)"', /the weight has no value at the row \(-\d.*outside its domain/],
  ['stats sum -D 4 --weight "1e299*1e9"', /too large/],
  ['stats sum -D 4', /a sum needs a weight/],
  ['stats sum -D 4 --weight k', /k has no place in it; give it one, as in k1/],
  ['stats sum -D 4 --weight 1 --weight 2', /two weights have the name sum/],
  ['stats sum -D 4 --weight m1=m2', /cannot be named m1.*write ==/],
  ['stats sum -D 4 --weight "process.exit(1)"', /--weight has a mistake/],
  ['stats sum -D 4 --weight 1 --at-where "k > 9"', /has no mode of the domain/],
  ['plot sum -D 4 --weight 1 --column sum3', /no column sum3; use --column sum1/],
  ['plot sum -D 4 --weight 0', /nothing to plot/],
  ['solve -D 4 --cluster 9', /no cluster 9/],
  ['classes -D 4 --where "k1 > k2"', /the stages take no condition on rows; use `wavesieve solve`/],
  ['count -D 4x4 --dispersion inertial', /inertial is in space, but -D 4x4 has two sides/],
  ['count -D 4 --dispersion inertial --waves 4', /inertial is for triads/],
])('%s is refused in one line', (words, pattern) => expectOneLine(words, pattern));

test('the quick exponential is right to two last places', () => {
  const [exp, random] = [quickExp(), seeded(1)];
  const xs = Array.from({ length: 20_000 }, () => (random() - 0.5) * 1500 ** random());
  expect(Math.max(...xs.map((x) => Math.abs(exp(x) / Math.exp(x) - 1) || 0))).toBeLessThanOrEqual(2 ** -51);
  expect([0, -800, 800, Number.NaN].map(exp)).toEqual([1, 0, Number.POSITIVE_INFINITY, Number.NaN]);
});
