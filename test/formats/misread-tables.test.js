// Tables that invite a wrong reading. Each is read as its header says, with any warning that it needs, or is refused.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { inProcess } from '../support/in-process.js';
import { collect } from '../support/problems.js';
import { FIXTURES, rowsOf } from '../support/shell.js';

const fixture = (name) => readFileSync(join(FIXTURES, 'tables', name), 'utf8');
const MODES = 'wavesieve modes --dispersion table --modes table';

function sandboxWith(content) {
  const box = inProcess();
  box.write('table', content);
  return box;
}

/** Each mode as its indices and its frequency, and the lines of warning. */
async function read(content, words = '') {
  const { status, stdout, stderr } = await sandboxWith(content).run(`${MODES} ${words}`);
  expect({ status, stderr }).toMatchObject({ status: 0 });
  const names = stdout.split('\n')[0].split(',');
  const modes = rowsOf(stdout).map((cells) => cells.filter((_, i) => !names[i].startsWith('k')).join());
  return { modes, warnings: stderr.split('\n').slice(0, -1) };
}

/** One record, from a list of [name, dtype, bytes]. */
function npyOf(fields, version = 1) {
  const descr = fields.map(([name, type]) => `('${name}', '${type}')`).join(', ');
  return npyWith(`[${descr}]`, '1,', Buffer.concat(fields.map(([, , array]) => Buffer.from(array.buffer))), version);
}

function npyWith(descr, shape, data, version = 1) {
  const header = Buffer.from(`{'descr': ${descr}, 'fortran_order': False, 'shape': (${shape}), }\n`);
  const length = Buffer.from(Uint32Array.of(header.length).buffer, 0, version === 1 ? 2 : 4);
  return Buffer.concat([Buffer.from('\x93NUMPY', 'latin1'), Buffer.of(version, 0), length, header, data]);
}

test.each([
  [fixture('row-names.tsv'), ['5,0,1.5']],
  [fixture('quoted-vector.csv'), ['1,0,1.5']],
  [fixture('empty-cell.csv'), ['1,0,1.5']],
  [fixture('renamed-index.csv'), ['1,2,1.5']],
  [fixture('late-key.json'), ['1,0,1.5', '2,1,2.5']],
  ['m n k (1/m) omega (rad/s) gamma\n1 0 0.2 1.5 0.01\n', ['1,0,1.5']],
  ['m\tn\terr\tomega\tgamma\n1\t0\t\t1.5\t0.01\n', ['1,0,1.5']],
  ['m,ky [2pi/L],omega\n1,2,1.5\n', ['1,2,1.5']],
  ['m,n,p (z),omega\n1,2,3,1.5\n', ['1,2,3,1.5']],
  ['m,n,b (branch),omega\n1,2,3,1.5\n', ['1,2,3,1.5']],
  ['# m n omega\n1 0 1.5\n# n m omega\n0 2 2.5\n', ['1,0,1.5', '2,0,2.5']],
  ['m,band,freq\n1,2,1.5\n', ['1,0,2,1.5']],
  ['m,frequency\n1,1.5\n', ['1,0,1.5']],
  ['m,frequency,omega\n1,0.24,1.5\n', ['1,0,1.5']],
  ['omega\n1\n2.5\n', ['0,0,1,1', '0,0,2,2.5']],
  ['b,omega\n4,1\n7,2\n', ['0,0,4,1', '0,0,7,2']],
  [',m,omega\n0,1,1.5\n1,2,2.5\n', ['1,0,1.5', '2,0,2.5']],
])('%j is read in silence', async (content, modes) => {
  expect(await read(content)).toEqual({ modes, warnings: [] });
});

test.each([
  [fixture('unit-in-header.txt'), ['1,0,1.5', '2,0,3'], /"k \(1\/m\)" has whole numbers that are not used/],
  [fixture('unused-index.csv'), ['1,0,0.3', '3,0,0.5'], /"l" has whole numbers.*rename it n or p/],
  ['m n omega\n1 0 1.2 kHz\n2 0 0.9 kHz\n', ['1,0,1.2', '2,0,0.9'], /line 2: "kHz" has no heading/],
  ['m,ny,omega\n1,2,1.5\n', ['1,0,1.5'], /"ny" has whole numbers/],
  ['k,l,m,omega\n1,2,3,1.5\n', ['3,0,1.5'], /"k", "l" have whole numbers/],
  ['m,omega\n0.99999999996,1.5\n', ['1,0,1.5'], /line 2: 0.99999999996 is rounded to 1/],
])('%j is read with one warning', async (content, modes, pattern) => {
  expect(await read(content)).toEqual({ modes, warnings: [expect.stringMatching(pattern)] });
});

const MESH =
  'mesh: [ 4, 4, 4 ]\nnqpoint: 8\nphonon:\n- q-position: [ 0.0, 0.0, 0.0 ]\n  band:\n  - # 1\n    frequency: 0.1\n';

