// On a line, a mode is one number wherever modes or rows are read.
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { expectOneLine, inProcess } from '../support/in-process.js';

const NUMBERS = [20, 21, 22, 23];
const LINE = '-D 61x0 --dispersion acoustic';

function npy(values) {
  const head = `{'descr': '<i8', 'fortran_order': False, 'shape': (${values.length},), }\n`;
  const prefix = Buffer.from([0x93, ...Buffer.from('NUMPY'), 1, 0, head.length, 0]);
  return Buffer.concat([prefix, Buffer.from(head), Buffer.from(BigInt64Array.from(values, BigInt).buffer)]);
}

test.each([
  ['a column', `${NUMBERS.join('\n')}\n`],
  ['a column with a header', `k\r\n${NUMBERS.join('\r\n')}`],
  ["numpy's text", NUMBERS.map((k) => `${k.toExponential(18)}\n`).join('')],
  ['a flat list', JSON.stringify(NUMBERS)],
  ['a list of lists of one', JSON.stringify(NUMBERS.map((k) => [k]))],
  ['one line', NUMBERS.join(' ')],
  ['a 1D npy', npy(NUMBERS)],
  ['pairs with the index 0', NUMBERS.map((k) => `${k},0\n`).join('')],
])('%s holds four modes', async (_, content) => {
  const { out } = inProcess();
  expect(await out(`wavesieve count ${LINE} --modes -`, content)).toBe('3\n');
  expect(await out(`wavesieve cascade ${LINE} --from - --per-mode | grep ,0$ | sort`, content)).toBe(
    NUMBERS.map((k) => `${k},0,0\n`).join(''),
  );
});

test('a list of two numbers is two modes of a chain, and one of the plane', async () => {
  const start = async (problem) =>
    JSON.parse((await inProcess().run(`wavesieve cascade ${problem} --from - --json`, '[1, -1]')).stdout)[0].active;
  expect([await start('--dispersion chain --grid 16 --waves 6'), await start('-D 3')]).toEqual([2, 1]);
});

test('a line along n takes its numbers as n', async () => {
  const csv = await inProcess().out('wavesieve solve -D 0x61 --dispersion acoustic --modes -', NUMBERS.join('\n'));
  expect(csv).toMatch(/^m1.*\n((0,2\d,?){4}\n){3}$/);
});

test('the library takes numbers too', async () => {
  expect((await wavesieve.count({ size: [61, 0], dispersion: 'acoustic', modes: NUMBERS })).total).toBe(3n);
});

test('two columns that leave the ring are refused', () =>
  expectOneLine('count --dispersion chain --grid 16 --modes -', /line 1: .*n/, '0 3\n1 5\n2 7\n'));

test.each([
  ['--grid 16', '1 + 7 = 9 + 15'],
  ['--grid 9 --waves 5', '7 + 8 + 8 = 1 + 4'],
  ['--grid 9 --waves 5', '1 + 4 = 7 + 8 + 8'],
])('verify %s reads the equation %s', async (words, row) => {
  expect(await inProcess().out(`wavesieve verify --dispersion chain ${words}`, row)).toMatch(/exact: 1\nok/);
});

test('a row with its shorter side first gets a hint', async () => {
  const { status, stdout, stderr } = await inProcess().run(
    'wavesieve verify --dispersion chain --grid 9 --waves 2:3',
    '1 4 7 8 8',
  );
  expect([status, stdout, stderr]).toEqual([
    1,
    expect.stringMatching(/fails momentum/),
    expect.stringMatching(/sides/),
  ]);
});

test('the plot of a row reads one number for each mode', async () => {
  expect(await inProcess().out('wavesieve plot quartets -D 9x0', '9 -1 4 4\n')).toContain('k2 = (-1, 0)');
});
