// The filter in front of the sort, and the other extras, change no byte, whether they run or not.
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { inProcess } from '../support/in-process.js';
import { collect, expectSame, forMostlyRows, seeded } from '../support/problems.js';
import { CLI, sandbox } from '../support/shell.js';

/** Runs a call of the library in this thread, with WebAssembly refusing its memory. Sparse modes never ask for it. */
async function unfiltered(call) {
  const refusal = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function refuse() {
    throw new RangeError('no memory');
  });
  try {
    return { result: await call(), hasAsked: refusal.mock.calls.length > 0 };
  } finally {
    refusal.mockRestore();
  }
}

test('domains with any share of holes have the same rows with it and without', () => {
  const between = (min, max) => fc.integer({ min, max });
  const problems = fc.record({
    sides: fc.tuple(between(6, 12), between(6, 12)),
    share: fc.constantFrom(0.22, 0.4, 0.7, 1, 0.1),
    dispersion: fc.constantFrom('gravity', 'capillary', '-1', 'k + kx*ky/7'),
    limit: fc.constantFrom({ detuning: 1e-3 }, { detuning: 1e-4 }, { relativeDetuning: 1e-4 }),
  });
  const check = async ({ sides: [across, along], share, dispersion, limit }, seed) => {
    const random = seeded(seed);
    const box = Array.from({ length: 4 * across * along }, (_, i) => [
      (i % (2 * across)) - across,
      Math.floor(i / (2 * across)) - along,
    ]);
    const options = { modes: box.filter(() => random() < share), dispersion, ...limit, threads: 1 };
    const call = async () => [
      await wavesieve.count(options),
      Buffer.concat((await collect(wavesieve.solveBatches(options))).map((rows) => Buffer.from(rows.buffer))).toString(
        'base64',
      ),
    ];
    const { result, hasAsked } = await unfiltered(call);
    expect(await call()).toEqual(result);
    return hasAsked ? Number(result[0].near) : 0;
  };
  return forMostlyRows(problems, 14, check);
});

test.each([
  ['gravity waves', { size: 11, detuning: 0.02, kind: 'near' }],
  [
    'an even grid with branches',
    { grid: [8, 8, 6], umklapp: true, waves: 3, branches: [-300, 2], dispersion: 'b/99+k', detuning: 0.6 },
  ],
])('the rows of %s are spelled alike with WebAssembly and without', async (_, problem) => {
  const options = { ...problem, threads: 1, onWarning() {} };
  const call = async () => (await collect(wavesieve.solveBatches(options))).flatMap((rows) => [...rows]);
  const { result, hasAsked } = await unfiltered(call);
  expect(hasAsked && result.length > 100_000).toBe(true);
  expect((await call()).join() === result.join()).toBe(true);
});

// All frequencies of these laws are nearly or exactly whole multiples of one number, so ticks tell few pairs apart.
test.each([
  ['pi*k^2', 0],
  ['pi*k^2 - 200', 0],
  ['pi*k^2 + 1e-9*sqrt(k)', 'gravity'],
  ['pi*k^2 + 1e-30*sqrt(k)', 'gravity'],
])('the crowded pairs of %s have the quartets of its parts', async (dispersion, other) => {
  const namesOf = async (options) =>
    (await collect(wavesieve.solve({ size: 8, threads: 1, onWarning() {}, ...options }))).map(({ k1, k2, k3, k4 }) =>
      [[k1, k2].sort(), [k3, k4].sort()].sort().join(),
    );
  const others = new Set(await namesOf({ dispersion: other || 'schrodinger' }));
  const wanted = (await namesOf({ dispersion: 'schrodinger' })).filter((name) => others.has(name));
  expect(wanted.length).toBeGreaterThan(1000);
  expectSame((await namesOf({ dispersion })).sort(), wanted.sort());
});

describe('on the command line', () => {
  /** Leaves a file if the filter is used. */
  const NOTE_USE = `const { Instance } = WebAssembly;
    WebAssembly.Instance = function (...parts) {
      const instance = new Instance(...parts);
      require('fs').writeFileSync('used', 'yes');
      return instance;
    };`;

  test.each([
    'solve -D 24 --detuning 1e-5 --kind near',
    'count -D 40x9 --relative-detuning 1e-5 --json',
    'solve --radius 20 --inner-radius 3 --dispersion "sqrt(k*tanh(0.1*k))" --detuning 1e-6',
    'solve -D 30 --where "(m+2*n)%7==0" --detuning 1e-4 --kind near',
    'closest -D 24 --top 50',
    'solve --grid 96 --dispersion chain --waves 6 --detuning 1e-6',
    'stats detuning --grid 128 --dispersion chain --waves 6 --detuning 1e-5 --limits 3',
    'closest -D 40x0 --waves 6 --dispersion "sign(kx)*k^1.5" --top 30',
    'count -D 5 --waves 6 --dispersion capillary',
    'stats multiplicity -D 20 --detuning 1e-5',
    'cascade -D 20 --detuning 2e-4 --from-radius 9 --per-mode',
  ])('%s gives the same bytes with it and without', async (words) => {
    const { out } = inProcess();
    const call = () => out(`wavesieve ${words} --threads 1`);
    expect(await unfiltered(call)).toEqual({ result: await call(), hasAsked: true });
  });

  test.skipIf(process.platform !== 'linux')('a limit on addresses leaves the search without it', () => {
    const { out, write, list } = sandbox();
    write('count.cjs', NOTE_USE);
    const count = `node -r ./count.cjs ${CLI} count -D 20 --detuning 1e-5`;
    const limited = out(`ulimit -v 4000000; ${count}`);
    expect(list()).not.toContain('used');
    expect(limited).toBe(out(count));
    expect(list()).toContain('used');
  });
});

test('the studies from pairs, against reference values', async () => {
  const problem = { size: 64, detuning: 1e-3 };
  const generations = await wavesieve.cascade({ ...problem, fromInnerRadius: 6, fromRadius: 9 });
  expect(generations.map(({ active }) => active)).toEqual([140, 232, 680, 3452, 15936, 16640]);
  const values = (await collect(wavesieve.multiplicity(problem))).map(({ multiplicity }) => multiplicity);
  expect([values.reduce((sum, value) => sum + value), Math.max(...values)]).toEqual([416_088_932, 29_907]);
});
