import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './shell.js';

export const canImport = (python, module) => spawnSync(python, ['-c', `import ${module}`]).status === 0;

/** The Python that the environment names, or else one that has numpy, if there is one. */
export const PYTHON =
  process.env.PYTHON ?? ['python3', '/usr/bin/python3'].find((python) => canImport(python, 'numpy'));

/** With this, it finds the package of this clone. */
export const WITH_PACKAGE = { PYTHONPATH: join(ROOT, 'src/python'), PYTHONDONTWRITEBYTECODE: '1' };
