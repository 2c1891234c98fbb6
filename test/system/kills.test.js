// A job with a store is killed again and again, and still ends with the bytes of an undisturbed one.
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';
import { seeded } from '../support/problems.js';
import { sandbox, until } from '../support/shell.js';

/** Kills a command at seeded moments, each a little later, until it gets through. Returns how often it was killed. */
async function killUntilDone({ start, path }, args, seed, check = () => {}) {
  const random = seeded(seed);
  for (let kills = 0; ; kills++) {
    const resources = ['--threads 1 --memory 96M', '--threads 2', '--threads 3 --memory 512M'][kills % 3];
    const { child, ended } = start(`${args} --store s --checkpoint 0.02 ${resources}`);
    await until(() => existsSync(path('s')));
    await Promise.race([ended, setTimeout(kills ** 2 * 150 + 150 * random())]);
    child.kill('SIGKILL');
    const end = await ended;
    if (end === 0) return kills;
    expect(end).toBe('SIGKILL');
    check();
  }
}

describe('after kill -9', () => {
  test.each(['', ' --max-disk 4M --method spill'])('a count%s goes on to the exact total', async (disk) => {
    const box = sandbox();
    expect(await killUntilDone(box, `count -D 500 -o total${disk}`, 1)).toBeGreaterThan(0);
    expect(String(box.read('total'))).toBe('1076466764\n');
  });

  test.each([
    '-D 60 --method direct -o a.csv',
    '-D 60 --max-disk 90K --method spill -o a.msgpack',
    '-D 15 --dispersion 2 -o a.npy',
  ])('solve %s writes the same bytes', async (args) => {
    const box = sandbox();
    const name = args.split(' ').at(-1);
    const expected = box.out(`wavesieve solve ${args}; cksum < ${name}; rm ${name}`);
    const isWholeOrAbsent = () => expect(box.out(`[ ! -e ${name} ] || cksum < ${name}`) || expected).toBe(expected);
    expect(await killUntilDone(box, `solve ${args}`, 2, isWholeOrAbsent)).toBeGreaterThan(0);
    expect([box.out(`cksum < ${name}`), box.list()]).toEqual([expected, [name, 's']]);
  });
});

describe('a study', () => {
  test.each([
    'stats multiplicity -D 46 --detuning 1e-3',
    'closest -D 64 --top 100',
    'cascade -D 56 --detuning 1e-3 --from-radius 9 --per-mode',
  ])('%s writes the same bytes after kill -9', async (words) => {
    const box = inProcess();
    expect(await killUntilDone(box, `${words} -o a.csv`, 4)).toBeGreaterThan(0);
    expect(String(box.read('a.csv'))).toBe(await box.out(`wavesieve ${words}`));
  });
});
