// Answers in the user's units on the command line: --physical, modes, any box, and the rows that leave a starting set.
import { describe, expect, test } from 'vitest';
import { expectOneLine, inProcess } from '../support/in-process.js';
import { rowsOf, sandbox } from '../support/shell.js';

const WATER = '--dispersion water --let g=9.81 --let h=0.4';
const TANK = `-D 40 --box 5x3 ${WATER}`;
const FORCED = '--from-where "1 <= omega/(2*pi) <= 2"';
const VESSEL = '--radius 12 --waves 3 --dispersion water --let g=981 --let sigma=72.8 --let h=1';
const BASIN = '--modes "$FIXTURES/round-basin.csv" --dispersion table --waves 3';

describe('a laboratory against reference values', () => {
  test('a mode of the tank', async () => {
    const lines = (await inProcess().out(`wavesieve modes ${TANK}`)).split('\n');
    expect([lines[0], lines.length]).toEqual(['m,n,kx,ky,omega', 6562]);
    expect(lines).toContain('8,-1,10.0530964915,-2.09439510239,10.0341350063');
  });

  test('its escapes', async () => {
    const detunings = async (words) =>
      rowsOf(await inProcess().out(`wavesieve cascade ${TANK} ${FORCED} --escape ${words}`)).map((row) =>
        Number(row[8]),
      );
    const least = [5.76991658902e-6, 7.20652977268e-6, 1.02829506298e-5, 1.21671066395e-5];
    expect(await detunings('--top 13')).toEqual(least.flatMap((size) => Array(4).fill(size)).slice(0, 13));
    expect(await detunings('--top 4 --distinct --label-coupling')).toEqual(least);
  });

  test('a vessel whose side has 17 digits', async () => {
    const { out } = inProcess();
    const vessel = `--box 16x10.444444444444445 ${VESSEL}`;
    expect(rowsOf(await out(`wavesieve modes ${vessel}`)).length).toBe(1910);
    expect(await out(`wavesieve closest ${vessel} --top 4`)).toContain('-7,-18,-6,-19,-0.00126029807119');
  });
});

describe('what --physical and modes print is read back', () => {
  const PROBLEMS = [
    `-D 4 --box 5x3 ${WATER} --detuning 0.01`,
    `--radius 6 --box 5x3.1415926535897931 ${WATER} --detuning 0.01`,
    '-D 2x2x1 --box 3x3xpi --branches -1,1 --waves 3 --dispersion "b*k" --detuning 0.1',
    '--grid 12 --box 12 --dispersion chain --waves 6',
    '-D 21 --dispersion rossby-sphere',
    `${BASIN} --detuning 0.01`,
  ];

  test.each(PROBLEMS)('by verify: %s', async (problem) => {
    const { out } = inProcess();
    for (const format of ['csv', 'json', 'npy', 'msgpack']) {
      await out(`wavesieve solve ${problem} --physical --label --label-detuning -o rows.${format}`);
      expect(await out(`wavesieve verify rows.${format} ${problem} --complete`)).toMatch(/^rows: [1-9].*\nok\n$/s);
    }
  });

  test.each(PROBLEMS)('by --modes: %s', async (problem) => {
    const { out } = inProcess();
    const [count, law] = [await out(`wavesieve count ${problem}`), problem.replace(/^(-D|--radius|--modes) \S+/, '')];
    for (const file of ['modes.csv', 'modes.ndjson', 'modes.npy'])
      expect(await out(`wavesieve modes ${problem} -o ${file} && wavesieve count --modes ${file} ${law}`)).toBe(count);
  });

  test('as a table of frequencies', async () => {
    const { out } = inProcess();
    expect(
      await out(`wavesieve modes ${PROBLEMS[0]} | wavesieve count --modes - --dispersion table --detuning 0.01`),
    ).toBe(await out(`wavesieve count ${PROBLEMS[0]}`));
  });

  test('where m is the index, and kx beside it is none', async () => {
    const { out, fails } = inProcess();
    const count = 'wavesieve count --modes - --dispersion acoustic --waves 3';
    expect(await out(`${count} -D 9x0`, 'kx,m\n0.5,1\n1,2\n1.5,3\n')).toBe('2\n');
    await fails(count, /no column n/, 'm,kx\n1,2\n');
    await fails(count, /no column n; add it/, 'm,kx,ky\n1,2,2\n');
    await fails(count, /no column p; add it/, 'm,n,kx,ky,kz\n1,1,2,2,2\n');
  });
});

