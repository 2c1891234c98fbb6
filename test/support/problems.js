// Seeded random problems that mix all options and are small enough for brute force.
import fc from 'fast-check';
import { expect } from 'vitest';

const between = (min, max) => fc.integer({ min, max });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

const modes = fc.tuple(between(3, 10), fc.constantFrom(1, 1, 4, 1009, 60_000)).chain(([reach, stretch]) =>
  fc.array(
    fc.tuple(between(-reach, reach), between(-reach, reach)).map((mode) => mode.map((x) => x * stretch)),
    { minLength: 30, maxLength: 220 },
  ),
);

const domain = fc.oneof(
  fc.record({ size: between(1, 10) }),
  fc.record({ size: fc.tuple(between(1, 14), between(0, 7)) }),
  fc.record({ size: fc.tuple(between(0, 2), between(1, 50)) }),
  fc.record({ radius: between(2, 20).map((twice) => twice / 2), size: maybe(between(1, 9)) }),
  fc
    .tuple(between(1, 25), between(1, 3), maybe(between(5, 25)))
    .map(([innerRadius, width, size]) => ({ innerRadius, radius: innerRadius + width, size })),
  fc.record({ modes }),
);

const physics = fc.record({
  aspect: maybe(fc.constantFrom([2, 1], [1, 2], [4, 3], [2, 3], [2, 2])),
  dispersion: maybe(
    fc.constantFrom('capillary', 'acoustic', 'schrodinger', '2/3', '-1', '-2', '4', '-1/2', '4/3', '1/3', '40'),
  ),
  // A small arena is quicker to collect.
  memory: fc.constantFrom('96M', '96M', '96M', undefined),
  kind: maybe(fc.constantFrom('angle', 'one-class', 'two-class', 'one-class-angle', 'scale', 'two-class,scale')),
});

export const problems = fc.tuple(domain, physics).map((parts) => Object.assign({}, ...parts));

/** The settings of a property test. The environment may change its seed and multiply its runs. */
export function seededRuns(runs) {
  const { SEED = 20261220, RUNS_TIMES = 1 } = process.env;
  return { seed: Number(SEED), numRuns: Math.ceil(runs * RUNS_TIMES), endOnFailure: true };
}

/**
 * Checks random problems, each with a seed. The check returns the rows that it expected. Two empty lists agree however
 * wrong the code is, so at most a quarter of the runs may have none, and further such problems are replaced. If many
 * times as many must be replaced, the problems are unfit for the check, which then fails.
 */
export async function forMostlyRows(arbitrary, runs, check) {
  const settings = seededRuns(runs);
  let empty = 0;
  const property = fc.asyncProperty(arbitrary, fc.noShrink(fc.nat()), async (problem, seed) => {
    const rows = await check(problem, seed);
    expect(rows, 'a check must return its number of rows').toBeGreaterThanOrEqual(0);
    if (rows === 0) fc.pre(++empty <= settings.numRuns / 4);
  });
  await fc.assert(property, settings);
  expect(empty, 'problems without a row').toBeLessThanOrEqual(10 + 3 * settings.numRuns);
}

export const forProblems = (runs, check) => forMostlyRows(problems, runs, check);

/** For long lists of text, which `toEqual` alone takes long over. */
export function expectSame(found, wanted) {
  if (found.length !== wanted.length || found.some((text, i) => text !== wanted[i])) expect(found).toEqual(wanted);
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return state / 2 ** 32;
  };
}

export const flat = ({ k1, k2, k3, k4 }) => [...k1, ...k2, ...k3, ...k4];

/** The library's options for the flags that name a problem in a table of reference values. */
export function optionsOf(words) {
  const pairs = words
    .replace('-D', '--size')
    .split(/ ?--/)
    .slice(1)
    .map((option) => option.split(' '));
  return Object.fromEntries(
    pairs.map(([name, value = true]) => [name.replace(/-(.)/, (_, letter) => letter.toUpperCase()), value]),
  );
}
