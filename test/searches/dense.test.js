// Problems with far more rows than sides, which the brute force is too slow for. Their studies list few rows or none, and
// must agree with the list.
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { Arena } from '../../src/flow/memory.js';
import { searcherOf } from '../../src/flow/search.js';
import { openProblem } from '../../src/plan/open.js';
import { ALL_ROWS } from '../../src/problem/question.js';
import { sideSearch } from '../../src/searches/sides/side-search.js';
import { collect, seeded } from '../support/problems.js';
import { checkStudiesOfRows, modesIn } from '../support/row-checks.js';

const LATTICE = 'sqrt(sin(pi*m/12)^2 + sin(pi*n/6)^2)';
const TORUS = { umklapp: true, dispersion: 'acoustic' };

test.each([
  { grid: 26, dispersion: 'chain', waves: 6, detuning: 0.3 },
  { grid: 40, dispersion: 'chain', waves: 5, detuning: 0.2, kind: 'near' },
  { grid: [12, 6], umklapp: true, dispersion: LATTICE, detuning: 0.2 },
  { ...TORUS, grid: 19, waves: 3, detuning: 2.1, zeroMode: true },
  { ...TORUS, grid: [14, 1], waves: '4:2', relativeDetuning: 1.5 },
  { size: 3, waves: '3:1', dispersion: 'capillary', detuning: 4 },
  { size: [16, 0], waves: 6, where: 'm % 2 != 0', detuning: 0.7 },
  { size: 5, detuning: 0.1, kind: 'near', zeroMode: true },
  { size: [5, 4], dispersion: 'schrodinger', detuning: 2, kind: 'near' },
])('the studies of %j', async (options) => {
  const problem = { ...options, threads: 1, onWarning() {} };
  const rows = (await collect(wavesieve.solve(problem))).map((row) => ({ modes: modesIn(row) }));
  const modes = (await collect(wavesieve.modes(problem))).map(({ m, n }) => [m, n]);
  expect(rows.length).toBeGreaterThan(20 * modes.length);
  await checkStudiesOfRows(problem, rows, modes, seeded(rows.length));

  const ringsOf = rows.map((row) => row.modes.map((mode) => Math.ceil(Math.hypot(...mode)) || 1));
  const counted = (items, isIn) => BigInt(items.filter(isIn).length);
  for (const { size, square, disc, ring } of await wavesieve.growth({ ...problem, step: 1 }))
    expect([square, disc, ring]).toEqual([
      counted(rows, (row) => row.modes.every(([m, n]) => Math.max(m, -m, n, -n) <= size)),
      counted(ringsOf, (rings) => rings.every((each) => each <= size)),
      counted(ringsOf, (rings) => rings.every((each) => each === size)),
    ]);
});

test.each([[[40, 7]], [[6, 41]], [[20, 20]], [[120, 1]], [[1, 120]]])(
  'the kernel finds the Umklapp triads of %j in the order of their sides',
  async (grid) => {
    const problem = await openProblem({ ...TORUS, grid, waves: 3, detuning: 1.1, zeroMode: true });
    const search = sideSearch(problem, ALL_ROWS);
    const [byKernel, bySides] = [true, false].map((hasExtras) => {
      const searcher = searcherOf(search, {
        arena: new Arena(search.arenaBytes),
        gauge: { share: 0, start: 0 },
        hasExtras,
      });
      return Array.from({ length: search.units }, (_, unit) =>
        Array.from(searcher.rows(unit), (rows) => [...rows])
          .flat()
          .join(),
      );
    });
    expect(byKernel.join('').length).toBeGreaterThan(10_000);
    expect(byKernel).toEqual(bySides);
  },
);
