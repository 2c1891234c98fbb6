import { spawnSync } from 'node:child_process';

/** A Python that has numpy, if there is one. */
export const PYTHON = ['/usr/bin/python3', 'python3'].find(
  (python) => spawnSync(python, ['-c', 'import numpy']).status === 0,
);
