import { expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';
import { sandbox } from '../support/shell.js';

test.each([
  ['-D 4000', { method: 'spill', fasterMethod: 'direct', passes: 1, seconds: expect.any(Number) }],
  ['-D 4000 --max-disk 100M', { method: 'direct', diskBytes: 0, passes: 1 }],
  ['-D 1000 --shard 1/4', { method: 'direct' }],
  ['--radius 1e5 --inner-radius 99999 --shard 1/4', { method: 'spill' }],
  ['-D 300 --where "m > 0" --shard 1/4', { method: 'spill' }],
])('auto plans %s as %j', async (words, plan) => {
  expect(JSON.parse(await inProcess().out(`wavesieve count --kind angle ${words} --dry-run --json`))).toMatchObject(
    plan,
  );
});

test('the methods share shards', async () => {
  const { out } = inProcess();
  await out('cp "$FIXTURES"/v1/shard-0* .; wavesieve solve -D 3 --shard 1/2 --method direct -o b.csv');
  expect(await out('wavesieve merge shard-0.csv b.csv')).toBe(await out('wavesieve solve -D 3'));
});

test('the methods share stores', async () => {
  const count = 'cp -r "$FIXTURES/v1/store-unfinished" s; wavesieve count -D 100 --store s --method direct';
  expect(await inProcess().out(`${count}; wavesieve join s --count`)).toBe('8460540\n8459964\n');
});

test.each([
  ['--modes "$FIXTURES/modes.csv" --method direct', /no list/],
  ['-D 5 --method quick', /auto, spill, direct/],
])('count %s is refused', async (words, pattern) => {
  await inProcess().fails(`wavesieve count ${words}`, pattern);
});

test('a job of days says so before its first row, which comes at once', () => {
  const { stdout, stderr } = sandbox().run('wavesieve solve -D 1e5 | head -2');
  expect([stdout, stderr]).toEqual([
    'm1,n1,m2,n2,m3,n3,m4,n4\n2,-1,0,-1,1,-2,1,0\n',
    expect.stringMatching(/warning: .* about [\d,.]+ (days|years).*--shard/),
  ]);
});
