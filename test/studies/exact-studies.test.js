import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { bruteForce, classIn, lengthIn, modesOf, normIn } from '../support/brute-force.js';
import { collect, forMostlyRows, forProblems, seeded } from '../support/problems.js';

const byMode = (rows, column) => Object.fromEntries(rows.map((row) => [`${row.m},${row.n}`, row[column]]));
const threadsOf = (seed) => (seed % 5 === 0 ? 2 : 1);

function multiplicitiesOf(options) {
  const counts = Object.fromEntries(modesOf(options).map((mode) => [mode, 0]));
  for (const { modes } of bruteForce(options)) for (const mode of new Set(modes.map(String))) counts[mode]++;
  return counts;
}

describe('against brute force', () => {
  test('multiplicity and its histogram', () =>
    forProblems(14, async (options, seed) => {
      const expected = multiplicitiesOf(options);
      const rows = await collect(wavesieve.multiplicity({ ...options, threads: threadsOf(seed) }));
      expect(rows.length).toBe(Object.keys(expected).length);
      expect(byMode(rows, 'multiplicity')).toEqual(expected);
      const used = Object.values(expected).filter((count) => count > 0);
      const bins = await wavesieve.histogram({ ...options, bin: 7 });
      expect(bins.map(({ modes }) => modes)).toEqual(
        bins.map(({ from, to }) => used.filter((count) => count >= from && count <= to).length),
      );
      expect(bins.reduce((sum, { modes }) => sum + modes, 0)).toBe(used.length);
      return used.length;
    }));

  test('the multiplicities of Schrödinger waves in a box', () => {
    const side = (min, max) => fc.integer({ min, max });
    const sides = (min, max) =>
      fc.oneof(
        side(min + 1, max),
        fc.tuple(side(min, max), side(min, max)).filter(([a, b]) => a + b > 0),
      );
    const boxes = fc.tuple(
      fc.oneof(fc.record({ size: sides(0, 5) }), fc.record({ grid: sides(2, 10) })),
      fc.record({ aspect: fc.constantFrom(undefined, undefined, [2, 1], [2, 3]), zeroMode: fc.boolean() }),
    );
    return forMostlyRows(boxes, 22, async (parts, seed) => {
      const options = Object.assign({ dispersion: 'schrodinger', threads: threadsOf(seed) }, ...parts);
      const rows = await collect(wavesieve.multiplicity(options));
      const modes = new Set(rows.map(({ m, n }) => `${m},${n}`));
      const [long, short] = options.aspect ?? [1, 1];
      const cornersAt = (k) =>
        rows.flatMap((a) =>
          rows.filter(
            (b) =>
              a !== k &&
              b !== k &&
              modes.has(`${a.m + b.m - k.m},${a.n + b.n - k.n}`) &&
              short ** 2 * (a.m - k.m) * (b.m - k.m) + long ** 2 * (a.n - k.n) * (b.n - k.n) === 0,
          ),
        ).length / 2;
      expect(rows.map(({ multiplicity }) => multiplicity)).toEqual(rows.map(cornersAt));
      const { total } = await wavesieve.count(options);
      expect(BigInt(rows.reduce((sum, { multiplicity }) => sum + multiplicity, 0))).toBe(4n * total);
      return Number(total);
    });
  });

  test('growth', () =>
    forProblems(14, async (options, seed) => {
      const extent = Math.max(0, ...modesOf(options).flat().map(Math.abs));
      const step = Math.ceil(extent / (1 + (seed % 6))) || 1;
      const [quartets, length] = [bruteForce(options), lengthIn(options)];
      const within = (holds) => BigInt(quartets.filter(({ modes }) => modes.every(holds)).length);
      const rows = await wavesieve.growth({ ...options, step, threads: threadsOf(seed) });
      expect(rows.at(-1)?.square ?? 0n).toBe(BigInt(quartets.length));
      for (const [i, { size, square, disc, ring }] of rows.entries()) {
        expect([square, disc, ring]).toEqual([
          within((mode) => mode.every((x) => Math.abs(x) <= size)),
          within((mode) => length(mode) <= size),
          within((mode) => length(mode) <= size && length(mode) > i * step),
        ]);
      }
      return quartets.length;
    }));

  test('deficiency points', () =>
    forProblems(16, async (given, seed) => {
      const options = { ...given, kind: ['angle', 'two-class', 'one-class-angle'][seed % 3] };
      const [modes, norm, classOf] = [modesOf(options), normIn(options), classIn(options)];
      const expected = {};
      for (const left of modes) {
        for (const right of modes.filter((mode) => norm(mode) === norm(left))) {
          const point = [left[0] - right[0], left[1] - right[1]];
          if (point[0] > 0 || (point[0] === 0 && point[1] > 0))
            expected[point] = [...(expected[point] ?? []), classOf(left)];
        }
      }
      const rows = await collect(wavesieve.deficiencyPoints({ ...options, threads: threadsOf(seed) }));
      expect(rows.map(({ dm, dn, halves, classes }) => `${dm},${dn} ${halves} ${classes}`).sort()).toEqual(
        Object.entries(expected)
          .map(([point, classes]) => `${point} ${classes.length} ${new Set(classes).size}`)
          .sort(),
      );
      const { length } = bruteForce(options);
      expect(rows.reduce((sum, { quartets }) => sum + quartets, 0)).toBe(length);
      return length;
    }));

  test('clusters', () =>
    forProblems(14, async (given, seed) => {
      const options = { ...given, threads: threadsOf(seed) };
      const quartets = bruteForce(options);
      const parents = new Map(quartets.flatMap(({ modes }) => modes.map((mode) => [String(mode), String(mode)])));
      const rootOf = (mode) =>
        parents.get(mode) === mode ? mode : parents.set(mode, rootOf(parents.get(mode))).get(mode);
      for (const { modes } of quartets)
        for (const mode of modes) parents.set(rootOf(String(mode)), rootOf(String(modes[0])));

      const rows = await wavesieve.clusters(options);
      const members = byMode(await collect(wavesieve.clusterModes(options)), 'cluster');
      expect(Object.keys(members).sort()).toEqual([...parents.keys()].sort());
      expect(rows.length).toBe(new Set([...parents.keys()].map(rootOf)).size);
      expect(Object.keys(members).filter((mode) => members[mode] !== members[rootOf(mode)])).toEqual([]);
      for (const [i, { cluster, modes, quartets: count }] of rows.entries()) {
        expect(modes).toBe(Object.values(members).filter((own) => own === cluster).length);
        expect(count).toBe(BigInt(quartets.filter((quartet) => members[quartet.modes[0]] === cluster).length));
        expect(modes).toBeLessThanOrEqual(rows[i - 1]?.modes ?? modes);
      }
      return quartets.length;
    }));

  test('cascades', () =>
    forProblems(14, async (options, seed) => {
      const random = seeded(seed);
      const from = modesOf(options).filter((_, i) => i === 0 || random() < 0.15);
      if (from.length === 0) return 0;
      const [quartets, norm] = [bruteForce(options), normIn(options)];
      const generations = Object.fromEntries(from.map((mode) => [mode, 0]));
      const expected = [];
      for (let generation = 0, added = from; added.length > 0; generation++) {
        for (const mode of added) generations[mode] = generation;
        const norms = Object.keys(generations).map((mode) => norm(mode.split(',').map(Number)));
        expected.push({ generation, active: norms.length, min_norm: Math.min(...norms), max_norm: Math.max(...norms) });
        added = quartets
          .map(({ modes }) => modes.filter((mode) => !(mode in generations)))
          .filter((idle) => idle.length === 1)
          .flat();
      }
      expect(await wavesieve.cascade({ ...options, from, threads: threadsOf(seed) })).toEqual(expected);
      expect(byMode(await collect(wavesieve.cascadeModes({ ...options, from })), 'generation')).toEqual(generations);
      return quartets.length;
    }));
});

