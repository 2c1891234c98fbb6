// The rows of least |Δ|. Each thread keeps its best so far, and the worst of them is a ceiling for its search.

import { fail } from '../errors.js';
import type { RowBatch } from '../flow/search.js';
import { roundReal } from '../formats/rows/encoding.js';
import { chooseStyle, columnsOf, measuresOf } from '../formats/rows/style.js';
import { type Job, jobOf } from '../plan/job.js';
import { openProblem } from '../plan/open.js';
import { defineProblem, withList } from '../problem/define.js';
import { definePhysics } from '../problem/physics.js';
import { type Detuning, UNLIMITED } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';
import { formatCount, parseInteger } from '../problem/quantities.js';
import { Run, type RunOptions } from '../run/run.js';
import { type SweepWork, sweep } from '../run/sweeps.js';
import type { Steps, Thread } from '../run/thread.js';
import { SHORTLISTED_BYTES, Shortlist } from './shortlist.js';
import { type CascadeStart, startingModes } from './start.js';
import type { Study, StudyOptions } from './study.js';

const NO_LIMIT: Detuning = { limit: UNLIMITED, relative: false };

export async function* closestTask(thread: Thread, work: SweepWork & { top: number }): Steps<Int32Array> {
  const shortlist = new Shortlist(thread.problem, work.top);
  const row = new Int32Array(coordinatesOf(thread.problem));
  yield* sweep(thread, work, {
    row(rows, at, unit) {
      for (let column = 0; column < row.length; column++) row[column] = rows[at + column];
      if (thread.ceiling?.admits(row) !== false) thread.ceiling = shortlist.add(rows, at, unit) ?? thread.ceiling;
    },
  });
  return shortlist.best();
}

/** The rows of least |Δ| of a job, in order. */
export interface Shortlisting {
  readonly job: Job;
  find(): Promise<RowBatch>;
}

async function best(job: Job, options: RunOptions, top: number): Promise<RowBatch> {
  const { problem } = job;
  const run = Run.open(job, { ...options, store: undefined });
  const parts = await run.use(() => run.sweep(closestTask, { top }));
  const shortlist = new Shortlist(problem, top);
  const { stride } = shortlist;
  for (const part of parts)
    for (let at = 0; at < part.length; at += stride) shortlist.add(part, at, part[at + stride - 1]);
  const records = shortlist.best();
  const rows = new Int32Array(records.length - records.length / stride);
  return rows.map((_, at) => records[at + Math.floor(at / (stride - 1))]);
}

export async function closest(options: StudyOptions & { top?: number | string }): Promise<Shortlisting> {
  if (options.shape || (options.kind ?? 'near') !== 'near')
    fail('the closest rows are of the kind near', 'leave out --kind and --shape');
  const top = parseInteger(options.top ?? 10, '--top', 1);
  const bytes = SHORTLISTED_BYTES * top;
  const needs = {
    title: `keeping ${formatCount(top)} rows`,
    remedy: 'lower --top',
    threadBytes: bytes,
    sharedBytes: bytes,
  };
  const job = jobOf(await openProblem({ ...options, kind: 'near' }, NO_LIMIT), top > 1 ? needs : {});
  return { job, find: () => best(job, options, top) };
}

/** The row that activates a mode outside the starting set. It says at what detuning a cascade starts, so none limits it. */
export async function escapeRow(options: StudyOptions & CascadeStart): Promise<Shortlisting> {
  if (definePhysics(options, NO_LIMIT).detuning?.relative)
    options.onWarning?.(
      'the escape is the least absolute detuning |Δ|, so it cannot be compared with --relative-detuning, which it ignores',
    );
  const problem = defineProblem({ ...options, detuning: undefined, relativeDetuning: undefined }, NO_LIMIT);
  const job = jobOf(problem, {}, { type: 'escape', start: withList(problem, startingModes(problem, options)) });
  return { job, find: () => best(job, options, 1) };
}

export async function escapeTable(options: StudyOptions & CascadeStart): Promise<Study> {
  const { job, find } = await escapeRow(options);
  const style = chooseStyle({ labelDetuning: true });
  async function* cells(): AsyncGenerator<number[]> {
    const row = await find();
    if (row.length === 0) return options.onWarning?.('no row leaves the starting set, at any detuning');
    const measured = Object.values(measuresOf(style, job.problem)).map((measure) =>
      roundReal(measure(row, 0, row[row.length - 1])),
    );
    yield [...row.subarray(0, -1), ...measured];
  }
  return { job, columns: columnsOf(style, job.problem), types: { detuning: 'real' }, cells: cells() };
}