test.each([
  ['solve -D 3 --waves 3 --dispersion 1 --label --label-detuning', /n3,kind,detuning,kx1,ky1,omega1,kx2,.*,omega3$/],
  ['closest -D 1x1x1 --relative', /p4,detuning,relative_detuning,kx1,ky1,kz1,omega1,.*,omega4$/],
  ['partners 1,2 -D 3', /n4,kx1,/],
  ['cascade -D 5 --from-radius 2 --escape --label-coupling', /n4,detuning,coupling,kx1,/],
  ['cascade -D 5 --from-radius 2', /^generation,active,min_norm,max_norm,min_k,max_k$/],
  ['cascade -D 5 --from-radius 2 --per-mode', /^m,n,generation,kx,ky,omega$/],
  ['clusters -D 2 --per-mode', /^m,n,cluster,kx,ky,omega$/],
  ['invariants -D 2 --basis', /^cluster,invariant,m,n,coefficient,kx,ky,omega$/],
  [`stats multiplicity ${BASIN} --detuning 0.1`, /^m,n,b,multiplicity,kx,ky,omega$/],
  ['classes -D 9 | wavesieve decompose | wavesieve scale', /n4,kx1,/],
])('%s --physical only adds columns at the end', async (words, header) => {
  const { out } = inProcess();
  const [plain, wide] = [await out(`wavesieve ${words}`), await out(`wavesieve ${words} --physical`)].map((csv) =>
    csv.trim().split('\n'),
  );
  expect(wide[0]).toMatch(header);
  expect(plain.length).toBeGreaterThan(1);
  expect(wide.map((line, i) => line.slice(0, plain[i].length + 1))).toEqual(plain.map((line) => `${line},`));
});

test('--named gives npy a field for each column', async () => {
  const { out, read } = inProcess();
  await out(
    'wavesieve solve -D 3 --named -o rows.npy && wavesieve stats multiplicity -D 3 --named -o table.npy && wavesieve paper -D 9 --named -o text.npy',
  );
  const heads = ['rows', 'table', 'text'].map((name) => read(`${name}.npy`).toString('latin1', 0, 400));
  expect(heads).toEqual(
    ["('n4', '<i4')]", "('multiplicity', '<i8')]", "[('figure', '<U64')"].map((field) =>
      expect.stringContaining(field),
    ),
  );
  expect(await out('wavesieve verify rows.npy -D 3 --complete')).toMatch(/^rows: 192\n.*\nok\n$/s);
});

test('modes goes through a domain of any size ring by ring', async () => {
  const { out } = inProcess();
  const norms = rowsOf(await out('wavesieve modes -D 300x200 --where "m != 7"')).map(([m, n]) => m * m + n * n);
  expect([norms.length, norms.every((norm, i) => i === 0 || norm >= norms[i - 1])]).toEqual([600 * 401 - 1, true]);
  expect(sandbox().run('wavesieve modes -D 1e6 --zero-mode | head -3').stdout).toBe(
    'm,n,kx,ky,omega\n0,0,0,0,0\n-1,0,-1,0,1\n',
  );
});