test.each([
  [fixture('surplus-cell.csv'), /line 2: it has 5 cells, but the header has 4/],
  [fixture('unit-in-cell.txt'), /line 3: the frequency has the unit Hz, but that of line 2 has kHz/],
  [fixture('thousands.csv'), /line 3: "1,200" is ambiguous, as it may be 1200 or 1.2/],
  [fixture('comment-header.txt'), /line 1: the header has no column m, n, p/, '-D 3x3x3'],
  ['m n wave number omega gamma\n1 0 1 1.5 0.01\n', /line 2: it has 5 cells.*join the words of a name/],
  ['m  n  err  omega  gamma\n1  0  0.1  1.5    0.01\n2  0       2.5    0.02\n', /line 3: it has 4 cells.*blank/],
  ['m\tn\tomega\tgamma\n1\t0\t\t1.5\t0.01\n', /line 2: .*doubled tab/],
  ['m n omega\n1 0 1.2 E+03\n', /line 2: "E\+03" may belong to the frequency/],
  ['m,omega\n1,950.5\n2,1,200\n', /line 3: .*if 1,200 is one number/],
  ['m;omega\n1;950,5\n2;1.200\n', /line 3: "1.200" is ambiguous, as it may be 1200 or 1.2/],
  ['m n omega\n1 0 950,5\n', /line 2: "950,5" has a decimal comma/],
  ['m,omega\n1,"1,250.5"\n', /line 2: the frequency "1,250.5" groups its thousands/],
  ['1 1.5\n2 2.5\n', /complete the row, or if they are m and omega.*-D Nx0/],
  ['0.0 0.0 0.0 0 0 0 15.1\n0.25 0 0 3.1 3.1 6.2 14.9\n', /q-points as fractions.*a line m,n,p,b,omega/],
  [MESH, /phonopy's list of q-points.*a line m,n,p,b,omega/],
])('%j is refused in one line', async (content, pattern, words = '') => {
  const { stdout, stderr } = await sandboxWith(content).fails(`${MODES} ${words}`, pattern);
  expect([stdout, stderr.split('\n').length]).toEqual(['', 2]);
});

describe('an npy', () => {
  const m = ['m', '<i8', BigInt64Array.of(2n)];

  test('of version 3 has its names in UTF-8', async () => {
    const npy = npyOf([m, ['ω', '<f8', Float64Array.of(1.5)]], 3);
    expect(await read(npy)).toEqual({ modes: ['2,0,1.5'], warnings: [] });
  });

  test.each([
    ['complex numbers', npyWith("'<c16'", '1, 3', Buffer.from(Float64Array.of(1, 0, 0, 0, 1.5, 0).buffer)), /\.real/],
    ['a complex field', npyOf([m, ['omega', '<c16', Float64Array.of(1.5, 0)]]), /\.real/],
    [
      'an object column',
      npyOf([m, ['omega', '<f8', Float64Array.of(1.5)], ['note', '|O', Float64Array.of(0)]]),
      /note/,
    ],
  ])('with %s is told what helps', async (_, npy, pattern) => {
    expect((await sandboxWith(npy).fails(MODES, pattern)).stderr).not.toContain('int64');
  });
});

describe('the same rules hold for', () => {
  test('a plain list of modes', async () => {
    const list = 'wavesieve modes --modes table';
    const modes = rowsOf(await sandboxWith('"m"\t"n"\t"kind"\n"1"\t5\t0\t"TE"\n').out(list));
    expect(modes.map(([m, n]) => [m, n])).toEqual([['5', '0']]);
    await sandboxWith('m,n,note\n1,0,25,ok\n').fails(list, /line 2: it has 4 cells, but the header has 3/);
  });

  test('a table of rows', async () => {
    const [verify, names] = ['wavesieve verify -D 9 table', 'm1,n1,m2,n2,m3,n3,m4,n4'];
    expect(await sandboxWith(`u,${names}\n"[0.6, 0.8]",1,0,-1,0,0,1,0,-1\n`).out(verify)).toMatch(/^rows: 1\n.*ok\n$/s);
    await sandboxWith(`${names},note\n1,0,-1,0,0,1,0,-1,5,ok\n`).fails(verify, /line 2: it has 10 cells/);
  });
});

test('frequencies alone resonate by their sums, from a file or from the library', async () => {
  const solve = 'wavesieve count --dispersion table --modes table --waves 3 --detuning 1e-9';
  // 1 + 1 = 2, 1 + 2 = 3, and nothing adds up to 7.5.
  expect(await sandboxWith('omega\n1\n2\n3\n7.5\n').out(solve)).toBe('2\n');
  const modes = [1, 2, 3, 7.5].map((omega) => ({ omega }));
  expect((await collect(wavesieve.solve({ modes, dispersion: 'table', waves: 3, detuning: 1e-9 }))).length).toBe(2);
});

test('frequencies of many digits count against the budget', async () => {
  const tableOf = (digits) =>
    `m,n,omega\n${Array.from({ length: 105_000 }, (_, i) => `${i % 400},${1 + Math.floor(i / 400)},1.${digits}\n`).join('')}`;
  await sandboxWith(tableOf('7'.repeat(99))).fails(`${MODES} --memory 96M`, /--memory/);
});
