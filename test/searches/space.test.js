// Three dimensions, branches, tables and sides of many digits, with every process and every study, against the brute force.
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { collect, expectSame, forMostlyRows, seeded } from '../support/problems.js';
import { modesIn } from '../support/row-checks.js';
import { abs, fixed, invariantsOf, NOISE, nameOf, ONE, systems } from '../support/space-force.js';

const real = (value) => Number(value) / Number(ONE);
const columnsIn = ({ m, n, p, b }) => [m, n, p, b].filter((column) => column !== undefined);
const isWithin = ({ size, least }, limit, isRelative) =>
  size <= (isRelative ? (fixed(limit) * least) / ONE : fixed(limit)) + NOISE;
const expectClose = (found, wanted) => expect(Math.abs(found - wanted)).toBeLessThanOrEqual(1e-10 * Math.abs(wanted));

/** Chooses a limit at or a hair beside the detuning of some row, and perhaps one kind. */
function prepare(system, seed) {
  const [random, { rows }] = [seeded(seed), system];
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const isRelative = random() < 0.3;
  const sizes = rows
    .map(({ size, least }) => real(size) / (isRelative ? real(least) : 1))
    .filter((size) => size > 1e-9 && size < 1e15);
  const size = sizes.sort((a, b) => a - b)[Math.floor(random() ** 2 * Math.min(1500, sizes.length))];
  const limit = size && random() < 0.85 ? size.toPrecision(pick([2, 7, 15])) : undefined;
  const kind = limit && random() < 0.2 ? 'near' : undefined;
  const kept = rows.filter((row) => (row.size === 0n ? !kind : limit && isWithin(row, limit, isRelative)));
  const modesOf = ({ places }) => places.map((place) => system.modes[place]);
  return {
    rows,
    kept,
    pick,
    random,
    limit,
    isRelative,
    modesOf,
    problem: { ...system.options, [isRelative ? 'relativeDetuning' : 'detuning']: limit, kind },
    wanted: (some) => some.map((row) => `${nameOf(modesOf(row), system.left)} ${row.size ? 'near' : 'exact'}`).sort(),
    found: (some) =>
      some.map((row) => `${nameOf(modesIn(row), system.left)} ${row.kind.replace(/.*class.*|scale/, 'exact')}`).sort(),
  };
}

async function checkRows(system, seed) {
  const { problem, kept, wanted, found, limit, isRelative } = prepare(system, seed);
  const rows = await collect(wavesieve.solve(problem));
  expectSame(found(rows), wanted(kept));
  const integers = (await collect(wavesieve.solveBatches(problem))).flatMap((batch) => [...batch]);
  expectSame(integers, rows.flatMap(modesIn).flat());
  const { total, near = 0n } = await wavesieve.count(problem);
  expect([total, near]).toEqual([kept, kept.filter(({ size }) => size)].map(({ length }) => BigInt(length)));
  const parts = [];
  for (const shard of ['0/2', '1/2']) {
    parts.push(await collect(wavesieve.solve({ ...problem, shard })));
    expect((await wavesieve.count({ ...problem, shard })).total).toBe(BigInt(parts.at(-1).length));
  }
  expectSame(found(parts.flat()), wanted(kept));
  for (const { detuning, total } of limit ? await wavesieve.detunings({ ...problem, limits: 4, ratio: 2 }) : []) {
    const printed = detuning === Number(limit) ? limit : detuning;
    expect(total).toBe(BigInt(kept.filter((row) => isWithin(row, printed, isRelative)).length));
  }
  return kept.length;
}

async function checkPartnersAndVerify(system, seed) {
  const { problem, rows, kept, wanted, found, pick, modesOf } = prepare(system, seed);
  const place = pick(kept.length > 0 ? pick(kept).places : [0]);
  const partners = await collect(wavesieve.partners(system.modes[place], problem));
  expectSame(found(partners), wanted(kept.filter(({ places }) => places.includes(place))));
  const given = kept.map((row) => modesOf(row).flat());
  const complete = { ...problem, complete: true };
  expect(await wavesieve.verify(given, complete)).toMatchObject({ ok: true, rows: kept.length });
  if (kept.length < 2) return kept.length;
  const [keptRows, missing] = [new Set(kept), []];
  const strays = rows.filter((row) => row.size && !keptRows.has(row)).slice(0, 1);
  const onFinding = ({ reason, message }) => reason === 'missing' && missing.push(message.split(',').map(Number));
  const spoiled = [...given.slice(1), given[1], ...strays.map((row) => modesOf(row).flat())];
  const { failures } = await wavesieve.verify(spoiled, { ...complete, onFinding });
  expect(failures).toEqual({ missing: 1n, duplicate: 1n, ...(strays.length > 0 && { frequency: 1n }) });
  const width = system.modes[0].length;
  const named = kept[0].places.map((_, i) => missing[0].slice(width * i, width * (i + 1)));
  expect(nameOf(named, system.left)).toBe(nameOf(modesOf(kept[0]), system.left));
  return kept.length;
}

