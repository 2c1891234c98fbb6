// The rows of least |Δ|. Each thread keeps its best so far, and the worst of them is a ceiling for its search.

import { fail } from '../../errors.js';
import type { RowBatch } from '../../flow/search.js';
import { roundReal } from '../../formats/rows/encoding.js';
import { chooseStyle, columnsOf, measuresOf, type RowStyle } from '../../formats/rows/style.js';
import { absoluteRanking, type Ranking, relativeRanking } from '../../frequency/rankings.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, mOf, nOf, packMode } from '../../math/modes.js';
import { mostListedModes } from '../../plan/budget.js';
import { type Job, jobOf } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { hasMode } from '../../problem/domain/domains.js';
import { defineProblem, withList } from '../../problem/options/define.js';
import { definePhysics } from '../../problem/options/physics.js';
import { type Detuning, type Problem, UNLIMITED } from '../../problem/problem.js';
import { coordinatesOf, normalOrderOf } from '../../problem/process.js';
import { formatCount, parseInteger } from '../../problem/quantities.js';
import { lawReflectionsOf, torusReflectionsOf } from '../../problem/symmetry.js';
import { Run, type RunOptions } from '../../run/run.js';
import { type SweepWork, sweep } from '../../run/sweeps.js';
import type { Steps, Thread } from '../../run/thread.js';
import { type CascadeStart, eachStartingMode } from '../cascade/start.js';
import type { Study, StudyOptions } from '../study.js';
import { rowChecker } from '../verify/row-check.js';
import { SHORTLISTED_BYTES, Shortlist } from './shortlist.js';

const NO_LIMIT: Detuning = { limit: UNLIMITED, relative: false };

/** Ranking more rows takes time that no sample of the search shows. */
const FEW_ROWS = 1000;

export interface RankOptions {
  /** Go by |Δ| / min |ω|, and give it as `relative_detuning`. */
  relative?: boolean;
}

export interface ClosestOptions extends RankOptions {
  /** So many rows. Default 10. */
  top?: number | string;
  /** One row of each set of reflections. */
  distinct?: boolean;
}

type Wanted = ClosestOptions & { top: number };

function rankingOf(problem: Problem, { relative }: RankOptions): Ranking {
  return (relative ? relativeRanking : absoluteRanking)(problem);
}

/**
 * Whether a row is the greatest of its reflections that are rows of the problem and miss by as much. A reflection need
 * not be a symmetry of the whole problem for that: an even grid has the mirror images of most of its rows.
 */
function leaderTest(problem: Problem, ranking: Ranking): (row: Int32Array) => boolean {
  const image = new Int32Array(coordinatesOf(problem));
  const [check, form] = [rowChecker(problem, problem), formOf(problem)];
  const reflections = torusReflectionsOf(problem).slice(1);
  const keepFrequencies = lawReflectionsOf(problem);

  function missesAlike(reflection: number, row: Int32Array): boolean {
    for (let at = 0; at < image.length; at += 2) if (!hasMode(problem, image[at], image[at + 1])) return false;
    if (keepFrequencies.includes(reflection)) return true;
    return ranking.compare(image, row) === 0 && check(form.columnsOf(image)) === 'near';
  }

  return (row) => {
    const own = normalOrderOf(problem, row);
    return !reflections.some((reflection) => {
      form.reflectRow(reflection, row, image, 0);
      const other = normalOrderOf(problem, image);
      const place = own.findIndex((mode, at) => mode !== other[at]);
      return other[place] > own[place] && missesAlike(reflection, row);
    });
  };
}

export async function* closestTask(thread: Thread, work: SweepWork & Wanted): Steps<Int32Array> {
  const { problem } = thread;
  const ranking = rankingOf(problem, work);
  const shortlist = new Shortlist(problem, work.top, ranking);
  const leads = work.distinct ? leaderTest(problem, ranking) : undefined;
  const row = new Int32Array(coordinatesOf(problem));
  yield* sweep(thread, work, {
    row(rows, at, unit) {
      for (let column = 0; column < row.length; column++) row[column] = rows[at + column];
      if (thread.ceiling?.admits(row) === false || leads?.(row) === false) return;
      thread.ceiling = shortlist.add(rows, at, unit) ?? thread.ceiling;
    },
  });
  return shortlist.best();
}

