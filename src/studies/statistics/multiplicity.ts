// How many quartets contain each mode. A half is in as many as it has partners at its point.

import { formOf } from '../../math/mode-form.js';
import { isFolded, mOf, nOf, orbitSize } from '../../math/modes.js';
import { once } from '../../once.js';
import type { Point } from '../../pipeline/point.js';
import { type Job, jobOf } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import type { Range } from '../../problem/domain/domain.js';
import { countRanks, domainOf } from '../../problem/domain/domains.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { angleKindsOf } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';
import { parseInteger } from '../../problem/quantities.js';
import { TALLIES } from '../../problem/question.js';
import { Run, type RunOptions } from '../../run/run.js';
import { unfolding, type Visitor } from '../../run/sweeps.js';
import type { Thread } from '../../run/thread.js';
import { tallyPairs } from '../modes/from-pairs.js';
import { eachFolded, modeCells } from '../modes/per-mode.js';
import { studyOfModes } from '../modes/physical-table.js';
import { inWindows, sweepWindows, type Windows, type WindowWork } from '../modes/windows.js';
import type { AdditiveStudy, Study, StudyOptions } from '../study.js';

export const DEFAULT_BIN = 100;

export interface MultiplicityRow {
  m: number;
  n: number;
  multiplicity: number;
}

export interface HistogramRow {
  /** The bin holds the multiplicities from `from` to `to`, both included. */
  from: number;
  to: number;
  modes: number;
}

/** The tally of a rank is the sum over the mode's reflections. */
interface TallyWork extends WindowWork {
  /** Whether a mode that fills two places of a quartet counts twice. */
  readonly byPlace: boolean;
}

/**
 * The antipodal quartets of a half that are tallied at its key. A shard must give each mode a whole number, so it needs all
 * reflections of a quartet or none. With a fold of 4, the two mirror images of an antipodal square are owned at different
 * keys. Here the one whose point is longer along m takes both.
 */
function antipodalsAt(point: Point, half: number): number {
  if (point.layout.fold !== 4 || 2 * point.norm[half] !== point.pointNorm) return point.owners(half);
  const [own, other] = [Math.abs(point.dm), Math.abs(2 * point.m[half] - point.dm)];
  return own === other ? point.owners(half) : own > other ? point.images.length : 0;
}

export function tallyVisitor(thread: Thread, work: TallyWork): Visitor {
  const index = new ModeIndex(thread.problem);
  const coordinates = coordinatesOf(thread.problem);
  const { twoClass, oneClass } = angleKindsOf(thread.problem);
  const tally = work.tallies[thread.index];
  const { from, to } = work.window;
  const add = (m: number, n: number, amount: number) => {
    const rank = index.rankOf(m, n);
    if (rank >= from && rank < to) tally[rank - from] += amount;
  };
  const addIfFolded = (m: number, n: number, rows: number) => {
    if (isFolded(m, n, index.fold)) add(m, n, orbitSize(m, n, index.fold) * rows);
  };
  const modeTally = { byPlace: work.byPlace, add, addIfFolded };
  return {
    point(point) {
      point.orient(point.images[0]);
      const { m, n, dm, dn, count, classStart, classEnd } = point;
      for (let half = 0; half < count; half++) {
        const isPair = half + 1 < count && point.endsPair(half + 1);
        const inClass = classEnd[half] - classStart[half];
        const partners = twoClass * (count - inClass) + oneClass * (inClass - (isPair ? 2 : 1));
        const amount = partners * point.images.length + (isPair ? oneClass * antipodalsAt(point, half) : 0);
        // The mirror half (−R, −L) has as many partners, and when the modes are folded it has the same ranks too.
        const copies = isPair && index.fold > 1 ? 2 : 1;
        add(m[half], n[half], copies * amount);
        add(m[half] - dm, n[half] - dn, copies * amount);
        if (isPair) half++;
        if (!isPair || copies === 2) continue;
        add(m[half], n[half], amount);
        add(m[half] - dm, n[half] - dn, amount);
      }
    },
    pairs: (walk) => tallyPairs(walk, index.form, modeTally),
    tally: modeTally,
    row: unfolding(thread.problem, (rows, start) => {
      for (let at = start; at < start + coordinates; at += 2) {
        let repeats = false;
        for (let other = start; other < at; other += 2)
          repeats ||= rows[at] === rows[other] && rows[at + 1] === rows[other + 1];
        if (work.byPlace || !repeats) addIfFolded(rows[at], rows[at + 1], 1);
      }
    }),
  };
}

