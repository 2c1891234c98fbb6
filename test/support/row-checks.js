// What every search must get right, checked against the oracle through the library. Each takes a problem and a seed,
// and returns the number of rows that it rested on.
import { expect } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { abs, allRows, detuningIn, domainOf, leftOf, lengthOf, limitAmong, nameOf, ONE } from './near-force.js';
import { collect, expectSame, seeded } from './problems.js';

export const modesIn = ({ k1, k2, k3, k4, k5, k6 }) => [k1, k2, k3, k4, k5, k6].filter(Boolean);
const tagsOf = (rows, options) =>
  rows.map((row) => `${row.name ?? nameOf(modesIn(row), options)} ${row.kind} ${row.shape}`).sort();
const has = (modes, [m, n]) => modes.some((other) => other[0] === m && other[1] === n);
const expectClose = (found, wanted) => expect(Math.abs(found - wanted)).toBeLessThanOrEqual(1e-11 * Math.abs(wanted));

// An empty search says why, which these checks need not hear.
const QUIET = { onWarning() {} };

function prepare(options, seed) {
  const [random, rows, modes] = [seeded(seed), allRows(options), domainOf(options)];
  const { option, kept } =
    random() < 0.15 ? { kept: rows.filter(({ size }) => size === 0n) } : limitAmong(rows, random);
  return { random, rows, modes, kept, problem: { ...options, ...option, ...QUIET } };
}

export async function checkRows(options, seed) {
  const { problem, kept } = prepare(options, seed);
  const found = await collect(wavesieve.solve({ ...problem, labelDetuning: true }));
  const tags = tagsOf(kept);
  expectSame(tagsOf(found, options), tags);
  const detuningOf = detuningIn(options);
  for (const row of found.slice(-50)) expectClose(row.detuning, detuningOf(modesIn(row)));
  const { total, ...counts } = await wavesieve.count(problem);
  for (const [kind, count] of Object.entries(counts))
    expect(count).toBe(BigInt(kept.filter((row) => row.kind === kind).length));
  expect(total).toBe(BigInt(kept.length));
  const parts = [];
  for (const shard of ['0/3', '1/3', '2/3']) {
    parts.push(await collect(wavesieve.solve({ ...problem, shard })));
    expect((await wavesieve.count({ ...problem, shard })).total).toBe(BigInt(parts.at(-1).length));
  }
  expectSame(tagsOf(parts.flat(), options), tags);
  return kept.length;
}

export async function checkPartnersAndVerify(options, seed) {
  const { problem, kept, rows, modes, random } = prepare(options, seed);
  const mode =
    options.zeroMode && has(modes, [0, 0]) && random() < 0.5 ? [0, 0] : modes[Math.floor(random() * modes.length)];
  if (mode)
    expect(tagsOf(await collect(wavesieve.partners(mode, problem)), options)).toEqual(
      tagsOf(kept.filter((row) => has(row.modes, mode))),
    );
  const given = rows.filter(() => random() < 0.7);
  const good = new Set(kept);
  const right = given.filter((row) => good.has(row)).length;
  const { failures } = await wavesieve.verify(
    given.map((row) => row.modes.flat()),
    { ...problem, complete: true },
  );
  expect({ frequency: 0n, missing: 0n, ...failures }).toEqual({
    frequency: BigInt(given.length - right),
    missing: BigInt(kept.length - right),
  });
  return kept.length;
}

