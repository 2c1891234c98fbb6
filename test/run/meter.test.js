// The time left, by a clock that the test moves.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import * as wavesieve from '../../dist/index.js';
import { Meter } from '../../src/run/meter.js';
import { collect } from '../support/problems.js';

let milliseconds = 0;
beforeEach(() => void vi.spyOn(performance, 'now').mockImplementation(() => milliseconds));
afterEach(() => vi.restoreAllMocks());

/** Ten seconds of one search with a guessed time, of which a share is done at each second. */
function watched(guess, shareAt, needs = {}) {
  const search = { name: 'near', units: 100, seconds: guess };
  const plan = { searches: [search], units: [{ from: 0, to: 100 }], threads: 1, needs, question: { type: 'rows' } };
  const [reports, warnings] = [[], []];
  const meter = new Meter(plan, { onProgress: (each) => reports.push(each), onWarning: (text) => warnings.push(text) });
  meter.begin(false);
  for (let tenth = 0; tenth <= 100; tenth++, milliseconds += 100) meter.reportSearch(0, 0, shareAt(tenth / 10));
  return { first: reports[0].secondsLeft, left: reports.at(-1).secondsLeft, warnings };
}

test('a job that is slower than its guess follows its rate, and is warned of once', () => {
  expect(watched(160, (seconds) => seconds / 7200)).toEqual({
    first: 160,
    left: expect.closeTo(7190, 3),
    warnings: ['this job will take about 2 h'],
  });
});

test('a job that is long by any guess says so at once, and again if its rate is far from that', () => {
  const first = 'by a first guess, this job will take about 20 h';
  expect(watched(72_000, (seconds) => seconds / 80_000).warnings).toEqual([first]);
  expect(watched(72_000, (seconds) => seconds / 864_000).warnings).toEqual([first, 'this job will take about 10 days']);
});

test('a job that is quicker than its guess is not warned of', () => {
  expect(watched(7200, (seconds) => seconds / 60)).toMatchObject({ left: expect.closeTo(50, 3), warnings: [] });
});

test('a slow start is forgotten', () => {
  expect(watched(100, (seconds) => Math.max(1e-9 * seconds, (seconds - 1) / 100)).left).toBeCloseTo(91, 3);
});

test('a job that is still speeding up is not warned of yet', () => {
  expect(watched(100, (seconds) => 1e-9 * seconds ** 3).warnings).toEqual([]);
});

test('later sweeps count too', () => {
  expect(watched(20, (seconds) => seconds / 20, { sweeps: 2 }).left).toBeCloseTo(30, 3);
});

test('without any progress the time left is unknown', () => {
  expect(watched(20, () => 0)).toMatchObject({ left: undefined, warnings: [] });
});

test('the time left is that of the whole job', async () => {
  vi.restoreAllMocks();
  const seen = [];
  await wavesieve.count({ size: 500, threads: 1, onProgress: (progress) => seen.push(progress) });
  expect(seen.findLast(({ stage }) => stage === 'spill').secondsLeft).toBeGreaterThan(0);
  expect(seen.at(-1).secondsLeft).toBe(0);
});

test('a cascade names each generation', async () => {
  vi.restoreAllMocks();
  const seen = new Set();
  // These come before the first generation, and report only if they take long enough to pause.
  const preparation = ['start', 'frequencies'];
  const rows = await wavesieve.cascade({
    size: 50,
    fromRadius: 5,
    onProgress: ({ stage, generation }) => preparation.includes(stage) || seen.add(generation),
  });
  expect([rows.length, [...seen]]).toEqual([2, [1, 2]]);
});

test.each([
  { dispersion: 'chain', grid: 16000, waves: 6 },
  { size: 15, waves: 6, relativeDetuning: '1%' },
])('progress shows within the first unit of %j, and a signal stops it there', async (options) => {
  vi.restoreAllMocks();
  const controller = new AbortController();
  const onProgress = ({ unit, done }) => unit === 'units' && done > 0 && controller.abort(done);
  const counting = wavesieve.count({ ...options, threads: 1, signal: controller.signal, onProgress, onWarning() {} });
  await expect(counting).rejects.toSatisfy((done) => !Number.isInteger(done));
});

test.each([{ kind: 'one-class-angle' }, { kind: 'angle', where: '(m + 3*n) % 7 == 0' }])(
  'the rows that are still to write are those of %j, and not of the whole square',
  async (options) => {
    vi.restoreAllMocks();
    let last;
    await collect(wavesieve.solveBatches({ size: 100, ...options, onProgress: (progress) => (last = progress) }));
    expect(Math.abs(Math.log2(last.total / last.done))).toBeLessThan(1);
  },
);
