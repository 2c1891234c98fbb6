import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { seeded } from '../support/problems.js';
import { digest, sandbox, until } from '../support/shell.js';

/** Kills a command at seeded moments, each a little later, until it gets through. Returns how often it was killed. */
async function killUntilDone({ start, path }, args, seed, check = () => {}) {
  const random = seeded(seed);
  for (let kills = 0; ; kills++) {
    const resources = ['--threads 1 --memory 96M', '--threads 2', '--threads 3 --memory 512M'][kills % 3];
    const { child, ended } = start(`${args} --store s --checkpoint 0.02 ${resources}`);
    await until(() => existsSync(path('s')));
    await Promise.race([ended, setTimeout(kills * 200 + 400 * random())]);
    child.kill('SIGKILL');
    const end = await ended;
    if (end === 0) return kills;
    expect(end).toBe('SIGKILL');
    check();
  }
}

describe('after kill -9', () => {
  test.each(['', ' --max-disk 16M --method spill'])('a count%s goes on to the exact total', async (disk) => {
    const box = sandbox();
    expect(await killUntilDone(box, `count -D 1000 -o total${disk}`, 1)).toBeGreaterThan(0);
    expect(String(box.read('total'))).toBe('8638097632\n');
  });

  test.each([
    '-D 100 --method direct -o a.csv',
    '-D 100 --max-disk 200K --method spill -o a.msgpack',
    '-D 22 --dispersion 2 -o a.npy',
  ])('solve %s writes the same bytes', async (args) => {
    const box = sandbox();
    const name = args.split(' ').at(-1);
    const expected = box.out(`wavesieve solve ${args}; cksum < ${name}; rm ${name}`);
    const isWholeOrAbsent = () => expect(box.out(`[ ! -e ${name} ] || cksum < ${name}`) || expected).toBe(expected);
    expect(await killUntilDone(box, `solve ${args}`, 2, isWholeOrAbsent)).toBeGreaterThan(0);
    expect([box.out(`cksum < ${name}`), box.list()]).toEqual([expected, [name, 's']]);
  });
});

