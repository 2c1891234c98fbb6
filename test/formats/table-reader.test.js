import { expect, test } from 'vitest';
import { LISTED_MODE_BYTES } from '../../src/config.js';
import { Input } from '../../src/disk/input.js';
import { readModeFile } from '../../src/formats/tables/mode-file.js';

/** Reads in pieces of three bytes, so that every kind of boundary falls inside something. */
async function read(content, warn, most = 100) {
  const bytes = Buffer.from(content);
  const pieces = (async function* () {
    for (let at = 0; at < bytes.length; at += bytes.length > 1000 ? 9999 : 3)
      yield bytes.subarray(at, at + (bytes.length > 1000 ? 9999 : 3));
  })();
  const reading = { mostBytes: LISTED_MODE_BYTES * most, expectation: { isTable: false }, onWarning: warn };
  return Array.from(await readModeFile(new Input(pieces, 'file'), reading), ({ m, n }) => [m, n]);
}

const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  '1,2\n-3,4',
  'm;n\r\n1;2\r\n\r\n-3;4\r\n;\r\n',
  '1\t2\r-3\t4\r',
  '   1    2\n  -3    4  # the last\n',
  'N , M\n2 , 1\n4 , -3\n',
  'Modes of run 7, 2024\n\n# forced\nindex,n,note,m\n0,2,"a, b",1\n1,4,"two\nlines",-3\n',
  'The 2 modes of run 7\n1 2\n-3 4\n',
  ',m,n\n0,1,2\n1,-3,4\n',
  '"m" "n"\n"1" 1 2\n"2" -3 4\n',
  '# n m\n2.000000000000000000e+00 1.000000000000000000e+00\n4.0 -3.0\n',
  '# m and n follow\n1,2\n-3,4\n',
  'ky,kx\n2,1\n4,-3\n',
  '\ufeff"1","2"\n"−3","+4"\n',
  '(1, 2)\n{-3, 4}\n',
  '[[ 1  2]\n [-3  4]]\n',
  '{{1, 2}, {-3, 4}}',
  'id,"(m, n)"\n1,"(1, 2)"\n2,"(-3, 4)"\n',
  'sep=;\nm;n\n1,0;2,0\n-3,0;4,0\n',
  '{"n":2,"m":1}\n{"m":-3,"n":4}\n',
  utf16('\ufeffm\tn\r\n1\t2\r\n−3\t4\r\n'),
  utf16('\ufeff1,2\n-3,4').swap16(),
  utf16('1,2\n-3,4'),
])('it reads %j', async (content) => {
  expect(await read(content)).toEqual([
    [1, 2],
    [-3, 4],
  ]);
});

test.each(
  [
    ['1,2\n3.5,4', /line 2: 3.5 is a fraction/],
    ['1.5,2\n3,4', /line 1: 1.5 is a fraction/],
    ['1,2\n3.0000000000000000001,4', /line 2: .* fraction/],
    ['0,1,2\n1,3,4', /line 1: it is ambiguous/],
    ['1,2\n3,4,5', /line 2: it is ambiguous/],
    ['m,n\n1,5,2', /line 2: it has 3 cells/],
    ['m;n\n1.000;2', /line 2: "1.000" is ambiguous/],
    ['m,n,m\n1,2,3', /line 1: .*names m twice/],
    ['n,amplitude\n1,2', /line 1: .*no column m/],
    ['1,2\n(9),4', /line 2: "\(9\)" is not a number/],
    ['1,2\n#DIV/0!,4', /line 2: "#DIV\/0!" is not a number/],
    ['1,x\n3,4', /line 1: "x" is not a number/],
    ['1,2\n3', /line 2: expected the 2 numbers/],
    ['m,n\n1,2\n,4', /line 3: a cell is empty/],
    ['1,2\ntotal,none', /line 2: "total" is not a number/],
    ['20000000,1', /line 1: .*largest norm/],
    ['m,n\n', /lists no mode/],
    ['just words', /no row of m,n/],
    [`1,2\n${'1'.repeat(70_000)}`, /line 2: longer than the limit/],
    ['1,2\n'.repeat(101), /raise --memory/],
  ].map((row) => [row[0].slice(0, 30), ...row]),
)('it refuses %j', (_, content, pattern) => expect(read(content)).rejects.toThrow(pattern));

test('(0, 0) is skipped with a warning', async () => {
  const warnings = [];
  expect(await read('1,2\n0,-0\n', (message) => warnings.push(message))).toEqual([[1, 2]]);
  expect(warnings).toEqual([expect.stringMatching(/line 2: \(0, 0\)/)]);
});
