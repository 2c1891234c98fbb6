// The sampler, on work whose time is kept by a clock that the test moves.
import { expect, test } from 'vitest';
import { sample } from '../../src/plan/sampler.js';

let milliseconds = 0;
const now = () => milliseconds / 1000;

/** Samples for a second. Each unit has so many steps of 1 ms, after a start that shows no progress. */
async function sampled({ units, steps = 1, start = 0, hasGauge = true, itemsOf = () => 1, ...rest }) {
  const gauge = { share: 0, start: 0 };
  const work = {
    units: { from: 0, to: units },
    ...rest,
    *steps(unit) {
      milliseconds += start;
      for (let step = 1; step <= steps; step++) {
        milliseconds++;
        if (hasGauge) gauge.share = step / steps;
        yield itemsOf(unit);
      }
    },
  };
  const began = milliseconds;
  const found = await sample(work, { seconds: 1, mostSeconds: 2, gauge, now });
  expect(gauge).toEqual({ share: 0, start: 0 });
  return { ...found, spent: (milliseconds - began) / 1000 };
}

test('work that fits the time is done whole, and is not in doubt', async () => {
  expect(await sampled({ units: 20, itemsOf: (unit) => unit })).toMatchObject({ items: 190, doubt: 0 });
});

test('many short units are scaled up', async () => {
  const { seconds, items, doubt, spent } = await sampled({ units: 1e6, itemsOf: (unit) => unit });
  expect([seconds / 1000, items / 5e11, doubt / items]).toEqual([1, 1, 0].map((value) => expect.closeTo(value, 1)));
  expect(spent).toBeLessThan(1.01);
});

test('a unit of hours is left, and what it costs to start is counted once', async () => {
  const { seconds, items, spent, isLowerBound } = await sampled({ units: 100, steps: 1e7, start: 200 });
  expect([seconds / 1e6, items / 1e9, isLowerBound]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2), false]);
  expect(spent).toBeLessThan(1.5);
});

test('a unit that shows no progress gives a lower bound, and no rows', async () => {
  const { spent, ...found } = await sampled({ units: 100, steps: 1e7, hasGauge: false });
  expect(found).toMatchObject({ isLowerBound: true, doubt: Number.POSITIVE_INFINITY });
  expect(spent).toBeLessThan(2.01);
});

test('rows that all lie in one unit are found if it is named, and are otherwise in doubt', async () => {
  const work = { units: 1e5, itemsOf: (unit) => (unit === 7 ? 5000 : 0) };
  const [named, unnamed] = [await sampled({ ...work, loneUnits: [7] }), await sampled(work)];
  expect([named.items, unnamed.items]).toEqual([5000, 0]);
  expect(named.doubt).toBeLessThan(500);
  expect(unnamed.doubt).toBeGreaterThan(0);
});
