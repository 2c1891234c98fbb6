// The tables of modes that some jobs of the benchmark read.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

function cubeOf(most) {
  const indices = Array.from({ length: 2 * most + 1 }, (_, i) => i - most);
  return indices.flatMap((m) => indices.flatMap((n) => indices.map((p) => [m, n, p])));
}

function writeCube(path, most, branches, frequencyOf) {
  const lines = cubeOf(most)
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

/** The six branches of a diamond lattice of springs on a grid of 19³, in about silicon's THz, and its 220 irreducible points. */
export function writeDiamond(folder) {
  const GRID = 19;
  const STIFFNESS = [25, 45, 140, 120, 125, 130];
  function frequencyOf(mode, b) {
    const phases = [0, ...mode].map((index) => (2 * Math.PI * index) / GRID);
    const bonds = Math.hypot(...[Math.cos, Math.sin].map((part) => phases.reduce((sum, x) => sum + part(x), 0))) / 4;
    return Math.sqrt(STIFFNESS[b - 1] * (b > 3 ? 1 + bonds : 1 - bonds)).toFixed(8);
  }
  writeCube(join(folder, 'diamond.csv'), 9, [1, 2, 3, 4, 5, 6], frequencyOf);

  // A symmetry permutes the phases of the four bonds, shifts them all alike, and may negate them.
  function classOf(mode) {
    const phases = [0, ...mode];
    const seenFrom = (origin, sign) => phases.map((x) => (sign * (x - origin) + 2 * GRID) % GRID).sort();
    return phases.flatMap((origin) => [1, -1].map((sign) => String(seenFrom(origin, sign)))).sort()[0];
  }
  const points = new Map(cubeOf(9).map((mode) => [classOf(mode), mode]));
  const lines = [...points.values()].filter((mode) => mode.some(Boolean)).map((mode) => `${mode}\n`);
  writeFileSync(join(folder, 'irreducible.csv'), `m,n,p\n${lines.join('')}`);
}