export async function checkClosest(options, seed) {
  const [random, rows, modes] = [seeded(seed), allRows(options), domainOf(options)];
  const bySize = (some) => some.map(({ size }) => Number(size) / Number(ONE)).sort((a, b) => a - b);
  const [near, top] = [bySize(rows.filter(({ kind }) => kind === 'near')), 1 + Math.floor(30 * random())];
  const closest = await wavesieve.closest({ ...options, top });
  expect(new Set(tagsOf(closest, options)).size).toBe(Math.min(top, near.length));
  for (const [i, row] of closest.entries()) expectClose(Math.abs(row.detuning), near[i]);

  const { option, kept } = limitAmong(rows, random);
  const ladder = await wavesieve.detunings({ ...options, ...option, limits: 3, ratio: 3 });
  expect(ladder.at(-1).total).toBe(BigInt(kept.length));
  const [name] = Object.keys(option);
  expect(ladder[0].total).toBe((await wavesieve.count({ ...options, [name]: ladder[0].detuning })).total);

  const from = modes.filter(() => random() < 0.3);
  if (from.length === 0) return 0;
  const leaves = (some) => some.filter((mode) => !has(from, mode)).length === 1;
  const [least] = bySize(rows.filter((row) => leaves(row.modes)));
  const found = await wavesieve.cascadeEscape({ ...options, from });
  expect(found === undefined).toBe(least === undefined);
  if (least === undefined) return 0;
  expect(rows.filter((row) => leaves(row.modes)).map(({ name }) => name)).toContain(nameOf(modesIn(found), options));
  expectClose(Math.abs(found.detuning), least);

  // A disc has the symmetries of its domain, by which the search finds only some of the rows itself.
  const isOutside = (mode) => lengthOf(options, mode) > lengthOf(options, from[0]);
  const escaping = rows.filter((row) => row.modes.filter(isOutside).length === 1);
  const disc = modes.filter((mode) => !isOutside(mode));
  const all = await wavesieve.cascadeEscape({ ...options, from: disc, top: escaping.length + 1 });
  expectSame(tagsOf(all, options), tagsOf(escaping));
  return near.length;
}

export function checkStudies(options, seed) {
  const { problem, kept, modes, random } = prepare(options, seed);
  return checkStudiesOfRows(problem, kept, modes, random);
}

export async function checkStudiesOfRows(problem, kept, modes, random) {
  const table = async (rows, name) =>
    Object.fromEntries((await collect(rows)).map((row) => [[row.m, row.n], row[name]]));
  const multiplicities = Object.fromEntries(modes.map((mode) => [mode, 0]));
  const groups = new Map();
  for (const row of kept) {
    const names = new Set(row.modes.map(String));
    for (const name of names) multiplicities[name]++;
    if ([...names].every((name) => groups.has(name) && groups.get(name) === groups.get(String(row.modes[0])))) continue;
    const united = new Set([...names].flatMap((name) => [name, ...(groups.get(name) ?? [])]));
    for (const name of united) groups.set(name, united);
  }
  expect(await table(wavesieve.multiplicity(problem), 'multiplicity')).toEqual(multiplicities);
  const clusters = await wavesieve.clusters(problem);
  expect(clusters.map((row) => row.modes)).toEqual(
    [...new Set(groups.values())].map(({ size }) => size).sort((a, b) => b - a),
  );
  expect(clusters.reduce((sum, row) => sum + Object.values(row)[2], 0n)).toBe(BigInt(kept.length));
  expect((await wavesieve.growth(problem)).at(-1)?.square ?? 0n).toBe(BigInt(kept.length));

  const from = modes.filter(() => random() < 0.25);
  if (from.length === 0) return kept.length;
  const born = Object.fromEntries(from.map((mode) => [mode, 0]));
  for (let generation = 1, fresh = from; fresh.length > 0; generation++) {
    fresh = kept.map((row) => row.modes.filter((mode) => !(mode in born))).filter((idle) => idle.length === 1);
    for (const [mode] of fresh) born[mode] = generation;
  }
  expect(await table(wavesieve.cascadeModes({ ...problem, from }), 'generation')).toEqual(born);
  return kept.length;
}

/** A torus with unequal periods cannot swap m and n. */
function reflectionsOf({ umklapp, grid }) {
  const flips = [1, -1].flatMap((x) =>
    [1, -1].map((y) => ([m, n]) => [x * m + 0, y * n + 0]),
  );
  const swaps = flips.map(
    (flip) =>
      ([m, n]) =>
        flip([n, m]),
  );
  return umklapp && grid[0] !== grid[1] ? flips : [...flips, ...swaps];
}

