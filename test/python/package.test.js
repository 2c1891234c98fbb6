// Runs the tests of the Python package, which are in Python, where there is one.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { canImport, PYTHON, WITH_PACKAGE } from '../support/python.js';
import { ROOT } from '../support/shell.js';

const FILES = readdirSync(join(ROOT, 'test/python')).filter((name) => /^test_.*\.py$/.test(name));
const isMissing = !process.env.PYTHON && !(PYTHON && canImport(PYTHON, 'pytest'));

test.for(FILES)('%s passes', async (file, { skip }) => {
  if (isMissing) skip('no Python has numpy and pytest');
  const words = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', join('test/python', file)];
  const options = { cwd: ROOT, env: { ...process.env, ...WITH_PACKAGE } };
  const { code = 0, stdout } = await promisify(execFile)(PYTHON, words, options).catch((error) => error);
  expect(code, stdout).toBe(0);
});
