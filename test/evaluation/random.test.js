// Random conditions on rows and random weights, against the brute force.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { collect, expectSame, forMostlyRows } from '../support/problems.js';
import { clusterSizesOf, formulasOf, keyOf, LETS, nameOf, ordersIn, SYSTEMS } from '../support/row-force.js';

const modesOf = (row) => [row.k1, row.k2, row.k3, row.k4, row.k5, row.k6].filter(Boolean);
const columnsOf = ({ m, n, p, b }) => String([m, n, p, b].filter((column) => column !== undefined));

describe.each(Object.entries(SYSTEMS).map((entry, i) => [...entry, i]))('%s', (_, make, number) => {
  const system = make();
  const { sides, modes } = system;
  const { condition, weight } = formulasOf(system);
  const keyOfOrder = (order) =>
    keyOf(
      order.modes.map(({ columns }) => columns),
      sides,
    );
  const keysOf = (rows) => rows.map((row) => keyOf(modesOf(row), sides)).sort();
  let all;
  function ordersMeeting(rule) {
    all ??= ordersIn(system);
    return all.filter((order) => !rule || rule.of(order));
  }
  const rowsIn = (orders) => new Map(orders.map((order) => [keyOfOrder(order), order]));
  const optionsWith = (rule) => ({
    ...system.options,
    where: [...(system.options.where ?? []), ...(rule ? [rule.text] : [])],
    let: LETS,
    memory: '96M',
    threads: 1,
    onWarning() {},
  });

  /** Each is checked for some of the conditions. */
  const STUDIES = [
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
      const given = [...rowsIn(ordersMeeting()).values()].map((row) => row.modes.flatMap(({ columns }) => columns));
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

  test('has the rows that meet a condition, each in an order that does, and so have its studies', () => {
    let round = number;
    return forMostlyRows(fc.noShrink(condition), 4, async (rule, seed) => {
      const [options, orders] = [optionsWith(rule), ordersMeeting(rule)];
      const [rows, names] = [rowsIn(orders), new Set(orders.map((order) => nameOf(order.modes)))];
      const found = await collect(wavesieve.solve(options));
      expectSame(keysOf(found), [...rows.keys()].sort());
      expect(found.filter((row) => !names.has(modesOf(row).join(' ')))).toEqual([]);
      expect((await wavesieve.count(options)).total).toBe(BigInt(rows.size));
      await STUDIES[round++ % STUDIES.length](options, [...rows.values()], seed);
      return rows.size;
    });
  });

  test('has the sums of a weight over the orders that meet a condition', () =>
    forMostlyRows(
      fc.noShrink(fc.tuple(fc.option(condition, { freq: 2 }), weight, fc.constantFrom(0, 0, 2, 40))),
      3,
      async ([rule, { text, of }, chosen], seed) => {
        const orders = ordersMeeting(rule);
        const wanted = chosen ? modes.filter((_mode, i) => (i + seed) % modes.length < chosen) : modes;
        const at = chosen ? wanted.map(({ columns }) => columns) : undefined;
        const found = await collect(wavesieve.sums({ ...optionsWith(rule), weight: { own: text, orders: 1 }, at }));
        expectSame(found.map(columnsOf).sort(), wanted.map(({ columns }) => String(columns)).sort());
        const byColumns = new Map(found.map((row) => [columnsOf(row), row]));
        for (const place of sides[0] === sides[1] ? [0] : [0, sides[0]]) {
          const terms = new Map(wanted.map((mode) => [mode, []]));
          for (const order of orders) terms.get(order.modes[place])?.push(of(order));
          for (const [mode, values] of terms) {
            const row = byColumns.get(String(mode.columns));
            const [sum, size] = [(x) => x, Math.abs].map((part) =>
              values.reduce((total, value) => total + part(value), 0),
            );
            expect(row[`orders${place + 1}`]).toBe(values.length);
            expect(Math.abs(row[`own${place + 1}`] - sum)).toBeLessThanOrEqual(1e-10 * size + 1e-11);
          }
        }
        return orders.length;
      },
    ));
});