export async function checkRankings(options, seed) {
  const [random, rows, modes] = [seeded(seed), allRows(options), domainOf(options)];
  const ratioOf = ({ size, least }) =>
    size === 0n ? 0 : least < ONE >> 300n ? Infinity : Number((size * ONE) / least) / Number(ONE);
  const ratios = (some) =>
    some
      .map(ratioOf)
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
  const near = rows.filter(({ kind }) => kind === 'near');
  const closest = await wavesieve.closest({ ...options, top: 12, relative: true });
  expect(closest.length).toBe(Math.min(12, ratios(near).length));
  for (const [i, ratio] of ratios(near).slice(0, 12).entries()) expectClose(closest[i].relative_detuning, ratio);

  const from = modes.filter(() => random() < 0.4);
  const [least] = ratios(rows.filter((row) => row.modes.filter((mode) => !has(from, mode)).length === 1));
  if (least !== undefined)
    expectClose((await wavesieve.cascadeEscape({ ...options, from, relative: true })).relative_detuning, least);

  const wrap = (mode) =>
    options.umklapp
      ? mode.map(
          (x, axis) =>
            ((x + 9 * options.grid[axis] + (options.grid[axis] >> 1)) % options.grid[axis]) - (options.grid[axis] >> 1),
        )
      : mode;
  const byName = new Map(near.map((row) => [row.name, row]));
  const reflections = reflectionsOf(options);
  const familyOf = (row) =>
    reflections
      .map((reflect) => nameOf(row.modes.map(reflect).map(wrap), options))
      .filter((name) => byName.has(name) && abs(byName.get(name).size - row.size) < ONE >> 300n)
      .sort()[0];
  // A family has at most 8 rows, so the 8 closest families are among so many.
  const closestRows = near.toSorted((a, b) => (a.size < b.size ? -1 : +(a.size > b.size))).slice(0, 64);
  const families = new Map(closestRows.map((row) => [familyOf(row), Number(row.size) / Number(ONE)]));
  const distinct = await wavesieve.closest({ ...options, top: 8, distinct: true });
  expect(new Set(distinct.map((row) => familyOf(byName.get(nameOf(modesIn(row), options))))).size).toBe(
    Math.min(8, families.size),
  );
  const sizes = [...families.values()].sort((a, b) => a - b);
  for (const [i, row] of distinct.entries()) expectClose(Math.abs(row.detuning), sizes[i]);
  return near.length;
}

/** By elimination in whole numbers. */
function rankOf(vectors) {
  const gcd = (a, b) => (b === 0n ? abs(a) : gcd(b, a % b));
  const pivots = [];
  for (let vector of vectors) {
    for (const [column, pivot] of pivots) {
      const times = vector[column];
      if (times !== 0n) vector = vector.map((value, i) => value * pivot[column] - times * pivot[i]);
    }
    const common = vector.reduce(gcd, 0n);
    if (common !== 0n) pivots.push([vector.findIndex(Boolean), vector.map((value) => value / common)]);
  }
  return pivots.length;
}

export async function checkInvariants(options, seed) {
  const { problem, kept } = prepare(options, seed);
  const names = [...new Set(kept.flatMap((row) => row.modes.map(String)))];
  const left = leftOf(options);
  const vectors = kept.map((row) =>
    names.map((name) =>
      row.modes.reduce((sum, mode, place) => (String(mode) === name ? sum + (place < left ? 1n : -1n) : sum), 0n),
    ),
  );
  const counts = await wavesieve.invariants(problem);
  const nullity = names.length - rankOf(vectors);
  expect(counts.reduce((sum, row) => sum + row.invariants, 0)).toBe(nullity);
  expect(counts.map((row) => row.modes)).toEqual((await wavesieve.clusters(problem)).map((row) => row.modes));
  const basis = new Map();
  for await (const { cluster, invariant, m, n, coefficient } of wavesieve.invariantBasis(problem)) {
    const name = `${cluster} ${invariant}`;
    expect(coefficient).not.toBe(0n);
    basis.set(name, (basis.get(name) ?? names.map(() => 0n)).with(names.indexOf(`${m},${n}`), coefficient));
  }
  expect([basis.size, rankOf(basis.values())]).toEqual([nullity, nullity]);
  for (const values of basis.values())
    expect(vectors.filter((vector) => vector.reduce((sum, sign, i) => sum + sign * values[i], 0n) !== 0n)).toEqual([]);
  return kept.length;
}
