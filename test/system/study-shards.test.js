// The shards of a study merge into the bytes of the whole, in any format.
import { describe, expect, test } from 'vitest';
import { expectOneLine, forEach, inProcess, inProcessAfter } from '../support/in-process.js';
import { rowsOf } from '../support/shell.js';

const shards = (words, parts, extension) =>
  forEach(
    parts,
    (i) => `wavesieve ${words} --shard ${i}/${parts} --threads ${i === 1 ? 2 : 1} -o part-${i}.${extension}`,
  );

const TANK = '--box 5x3 --dispersion water --let g=9.81 --let h=0.4';
const INERTIAL = '-D 4x4x4 --waves 3 --dispersion "abs(kz)/k" --where "p != 0"';
const BASIN = '--modes "$FIXTURES/round-basin.csv" --dispersion table';
const CHAIN = '--grid 16 --dispersion chain --waves 6';

test.each([
  ['stats multiplicity -D 30', 3, 'csv'],
  ['stats multiplicity -D 9x6', 13, 'tsv'],
  ['stats multiplicity -D 8 --aspect 2:1', 5, 'json'],
  ['stats multiplicity -D 9 --dispersion acoustic --named', 3, 'npy'],
  ['stats multiplicity -D 7 --dispersion schrodinger', 9, 'ndjson'],
  ['stats multiplicity --grid 12x8 --dispersion schrodinger --zero-mode', 3, 'csv.gz'],
  [`stats multiplicity -D 6 ${TANK} --detuning 0.01 --physical`, 3, 'csv'],
  [`stats multiplicity ${INERTIAL} --detuning 0.01 --physical`, 3, 'npy'],
  ['stats multiplicity -D 20 --waves 3 --dispersion capillary --detuning 0.1', 4, 'csv'],
  [`stats multiplicity ${CHAIN}`, 4, 'json'],
  ['stats multiplicity -D 110x100 --kind angle', 2, 'json'],
  ['stats detuning -D 12', 3, 'csv'],
  ['stats detuning -D 8 --dispersion schrodinger --detuning 4 --limits 3 --ratio 2', 3, 'npy'],
  [`stats detuning ${CHAIN} --relative-detuning 0.1`, 4, 'json'],
  ['closest -D 10 --top 50', 4, 'csv'],
  ['closest -D 2 --top 1000 --no-header', 7, 'tsv'],
  ['closest -D 8 --top 30 --distinct --relative --label --label-coupling', 3, 'msgpack'],
  [`closest -D 6 ${TANK} --top 20 --label-coupling --physical`, 3, 'npy'],
  ['closest -D 5 --box 5x3.1415926535897931 --dispersion water --let g=9.81 --label-coupling --physical', 3, 'json'],
  [`closest ${INERTIAL} --top 40`, 3, 'ndjson'],
  [`closest ${BASIN} --top 25 --relative --physical`, 3, 'csv'],
  [`closest ${CHAIN} --top 25`, 18, 'csv.gz'],
  ['closest -D 1x0', 2, 'csv'],
])('%s in %i shards of %s', async (words, parts, extension) => {
  const { out, list, read } = inProcess();
  const other = extension === 'json' ? 'csv' : 'json';
  await out(shards(words, parts, extension));
  const backwards = list().reverse().join(' ');
  for (const format of [extension, other, 'npy']) {
    await out(`wavesieve merge ${backwards} -o merged.${format}; wavesieve ${words} -o whole.${format}`);
    expect(read(`merged.${format}`).equals(read(`whole.${format}`)), format).toBe(true);
  }
});

test('the multiplicities of the shards add up by hand, and none is the whole', async () => {
  const { out, read } = inProcess();
  const words = 'stats multiplicity --grid 10 --dispersion schrodinger';
  await out(shards(words, 4, 'csv'));
  const parts = Array.from({ length: 4 }, (_, i) => rowsOf(String(read(`part-${i}.csv`))));
  // Each rectangle has four corners, so a shard that had rounded its shares would miss a multiple of 4.
  const corners = parts.map((part) => part.reduce((sum, [, , rows]) => sum + Number(rows), 0));
  expect(corners.map((sum) => sum > 0 && sum % 4)).toEqual([0, 0, 0, 0]);
  const sums = parts[0].map(([m, n], at) => [m, n, String(parts.reduce((sum, part) => sum + Number(part[at][2]), 0))]);
  expect(sums).toEqual(rowsOf(await out(`wavesieve ${words}`)));
});

test('a table that outgrows the budget of the merge is added up in parts', async () => {
  const { out } = inProcess();
  const words = 'stats multiplicity -D 450 --dispersion schrodinger --zero-mode';
  await out(shards(words, 2, 'csv'));
  expect(await out('wavesieve merge part-*.csv --memory 96M | cksum')).toBe(await out(`wavesieve ${words} | cksum`));
});

describe.each([
  ['stats multiplicity', '--physical'],
  ['stats detuning', '--ratio 3'],
  ['closest', '--relative'],
])('merge refuses, of %s,', (study, setting) => {
  const words = `${study} -D 6 --detuning 0.1`;
  const others = {
    setting: `${words} ${setting}`,
    limit: `${study} -D 6 --detuning 0.2`,
    study: `${study === 'closest' ? 'stats detuning' : 'closest'} -D 6 --detuning 0.1`,
    rows: 'solve -D 6 --detuning 0.1',
  };
  const made = Object.entries(others).map(([name, each]) => `wavesieve ${each} --shard 2/3 -o ${name}.csv`);
  const withShards = inProcessAfter([shards(words, 3, 'csv'), ...made].join('; '));
  test.each([
    ['a missing shard', 'true', 'part-0.csv part-2.csv', /missing \(1\)/],
    ['a repeated shard', 'true', 'part-?.csv part-1.csv', /repeated/],
    ...Object.keys(others).map((name) => [`another ${name}`, 'true', `part-[01].csv* ${name}.csv`, /another problem/]),
    ['a shard without its receipt', 'rm part-1.csv.receipt', 'part-?.csv', /no part-1.csv.receipt/],
    ['a cut shard', "sed -i '$d' part-2.csv", 'part-?.csv', /part-2.csv is unfinished or damaged/],
    ['a changed shard', "sed -i '2s/[0-9]/x/' part-0.csv", 'part-?.csv', /part-0.csv is unfinished or damaged/],
    [
      'a changed receipt',
      'sed -i \'s/"size":/&1/\' part-1.csv.receipt',
      'part-?.csv',
      /receipt of part-1.csv is damaged/,
    ],
  ])('%s', async (_, harm, files, pattern) => {
    const { fails, list } = await withShards();
    expect((await fails(`${harm}; wavesieve merge ${files} -o all.csv`, pattern)).stdout).toBe('');
    expect(list()).not.toContain('all.csv');
  });
});

test('a domain that is too large for one machine is sent to the shards, whatever its memory', () =>
  expectOneLine('stats multiplicity -D 1e6', /past the limit of 1e\+12.*split the job with --shard/));

test('merge takes a format for a study, and for nothing else', async () => {
  const { out, fails } = inProcess();
  await out(shards('stats detuning -D 5', 2, 'csv'));
  expect(await out('wavesieve merge part-*.csv --json')).toBe(await out('wavesieve stats detuning -D 5 --json'));
  await fails('wavesieve merge part-*.csv --format msgpack', /a table cannot be msgpack/);
  await fails(`${shards('solve -D 5', 2, 'tsv')}; wavesieve merge part-*.tsv --format csv`, /hold rows as tsv/);
  await fails(`${shards('count -D 5', 2, 'txt')}; wavesieve merge part-*.txt --format csv`, /hold counts/);
});
