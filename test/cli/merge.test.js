import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { count } from '../../dist/index.js';
import { forEach, inProcess, inProcessAfter } from '../support/in-process.js';
import { has, sandbox } from '../support/shell.js';

const shards = (words, parts, name) =>
  forEach(
    parts,
    (i) => `wavesieve ${words} --shard ${i}/${parts} --threads ${1 + (i % 2)} -o ${name.replace('$i', i)}`,
  );

test.each([
  ['-D 30 --label', 'csv'],
  ['-D 12 --dispersion 2 --no-header', 'tsv'],
  ['-D 30x12', 'ndjson'],
  ['-D 20 --dispersion 1', 'msgpack'],
  ['-D 1', 'npy'],
  ['--radius 25', 'npy'],
])('the shards of %s in %s merge into the unsharded bytes', async (problem, format) => {
  const { out } = inProcess();
  await out(
    `${shards(`solve ${problem}`, 3, `part-$i.${format}`)}; wavesieve merge $(ls -r part-*) -o merged.${format}`,
  );
  const expected = await out(`wavesieve solve ${problem} --format ${format} | cksum`);
  expect([await out(`cksum < merged.${format}`), await out(`wavesieve merge part-*.${format} | cksum`)]).toEqual([
    expected,
    expected,
  ]);
});

test('counts merge, from receipts or from JSON alone', async () => {
  const { out } = inProcess();
  expect(await out(`${shards('count -D 50', 3, 'part-$i')}; wavesieve merge part-*`)).toBe('1040982\n');
  await out('for i in 0 1; do wavesieve count -D 50 --json --shard $i/2 > $i.json; done');
  expect(await out('wavesieve merge *.json')).toBe(await out('wavesieve count -D 50 --json'));
});

test('16 shards at D = 100 are even', async () => {
  const counts = [];
  for (let i = 0; i < 16; i++) counts.push(Number((await count({ size: 100, shard: [i, 16] })).total));
  expect(counts.reduce((a, b) => a + b)).toBe(8_460_540);
  expect(Math.max(...counts)).toBeLessThan((1.25 * 8_460_540) / 16);
});

test('a shard spills only its own part', async () => {
  const { out } = inProcess();
  const bytes = async (flags) =>
    Number(
      await out(
        `rm -rf s; wavesieve count -D 200 ${flags} --method spill --store s > /dev/null; cat s/buckets-* | wc -c`,
      ),
    );
  expect(((await bytes('--shard 0/2')) + (await bytes('--shard 1/2'))) / (await bytes(''))).toBeCloseTo(1, 1);
});

describe('merge refuses, and writes nothing,', () => {
  const withShards = inProcessAfter(
    `${shards('solve -D 20', 3, '$i.csv')}; wavesieve solve -D 21 --shard 2/3 -o other.csv; wavesieve solve -D 20 --shard 2/3 > bare.csv`,
  );
  test.each([
    ['a missing shard', 'true', '0.csv 2.csv', /missing \(1\)/],
    ['a repeated shard', 'true', '0.csv 1.csv 1.csv 2.csv', /repeated/],
    ['a shard of another problem', 'true', '0.csv 1.csv other.csv', /another problem/],
    ['a shard without its receipt', 'true', '0.csv 1.csv bare.csv', /no bare.csv.receipt/],
    ['a cut shard', "sed '$d' bare.csv > 2.csv", '?.csv', /2.csv is unfinished or damaged/],
    ['a changed shard', "sed '9s/1/2/' bare.csv > 2.csv", '?.csv', /2.csv is unfinished or damaged/],
    ['a changed receipt', 'sed -i \'s/"rows":/&1/\' 1.csv.receipt', '?.csv', /receipt of 1.csv is damaged/],
  ])('%s', async (_, harm, files, pattern) => {
    const { fails, list } = await withShards();
    expect((await fails(`${harm}; wavesieve merge ${files} -o all.csv`, pattern)).stdout).toBe('');
    expect(list()).not.toContain('all.csv');
  });
});

test.each([
  ['count -D 40 --kind near --detuning 1e-3', 'units'],
  ['count -D 40 --kind angle', 'keys'],
  ['count -D 40 --kind near --detuning 1e-3 --where "m > 0"', 'units'],
])('a last shard of %s whose %s end early is refused', async (words, range) => {
  const { out, fails, read, write } = inProcess();
  await out(shards(words, 2, 'part-$i'));
  const { receipt, ...head } = JSON.parse(read('part-1.receipt'));
  receipt[range].to -= 3;
  write('part-1.receipt', JSON.stringify({ ...head, crc32: crc32(JSON.stringify(receipt)), receipt }));
  await fails('wavesieve merge part-?', /part-1 is the last shard, but does not end where the job does/);
});

test.skipIf(!has('parallel'))('the GNU parallel recipe of the docs', () => {
  const { out } = sandbox();
  const recipe =
    'seq 0 3 | parallel wavesieve solve -D 20 --threads 1 --shard {}/4 -o part-{}.csv && wavesieve merge part-*.csv -o all.csv';
  expect(out(`export PARALLEL_HOME=$PWD; ${recipe}; cksum < all.csv`)).toBe(out('wavesieve solve -D 20 | cksum'));
});
