// Three dimensions, branches and tables on the command line: reference values, files, plots and bad input.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectOneLine, inProcess } from '../support/in-process.js';
import { PYTHON } from '../support/python.js';
import { CLI, FIXTURES, sandbox } from '../support/shell.js';

const INERTIAL = '--waves 3 --dispersion "abs(kz)/k" --where "p != 0"';
const BASIN = '--modes "$FIXTURES/round-basin.csv" --dispersion table';
const TABLE = 'count --modes - --dispersion table --detuning 0';
const lastColumn = (csv) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',').at(-1)));

describe('against reference values', () => {
  const lines = readFileSync(join(FIXTURES, 'spaces.csv'), 'utf8').trim().split('\n').slice(1);
  test.each(lines.map((line) => /^"?(.*?)"?,(\d+),(\d+)$/.exec(line).slice(1)))('%s', async (options, exact, near) => {
    const { out } = inProcess();
    const words = options.replace(/\S+/g, "'$&'").replace("'round-basin.csv'", '"$FIXTURES/round-basin.csv"');
    const counts = JSON.parse(await out(`wavesieve count ${words} --json`));
    expect([counts.exact, counts.near ?? 0]).toEqual([Number(exact), Number(near)]);
    const verdict = await out(`wavesieve solve ${words} -o rows.npy; wavesieve verify rows.npy ${words}`);
    expect(verdict).toContain(`rows: ${Number(exact) + Number(near)}\nexact: ${exact}\n`);
  });

  test('inertial waves', async () => {
    const { out } = inProcess();
    expect(await out(`wavesieve count -D 21x21x21 ${INERTIAL} --detuning 1e-3`)).toBe('1557016\n');
    const small = `-D 8x8x8 ${INERTIAL} --detuning 3e-2`;
    const values = lastColumn(await out(`wavesieve stats multiplicity ${small}`));
    expect([values.reduce((sum, value) => sum + value), Math.max(...values)]).toEqual([387_660, 246]);
    const generations = JSON.parse(await out(`wavesieve cascade ${small} --from-radius 3 --json`));
    expect(generations.map(({ active }) => active)).toEqual([94, 134, 358, 1552, 4240, 4624]);
    const clusters = JSON.parse(await out(`wavesieve invariants -D 6x6x6 ${INERTIAL} --json`));
    const totalOf = (name) => clusters.reduce((sum, cluster) => sum + cluster[name], 0);
    expect([totalOf('modes'), totalOf('invariants')]).toEqual([400, 253]);
  });

  test('action, momentum and energy, and the closest triad of a basin', async () => {
    const { out } = inProcess();
    expect(await out('wavesieve invariants -D 2x2x2 --dispersion schrodinger --zero-mode')).toMatch(/\n1,125,5\n$/);
    expect(await out(`wavesieve closest ${BASIN} --waves 3 --top 2`)).toContain('\n1,0,1,1,0,1,2,0,2,0.00000126');
  });
});

