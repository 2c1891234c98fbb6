// Walls, unconserved indices and Umklapp, mixed axis by axis, against a brute force.
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { couplingIn, isBalanced, product, rowsIn, systems, total } from '../support/axes-force.js';
import { collect, expectSame, forMostlyRows } from '../support/problems.js';
import { keyOf } from '../support/row-force.js';
import { columnsOf, modesOf, studyChecksOf } from '../support/study-checks.js';

const QUIET = { memory: '96M', threads: 1, onWarning() {} };
const MOST_ROWS = 1500;
const keysOf = (rows, sides) => rows.map((row) => keyOf(modesOf(row), sides)).sort();
const forcedKeysOf = (rows, sides) =>
  rows
    .map(({ modes }) =>
      keyOf(
        modes.map(({ columns }) => columns),
        sides,
      ),
    )
    .sort();

/** A coupling that is the same in all orders, and is not even in any index. */
function couplingFor({ sides }) {
  const places = Array.from({ length: total(sides) }, (_, i) => i + 1);
  return {
    text: `1 + (${places.map((place) => `kx${place} + ky${place}*k${place}`).join(' + ')})^2/9 + ${places.map((place) => `m${place}`).join('*')}`,
    of: (waves) =>
      1 + total(waves.map(({ kx, ky, k }) => kx + ky * k)) ** 2 / 9 + waves.reduce((all, { m }) => all * m, 1),
  };
}

