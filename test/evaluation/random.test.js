// Random conditions on rows and random weights, against the brute force.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { collect, expectSame, forMostlyRows } from '../support/problems.js';
import { formulasOf, keyOf, LETS, nameOf, ordersIn, SYSTEMS } from '../support/row-force.js';
import { columnsOf, modesOf, studyChecksOf } from '../support/study-checks.js';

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

  const STUDIES = studyChecksOf(system, () => [...rowsIn(ordersMeeting()).values()]);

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
