// Holds the studies of a problem against the rows that a brute force has found. A row is its modes and its detuning.
import { expect } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { collect, expectSame } from './problems.js';
import { clusterSizesOf, keyOf } from './row-force.js';

export const modesOf = (row) => [row.k1, row.k2, row.k3, row.k4, row.k5, row.k6].filter(Boolean);
export const columnsOf = ({ m, n, p, b }) => String([m, n, p, b].filter((column) => column !== undefined));

/** Each check takes the options, their rows and a seed. `allRows` gives those without the condition on rows. */
export function studyChecksOf({ modes, sides }, allRows) {
  const keyOfOrder = (order) =>
    keyOf(
      order.modes.map(({ columns }) => columns),
      sides,
    );
  const keysOf = (rows) => rows.map((row) => keyOf(modesOf(row), sides)).sort();
  return [
    async function multiplicities(options, rows) {
      const found = await collect(wavesieve.multiplicity(options));
      const expected = modes.map((mode) => `${mode.columns} ${rows.filter((row) => row.modes.includes(mode)).length}`);
      expectSame(found.map((row) => `${columnsOf(row)} ${row.multiplicity}`).sort(), expected.sort());
    },
    async function clusters(options, rows) {
      expect((await wavesieve.clusters(options)).map((cluster) => cluster.modes)).toEqual(clusterSizesOf(rows));
    },
    async function partners({ method: _method, ...options }, rows, seed) {
      const mode = modes[seed % modes.length];
      const found = await collect(wavesieve.partners(mode.columns, options));
      expectSame(
        keysOf(found),
        rows
          .filter((row) => row.modes.includes(mode))
          .map(keyOfOrder)
          .sort(),
      );
      for (const row of found)
        expect([0, sides[0]].map((place) => String(modesOf(row)[place]))).toContain(String(mode.columns));
    },
    async function verify(options, rows) {
      const given = allRows().map((row) => row.modes.flatMap(({ columns }) => columns));
      const { failures } = await wavesieve.verify(given, { ...options, complete: true });
      expect(failures).toEqual(given.length > rows.length ? { condition: BigInt(given.length - rows.length) } : {});
    },
    async function cascade(options, rows, seed) {
      const active = new Set(modes.filter((_mode, i) => (i * 7 + seed) % 3 === 0));
      const found = await wavesieve.cascade({ ...options, from: [...active].map(({ columns }) => columns) });
      const sizes = [];
      while (active.size !== sizes.at(-1)) {
        sizes.push(active.size);
        const idle = rows.map((row) => row.modes.filter((mode) => !active.has(mode)));
        for (const [mode] of idle.filter(({ length }) => length === 1)) active.add(mode);
      }
      expect(found.map((generation) => generation.active)).toEqual(sizes);
    },
    async function closest({ method: _method, ...options }, rows) {
      if (!options.detuning) return expect((await wavesieve.growth(options)).at(-1).square).toBe(BigInt(rows.length));
      const misses = rows
        .map(({ detuning }) => Math.abs(detuning))
        .filter(Boolean)
        .sort((a, b) => a - b);
      const found = await wavesieve.closest({ ...options, top: 7 });
      expect(found.map(({ detuning }) => Math.abs(detuning))).toEqual(
        misses.slice(0, 7).map((miss) => expect.closeTo(miss, 10)),
      );
      const [lower] = await wavesieve.detunings({ ...options, limits: 2, ratio: 1.7321 });
      expect(lower.near).toBe(BigInt(misses.filter((miss) => miss <= lower.detuning).length));
    },
  ];
}
