// The rows of least |Δ|. Each thread keeps its best so far, and the worst of them is a ceiling for its search.

import { fail } from '../errors.js';
import type { RowBatch } from '../flow/search.js';
import { defineProblem, type ProblemOptions, withList } from '../problem/define.js';
import { definePhysics, type Warner } from '../problem/physics.js';
import { coordinatesOf, type Detuning, type Problem, UNLIMITED } from '../problem/problem.js';
import { formatCount, parseInteger } from '../problem/quantities.js';
import { chooseStyle, columnsOf } from '../formats/rows/style.js';
import { objectsFrom } from '../run/objects.js';
import { Run, type RunOptions } from '../run/run.js';
import { type SweepWork, sweep } from '../run/sweeps.js';
import type { Table } from '../formats/tables/table-writer.js';
import type { Steps, Thread } from '../run/thread.js';
import { SHORTLISTED_BYTES, Shortlist } from './shortlist.js';
import { type CascadeStart, startingModes } from './start.js';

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

async function best(problem: Problem, options: RunOptions, top: number): Promise<RowBatch> {
  const bytes = SHORTLISTED_BYTES * top;
  const needs = {
    job: `keeping ${formatCount(top)} rows`,
    remedy: 'lower --top, or use a smaller domain',
    threadBytes: bytes,
    sharedBytes: bytes,
  };
  const run = Run.open(problem, { ...options, store: undefined }, top > 1 ? needs : {});
  const parts = await run.use(() => run.sweep(closestTask, { top }));
  const shortlist = new Shortlist(problem, top);
  const { stride } = shortlist;
  for (const part of parts)
    for (let at = 0; at < part.length; at += stride) shortlist.add(part, at, part[at + stride - 1]);
  const records = shortlist.best();
  const rows = new Int32Array(records.length - records.length / stride);
  return rows.map((_, at) => records[at + Math.floor(at / (stride - 1))]);
}

export function closestProblem(options: ProblemOptions): Problem {
  if (options.shape || (options.kind ?? 'near') !== 'near')
    fail('the closest rows are of the kind near; leave out --kind and --shape');
  return defineProblem({ ...options, kind: 'near' }, NO_LIMIT);
}

export function closest(problem: Problem, options: RunOptions & { top?: number | string }): Promise<RowBatch> {
  return best(problem, options, parseInteger(options.top ?? 10, '--top', 1));
}

/** The escape says at what detuning a cascade starts, so no given detuning limits it. */
export function escapeProblem(options: ProblemOptions & CascadeStart & Warner): Problem {
  if (definePhysics(options, NO_LIMIT).detuning?.relative)
    options.onWarning?.(
      'the escape is the least absolute detuning |Δ|, so it cannot be compared with --relative-detuning, which it ignores',
    );
  const problem = defineProblem({ ...options, detuning: undefined, relativeDetuning: undefined }, NO_LIMIT);
  return { ...problem, start: withList(problem, startingModes(problem, options)) };
}

/** The row of least |Δ| that activates a mode outside the starting set, if there is one. */
export function escapeRow(problem: Problem, options: RunOptions): Promise<RowBatch> {
  return best(problem, options, 1);
}

export function escapeTable(problem: Problem, options: RunOptions): Table {
  const columns = columnsOf(chooseStyle({ labelDetuning: true }), coordinatesOf(problem));
  async function* cells(): AsyncGenerator<number[]> {
    const { value: row } = await objectsFrom(problem, [await escapeRow(problem, options)], {
      labelDetuning: true,
    }).next();
    if (row) yield [...row.k1, ...row.k2, ...row.k3, ...(row.k4 ?? []), row.detuning];
    else options.onWarning?.('no row leaves the starting set, at any detuning');
  }
  return { columns, types: { detuning: 'real' }, cells: cells() };
}
