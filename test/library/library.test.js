import { mkdirSync } from 'node:fs';
import { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { bruteForce, nameOf, namesOf } from '../support/brute-force.js';
import { collect, expectSame, flat, forProblems, seeded } from '../support/problems.js';
import { sandbox } from '../support/shell.js';

const recordsOf = (batch, width) =>
  Array.from({ length: batch.length / width }, (_, i) => [...batch.subarray(i * width, (i + 1) * width)]);
const namesFrom = async (stream) => (await collect(stream)).flatMap((batch) => recordsOf(batch, 8).map(nameOf)).sort();

function filter(width, keep) {
  return new Transform({
    objectMode: true,
    transform: (batch, _, done) => done(null, batch.constructor.from(recordsOf(batch, width).filter(keep).flat())),
  });
}

test('it exports no more than it promises', () => {
  expect(
    Object.keys(wavesieve)
      .filter((name) => !['default', 'module.exports'].includes(name))
      .sort()
      .join(' '),
  ).toBe(
    'WavesieveError cascade cascadeEscape cascadeModes closest clusterGraph clusterModes clusters count deficiencyPoints detunings estimate growth histogram ' +
      'invariantBasis invariants merge modes multiplicity paper partners plot plotQuartets pump save solve solveBatches stages sums verify',
  );
});

test('whatever halves are kept, the join gives exactly their quartets', () => {
  const { path } = sandbox();
  let run = 0;
  return forProblems(25, async (options, seed) => {
    const [stages, folder, random] = [
      wavesieve.stages({ ...options, kind: 'angle' }),
      path(`store-${run++}`),
      seeded(seed),
    ];
    const points = new Map();
    const keep = ([mL, nL, mR, nR]) => {
      if (random() < 0.35) return false;
      const point = `${mL - mR},${nL - nR}`;
      return points.set(point, [...(points.get(point) ?? []), [mL, nL, mR, nR]]);
    };
    await pipeline(stages.classes(), stages.decompose(), stages.deficiency(), filter(4, keep), stages.spill(folder));
    const pairs = [...points.values()].flatMap((halves) =>
      halves.flatMap((a, i) => halves.slice(0, i).map((b) => nameOf([a[0], a[1], b[2], b[3], a[2], a[3], b[0], b[1]]))),
    );
    expectSame(await namesFrom(stages.join(folder)), [...new Set(pairs)].sort());
    return pairs.length;
  });
});

test('whatever modes are kept, the scale stage gives exactly their quartets', async () => {
  const [options, random, modes] = [{ size: 7, dispersion: 'acoustic', kind: 'scale' }, seeded(5), []];
  const stages = wavesieve.stages(options);
  const keep = ([, , m, n]) => random() < 0.8 && modes.push([m, n]);
  const names = await pipeline(stages.classes(), stages.decompose(), filter(4, keep), stages.scale(), namesFrom);
  expect(names.length).toBeGreaterThan(0);
  expect(names).toEqual(namesOf(bruteForce({ ...options, modes })));
});

test('a stage refuses a record that was changed', async () => {
  const stages = wavesieve.stages({ size: 5 });
  await expect(pipeline([Float64Array.of(3, 1)], stages.decompose(), collect)).rejects.toThrow(/no class 3/);
});

test('batches and objects are the same quartets, and may be kept', async () => {
  const batches = await collect(wavesieve.solveBatches({ size: 20, threads: 2 }));
  expect(batches.flatMap((batch) => [...batch]).join()).toBe(
    (await collect(wavesieve.solve({ size: 20 }))).map(flat).join(),
  );
});

test('an abort or an early exit frees the disk', async () => {
  const { path, list } = sandbox();
  mkdirSync(path('temp'));
  const options = { size: 2000, memory: '128M', threads: 2, tempDir: path('temp') };
  const controller = new AbortController();
  const onProgress = () => list('temp').length > 0 && controller.abort();
  await expect(wavesieve.count({ ...options, signal: controller.signal, onProgress })).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect(list('temp')).toEqual([]);
  for await (const _ of wavesieve.solve(options)) {
    expect(list('temp').length).toBe(1);
    break;
  }
  expect(list('temp')).toEqual([]);
});

test('a store goes on from its checkpoint, not from the start', async () => {
  const options = { size: 1000, store: sandbox().path('s'), checkpoint: 0, threads: 1 };
  const controller = new AbortController();
  const stopHalfWay = ({ done, total }) => done > total / 2 && controller.abort();
  await expect(wavesieve.count({ ...options, signal: controller.signal, onProgress: stopHalfWay })).rejects.toThrow();
  const seen = [];
  expect(await wavesieve.count({ ...options, onProgress: (progress) => seen.push(progress) })).toMatchObject({
    total: 8_638_097_632n,
  });
  expect([...new Set(seen.map(({ stage }) => stage))]).toEqual(['spill', 'join', 'scale']);
  expect(seen[0].done / seen[0].total).toBeGreaterThan(0.4);
});

test('bad options reject with a WavesieveError', async () => {
  await expect(wavesieve.count({ size: 1.5 })).rejects.toBeInstanceOf(wavesieve.WavesieveError);
  await expect(wavesieve.count({ modes: [[0.5, 1]] })).rejects.toThrow(/whole numbers/);
  await expect(wavesieve.growth({ size: 5, shard: '0/2' })).rejects.toThrow(/only count and solve/);
});

test('plots and graphs come as text', async () => {
  expect(await wavesieve.plot('growth', { size: 20 })).toMatch(/^<svg/);
  expect(await wavesieve.plotQuartets([[49, 0, -9, 0, 20, 15, 20, -15]])).toContain('k1 = (49, 0)');
  expect(await wavesieve.clusterGraph(1, { size: 10, kind: 'scale' })).toMatch(/^graph /);
});

test('a misspelt option is warned of, and changes nothing', async () => {
  const warnings = [];
  const counts = await wavesieve.count({
    size: 5,
    dispersoin: 2,
    kind: null,
    onWarning: (text) => warnings.push(text),
  });
  expect([counts.total, warnings]).toEqual([938n, [expect.stringMatching(/`dispersoin`.*did you mean `dispersion`/)]]);
});

test.each([
  [() => wavesieve.count(), /options must be an object/],
  [() => wavesieve.count({}), /use `size`, `radius`, `grid` or `modes`$/],
  [() => wavesieve.count({ size: {} }), /`size` must be/],
  [() => wavesieve.count({ size: 5, innerRadius: -1 }), /^`innerRadius` must be/],
  [() => wavesieve.count({ size: 5, store: 3 }), /`store` must be a path/],
  [() => wavesieve.count({ size: 5, onProgress: 'yes' }), /`onProgress` must be a function/],
  [() => wavesieve.count({ modes: [1, 2] }), /a mode is two whole numbers/],
  [() => wavesieve.solve({ size: 5, memory: 1 }).next(), /^`memory` must be/],
  [() => wavesieve.partners('1,2', { size: 5 }).next(), /a mode is two whole numbers/],
  [() => wavesieve.verify(7), /a path or an iterable/],
  [() => wavesieve.verify([null]), /row 1 has 0 numbers/],
  [() => wavesieve.cascade({ size: 5 }), /use `fromRadius`, `fromInnerRadius`, `fromWhere` or `from`$/],
  [async () => wavesieve.stages({ size: true }), /`size` must be/],
])("a wrong type is refused in the library's words: %s", async (call, pattern) => {
  await expect(call()).rejects.toBeInstanceOf(wavesieve.WavesieveError);
  await expect(call()).rejects.toThrow(pattern);
});

test.each([
  ['top', (options) => wavesieve.count({ ...options, top: 3 })],
  ['top', (options) => wavesieve.cascade({ ...options, fromRadius: 2, top: 3 })],
  ['physical', (options) => wavesieve.clusters({ ...options, physical: true })],
  ['shard', (options) => collect(wavesieve.partners([1, 2], { ...options, shard: '0/2' }))],
])('`%s` is warned of where it does nothing', async (name, call) => {
  const warnings = [];
  await call({ size: 5, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([`this call takes no \`${name}\`, so it is ignored`]);
});

test('a cascade reports each generation before it seeks the next', async () => {
  const [seen, controller] = [[], new AbortController()];
  const options = { size: 100, fromRadius: 70, onGeneration: (generation) => seen.push(generation) };
  const all = await wavesieve.cascade(options);
  expect([seen, all.length > 1]).toEqual([all, true]);
  const stopped = wavesieve.cascade({ ...options, signal: controller.signal, onGeneration: () => controller.abort() });
  await expect(stopped).rejects.toMatchObject({ name: 'AbortError' });
});