async function checkRankings(system, seed) {
  const { rows, random } = prepare(system, seed);
  const relative = random() < 0.3;
  const sizesOf = (some) =>
    some
      .map(({ size, least }) => size && real(size) / (relative ? real(least) : 1))
      .map(Number)
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
  const sizeOf = (row) => (relative ? row.relative_detuning : Math.abs(row.detuning));
  const least = sizesOf(rows.filter(({ size }) => size)).slice(0, 12);
  const closest = await wavesieve.closest({ ...system.options, top: 12, relative });
  expect(closest.length).toBe(least.length);
  for (const [i, row] of closest.entries()) expectClose(sizeOf(row), least[i]);
  const distinct = await wavesieve.closest({ ...system.options, top: 1, relative, distinct: true });
  for (const row of distinct) expectClose(sizeOf(row), least[0]);
  expect(distinct.length).toBe(Math.min(1, least.length));

  const isIn = system.modes.map((_, i) => i === 0 || random() < 0.4);
  const from = system.modes.filter((_, i) => isIn[i]);
  const escaping = rows.filter(({ places }) => places.filter((place) => !isIn[place]).length === 1);
  const [smallest] = sizesOf(relative ? escaping.filter(({ size, least }) => least || !size) : escaping);
  const row = await wavesieve.cascadeEscape({ ...system.options, from, relative });
  expect(row === undefined).toBe(smallest === undefined);
  if (row) expectClose(sizeOf(row), smallest);
  return least.length;
}

/** The images of a mode under all changes of sign and orders of its axes that keep the periods. */
function imagesOf(mode, { axes, periods }) {
  const orders = axes === 2 ? ['01', '10'] : ['012', '021', '102', '120', '201', '210'];
  const wrapped = (index, period) => (period ? ((index + 9 * period + (period >> 1)) % period) - (period >> 1) : index);
  return orders
    .filter((order) => !periods || [...order].every((source, axis) => periods[source] === periods[axis]))
    .flatMap((order) =>
      Array.from({ length: 2 ** axes }, (_, signs) =>
        mode.map((own, axis) =>
          axis < axes ? wrapped(((signs >> axis) & 1 ? -1 : 1) * mode[order[axis]], periods?.[axis]) + 0 : own,
        ),
      ),
    );
}

async function checkEscapes(system, seed) {
  const { rows, random, pick, modesOf, wanted, found } = prepare(system, seed);
  const { modes, normOf, left } = system;
  // A ball has the symmetries of its domain, and a random set has none.
  const fromRadius = random() < 0.6 ? pick([1.2, 2, 3, 18]) : undefined;
  const isIn = modes.map((mode, i) => (fromRadius ? normOf(mode).lte(fromRadius ** 2) : i === 0 || random() < 0.4));
  if (!isIn.includes(true)) return 0;
  const options = { ...system.options, fromRadius, from: fromRadius ? undefined : modes.filter((_, i) => isIn[i]) };
  const escaping = rows.filter(({ places }) => places.filter((place) => !isIn[place]).length === 1);
  const all = await wavesieve.cascadeEscape({ ...options, top: escaping.length + 1 });
  expectSame(found(all), wanted(escaping));
  const sizes = escaping.map(({ size }) => real(size)).sort((a, b) => a - b);
  for (const [i, row] of all.entries()) expectClose(Math.abs(row.detuning), sizes[i]);
  expect(await wavesieve.cascadeEscape({ ...options, top: 7 })).toEqual(all.slice(0, 7));

  const byName = new Map(escaping.map((row) => [nameOf(modesOf(row), left), row]));
  function familyOf(rowModes) {
    const [{ size }, images] = [byName.get(nameOf(rowModes, left)), rowModes.map((mode) => imagesOf(mode, system))];
    const names = images[0].map((_, reflection) =>
      nameOf(
        images.map((each) => each[reflection]),
        left,
      ),
    );
    return names
      .filter((name) => byName.has(name) && abs(byName.get(name).size - size) <= NOISE * (1n + size / ONE))
      .sort()[0];
  }
  if (escaping.length > 1500) return escaping.length;
  const distinct = await wavesieve.cascadeEscape({ ...options, top: escaping.length + 1, distinct: true });
  expectSame(
    distinct.map((row) => familyOf(modesIn(row))).sort(),
    [...new Set(escaping.map((row) => familyOf(modesOf(row))))].sort(),
  );
  return escaping.length;
}