describe('against reference values', () => {
  test('multiplicities at D = 50', async () => {
    const found = byMode(await collect(wavesieve.multiplicity({ size: 50 })), 'multiplicity');
    expect(found).toMatchObject({ '50,50': 199, '20,15': 708, '49,0': 203, '1,0': 298, '17,-31': 555, '-15,10': 799 });
    expect(Math.max(...Object.values(found))).toBe(799);
  });

  test.each([
    [{ size: 50 }, 1, 10_200, 10_200],
    [{ size: 100, kind: 'scale' }, 484, 18, 1616],
    [{ size: 1000, kind: 'scale' }, 45_098, 260, 150_032],
  ])('clusters of %j', async (options, count, largest, inAny) => {
    const rows = await wavesieve.clusters(options);
    expect([rows.length, rows[0].modes, rows.reduce((sum, { modes }) => sum + modes, 0)]).toEqual([
      count,
      largest,
      inAny,
    ]);
  });

  const block = modesOf({ size: 20 }).filter(([m, n]) => m >= 1 && n >= -5 && n <= 12);
  test.each([
    [[28], 9, { size: 50, fromRadius: 3 }],
    [[80, 84], 81, { size: 50, fromRadius: 5 }],
    [[15372, 15728, 15732], 19602, { size: 100, fromRadius: 70 }],
    [[10032, 10100, 10108, 10112], 12005, { size: 100, fromRadius: 60, fromInnerRadius: 20 }],
    [[360, 536, 800, 1188, 1530, 1568, 1576], 6561, { size: 100, from: block }],
  ])('the cascade %j', async (active, largestNorm, options) => {
    const rows = await wavesieve.cascade(options);
    expect([rows.map((row) => row.active), rows.at(-1).max_norm]).toEqual([active, largestNorm]);
  });

  test('growth reproduces the counts of smaller domains', async () => {
    const rows = await wavesieve.growth({ size: 500, step: 50, kind: 'two-class' });
    expect(rows[0]).toMatchObject({ size: 50, square: 1_028_100n, disc: 716_560n, square_exponent: null });
    expect(rows[9]).toMatchObject({ size: 500, square: 1_074_553_352n, disc: 779_089_460n, ring: 31_626_676n });
    expect(rows[9].square_exponent).toBeCloseTo(3, 1);
  });

  test("the paper's figures", async () => {
    const rows = await wavesieve.paper();
    const computed = Object.fromEntries(rows.map((row) => [row.figure, row.computed]));
    expect(computed).toMatchObject({
      'classes purged': 110_562,
      halves: 7_321_208,
      solutions: 576_262_626,
      'multiplicity of (D D)': 0,
      'largest multiplicity': 11_075,
      'mode of the largest multiplicity': '(455 390)',
      'histogram 900 to 999': 1476,
      'histogram 1000 to 1099': 94_970,
    });
    const differing = rows.filter((row) => row.published !== null && row.published !== row.computed);
    const indexes = [2, 3, 4, 5, 6].map((row) => `table 1 row ${row} index`);
    expect(differing.map((row) => row.figure)).toEqual(['classes purged', ...indexes, 'multiplicity of (D D)']);
    expect(differing.slice(1, -1).map((row) => row.computed - row.published)).toEqual([2, 2, 2, 2, 2]);
    const complete = Object.fromEntries(rows.map((row) => [row.figure, row.complete]));
    expect(complete).toMatchObject({
      solutions: 8_629_669_152n,
      'multiplicity of (D D)': 3998,
      'classes discarded in pass 2': 0,
    });
  });

  test('at another size only the worked example is published', async () => {
    const rows = await wavesieve.paper({ size: 50 });
    expect(rows.filter((row) => row.published !== null).map((row) => row.computed)).toEqual([12]);
    expect(rows.find((row) => row.figure === 'solutions').complete).toBe(1_028_100n);
  });
});
