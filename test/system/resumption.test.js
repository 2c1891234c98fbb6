// Every study goes on from its last checkpoint. Each attempt here is cut short, so one that started again would never end.
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { inProcess } from '../support/in-process.js';
import { collect, seeded } from '../support/problems.js';
import { sandbox } from '../support/shell.js';

const MOST_ATTEMPTS = 40;
const all = (study) => (options) => collect(study(options));
const snapshotsIn = (store) => readdirSync(store).filter((name) => name.endsWith('.snapshot'));

/** Changes with every checkpoint. */
function stateOf(store) {
  const names = existsSync(store) ? readdirSync(store).filter((name) => /manifest|snapshot/.test(name)) : [];
  return names.map((name) => statSync(join(store, name), { bigint: true }).mtimeNs).join();
}

/** Runs a study with a checkpoint after every unit, and aborts it once it has taken about so many. */
async function attempt(study, options, checkpoints) {
  const controller = new AbortController();
  let [left, state] = [checkpoints, stateOf(options.store)];
  function onProgress() {
    const before = state;
    state = stateOf(options.store);
    if (state !== before && --left <= 0) controller.abort();
  }
  try {
    return await study({ ...options, checkpoint: 0, signal: controller.signal, onProgress, onWarning() {} });
  } catch (error) {
    if (error.name !== 'AbortError') throw error;
  }
}

/** The result, and the attempts that it took. `resourcesOf` gives those of each attempt. */
async function interrupted(study, options, checkpoints, resourcesOf = (i) => ({ threads: i % 4 === 2 ? 2 : 1 })) {
  const [store, random] = [sandbox().path('s'), seeded(checkpoints)];
  for (let attempts = 1; attempts <= MOST_ATTEMPTS; attempts++) {
    const given = { ...options, ...resourcesOf(attempts), store };
    const result = await attempt(study, given, checkpoints * (1 + random()));
    if (result) return { result, attempts };
  }
  throw new Error('the study made no headway');
}

const NEAR = { size: 9, detuning: 1e-2 };
const INERTIAL = { size: [4, 4, 4], waves: 3, dispersion: 'abs(kz)/k', where: 'p != 0', detuning: 1e-2 };
const CHAIN = { grid: 48, dispersion: 'chain', waves: 6, detuning: 1e-4 };

test.each([
  ['multiplicity', NEAR, 30, all(wavesieve.multiplicity)],
  ['multiplicity', INERTIAL, 15, all(wavesieve.multiplicity)],
  ['multiplicity', CHAIN, 6, all(wavesieve.multiplicity)],
  ['multiplicity', { grid: 24, dispersion: 'schrodinger' }, 5, all(wavesieve.multiplicity)],
  ['histogram', { size: [500, 100], method: 'direct' }, 1, wavesieve.histogram],
  ['histogram', { size: 60, maxDisk: '30K', method: 'spill' }, 4, wavesieve.histogram],
  ['sums', { ...NEAR, weight: 'm1^2 + n3', where: 'k1 > k2' }, 60, all(wavesieve.sums)],
  ['sums', { ...INERTIAL, weight: 'p2', atWhere: 'm == 1 and n == 2' }, 2, all(wavesieve.sums)],
  ['growth', NEAR, 30, wavesieve.growth],
  ['detunings', NEAR, 30, wavesieve.detunings],
  ['closest', { size: 9, top: 40 }, 30, wavesieve.closest],
  ['closest', { ...CHAIN, top: 30, distinct: true, relative: true }, 6, wavesieve.closest],
  ['cascadeEscape', { size: 12, fromRadius: 5, top: 20 }, 6, wavesieve.cascadeEscape],
  ['clusters', { size: 12, detuning: 1e-4, kind: 'near' }, 60, all(wavesieve.clusterModes)],
  ['invariants', CHAIN, 12, all(wavesieve.invariantBasis)],
  ['cascade', { size: 9, detuning: 1e-2, fromRadius: 3 }, 60, wavesieve.cascade],
  ['cascadeModes', { ...INERTIAL, fromRadius: 2 }, 20, all(wavesieve.cascadeModes)],
  ['paper', { size: 200 }, 2, wavesieve.paper],
])('%s of %j ends as if nothing had stopped it', async (_, options, checkpoints, study) => {
  const expected = await study(options);
  const { result, attempts } = await interrupted(study, options, checkpoints);
  expect(expected.length).toBeGreaterThan(1);
  expect(attempts).toBeGreaterThan(1);
  expect(result).toEqual(expected);
});

test('multiplicities that are taken in parts go on with parts of any other size', async () => {
  const options = { size: [30_000, 8], kind: 'angle', method: 'direct', threads: 1 };
  const resourcesOf = (i) => ({ memory: i % 3 === 1 ? '256M' : '96M' });
  const { result, attempts } = await interrupted(wavesieve.histogram, options, 4, resourcesOf);
  expect(attempts).toBeGreaterThan(3);
  expect(result).toEqual(await wavesieve.histogram(options));
});

