// Holds src/ and stages/ to their order: a part imports only from itself and from the parts before it.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const ORDER = [
  'src/config src/once src/errors src/spelling',
  'src/math',
  'src/problem',
  'src/flow',
  'src/pipeline src/frequency',
  'src/evaluation',
  'src/disk',
  'src/formats',
  'stages',
  'src/searches',
  'src/plan',
  'src/run',
  'src/studies',
  'src/library',
  'src/index src/worker src/cli',
].map((layer) => layer.split(' '));

/** @param {string} path */
const layerOf = (path) => ORDER.findIndex((parts) => parts.some((part) => new RegExp(`^${part}[/.]`).test(path)));

for (const folder of ['src', 'stages']) {
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.ts'),
  )) {
    const path = posix.join(folder, name.replaceAll('\\', '/'));
    const imports = [...readFileSync(path, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)];
    const upward = imports.filter(([, target]) => layerOf(posix.join(posix.dirname(path), target)) > layerOf(path));
    for (const [, target] of upward) console.error(`${path} must not import ${target}; .tools/layers.js has the order`);
    if (upward.length > 0) process.exitCode = 1;
  }
}