async function checkPhysical(system, seed) {
  const { problem } = prepare(system, seed);
  const { modes, normOf, axes } = system;
  const byColumns = (one, other) => one.map((column, i) => column - other[i]).find(Boolean) ?? 0;
  const byLength = (one, other) => fixed(normOf(one)) - fixed(normOf(other));
  const ordered = modes.toSorted((a, b) => (abs(byLength(a, b)) > NOISE ? Number(byLength(a, b)) : byColumns(a, b)));
  const listed = await collect(wavesieve.modes(problem));
  expectSame(
    listed.map((row) => String(columnsIn(row))),
    ordered.map(String),
  );
  const names = ['kx', 'ky', 'kz'].slice(0, axes);
  const byMode = new Map(listed.map((row) => [String(columnsIn(row)), row]));
  for (const [i, mode] of modes.entries()) {
    const row = byMode.get(String(mode));
    for (const [axis, k] of system.waveVectorOf(mode).entries()) expectClose(row[names[axis]], k.toNumber());
    expectClose(row.omega, real(system.frequencies[i]));
  }

  const physical = { ...problem, physical: true };
  const valuesIn = (row, place = '') => [...names, 'omega'].map((name) => row[name + place]);
  const rows = await wavesieve.closest({ ...system.options, physical: true });
  for (const row of rows)
    for (const [place, mode] of modesIn(row).entries())
      expect(valuesIn(row, place + 1)).toEqual(valuesIn(byMode.get(String(mode))));
  for await (const row of wavesieve.multiplicity(physical))
    expect(valuesIn(row)).toEqual(valuesIn(byMode.get(String(columnsIn(row)))));
  const [start] = await wavesieve.cascade({ ...physical, from: [ordered[1], ordered.at(-1)] });
  expectClose(start.min_k, normOf(ordered[1]).sqrt().toNumber());
  expectClose(start.max_k, normOf(ordered.at(-1)).sqrt().toNumber());
  return rows.length;
}

async function checkTallies(system, seed) {
  const { problem, kept } = prepare(system, seed);
  const counts = system.modes.map((_, mode) => kept.filter(({ places }) => places.includes(mode)).length);
  const table = await collect(wavesieve.multiplicity(problem));
  expectSame(
    table.map((row) => `${columnsIn(row)}: ${row.multiplicity}`).sort(),
    system.modes.map((mode, i) => `${mode}: ${counts[i]}`).sort(),
  );
  for (const { from, to, modes } of await wavesieve.histogram({ ...problem, bin: 5 }))
    expect(modes).toBe(counts.filter((count) => count > 0 && count >= from && count <= to).length);
  for (const { size, square, disc } of await wavesieve.growth(problem)) {
    const within = (holds) =>
      BigInt(kept.filter(({ places }) => places.every((place) => holds(system.modes[place]))).length);
    expect(square).toBe(within((mode) => mode.slice(0, system.axes).every((index) => Math.abs(index) <= size)));
    expect(disc).toBe(within((mode) => system.normOf(mode).lte(size ** 2)));
  }
  return kept.length;
}

