import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { ROOT } from './shell.js';

const canRun = (python, code) => spawnSync(python, ['-c', code]).status === 0;
export const canImport = (python, module) => canRun(python, `import ${module}`);

/** The Python that the environment names, or else one that is new enough and has numpy, if there is one. */
export const PYTHON =
  process.env.PYTHON ??
  ['python3', '/usr/bin/python3'].find((python) =>
    canRun(python, 'import numpy, sys; assert sys.version_info >= (3, 10)'),
  );

/** With this, it finds the package of this clone. */
export const WITH_PACKAGE = { PYTHONPATH: join(ROOT, 'src/python'), PYTHONDONTWRITEBYTECODE: '1' };

/** Runs one file of test/python as the test of a context, which is skipped if no Python has numpy and pytest. */
export async function expectPytest(file, { skip }) {
  if (!process.env.PYTHON && !(PYTHON && canImport(PYTHON, 'pytest'))) skip('no Python has numpy and pytest');
  const words = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', join('test/python', file)];
  const options = { cwd: ROOT, env: { ...process.env, ...WITH_PACKAGE } };
  const { code = 0, stdout } = await promisify(execFile)(PYTHON, words, options).catch((error) => error);
  expect(code, stdout).toBe(0);
}
