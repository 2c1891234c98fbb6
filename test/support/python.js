import { spawnSync } from 'node:child_process';

export const canImport = (python, module) => spawnSync(python, ['-c', `import ${module}`]).status === 0;

/** A Python that has numpy, if there is one. */
export const PYTHON = ['/usr/bin/python3', 'python3'].find((python) => canImport(python, 'numpy'));
