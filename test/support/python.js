import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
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
