// The studies that get only some triads from the kernel, on problems large enough for it to leave most out.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { collect, expectSame, forMostlyRows, seeded } from '../support/problems.js';

const range = (most) => Array.from({ length: 2 * most + 1 }, (_, i) => i - most);

/** Laws in whole thousandths, so that doubles decide. The first has every symmetry of a box, and the last has none. */
const LAWS = [
  [
    'floor(1000*sqrt(2*m^2+n^2+p^2+0.5))/1000',
    (m, n, p) => Math.floor(1000 * Math.sqrt(2 * m * m + n * n + p * p + 0.5)),
  ],
  ['(317*m + 41*m*n^2 + 23*m*p^2)/1000', (m, n, p) => 317 * m + 41 * m * n * n + 23 * m * p * p],
  [
    '((131*m + 57*n^2 + 19*m*n + 389*p) % 1009)/1000',
    (m, n, p) => (((131 * m + 57 * n * n + 19 * m * n + 389 * p) % 1009) + 1009) % 1009,
  ],
];
const STARTS = [
  ['m^2 + n^2 <= 5', ([m, n]) => m * m + n * n <= 5],
  ['abs(n) > 1', ([, n]) => Math.abs(n) > 1],
  ['m + 2*n < 1', ([m, n]) => m + 2 * n < 1],
];

const problems = fc.record({
  size: fc.constantFrom([4, 4, 3], [3, 7, 2], [12, 11]),
  isGrid: fc.boolean(),
  law: fc.constantFrom(...LAWS),
  limit: fc.constantFrom(3, 40, 400),
  start: fc.constantFrom(...STARTS),
});

/** Its options, and all its triads at any detuning, which is in thousandths. With Umklapp the grid is even. */
function worldOf({ size, isGrid, law: [formula, law], limit }) {
  const [ms, ns, ps] = [0, 1, 2].map((axis) => range(size[axis] ?? 0).slice(0, isGrid && size[axis] ? -1 : undefined));
  const modes = ms
    .flatMap((m) => ns.flatMap((n) => ps.map((p) => [m, n, p].slice(0, size.length))))
    .filter((mode) => mode.some(Boolean));
  const numbers = new Map(modes.map((mode, i) => [String(mode), i]));
  const omega = modes.map(([m, n, p = 0]) => law(m, n, p));
  const wrap = (index, most) => (isGrid ? ((index + 3 * most) % (2 * most)) - most : index);
  const triads = modes.flatMap((one, i) =>
    modes.slice(i).flatMap((other, step) => {
      const sum = numbers.get(String(one.map((index, axis) => wrap(index + other[axis], size[axis]))));
      return sum === undefined
        ? []
        : [{ places: [i, i + step, sum], miss: Math.abs(omega[i] + omega[i + step] - omega[sum]) }];
    }),
  );
  const domain = isGrid ? { grid: size.map((most) => 2 * most), umklapp: true } : { size };
  const dispersion = size.length === 3 ? formula : formula.replaceAll(/\bp\b/g, '0');
  const unlimited = { ...domain, dispersion, waves: 3, onWarning() {} };
  const options = { ...unlimited, detuning: limit / 1000 };
  const numberOf = ({ m, n, p }) => numbers.get(String([m, n, p].slice(0, size.length)));
  const nameOf = ({ k1, k2, k3 }) =>
    String([...[k1, k2].map((mode) => numbers.get(String(mode))).sort((a, b) => a - b), numbers.get(String(k3))]);
  return { modes, triads, rows: triads.filter(({ miss }) => miss <= limit), options, unlimited, numberOf, nameOf };
}

async function checkClusters({ modes, rows, options, numberOf }) {
  const parents = modes.map((_, i) => i);
  function rootOf(mode) {
    if (parents[mode] !== mode) parents[mode] = rootOf(parents[mode]);
    return parents[mode];
  }
  for (const { places } of rows) for (const place of places) parents[rootOf(place)] = rootOf(places[0]);
  const found = await collect(wavesieve.clusterModes(options));
  const linked = new Set(rows.flatMap(({ places }) => places));
  expectSame(found.map(numberOf).sort(), [...linked].sort());
  const count = new Set([...linked].map(rootOf)).size;
  expect(new Set(found.map(({ cluster }) => cluster)).size).toBe(count);
  expect(new Set(found.map((row) => `${row.cluster} ${rootOf(numberOf(row))}`)).size).toBe(count);
}

async function checkCascade({ modes, rows, options, numberOf }, [fromWhere, isStarting]) {
  const generations = new Map(modes.flatMap((mode, i) => (isStarting(mode) ? [[i, 0]] : [])));
  for (let generation = 1, before = 0; generations.size > before; generation++) {
    before = generations.size;
    const idle = rows.map(({ places }) => places.filter((place) => !generations.has(place)));
    for (const [mode] of idle.filter(({ length }) => length === 1)) generations.set(mode, generation);
  }
  const found = await collect(wavesieve.cascadeModes({ ...options, fromWhere }));
  expectSame(found.map((row) => `${numberOf(row)},${row.generation}`).sort(), [...generations].map(String).sort());
}

async function checkEscape({ modes, triads, unlimited, nameOf }, [fromWhere, isStarting]) {
  const leaving = triads.filter(({ places }) => places.filter((place) => !isStarting(modes[place])).length === 1);
  const misses = new Map(leaving.map(({ places, miss }) => [String(places), miss]));
  const found = (await wavesieve.cascadeEscape({ ...unlimited, fromWhere, top: 150 })).map(nameOf);
  expect(new Set(found).size).toBe(found.length);
  expect(found.map((name) => misses.get(name))).toEqual([...misses.values()].sort((a, b) => a - b).slice(0, 150));
}

async function checkPartners({ modes, rows, options, nameOf }, random) {
  const mode = rows[Math.floor(random() * rows.length)].places[Math.floor(3 * random())];
  const found = await collect(wavesieve.partners(modes[mode], options));
  expectSame(
    found.map(nameOf).sort(),
    rows.flatMap(({ places }) => (places.includes(mode) ? String(places) : [])).sort(),
  );
}

test('clusters, cascades, escapes and partners are those of all triads', () =>
  forMostlyRows(problems, 10, async (problem, seed) => {
    const world = worldOf(problem);
    if (world.rows.length === 0) return 0;
    await checkClusters(world);
    await checkCascade(world, problem.start);
    await checkEscape(world, problem.start);
    await checkPartners(world, seeded(seed));
    return world.rows.length;
  }));
