// The program's side of the Python package, which needs no Python.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { answer, description } from '../../dist/python.js';
import { inPython } from '../../src/cli/python/wording.js';
import { OPTIONS } from '../../src/library/options.js';
import { inProcess } from '../support/in-process.js';

async function call({ path }, command, options, ...operands) {
  const events = [];
  await answer({ command, options, operands }, path('.'), (event) => events.push(event));
  return events.filter((event) => !event.progress);
}

test('every flag of every command is a keyword, whose help names no flag', () => {
  const { commands } = description();
  for (const { flag, commands: takers } of OPTIONS.filter(({ flag }) => flag.startsWith('-'))) {
    const keyword = /--([\w-]+)/
      .exec(flag)[1]
      .replaceAll('-', '_')
      .replace(/^from$/, 'from_');
    for (const taker of takers) expect(commands[taker][keyword].help).not.toMatch(/(^|\s)(--[a-z]|-D)/);
  }
});

test.each([
  ['use -D, --radius or --modes', 'use `size`, `radius` or `modes`'],
  ['add --zero-mode to keep it', 'add zero_mode=True to keep it'],
  ['use --grid 9x1 --umklapp, or -D Nx0.', 'use grid=(9, 1), umklapp=True, or size=(N, 0).'],
  ['add --let g=9.81, or --let k=kx', 'add let={"g": 9.81}, or let={"k": "kx"}'],
  ['add --where "omega > 1e-4"; raise --memory by 2 bytes', 'add where="omega > 1e-4"; raise `memory` by 2 bytes'],
  ['needs --memory 1.5G: --detuning 1e-9 is fine', 'needs memory="1.5G": detuning=1e-9 is fine'],
  ['--dispersion table and --kind must differ', 'dispersion="table" and `kind` must differ'],
  ['--branches 1..3 or --branches -1,1 with --from', 'branches="1..3" or branches="-1,1" with `from_`'],
  ['write `--shard I/N -o FILE`', 'write shard=(I, N), output=FILE'],
  ['see `wavesieve clusters`, not `wavesieve spill`', 'see `wavesieve.clusters`, not `wavesieve spill`'],
  ['"a --size b" in my--size/-D.csv --sbatchy', '"a --size b" in my--size/-D.csv --sbatchy'],
])('%s is said in the keywords of Python', (message, expected) => expect(inPython(message)).toBe(expected));

describe('a request', () => {
  test('gives the bytes of its command', async () => {
    const box = inProcess();
    const options = { size: ['12', '8'], box: ['5', '3'], dispersion: 'water', let: { g: '9.81', h: '2/5' } };
    const more = { walls: ['x', 'y'], where: ['m > 0', 'n < 7'], detuning: '1e-2', physical: true, label: false };
    const [event] = await call(box, 'partners', { ...options, ...more }, '3,1');
    const words = '-D 12x8 --box 5x3 --dispersion water --let g=9.81 --let h=2/5 --walls xy --where "m > 0 and n < 7"';
    await box.out(`wavesieve partners 3,1 ${words} --detuning 1e-2 --physical -o same.npy`);
    expect(event.answer.form).toBe('npy');
    expect(readFileSync(event.answer.path)).toEqual(box.read('same.npy'));
    expect(box.read('same.npy').length).toBeGreaterThan(1000);
  });

  test('is answered even if its check says no, after its warnings', async () => {
    const box = inProcess();
    box.write('rows', '1,2,3,4,5,6,7,8\n');
    const [{ warning }, { answer }] = await call(box, 'verify', {}, box.path('rows'));
    expect(warning).toMatch(/swap k2 and k4/);
    expect(JSON.parse(readFileSync(answer.path))).toMatchObject({ ok: false });
  });

  test.each([
    ['count', { size: true }, /^`size` has a value of the wrong type; give number, tuple or str$/],
    ['count', { size: '3', detuning: ['1', '2'] }, /^`detuning` has a value of the wrong type/],
    ['count', { grid: '3', umklapp: 'no' }, /^`umklapp` has a value of the wrong type; give bool$/],
    ['solve', { size: '3', format: 'csv' }, /^`format` says how a file is written; name the file with `output`/],
    ['solve', { size: '3', output: '-' }, /^- is a stream of the shell/],
    ['count', { modes: '/dev/stdin' }, /is a stream of the shell/],
    ['clusters', { size: '3', graph: '1', per_mode: true }, /^`graph` cannot be used with per_mode=True$/],
    ['solve', { size: '4000' }, /^the result would take .*choose another disk with `temp_dir`, or split/],
  ])('of %s with %j is refused', async (command, options, pattern) => {
    const events = await call(inProcess(), command, options);
    expect(events.filter(({ warning }) => !warning)).toEqual([{ fault: expect.stringMatching(pattern) }]);
  });
});