describe('files', () => {
  const WIDE = '-D 1x1x0 --branches -1,1000000 --dispersion "k+sign(b)/4" --waves 5 --detuning 0.3';

  test.each(['csv', 'tsv', 'json', 'ndjson', 'msgpack', 'npy'])(
    '%s is merged from shards and read again',
    async (format) => {
      const { out, read } = inProcess();
      const solve = `wavesieve solve ${WIDE} --label --label-detuning`;
      await out(`${solve} -o whole.${format}; for i in 0 1; do ${solve} --shard $i/2 -o part$i.${format}; done`);
      await out(`wavesieve merge part0.${format} part1.${format} -o merged.${format}`);
      expect(read(`merged.${format}`).equals(read(`whole.${format}`))).toBe(true);
      expect(await out(`wavesieve verify merged.${format} ${WIDE} --complete`)).toMatch(/^rows: \d{3,}\n.*\nok\n$/s);
    },
  );

  test('a store belongs to the frequencies of its table, however they are written', async () => {
    const { out, fails, write } = inProcess();
    const count = (file) => `wavesieve count --modes ${file} --dispersion table --detuning 0 --waves 3 --store s`;
    write('a.csv', 'm,omega\n1,0.1\n2,0.2\n3,0.3\n');
    write('b.csv', 'omega;m\n3e-1;3\n0,20;2\n+.1;1\n');
    write('c.csv', 'm,omega\n1,0.1\n2,0.2\n3,0.30000000000000000001\n');
    expect(await out(`${count('a.csv')}; ${count('b.csv')}`)).toBe('2\n2\n');
    await fails(count('c.csv'), /another problem/);
    expect(await out(count('c.csv').replace('--store s', ''))).toBe('1\n');
  });

  test('a Slurm job keeps a copy of its table that is the same problem', async () => {
    const { out } = inProcess();
    await out(`wavesieve slurm ${BASIN} --detuning 1e-4 --shards 2 --print -o job`);
    const count = (table) => `wavesieve count ${table} --detuning 1e-4 --store s`;
    expect(await out(`${count(BASIN)}; ${count('--modes job/modes.csv --dispersion table')}`)).toBe('138\n138\n');
  });

  test.each([
    '# m b omega\n1.0e+00 1.0e+00 1.5e+00\n2.0e+00 2.0e+00 3.0e+00\n',
    ',m,branch,omega\n0,1,1,1.5\n1,2,2,3\n',
    '\ufeffω (rad/s);B;M\r\n1,5;1;1\r\n3;2;2\r\n',
    '[{"m":1,"b":1,"omega":1.5},{"m":2,"b":2,"omega":3}]',
    'kx\tky\tb\tomega\tnote\n1\t0\t1\t0.15D+01\tfirst\n2\t0\t2\t3.\tsecond\n',
  ])('the table %j is read', async (text) => {
    const rows = await inProcess().out('wavesieve solve --modes - --dispersion table --detuning 0 --waves 3', text);
    expect(rows).toBe('m1,n1,b1,m2,n2,b2,m3,n3,b3\n1,0,1,1,0,1,2,0,2\n');
  });

  test.skipIf(!PYTHON)('the frequencies of an npy file are its doubles', async () => {
    const { out, path } = inProcess();
    const script = `import numpy
rows = [(1, 0, 0.1), (2, 0, 0.2), (3, 0, 0.3)]
numpy.save('named.npy', numpy.array(rows, [('m', 'i8'), ('b', 'i4'), ('omega', 'f8')]))
numpy.save('plain.npy', numpy.array(rows))`;
    spawnSync(PYTHON, ['-c', script], { cwd: path('.') });
    // As doubles, 0.1 + 0.1 is 0.2, but 0.1 + 0.2 is not 0.3.
    for (const file of ['named.npy', 'plain.npy --branches 0'])
      expect(await out(`wavesieve count --modes ${file} --dispersion table --detuning 0 --waves 3`)).toBe('1\n');
  });

  test('a third component makes a list or a table of rows three-dimensional', async () => {
    const { out, run } = inProcess();
    const modes = '1,0,0\n1,0,1\n0,1,0\n0,1,1\n';
    for (const [header, more] of [
      ['kx,ky,kz', ''],
      ['x,y,z', ''],
      ['m,n,p', '-D 1x1x1'],
      ['', '-D 1x1x1'],
    ])
      expect(await out(`wavesieve count --dispersion schrodinger --modes - ${more}`, `${header}\n${modes}`)).toBe(
        '1\n',
      );
    const triad = 'kx1,ky1,kz1,kx2,ky2,kz2,kx3,ky3,kz3\n1,0,0,0,1,7,1,1,2\n';
    const verdict = await run('wavesieve verify --dispersion schrodinger --waves 3', triad);
    expect([verdict.status, verdict.stdout]).toEqual([1, expect.stringContaining('line 2 fails momentum')]);
  });

  test.each([
    ['m,n,p\n1,0,7\n', '', /column p is not used/],
    ['m,n,b\n1,0,7\n', '', /column b is not used.*--branches/],
    ['m,n,omega\n1,0,7\n', '', /column omega is not used.*--dispersion table/],
    ['m,omega\n1,7\n', '--dispersion table', /to the last digit.*--detuning/],
    ['m,omega\n1,7\n1,7.0\n', '--dispersion table --detuning 0', /line 3.*twice.*counts once/],
    ['1,1,7\n', '--dispersion table --detuning 0', /taken as m,n,omega/],
  ])('%j with "%s" gets a warning', async (text, more, pattern) => {
    const { status, stdout, stderr } = await inProcess().run(`wavesieve count --modes - ${more}`, text);
    expect([status, stdout, stderr]).toEqual([0, '0\n', expect.stringMatching(pattern)]);
  });
});

