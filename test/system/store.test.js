import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { inProcess, inProcessAfter } from '../support/in-process.js';
import { seeded } from '../support/problems.js';
import { sandbox, until } from '../support/shell.js';

describe('a study', () => {
  test('stops at a full disk, keeps its last snapshot, and goes on from that', () => {
    const { out, fails, snapshot } = sandbox();
    const study = 'wavesieve clusters -D 20 --detuning 1e-4 --per-mode';
    const expected = out(`${study} --store s --checkpoint 0 | cksum; rm "$(grep -l 'places in' s/study-*)"`);
    const before = snapshot('s');
    fails(`ulimit -f 1; ${study} --store s --checkpoint 0`, /cannot write s\/study-.*too large/);
    expect(snapshot('s')).toEqual(before);
    expect([out(`${study} --store s | cksum`), out(`${study} | cksum`)]).toEqual([expected, expected]);
  });
});

describe('a store', () => {
  test('goes on after a full disk, from its draft or without it', () => {
    const { out, fails, read } = sandbox();
    const solve = 'wavesieve solve -D 45 --store s --checkpoint 0 -o a.csv';
    const expected = out('wavesieve solve -D 45 | cksum');
    for (const harm of [
      'true',
      'printf XX | dd of="$(echo a.csv.*partial)" bs=1 seek=5000 conv=notrunc status=none',
      'rm a.csv.*',
    ]) {
      fails(`ulimit -f 8000; ${solve}`, /too large/);
      expect(read('s/manifest.msgpack').includes('written')).toBe(true);
      expect(out(`${harm}; ${solve}; cksum < a.csv`)).toBe(expected);
    }
  });

  const withStore = inProcessAfter('wavesieve count -D 50 --store s | grep -qx 1040982');
  test.each([
    ['count -D 50 --kind two-class --store s', 'echo 1028100'],
    ['solve -D 50 --store s | cksum', 'wavesieve solve -D 50 | cksum'],
    ['join s | cksum', 'wavesieve solve -D 50 --kind angle | cksum'],
    ['join s --count --json', `echo '{"total":1040846,"two-class":1028100,"one-class-angle":12746}'`],
    ['stats histogram -D 50 --store s', 'wavesieve stats histogram -D 50'],
  ])('answers %s without spilling again', async (words, expected) => {
    const { out, snapshot } = await withStore();
    const before = snapshot('s');
    expect(await out(`wavesieve ${words}`)).toBe(await out(expected));
    expect(snapshot('s')).toEqual(before);
  });

  test('of several passes does not pass for a whole one', async () => {
    const { out, fails } = inProcess();
    expect(await out('wavesieve count -D 50 --store s --max-disk 30K --method spill')).toBe('1040982\n');
    await fails('wavesieve join s', /several passes/);
    expect(await out('wavesieve solve -D 50 --store s | cksum')).toBe(await out('wavesieve solve -D 50 | cksum'));
  });

  test.each(['-D 51', '-D 50 --dispersion 1', '-D 50 --aspect 2:1', '-D 50 --shard 0/2'])(
    'of another problem than %s is left alone',
    async (other) => {
      const { fails, snapshot } = await withStore();
      const before = snapshot('s');
      await fails(`wavesieve count ${other} --store s`, /another problem/);
      expect(snapshot('s')).toEqual(before);
    },
  );

  describe.each(['manifest.msgpack', 'buckets-0.msgpack'])('with a damaged %s', (file) => {
    const withBuckets = inProcessAfter('wavesieve count -D 100 --threads 1 --store s');
    const flip = (choose) => (whole) => whole.with(choose(whole.length), whole[choose(whole.length)] ^ 4);
    const shares = Array.from({ length: 4 }, seeded(3));
    const damages = [
      ...[0, 2].map((at) => [`a flip at byte ${at}`, flip(() => at)]),
      ['a flip at the end', flip((length) => length - 1)],
      ...shares.map((share) => [`a flip ${share.toFixed(2)} of the way`, flip((length) => Math.floor(share * length))]),
      ['a cut', (whole) => whole.subarray(0, -1)],
      ['a second copy', (whole) => Buffer.concat([whole, whole])],
      ['emptiness', () => ''],
      ['absence'],
    ];
    test.each(damages.map(([name, damage], i) => [name, ['count -D 100 --store s', 'join s'][i % 2], damage]))(
      'has %s named by %s, and is left alone',
      async (_, words, damage) => {
        const { out, fails, read, write, snapshot } = await withBuckets();
        if (damage) write(`s/${file}`, damage(Uint8Array.from(read(`s/${file}`))));
        else await out(`rm s/${file}`);
        const before = snapshot('s');
        expect((await fails(`wavesieve ${words}`, /damaged/)).stdout).toBe('');
        expect(snapshot('s')).toEqual(before);
      },
    );
  });

  test('that a live process is writing is named, and is unfinished once that process is killed', async () => {
    const { start, fails, path, list } = sandbox();
    const { child, ended } = start('count -D 1e4 --store s');
    await until(() => existsSync(path('s/manifest.msgpack')));
    child.kill('SIGSTOP');
    const before = list('s');
    for (const words of ['count -D 1e4 --store s', 'join s'])
      fails(`wavesieve ${words}`, new RegExp(`in use: process ${child.pid}`));
    expect(list('s')).toEqual(before);
    child.kill('SIGKILL');
    await ended;
    fails('wavesieve join s', /unfinished/);
  });
});

describe('the lock of a store', () => {
  const APART = 'unshare -pf --mount-proc';

  test('holds against a process in another namespace', async ({ skip }) => {
    const { start, fails, path, run, snapshot } = sandbox();
    skip(run(`${APART} true`).status !== 0, 'unshare is not allowed');
    const { child } = start('count -D 1e4 --store s');
    await until(() => existsSync(path('s/manifest.msgpack')));
    child.kill('SIGSTOP');
    const before = snapshot('s').map(([name]) => name);
    fails(`${APART} wavesieve count -D 1e4 --store s`, /in use: .* another container/);
    expect(snapshot('s').map(([name]) => name)).toEqual(before);
  });

  test('of a process that cannot be told from a later one lapses, and litter makes no folder foreign', async () => {
    const { out, fails } = inProcess();
    await out('mkdir s; touch s/.DS_Store "s/lock.1..$(hostname)"');
    await fails('wavesieve count -D 5 --store s', /in use/);
    expect(await out('touch -d "2 minutes ago" s/lock.*; wavesieve count -D 5 --store s')).toBe('938\n');
  });

  test('keeps two stores with one output from sharing a draft', () => {
    const { out } = sandbox();
    const solve = (size) => `wavesieve solve -D ${size} --threads 1`;
    const found = out(`${solve(60)} --store a -o q.csv & ${solve(61)} --store b -o q.csv; wait $!; cksum < q.csv`);
    expect([60, 61].map((size) => out(`${solve(size)} | cksum`))).toContain(found);
  });
});
