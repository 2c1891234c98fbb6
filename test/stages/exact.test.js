import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { count, partners, solve, solveBatches, verify } from '../../dist/index.js';
import { bruteForce, closedFormAngles, modesOf, nameOf, namesOf, normIn } from '../support/brute-force.js';
import { inProcess } from '../support/in-process.js';
import { collect, expectSame, flat, forProblems } from '../support/problems.js';
import { FIXTURES } from '../support/shell.js';

const labelled = (quartets) =>
  quartets.map((quartet) => `${quartet.name ?? nameOf(flat(quartet))} ${quartet.kind} ${quartet.shape}`).sort();

describe('against brute force', () => {
  test('solve and count give every quartet once, with its kind and shape', () =>
    forProblems(55, async (options) => {
      const expected = bruteForce(options);
      const found = await collect(solve(options));
      expectSame(labelled(found), labelled(expected));
      const norm = normIn(options);
      expect(found.filter(({ k1, k3, kind }) => kind !== 'scale' && norm(k1) !== norm(k3))).toEqual([]);
      const { total, ...kinds } = await count(options);
      expect(total).toBe(BigInt(expected.length));
      for (const [kind, number] of Object.entries(kinds))
        expect(number).toBe(BigInt(expected.filter((quartet) => quartet.kind === kind).length));
      return expected.length;
    }));

  test('shards are disjoint and make the whole', () =>
    forProblems(14, async (options, seed) => {
      const shards = 2 + (seed % 5);
      const names = [];
      for (let index = 0; index < shards; index++) {
        const part = await collect(solve({ ...options, shard: [index, shards] }));
        expect((await count({ ...options, shard: [index, shards] })).total).toBe(BigInt(part.length));
        for (const quartet of part) names.push(nameOf(flat(quartet)));
      }
      expectSame(names.sort(), namesOf(bruteForce(options)));
      return names.length;
    }));

  test('partners gives the quartets of one mode', () =>
    forProblems(14, async (options, seed) => {
      const [modes, all] = [modesOf(options), bruteForce(options)];
      const chosen = [modes[seed % modes.length], ...(all.findLast(({ kind }) => kind === 'scale')?.modes ?? [])];
      for (const mode of chosen.filter(Boolean)) {
        const expected = all.filter((quartet) => quartet.modes.some((other) => String(other) === String(mode)));
        expect(labelled(await collect(partners(mode, options)))).toEqual(labelled(expected));
      }
      return all.length;
    }));

  test('verify accepts what brute force finds, and nothing near it', () =>
    forProblems(16, async (options) => {
      const rows = bruteForce(options).map(({ modes }) => modes.flat());
      expect(await verify(rows, { ...options, complete: true })).toMatchObject({ ok: true, rows: rows.length });
      const known = new Set(bruteForce({ ...options, kind: 'all' }).map(({ name }) => name));
      const moved = rows.slice(0, 200).map((row) => row.map((x, i) => x + (i % 4 === 0 ? 1 : 0)));
      const { kinds } = await verify(moved, { ...options, kind: 'all' });
      expect(Object.values(kinds).reduce((a, b) => a + b)).toBe(moved.filter((row) => known.has(nameOf(row))).length);
      return rows.length;
    }));

  test('a shape keeps only its scale quartets', async () => {
    for (const shape of ['collinear', 'trident', 'other']) {
      const options = { size: 5, dispersion: 'schrodinger', kind: 'scale', shape };
      expect(labelled(await collect(solve(options)))).toEqual(labelled(bruteForce(options)));
      expect((await count(options)).total).toBe(BigInt(bruteForce(options).length));
    }
  });

  test('powers of weights past 2^53 stay exact', async () => {
    // Stretching a domain keeps its quartets, and makes the weights huge.
    const modes = modesOf({ size: 10 }).map((mode) => mode.map((x) => x * 1_000_003));
    for (const dispersion of ['4', '-1', '-2', '6']) {
      const expected = bruteForce({ size: 10, dispersion, kind: 'scale' }).length;
      expect(await count({ modes, dispersion, kind: 'scale' })).toMatchObject({ total: BigInt(expected) });
    }
    expect(bruteForce({ size: 10, dispersion: '4', kind: 'scale' }).length).toBeGreaterThan(0);
  });
});

describe('against the closed form', () => {
  test.each([
    [137, 137],
    [211, 58],
    [3, 700],
    [20_000, 1],
  ])('%i x %i', async (maxM, maxN) => {
    expect((await count({ size: [maxM, maxN], kind: 'angle' })).total).toBe(closedFormAngles(maxM, maxN));
  });

  test('as many rows are written as are counted', async () => {
    let numbers = 0;
    for await (const batch of solveBatches({ size: 137, kind: 'angle' })) numbers += batch.length;
    expect(BigInt(numbers / 8)).toBe(closedFormAngles(137, 137));
  });
});

describe('against published values', () => {
  const rows = readFileSync(`${FIXTURES}/counts.csv`, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

  test.each(rows.filter(([options]) => !/^-D (3000|10000)$/.test(options)))(
    '%s',
    async (options, twoClass, oneClass, scale) => {
      const counts = JSON.parse(await inProcess().out(`wavesieve count ${options} --json`));
      expect(counts).toEqual({
        total: +twoClass + +oneClass + +scale,
        'two-class': +twoClass,
        'one-class-angle': +oneClass,
        scale: +scale,
      });
    },
  );

  test("the shapes of Zhang and Pan's scale quartets", async () => {
    const counts = [];
    for (const shape of ['collinear', 'trident', 'other']) counts.push((await count({ size: 1000, shape })).total);
    expect(counts).toEqual([51_584n, 1856n, 232n]);
  });

  test('rectangles on a grid, OEIS A085582', async () => {
    for (const [i, expected] of [0, 1, 10, 44, 130, 313, 640, 1192, 2044].entries()) {
      const modes = modesOf({ size: i + 1 }).filter(([m, n]) => m > 0 && n > 0);
      expect((await count({ modes, dispersion: 'schrodinger' })).total).toBe(BigInt(expected));
    }
  });
});