describe('axes of all four kinds', () => {
  test('give each row once, also in shards and under a condition, and so do their studies', () => {
    let round = 0;
    return forMostlyRows(systems, 60, async (system, seed) => {
      const { sides } = system;
      const all = rowsIn(system);
      if (all.length > MOST_ROWS) return 0;
      const hasCondition = seed % 4 === 0;
      const rows = all.filter(
        ({ modes }) =>
          !hasCondition || modes.slice(0, sides[0] === sides[1] ? undefined : sides[0]).some(({ m }) => m === 1),
      );
      const options = {
        ...system.options,
        ...QUIET,
        where: [...system.options.where, ...(hasCondition ? ['m1 == 1'] : [])],
      };
      const shards = seed % 3 === 0 ? ['0/2', '1/2'] : [undefined];
      const found = [];
      for (const shard of shards) found.push(...(await collect(wavesieve.solve({ ...options, shard }))));
      expectSame(keysOf(found, sides), forcedKeysOf(rows, sides));
      const exact = rows.filter(({ detuning }) => detuning === 0).length;
      expect(await wavesieve.count(options)).toMatchObject({ total: BigInt(rows.length), exact: BigInt(exact) });
      const checks = studyChecksOf(system, () => all);
      if (rows.length > 0) await checks[round++ % checks.length](options, rows, seed);
      return rows.length;
    });
  });

  test.each(['walls', 'unconserved'])('let Rossby waves have %s along y', async (rule) => {
    const indices = product([
      [1, 2, 3, 4, 5, 6],
      [-6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6],
    ]).filter(([, n]) => n >= 0 || rule !== 'walls');
    const modes = indices.map(([m, n]) => ({
      indices: [m, n],
      columns: [m, n],
      omega: m / (m * m + (rule === 'walls' ? n / 2 : n) ** 2),
    }));
    for (const detuning of [undefined, 0.0123]) {
      const system = {
        options: { size: 6, dispersion: 'rossby', [rule]: 'y', detuning, ...QUIET },
        modes,
        sides: [2, 1],
        rules: ['periodic', rule],
      };
      const rows = rowsIn(system);
      expectSame(keysOf(await collect(wavesieve.solve(system.options)), [2, 1]), forcedKeysOf(rows, [2, 1]));
      const mode = modes.find(({ columns }) => `${columns}` === '2,2');
      const own = rows.filter((row) => row.modes.includes(mode));
      expectSame(keysOf(await collect(wavesieve.partners([2, 2], system.options)), [2, 1]), forcedKeysOf(own, [2, 1]));
    }
  });

  test('have the couplings of their waves, and the sums of those', () =>
    forMostlyRows(
      systems.filter(({ sides }) => total(sides) < 6),
      20,
      async (system, seed) => {
        const [{ modes, sides }, rows, coupling] = [system, rowsIn(system), couplingFor(system)];
        if (rows.length > MOST_ROWS / 4 || rows.length === 0) return 0;
        const options = { ...system.options, ...QUIET, coupling: coupling.text };
        const byColumns = new Map(modes.map((mode) => [String(mode.columns), mode]));
        for await (const row of wavesieve.solve({ ...options, labelCoupling: true })) {
          const expected = couplingIn(
            system,
            modesOf(row).map((mode) => byColumns.get(String(mode))),
            coupling.of,
          );
          expect(Math.abs(row.coupling - expected)).toBeLessThan(1e-9 * (1 + Math.abs(expected)));
        }
        // The orders of a row with a mode first are the arrangements of its other modes.
        const arrangements = (side) =>
          side.reduce(
            (count, mode, i) => (count * (i + 1)) / side.slice(0, i + 1).filter((other) => other === mode).length,
            1,
          );
        const mode = rows[seed % rows.length].modes[0];
        const terms = rows.flatMap((row) => {
          const both = [row.modes.slice(0, sides[0]), row.modes.slice(sides[0])];
          const [own, other] = sides[0] === sides[1] && !both[0].includes(mode) ? both.reverse() : both;
          const orders = own.includes(mode)
            ? arrangements(own.toSpliced(own.indexOf(mode), 1)) * arrangements(other)
            : 0;
          return orders * couplingIn(system, row.modes, coupling.of) ** 2;
        });
        const sums = await collect(
          wavesieve.sums({ ...options, weight: 'coupling^2', at: seed % 2 ? [mode.columns] : undefined }),
        );
        const { sum1 } = sums.find((row) => columnsOf(row) === String(mode.columns));
        expect(Math.abs(sum1 - total(terms))).toBeLessThan(1e-9 * (1 + total(terms)));
        return rows.length;
      },
    ));

  test('have the escapes of a starting set', () =>
    forMostlyRows(
      systems.filter(({ modes }) => modes.length < 30),
      12,
      async (system, seed) => {
        const start = system.modes.filter((_, i) => (i + seed) % 3 > 0);
        const misses = rowsIn(system, 1e9)
          .filter(({ modes }) => modes.filter((mode) => !start.includes(mode)).length === 1)
          .map(({ detuning }) => Math.abs(detuning))
          .sort((a, b) => a - b);
        const found = await wavesieve.cascadeEscape({
          ...system.options,
          ...QUIET,
          from: start.map(({ columns }) => columns),
          top: 30,
        });
        expect(found.map(({ detuning }) => Math.abs(detuning))).toEqual(
          misses.slice(0, 30).map((miss) => expect.closeTo(miss, 8)),
        );
        expect(new Set(keysOf(found, system.sides)).size).toBe(found.length);
        return misses.length;
      },
    ));

  test('give a pump all its daughters, with their thresholds and growth rates', () =>
    forMostlyRows(
      systems.filter(({ sides }) => sides[0] === 2),
      40,
      async (system, seed) => {
        const [{ modes, sides }, coupling] = [system, couplingFor(system)];
        const waves = modes.filter(({ omega }) => omega > 0);
        const [pump, isQuartet] = [waves[seed % waves.length], sides[1] === 2];
        const [damping, dampingOf] = [
          ['0', () => 0],
          ['k/50', ({ k }) => k / 50],
          ['abs(m)/9', ({ m }) => Math.abs(m) / 9],
        ][seed % 3];
        const couplingOf = (...row) => couplingIn(system, row, coupling.of);
        const rateOf = (pair, energy) => {
          const [x, [one, other]] = [energy / pump.omega, pair.map(dampingOf)];
          const square = isQuartet ? (couplingOf(pump, pump, ...pair) * x) ** 2 : couplingOf(...pair, pump) ** 2 * x;
          const shift = isQuartet
            ? couplingOf(pump, pump, pump, pump) - total(pair.map((each) => couplingOf(pump, each, pump, each)))
            : 0;
          const delta = (isQuartet ? 2 : 1) * pump.omega - pair[0].omega - pair[1].omega + 2 * x * shift;
          const [real, imaginary] = [square + ((one - other) / 2) ** 2 - delta ** 2 / 4, ((one - other) * delta) / 2];
          const larger = Math.sqrt((Math.hypot(real, imaginary) + Math.abs(real)) / 2);
          return (real >= 0 ? larger : Math.abs(imaginary) / 2 / larger) - (one + other) / 2;
        };
        const energy = 0.7 * pump.omega;
        const others = modes.filter((mode) => mode !== pump);
        const pairs = others.flatMap((one, i) => others.slice(i).map((other) => [one, other]));
        const rates = pairs
          .filter((pair) => isBalanced(system, isQuartet ? [pump, pump, ...pair] : [...pair, pump]))
          .map((pair) => rateOf(pair, energy))
          .filter((rate) => rate > 1e-6)
          .sort((a, b) => b - a);
        const options = { ...system.options, ...QUIET, coupling: coupling.text, damping, top: 1e4 };
        const found = await wavesieve.pump(pump.columns, { ...options, energy });
        const near = (rate) => expect.toSatisfy((own) => Math.abs(own - rate) < 1e-7 * (1 + rate));
        expect(found.map((row) => row.growth_rate).filter((rate) => rate > 1e-6)).toEqual(rates.map(near));
        for (const row of (await wavesieve.pump(pump.columns, { ...options, top: 5 })).filter(
          ({ threshold }) => threshold > 0,
        )) {
          const pair = modesOf(row)
            .slice(isQuartet ? 2 : 0, isQuartet ? 4 : 2)
            .map((columns) => modes.find((mode) => `${mode.columns}` === `${columns}`));
          // A quartet grows only in a band of energies, which may be very narrow.
          const growsAt = (sign) =>
            [1e-3, 1e-6, 1e-9].some((step) => rateOf(pair, (1 + sign * step) * row.threshold) > 1e-13);
          expect([growsAt(-1), growsAt(1)]).toEqual([false, true]);
        }
        return rates.length;
      },
    ));
});