describe('any box', () => {
  test.each(['10.444443', '3pi', '94/9', '1e-3', `10.${'4'.repeat(60)}`])(
    'with a side of %s has the modes of its ellipse',
    async (side) => {
      const length = { '3pi': 3 * Math.PI, '94/9': 94 / 9 }[side] ?? Number(side);
      const indices = Array.from({ length: 81 }, (_, i) => i - 40);
      const inside = indices.flatMap((m) => indices.filter((n) => 2 * Math.PI * Math.hypot(m / 16, n / length) <= 12));
      expect(rowsOf(await inProcess().out(`wavesieve modes --box 16x${side} ${VESSEL}`)).length).toBe(
        inside.length - 1,
      );
    },
  );

  test('is told from one that differs in its last digit, or in its unit', async () => {
    const { out, fails } = inProcess();
    const shard = (side, i) => `wavesieve count -D 4 --box 5x${side} ${WATER} --shard ${i}/2 -o ${side}-${i}.txt`;
    await out(
      `${shard('3.1415926535897931', 0)} && ${shard('3.14159265358979310', 1)} && ${shard('3.1415926535897932', 1)}`,
    );
    expect(await out('wavesieve merge 3.1415926535897931-0.txt 3.14159265358979310-1.txt')).toMatch(/^[1-9]/);
    await fails('wavesieve merge 3.1415926535897931-0.txt 3.1415926535897932-1.txt', /another problem/);
    const tabled = (box, i) =>
      `wavesieve solve ${BASIN} --detuning 0.01 --box ${box} --physical --shard ${i}/2 -o t-${i}.csv`;
    await fails(`${tabled(1, 0)} && ${tabled(2, 1)} && wavesieve merge t-0.csv t-1.csv`, /another problem/);
  });

  test('has its rows verified without a domain', async () => {
    const law = `--box 16x10.444443 ${WATER} --detuning 0.01`;
    expect(await inProcess().out(`wavesieve solve -D 5 ${law} --format msgpack | wavesieve verify ${law}`)).toMatch(
      /near: [1-9].*\nok/s,
    );
  });

  test('has the couplings of the round box beside it', async () => {
    const coupling = async (side) =>
      Number(
        rowsOf(await inProcess().out(`wavesieve closest -D 6 --box 5x${side} ${WATER} --top 1 --label-coupling`))[0][9],
      );
    expect((await coupling('3.1700000000000001')) / (await coupling('3.17'))).toBeCloseTo(1, 9);
  });
});

test('a cascade prints a generation before it has found the next', async () => {
  const { child, ended } = sandbox().start(
    'cascade -D 400 --detuning 1e-3 --from-inner-radius 300 --from-radius 390',
    'pipe',
  );
  const first = await new Promise((resolve) => child.stdout.once('data', resolve));
  child.kill('SIGTERM');
  expect(String(first)).toMatch(/^generation,active,min_norm,max_norm\n0,\d+,90001,152100\n$/);
  expect(await ended).not.toBe(0);
});

test('an escape says how many of its rows are within a limit that it ignores', async () => {
  const { status, stderr } = await inProcess().run(
    'wavesieve cascade -D 24 --from-inner-radius 6 --from-radius 9 --escape --top 50 --detuning 1.6e-4',
  );
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/ignores the detuning 0.00016, which 32 of these 50 rows/),
  ]);
});

test.each([
  ...['0x3', '-5x3', '5xnan', '5xinf', '5x', '5x1/0'].map((box) => [
    `count -D 3 --box=${box} ${WATER}`,
    /positive lengths/,
  ]),
  ['count -D 9 --aspect 1.0444444444444445:1', /too many digits.*write --dispersion as a formula/],
  ['count -D 9 --aspect 1.0444443:1', /largest norm.*smaller integers/],
  ['cascade -D 5 --from-radius 2 --top 3', /--top is for the rows that leave.*add --escape/],
  ['cascade -D 5 --from-radius 2 --distinct', /add --escape/],
  ['cascade -D 5 --from-radius 2 --escape --top 0', /--top must be a whole number of at least 1/],
  ['clusters -D 5 --physical', /add --per-mode/],
  ['invariants -D 5 --physical', /add --basis/],
  ['modes -D 2x2 --dispersion 1/m', /not finite/],
])('%s is refused', (words, pattern) => expectOneLine(words, pattern));