async function checkLinks(system, seed) {
  const { problem, kept, random } = prepare(system, seed);
  const { modes, left } = system;
  let labels = modes.map((_, i) => i);
  for (const { places } of kept) {
    const joined = places.map((place) => labels[place]);
    if (joined.some((label) => label !== joined[0]))
      labels = labels.map((label) => (joined.includes(label) ? joined[0] : label));
  }
  const groups = [...new Set(kept.map(({ places }) => labels[places[0]]))].map((label) => {
    const members = modes.filter((_, i) => labels[i] === label);
    const rows = kept.filter(({ places }) => labels[places[0]] === label);
    const invariants = invariantsOf(
      [...modes.keys()].filter((i) => labels[i] === label),
      rows,
      left,
    );
    return `${members.map(String).sort().join(' ')}: ${rows.length} rows, ${invariants} invariants`;
  });
  const [members, invariants] = [await collect(wavesieve.clusterModes(problem)), await wavesieve.invariants(problem)];
  const clusters = (await wavesieve.clusters(problem)).map((row, i) => {
    const own = members.filter(({ cluster }) => cluster === row.cluster).map((member) => String(columnsIn(member)));
    return `${own.sort().join(' ')}: ${Object.values(row)[2]} rows, ${invariants[i].invariants} invariants`;
  });
  expectSame(clusters.sort(), groups.sort());
  const basis = await collect(wavesieve.invariantBasis(problem));
  const first = new Map(
    basis.filter((row) => row.invariant === 1).map((row) => [String(columnsIn(row)), row.coefficient]),
  );
  const isKept = ({ places }) =>
    places.reduce((all, place, i) => all + (i < left ? 1n : -1n) * (first.get(String(modes[place])) ?? 0n), 0n) === 0n;
  expect([kept.every(isKept), first.size > 0]).toEqual([true, invariants.some((row) => row.invariants > 0)]);

  const generations = modes.map((_, i) => (i === 0 || random() < 0.35 ? 0 : undefined));
  const from = modes.filter((_, i) => generations[i] === 0);
  for (let generation = 1; generations.includes(generation - 1); generation++) {
    const idle = kept.map(({ places }) => places.filter((place) => generations[place] === undefined));
    for (const places of idle) if (places.length === 1) generations[places[0]] = generation;
  }
  const reached = await collect(wavesieve.cascadeModes({ ...problem, from }));
  expectSame(
    reached.map((row) => `${columnsIn(row)}: ${row.generation}`).sort(),
    modes.flatMap((mode, i) => (generations[i] === undefined ? [] : `${mode}: ${generations[i]}`)).sort(),
  );
  return kept.length;
}

describe.each([
  ['triads', ['2:1']],
  ['quartets', ['2:2']],
  ['other processes', ['3:1', '3:2', '3:2', '4:1', '3:3', '3:3', '4:2', '5:1']],
])('%s', (name, processes) => {
  const { arbitrary, forget } = systems(processes);
  afterAll(forget);
  test.each([
    ['rows, counts, shards and lower limits', checkRows, 12],
    ['partners and verify', checkPartnersAndVerify, 5],
    ['the closest rows and the escape', checkRankings, 8],
    ['all rows that leave a starting set, and one of each family', checkEscapes, 8],
    ['the modes in order, with their wave vectors and frequencies', checkPhysical, 4],
    ['multiplicities and growth', checkTallies, 7],
    ['clusters, invariants and cascades', checkLinks, 5],
  ])('%s', (_title, check, runs) => forMostlyRows(arbitrary, runs, check));

  if (name !== 'triads') return;
  test.each([
    ['rows', checkRows],
    ['multiplicities', checkTallies],
  ])('have the same %s without WebAssembly', (_, check) => {
    vi.stubGlobal('WebAssembly', undefined);
    onTestFinished(() => vi.unstubAllGlobals());
    return forMostlyRows(arbitrary, 5, check);
  });
});

test('a few modes that are scattered over a large torus cost no more than their number', async () => {
  const modes = [
    [1, 0, 0],
    [2, 0, 0],
    [1000, 0, 1000],
    [-1000, 1, -1000],
  ];
  const options = { modes, grid: [2048, 4, 2048], umklapp: true, waves: 3, dispersion: 'acoustic', memory: '96M' };
  expect((await wavesieve.count(options)).total).toBe(1n);
  expect((await wavesieve.cascadeEscape({ ...options, fromRadius: 1 })).k3).toEqual([2, 0, 0]);
  const nearer = modes.map((mode) => mode.map((index) => (Math.abs(index) > 2 ? index / 2 : index)));
  expect((await wavesieve.count({ ...options, modes: nearer, grid: [1024, 1024, 1024] })).total).toBe(1n);
});