/** The rows of least |Δ| of a job, in order. */
export interface Shortlisting {
  readonly job: Job;
  /** There are at most so many. */
  readonly top: number;
  find(): Promise<RowBatch>;
}

async function best(job: Job, options: RunOptions, wanted: Wanted): Promise<RowBatch> {
  const { problem } = job;
  const run = Run.open(job, { ...options, store: undefined });
  const parts = await run.use(() => run.sweep(closestTask, wanted));
  const shortlist = new Shortlist(problem, wanted.top, rankingOf(problem, wanted));
  const { stride } = shortlist;
  for (const part of parts)
    for (let at = 0; at < part.length; at += stride) shortlist.add(part, at, part[at + stride - 1]);
  const records = shortlist.best();
  const rows = new Int32Array(records.length - records.length / stride);
  return rows.map((_, at) => records[at + Math.floor(at / (stride - 1))]);
}

export async function closest(options: StudyOptions & ClosestOptions): Promise<Shortlisting> {
  if (options.shape || (options.kind ?? 'near') !== 'near')
    fail('the closest rows are of the kind near', 'leave out --kind and --shape');
  const top = parseInteger(options.top ?? 10, '--top', 1);
  const bytes = SHORTLISTED_BYTES * top;
  const needs = {
    title: `keeping ${formatCount(top)} rows`,
    remedy: 'lower --top',
    threadBytes: bytes,
    sharedBytes: bytes,
    isOpenEnded: top > FEW_ROWS,
  };
  const job = jobOf(await openProblem({ ...options, kind: 'near' }, NO_LIMIT), top > 1 ? needs : {});
  return { job, top, find: () => best(job, options, { top, relative: options.relative, distinct: options.distinct }) };
}

/** The starting set as a domain of its own. */
async function startingList(problem: Problem, options: StudyOptions & CascadeStart): Promise<Problem> {
  const [packed, most] = [[] as number[], mostListedModes(options)];
  await eachStartingMode(problem, options, (m, n) => {
    if (packed.push(packMode(m, n)) <= most) return;
    fail(
      `the starting set of an escape has over ${formatCount(most)} modes, more than can be held`,
      'use a smaller one',
      'raise --memory',
    );
  });
  function* modes(): Generator<Mode> {
    for (const mode of packed) yield [mOf(mode), nOf(mode)];
  }
  return withList(problem, modes());
}

/** The row that activates a mode outside the starting set. It says at what detuning a cascade starts, so none limits it. */
export async function escapeRow(options: StudyOptions & CascadeStart & RankOptions): Promise<Shortlisting> {
  if (definePhysics(options, NO_LIMIT).detuning?.relative && !options.relative)
    options.onWarning?.(
      'the escape is the least absolute detuning |Δ|, so it cannot be compared with --relative-detuning, which it ignores',
      'add --relative',
    );
  const problem = defineProblem({ ...options, detuning: undefined, relativeDetuning: undefined }, NO_LIMIT);
  const job = jobOf(problem, {}, { type: 'escape', start: await startingList(problem, options) });
  return { job, top: 1, find: () => best(job, options, { top: 1, relative: options.relative }) };
}

export async function escapeTable(options: StudyOptions & CascadeStart & Partial<RowStyle>): Promise<Study> {
  const { job, find } = await escapeRow(options);
  const style = chooseStyle({ labelDetuning: true, labelCoupling: options.labelCoupling, relative: options.relative });
  const measures = measuresOf(style, job.problem);
  async function* cells(): AsyncGenerator<number[]> {
    const row = await find();
    if (row.length === 0) return options.onWarning?.('no row leaves the starting set, at any detuning');
    const measured = Object.values(measures).map((measure) => roundReal(measure(row, 0, row[row.length - 1])));
    yield [...formOf(job.problem).columnsOf(row.subarray(0, -1)), ...measured];
  }
  const types = Object.fromEntries(Object.keys(measures).map((name) => [name, 'real' as const]));
  return { job, columns: columnsOf(style, job.problem), types, lines: 1, cells: cells() };
}
