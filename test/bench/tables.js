// The tables of modes that some jobs of the benchmark read.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

function writeCube(path, most, branches, frequencyOf) {
  const indices = Array.from({ length: 2 * most + 1 }, (_, i) => i - most);
  const modes = indices.flatMap((m) => indices.flatMap((n) => indices.map((p) => [m, n, p])));
  const lines = modes
    .filter((mode) => mode.some(Boolean))
    .flatMap((mode) => branches.map((b) => `${mode},${b},${frequencyOf(mode, b)}\n`));
  writeFileSync(path, `m,n,p,b,omega\n${lines.join('')}`);
}

/** Helical waves with 100,000 modes, and a million modes of springs on 24 branches. */
export function writeTables(folder) {
  writeCube(join(folder, 'helical.csv'), 18, [-1, 1], (mode, b) => (b * mode[2]) / Math.hypot(...mode));
  const branches = Array.from({ length: 24 }, (_, i) => i + 1);
  const springs = (mode, b) => b * (0.3 + Math.hypot(...mode.map((index) => Math.sin((Math.PI * index) / 35))));
  writeCube(join(folder, 'crystal.csv'), 17, branches, springs);
}