describe('a store', () => {
  test('goes on after a full disk, from its draft or without it', () => {
    const { out, fails, read } = sandbox();
    const solve = 'wavesieve solve -D 70 --store s --checkpoint 0 -o a.csv';
    const expected = out('wavesieve solve -D 70 | cksum');
    for (const harm of [
      'true',
      'printf XX | dd of="$(echo a.csv.*partial)" bs=1 seek=5000 conv=notrunc status=none',
      'rm a.csv.*',
    ]) {
      fails(`ulimit -f 20000; ${solve}`, /too large/);
      expect(read('s/manifest.msgpack').includes('written')).toBe(true);
      expect(out(`${harm}; ${solve}; cksum < a.csv`)).toBe(expected);
    }
  });

  test('answers later calls without spilling again', () => {
    const { out, snapshot } = sandbox();
    expect(out('wavesieve count -D 50 --store s')).toBe('1040982\n');
    const before = snapshot('s');
    expect(out('wavesieve count -D 50 --kind two-class --store s')).toBe('1028100\n');
    expect(out('wavesieve solve -D 50 --store s | cksum')).toBe(out('wavesieve solve -D 50 | cksum'));
    expect(out('wavesieve join s | cksum')).toBe(out('wavesieve solve -D 50 --kind angle | cksum'));
    expect(out('wavesieve join s --count --json')).toBe(
      '{"total":1040846,"two-class":1028100,"one-class-angle":12746}\n',
    );
    expect(out('wavesieve stats histogram -D 50 --store s')).toBe(out('wavesieve stats histogram -D 50'));
    expect(snapshot('s')).toEqual(before);
  });

  test('of several passes does not pass for a whole one', () => {
    const { out, fails } = sandbox();
    expect(out('wavesieve count -D 100 --store s --max-disk 100K --method spill')).toBe('8460540\n');
    fails('wavesieve join s', /several passes/);
    expect(out('wavesieve solve -D 100 --store s | cksum')).toBe(out('wavesieve solve -D 100 | cksum'));
  });

  test.each(['-D 51', '-D 50 --dispersion 1', '-D 50 --aspect 2:1', '-D 50 --shard 0/2'])(
    'of another problem than %s is left alone',
    (other) => {
      const { out, fails, snapshot } = sandbox();
      out('wavesieve count -D 50 --store s');
      const before = snapshot('s');
      fails(`wavesieve count ${other} --store s`, /another problem/);
      expect(snapshot('s')).toEqual(before);
    },
  );

  test.each(['manifest.msgpack', 'buckets-0.msgpack'])('with a damaged %s is named and left alone', (file) => {
    const { out, fails, read, write, snapshot } = sandbox();
    out('wavesieve count -D 100 --threads 1 --store s');
    const whole = read(`s/${file}`);
    const random = seeded(3);
    const flips = [0, 2, whole.length - 1, ...Array.from({ length: 4 }, () => Math.floor(random() * whole.length))];
    const damages = [
      ...flips.map((at) => Buffer.from(whole).fill(whole[at] ^ 4, at, at + 1)),
      whole.subarray(0, -1),
      Buffer.concat([whole, whole]),
      '',
      undefined,
    ];
    for (const [i, damaged] of damages.entries()) {
      if (damaged === undefined) out(`rm s/${file}`);
      else write(`s/${file}`, damaged);
      const before = snapshot('s');
      expect(fails(['wavesieve count -D 100 --store s', 'wavesieve join s'][i % 2], /damaged/).stdout).toBe('');
      expect(snapshot('s')).toEqual(before);
    }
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

describe('what version 1 wrote', () => {
  const PROBLEM = '-D 9';

  test('its stores, streams, rows and shards still open', () => {
    const { out, read } = sandbox();
    out('cp -r "$FIXTURES/v1/." .');
    const angles = out(`wavesieve solve ${PROBLEM} --kind angle`);
    for (const store of ['store', 'store-unfolded']) expect(out(`wavesieve join ${store}`)).toBe(angles);
    expect(out(`wavesieve count ${PROBLEM} --store store`)).toBe('5638\n');
    expect(out('wavesieve count -D 100 --store store-unfinished')).toBe('8460540\n');
    expect(out('wavesieve join store-wide --count')).toBe(
      out('wavesieve count --radius 50000 --inner-radius 49999.999 --kind angle'),
    );
    const stages = ['wavesieve decompose', 'wavesieve deficiency', 'wavesieve spill s && wavesieve join s && rm -r s'];
    for (const format of ['msgpack', 'ndjson']) {
      for (const [i, content] of ['classes', 'modes', 'halves'].entries())
        expect(out(`cat ${content}.${format} | ${stages.slice(i).join(' | ')}`)).toBe(angles);
    }
    expect(out('wavesieve verify rows.msgpack -D 3 --complete')).toMatch(/\nok\n$/);
    expect(out('wavesieve merge count-*.json --no-json')).toBe('5638\n');
    expect(out('wavesieve merge shard-*.csv')).toBe(out('wavesieve solve -D 3'));
    out('wavesieve solve -D 3 -o now.msgpack');
    expect(digest(read('now.msgpack'))).toBe(digest(read('rows.msgpack')));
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

  test('of a process that cannot be told from a later one lapses, and litter makes no folder foreign', () => {
    const { out, fails } = sandbox();
    out('mkdir s; touch s/.DS_Store "s/lock.1..$(hostname)"');
    fails('wavesieve count -D 5 --store s', /in use/);
    expect(out('touch -d "2 minutes ago" s/lock.*; wavesieve count -D 5 --store s')).toBe('938\n');
  });

  test('keeps two stores with one output from sharing a draft', () => {
    const { out } = sandbox();
    const solve = (size) => `wavesieve solve -D ${size} --threads 1`;
    const found = out(`${solve(90)} --store a -o q.csv & ${solve(91)} --store b -o q.csv; wait $!; cksum < q.csv`);
    expect([90, 91].map((size) => out(`${solve(size)} | cksum`))).toContain(found);
  });
});

test('what version 2 wrote still opens', () => {
  const { out } = sandbox();
  out('cp -r "$FIXTURES/v2/." .');
  const angles = (size) => out(`wavesieve solve -D ${size} --aspect 'sqrt(2):1' --kind angle`);
  const stages = ['wavesieve decompose', 'wavesieve deficiency', 'wavesieve spill s && wavesieve join s && rm -r s'];
  expect(out(`cat classes.ndjson | ${stages.join(' | ')}; cat modes.msgpack | ${stages.slice(1).join(' | ')}`)).toBe(
    angles(6).repeat(2),
  );
  expect(out(`cat halves.msgpack | ${stages[2]}`)).toBe(angles(6));
  expect(out('wavesieve join store-direct')).toBe(angles(9));
  expect(out('wavesieve count -D 9 --detuning 1e-3 --store store; wavesieve merge count-*.json --no-json')).toBe(
    '7366\n7366\n',
  );
  expect(out('wavesieve merge shard-*.csv')).toBe(out('wavesieve solve -D 3 --detuning 0.01'));
  for (const rows of ['rows.msgpack -D 3 --detuning 0.01', 'triads.msgpack -D 30 --dispersion rossby'])
    expect(out(`wavesieve verify ${rows} --complete`)).toMatch(/\nok\n$/);
});