test('one store keeps each study, limit and starting set apart', async () => {
  const store = sandbox().path('s');
  const asked = [
    [all(wavesieve.multiplicity), {}],
    [all(wavesieve.multiplicity), { kind: 'near' }],
    [all(wavesieve.multiplicity), { detuning: 2e-2 }],
    [all(wavesieve.multiplicity), { detuning: undefined, relativeDetuning: 1e-2 }],
    [wavesieve.growth, { step: 2 }],
    [wavesieve.growth, { step: 3 }],
    ...[{}, { top: 11 }, { distinct: true }, { relative: true }].map((own) => [wavesieve.closest, own]),
    ...[wavesieve.cascade, wavesieve.cascadeEscape].flatMap((study) => [
      [study, { fromWhere: 'k < 3.1 and m > 0' }],
      [study, { fromWhere: 'k < 3.1 and m < 0' }],
    ]),
  ];
  const problem = { size: 5, detuning: 1e-2, threads: 1 };
  for (const [study, own] of asked) expect(await attempt(study, { ...problem, ...own, store }, 4)).toBeUndefined();
  expect(snapshotsIn(store).length).toBe(asked.length);
  for (const [study, own] of asked)
    expect(await study({ ...problem, ...own, store })).toEqual(await study({ ...problem, ...own }));
  await expect(wavesieve.closest({ size: 6, store })).rejects.toThrow(/another problem/);
});

describe('a snapshot', () => {
  const HISTOGRAM = 'wavesieve stats histogram -D 9 --detuning 1e-2 --store s';
  async function halfDone() {
    const box = inProcess();
    await attempt(wavesieve.histogram, { ...NEAR, store: box.path('s') }, 20);
    return { ...box, file: box.path(`s/${snapshotsIn(box.path('s'))[0]}`) };
  }

  test.each([
    ['a flip in its head', (bytes) => bytes.with(2, bytes[2] ^ 4)],
    ['a flip in its tallies', (bytes) => bytes.with(-20, bytes.at(-20) ^ 4)],
    ['a cut', (bytes) => bytes.subarray(0, -1)],
    ['emptiness', () => ''],
  ])('with %s is named, and left alone', async (_, damage) => {
    const { fails, snapshot, file } = await halfDone();
    writeFileSync(file, damage(Uint8Array.from(readFileSync(file))));
    const before = snapshot('s');
    expect((await fails(HISTOGRAM, /damaged: the checksum of s\/study-.*remove that file/)).stdout).toBe('');
    expect(snapshot('s')).toEqual(before);
  });

  test('of other units of work is not gone on from', async () => {
    const { out, file } = await halfDone();
    // Its tallies are spoilt too, which would show if they were used.
    const bytes = Buffer.from(
      readFileSync(file, 'latin1').replace(/(?<=units..*? )\d/, (digit) => (digit % 9) + 1),
      'latin1',
    );
    bytes.fill(64, bytes.length - 200, bytes.length - 4).writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
    writeFileSync(file, bytes);
    expect(await out(HISTOGRAM)).toBe(await out(HISTOGRAM.replace(' --store s', '')));
  });

  test('is not written over by an output or a spill, and its draft is cleared away', async () => {
    const { out, fails, file, list } = await halfDone();
    await fails(`${HISTOGRAM} -o ${file}`, /would overwrite/);
    await fails(
      'wavesieve classes -D 3 | wavesieve decompose | wavesieve deficiency | wavesieve spill s',
      /holds a store/,
    );
    await out(`touch ${file}.left; ${HISTOGRAM} --checkpoint 0`);
    expect(list('s').join()).not.toContain('left');
  });

  test.skipIf(process.getuid?.() === 0)('that cannot be written is warned of', async () => {
    const { run, out, path } = await halfDone();
    chmodSync(path('s'), 0o555);
    const { stdout, stderr } = await run(`${HISTOGRAM} --checkpoint 0`);
    chmodSync(path('s'), 0o755);
    expect(stderr).toMatch(/cannot be written, so this study would start again/);
    expect(stdout).toBe(await out(HISTOGRAM));
  });
});

test.each([
  ['stats deficiency -D 5', /keeps only the buckets/],
  ['invariants -D 5', /keeps only the clusters/],
])('%s says what a store cannot keep', async (words, pattern) => {
  const { run, out } = inProcess();
  const { stdout, stderr } = await run(`wavesieve ${words} --store s`);
  expect([stdout, stderr]).toEqual([await out(`wavesieve ${words}`), expect.stringMatching(pattern)]);
});