/** Yields the multiplicity of each folded mode, so many ranks at a time. Each window takes one sweep. */
async function* tallyWindows(
  run: Run,
  index: ModeIndex,
  width: number,
  study: string,
  byPlace = false,
): AsyncGenerator<{ window: Range; values: Float64Array }> {
  const windows = { ranks: index.count, talliesPerRank: 1, width };
  for await (const { window, values } of sweepWindows(run, windows, study, tallyVisitor, { byPlace })) {
    const share = (mode: number, rank: number) => {
      // A share of a 48th is rounded in a double.
      values[rank - window.from] = Math.round(values[rank - window.from] / orbitSize(mOf(mode), nOf(mode), index.fold));
    };
    await eachFolded(index, run.options, share, window);
    yield { window, values };
  }
}

/** The same for all ranks in one sweep, for a study that holds that much anyway. It needs a name of its own. */
export async function tallyAll(run: Run, index: ModeIndex, study: string, byPlace = false): Promise<Float64Array> {
  for await (const { values } of tallyWindows(run, index, index.count, study, byPlace)) return values;
  return new Float64Array(0);
}

type TallyJob = Job & Windows;

async function multiplicityJob(options: StudyOptions): Promise<TallyJob> {
  const problem = await openProblem(options);
  return inWindows(jobOf(problem, {}, TALLIES), countRanks(problem), 1, options);
}

function multiplicities(
  run: Run,
  width: number,
): AsyncGenerator<{ index: ModeIndex; window: Range; values: Float64Array }> {
  return run.stream(async function* () {
    const index = new ModeIndex(run.problem);
    for await (const part of tallyWindows(run, index, width, 'multiplicity')) yield { index, ...part };
  });
}

export async function multiplicity(options: StudyOptions): Promise<AdditiveStudy & { job: TallyJob }> {
  const job = await multiplicityJob(options);
  const run = once(() => Run.open(job, options));
  async function* cells(): AsyncGenerator<Float64Array> {
    for await (const { index, window, values } of multiplicities(run(), job.width))
      yield* modeCells(index, options, (rank) => values[rank - window.from], window);
  }
  const lines = countRanks(job.problem) * domainOf(job.problem).fold;
  const columns = [...formOf(job.problem).columns, 'multiplicity'];
  return studyOfModes(
    { job, run, title: 'multiplicity', columns, summed: ['multiplicity'], lines, cells: cells() },
    options,
  );
}

/** Counts modes by bin. As in the paper, modes that are in no quartet are left out. */
export class Histogram {
  private readonly bins = new Map<number, number>();
  length = 0;

  constructor(readonly width: number) {}

  add(multiplicity: number, modes: number): void {
    if (multiplicity === 0) return;
    const bin = Math.floor(multiplicity / this.width);
    this.bins.set(bin, this.at(bin) + modes);
    this.length = Math.max(this.length, bin + 1);
  }

  at(bin: number): number {
    return this.bins.get(bin) ?? 0;
  }

  /** The bins that hold a mode, in order, at a multiple of this width. */
  bars(width: number): HistogramRow[] {
    const wider = new Histogram(width);
    for (const [bin, modes] of this.bins) wider.add(Math.max(1, bin * this.width), modes);
    return [...wider.bins]
      .sort(([a], [b]) => a - b)
      .map(([bin, modes]) => ({ from: bin * width, to: (bin + 1) * width - 1, modes }));
  }
}

export async function countByMultiplicity(job: TallyJob, options: RunOptions, width: number): Promise<Histogram> {
  const bins = new Histogram(width);
  for await (const { index, window, values } of multiplicities(Run.open(job, options), job.width)) {
    const add = (mode: number, rank: number) =>
      bins.add(values[rank - window.from], orbitSize(mOf(mode), nOf(mode), index.fold));
    await eachFolded(index, options, add, window);
  }
  return bins;
}

export async function histogram(options: StudyOptions & { bin?: number | string }): Promise<Study> {
  const job = await multiplicityJob(options);
  const width = parseInteger(options.bin ?? DEFAULT_BIN, '--bin', 1);
  async function* cells(): AsyncGenerator<number[]> {
    const bins = await countByMultiplicity(job, options, width);
    for (let bin = 0; bin < bins.length; bin++) yield [bin * width, (bin + 1) * width - 1, bins.at(bin)];
  }
  return { job, columns: ['from', 'to', 'modes'], cells: cells() };
}
