import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { collect, forMostlyRows } from '../support/problems.js';
import { digest } from '../support/shell.js';

const between = (min, max) => fc.integer({ min, max });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

function forLattices(reach, runs, check) {
  const domain = fc.oneof(
    fc.record({ size: between(1, reach) }),
    fc.record({ size: fc.tuple(between(0, reach >> 2), between(1, 2 * reach)) }),
    fc.record({ size: fc.tuple(between(1, 2 * reach), between(0, reach >> 1)) }),
    fc.record({ radius: between(2, 2 * reach).map((twice) => twice / 2), size: maybe(between(1, reach)) }),
    fc
      .tuple(between(1, reach), between(1, reach >> 1), maybe(between(1, reach)))
      .map(([innerRadius, width, size]) => ({ innerRadius, radius: innerRadius + width, size })),
  );
  const rest = fc.record({
    aspect: maybe(fc.constantFrom('2:1', '3:4', 'sqrt(2):1', 'sqrt(3):sqrt(5)', '1:1')),
    dispersion: fc.constantFrom('gravity', 'acoustic', 'schrodinger', '2/3', '-1', '2/5', '1/3', '2/61'),
    kind: fc.constantFrom('angle', 'angle', 'two-class', 'one-class-angle'),
    shard: maybe(between(1, 9).chain((count) => fc.tuple(between(0, count - 1), fc.constant(count)))),
  });
  return forMostlyRows(fc.tuple(domain, rest), runs, async ([bounds, others]) => {
    const by = (method) => check({ ...bounds, ...others, method });
    const found = await by('direct');
    expect(found).toEqual(await by('spill'));
    return Number(found.total);
  });
}

test('both methods count the same', () => forLattices(150, 40, (options) => wavesieve.count(options)));

test('both methods write the same bytes', () =>
  forLattices(24, 22, async (options) => {
    const bytes = Buffer.concat(
      (await collect(wavesieve.solveBatches(options))).map((rows) => Buffer.from(rows.buffer)),
    );
    return { total: bytes.length, digest: digest(bytes) };
  }));

test('both methods give the same statistics', () =>
  forLattices(16, 12, async ({ shard: _, ...options }) => {
    const growth = await wavesieve.growth(options);
    return {
      total: growth.at(-1)?.square ?? 0,
      growth,
      clusters: await wavesieve.clusters(options),
      multiplicity: await collect(wavesieve.multiplicity(options)),
      points: await collect(wavesieve.deficiencyPoints(options)),
    };
  }));

test('the sum over rectangles is the count of the scale search', async () => {
  for (const size of [1, 2, 7, [9, 0], [1, 12], [13, 4], [5, 11], [2, 17], [0, 5]]) {
    for (const zeroMode of [false, true]) {
      const options = { size, zeroMode, dispersion: 'schrodinger' };
      // A shard always takes the search.
      expect(await wavesieve.count(options)).toEqual(await wavesieve.count({ ...options, shard: '0/1' }));
    }
  }
});

test('the counts approach their exact limits', async () => {
  const sum = (term, from, to) => Array.from({ length: to - from }, (_, i) => term(to - 1 - i)).reduce((a, b) => a + b);
  const zeta = (s) => sum((n) => n ** -s, 1, 1e5) + 1e5 ** (1 - s) / (s - 1) + 1e5 ** -s / 2;
  const beta = (s) => sum((n) => (-1) ** n * (2 * n + 1) ** -s, 0, 1e6);
  const square = (32 * Math.PI ** 2 * Math.LN2) / (21 * zeta(3));
  const disc = ((8 / 3) * zeta(1.5) * beta(1.5) * (2 + 2 * Math.SQRT2)) / zeta(3) / (1 + 2 * Math.SQRT2);
  // In a square, the gap to the limit falls about as log D / D.
  for (const size of [1000, 3000]) {
    const { total } = await wavesieve.count({ size, kind: 'angle', method: 'direct' });
    expect(((square - Number(total) / size ** 3) * size) / Math.log(size)).toBeCloseTo(5.1, 0);
  }
  const { total } = await wavesieve.count({ radius: 5000, kind: 'angle', method: 'direct' });
  expect(Number(total) / 5000 ** 3 / disc).toBeCloseTo(1, 2);
});
