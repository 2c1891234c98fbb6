// The elimination within a fixed amount of memory.
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { Allotment, OutOfRoom } from '../../src/math/allotment.js';
import { Elimination, mostPoolBytes } from '../../src/math/elimination.js';
import { finish } from '../../src/once.js';
import { seeded } from '../support/problems.js';

const [UNKNOWNS, PRIME] = [300, 10_007];

/** The value of each unknown after some random equations a + b = c + d, and those equations. */
function eliminated(bytes, mayGrow = () => true) {
  const random = seeded(1);
  const equations = Int32Array.from({ length: 4 * 280 }, () => UNKNOWNS * random());
  const elimination = new Elimination(UNKNOWNS, PRIME, new Allotment(bytes, mayGrow));
  for (let at = 0; at < equations.length; at += 4) {
    for (const unknown of equations.subarray(at, at + 4)) while (!elimination.settle(unknown));
    elimination.add(equations, at, at + 4, 2);
  }
  const { summandsOf } = finish(elimination.finish());
  return { equations, values: Array.from({ length: UNKNOWNS }, (_, i) => [...(summandsOf(i) ?? [i, 1])]) };
}

test('the values solve every equation, in a pool that must be cleared often as in one that need not be', () => {
  const { equations, values } = eliminated(mostPoolBytes(UNKNOWNS));
  // Each free unknown is given the value of its square.
  const at = (place) =>
    values[equations[place]].reduce((sum, free, i, all) => (i % 2 ? sum : sum + free * free * all[i + 1]), 0);
  for (let row = 0; row < equations.length; row += 4)
    expect(Math.abs(at(row) + at(row + 1) - at(row + 2) - at(row + 3)) % PRIME).toBe(0);
  expect(Math.max(...values.map(({ length }) => length))).toBeGreaterThan(20);
  expect(eliminated(100_000).values).toEqual(values);
  expect(() => eliminated(8000)).toThrow(OutOfRoom);
});

test('an allotment grows only with leave', () => {
  const allotment = new Allotment(2 ** 24, () => false);
  expect([allotment.allows(2 ** 10), allotment.allows(2 ** 22)]).toEqual([true, false]);
});

test('against reference values, the least budget holds a cluster of 3,720 modes', async () => {
  expect(await wavesieve.invariants({ size: 30, detuning: 1e-5, memory: '96M' })).toEqual([
    { cluster: 1, modes: 3720, invariants: 3 },
  ]);
});

test('against reference values, a refusal names a budget that is enough', async () => {
  const options = { size: 700, kind: 'scale', threads: 1 };
  const { message } = await wavesieve.invariants({ ...options, memory: '100M' }).catch((error) => error);
  const [, memory] = /invariants needs up to `memory` (\d+M), but has 100M/.exec(message) ?? [];
  expect(memory, message).toBeDefined();
  const rows = await wavesieve.invariants({ ...options, memory });
  expect(rows.length).toBe((await wavesieve.clusters(options)).length);
});
