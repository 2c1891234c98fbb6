// Drives the real binary through a real shell.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { nameOf } from './brute-force.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli.js');
export const FIXTURES = join(ROOT, 'fixtures');
/** The name of a folder that a shell or Slurm would expand. */
export const AWKWARD = `it's a "$HOME" \`x\` 100%j`;

export const has = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
export const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');

/** The output of a script that must succeed in silence. */
export function expectQuiet(script, { status, stdout, stderr }) {
  expect({ script, status, stderr }).toEqual({ script, status: 0, stderr: '' });
  return stdout;
}

/** A script that must exit 2 with a message that matches. */
export function expectRefusal(script, pattern, result) {
  const { status, stderr } = result;
  expect({ script, status, stderr }).toEqual({ script, status: 2, stderr: expect.stringMatching(pattern) });
  expect(stderr).toMatch(/^(wavesieve: .*\n)+$/);
  expect(stderr).not.toContain('unexpected');
  return result;
}

/** A new folder for one test, with `wavesieve` on the path of its commands. */
export function sandbox(extraEnv = {}) {
  const top = mkdtempSync(join(tmpdir(), 'wavesieve-test-'));
  onTestFinished(() => rmSync(top, { recursive: true, force: true }));
  const [cwd, bin] = [join(top, 'work'), join(top, 'bin')];
  for (const folder of [cwd, bin]) mkdirSync(folder);
  symlinkSync(CLI, join(bin, 'wavesieve'));
  // Without a SLURM_CONF, Slurm's commands would look for a cluster on the network.
  const env = { ...process.env, PATH: `${bin}:${process.env.PATH}`, FIXTURES, SLURM_CONF: '/dev/null', ...extraEnv };
  const path = (name) => join(cwd, name);

  const run = (script, input) =>
    spawnSync('bash', ['-o', 'pipefail', '-c', script], { cwd, env, input, encoding: 'utf8', maxBuffer: 2 ** 29 });

  return {
    env,
    path,
    run,
    out: (script, input) => expectQuiet(script, run(script, input)),
    fails: (script, pattern, input) => expectRefusal(script, pattern, run(script, input)),
    /** Starts the binary itself, so that a signal reaches it. */
    start(args, stdout = 'ignore') {
      const child = spawn(process.execPath, [CLI, ...args.split(' ')], { cwd, env, stdio: ['pipe', stdout, 'pipe'] });
      onTestFinished(() => child.kill('SIGKILL'));
      return {
        child,
        ended: new Promise((resolve) => child.on('exit', (status, signal) => resolve(signal ?? status))),
      };
    },
    read: (name) => readFileSync(path(name)),
    write: (name, data) => writeFileSync(path(name), data),
    list: (name = '.') => readdirSync(path(name)).sort(),
    /** The names and contents of the files in a folder. */
    snapshot: (name) => readdirSync(path(name)).map((file) => [file, digest(readFileSync(join(path(name), file)))]),
  };
}

export async function until(condition) {
  while (!condition()) await setTimeout(5);
}

export function rowsOf(csv) {
  return csv
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
}

export const namesIn = (csv) => rowsOf(csv).map(nameOf).sort();