test.each([
  [`multiplicity -D 4x4x4 ${INERTIAL} --detuning 0.1`, ['horizontal |k|', '>kz<']],
  ['cascade -D 4 --waves 3 --branches -1,1 --dispersion "b*k" --from-radius 2', ['b = -1<', 'b = 1<']],
  [`multiplicity ${BASIN} --detuning 1e-2`, ['b = 1<', 'b = 6<', 'ω from a table']],
  ['multiplicity -D 3x0 --branches 1..30 --waves 3 --dispersion "k+b"', ['>b<', '>m<']],
  ['triads', ['>n<', '>p<', 'k3 = (1, 1, 2, 5)'], 'm1,n1,p1,b1,m2,n2,p2,b2,m3,n3,p3,b3\n1,0,0,1,0,1,2,1,1,1,2,5\n'],
])('plot %s', async (words, texts, input = '') => {
  const svg = await inProcess().out(`wavesieve plot ${words}`, input);
  for (const text of texts) expect(svg).toContain(text);
});

test.each([
  ['count -D 4x4x4 --box 1x2', /-D 4x4x4 has three sides, but --box 1x2 has two/],
  ['count --grid 4x4 --aspect 1:1:2', /--aspect 1:1:2 has three sides, but --grid 4x4 has two/],
  ['count -D 8 --dispersion "abs(kx)/sqrt(kx^2+kz^2)"', /a third side.*--let kz=ky/],
  ['count -D 4 --branches 1..3 --dispersion "k; 2*k"', /2 laws, but --branches names 3/],
  ['count -D 4 --dispersion "b*k"', /b is unknown.*--branches/],
  ['count -D 4 --branches 1,1', /names 1 twice/],
  ['count -D 4 --branches 1..5000', /over 4,096 branches/],
  ['count -D 2000x2x2', /largest index supported in space, 1,024/],
  ['count -D 300x300x300', /would take one core about .*past the limit of 30 days.*--shard/],
  ['count -D 3 --dispersion table', /--modes/],
  [TABLE, /no column omega/, 'm,b,w\n1,1,2.5\n'],
  [TABLE, /line 3: the frequency "nan"/, 'm,omega\n1,2\n2,nan\n'],
  [TABLE, /line 3: the frequency is missing/, 'm,omega\n1,2\n2,\n'],
  [TABLE, /line 4: the mode \(1, 0, 1\) is there twice, first at line 2/, 'm,b,omega\n1,1,2\n1,2,3\n1,1,4\n'],
  ['count -D 2x2x2 --modes -', /no column p or kz/, 'm,n\n1,2\n'],
  ['count -D 2x2 --modes -', /third index, but -D 2x2 has two sides/, 'kx,ky,kz\n1,2,3\n'],
  ['partners 1,0 -D 3x3x3', /m, n, p/],
  ['partners 1,0 -D 3 --dispersion "k; 2*k"', /has no branch/],
  ...['--shape trident', '--method direct', '--label-coupling', '--dispersion rossby'].map((option) => [
    `solve -D 2x2x2 ${option}`,
    /in the plane, without branches/,
  ]),
  ['classes -D 2x2x2', /in the plane, without branches/],
  ['count -D 2x2x2 --kind scale', /in the plane, without branches; use --kind exact/],
  ['plot multiplicity -D 1 --branches 1..30 --waves 3 --dispersion "b*k"', /at most 24 branches/],
])('%s is refused', (words, pattern, input = '') => expectOneLine(words, pattern, input));

test('threads, and a Node without WebAssembly, give the same bytes', () => {
  const { out, write } = sandbox();
  write('remove.cjs', 'delete globalThis.WebAssembly;');
  for (const words of [
    `solve -D 9x9x9 ${INERTIAL} --detuning 1e-3`,
    `stats multiplicity ${BASIN} --waves 3 --detuning 0.1`,
  ]) {
    const plain = out(`node -r ./remove.cjs ${CLI} ${words} --threads 1`);
    expect(plain.length).toBeGreaterThan(500);
    expect(out(`wavesieve ${words} --threads 2`)).toBe(plain);
  }
});
