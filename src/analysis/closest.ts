// The rows of least |Δ|. Each thread keeps its best so far, and the worst of them is a ceiling for its search.

import { Detuner } from '../detuning/detuner.js';
import { fail } from '../errors.js';
import { RowBatcher } from '../flow/row-batcher.js';
import type { RowBatch } from '../flow/search.js';
import { defineProblem, type ProblemOptions, withList } from '../problem/define.js';
import { definePhysics } from '../problem/physics.js';
import { coordinatesOf, type Detuning, type Problem, UNLIMITED } from '../problem/problem.js';
import { formatCount, parseInteger } from '../problem/quantities.js';
import { chooseStyle, columnsOf } from '../rows/style.js';
import { objectsFrom } from '../run/objects.js';
import { Run, type RunOptions } from '../run/run.js';
import { type SweepWork, sweep } from '../run/sweeps.js';
import type { Table } from '../tables/table-writer.js';
import type { Steps, Thread } from '../threads/thread.js';
import { type CascadeStart, startingModes } from './start.js';

/** A kept row, in each thread and once more when they are put together. */
const KEPT_BYTES = 600;
const NO_LIMIT: Detuning = { limit: UNLIMITED, relative: false };

interface Kept {
  readonly row: Int32Array;
  readonly label: number;
  /** Of rows with one |Δ|, those that `solve` writes first come first. */
  readonly unit: number;
}

function keepBest(kept: Kept[], top: number, detuner: Detuner): void {
  kept.sort((a, b) => detuner.compare(a.row, b.row) || a.unit - b.unit);
  kept.length = Math.min(kept.length, top);
}

export async function* closestTask(thread: Thread, work: SweepWork & { top: number }): Steps<Kept[]> {
  const { top } = work;
  const [detuner, coordinates] = [new Detuner(thread.problem), coordinatesOf(thread.problem)];
  const kept: Kept[] = [];
  yield* sweep(thread, work, {
    row(rows, at, unit) {
      const row = rows.slice(at, at + coordinates);
      if (thread.ceiling?.admits(row) === false) return;
      kept.push({ row, label: rows[at + coordinates], unit });
      if (kept.length < 2 * top - 1) return;
      keepBest(kept, top, detuner);
      thread.ceiling = detuner.closerThan(kept[top - 1].row);
    },
  });
  keepBest(kept, top, detuner);
  return kept;
}

async function* best(problem: Problem, options: RunOptions, top: number): AsyncGenerator<RowBatch> {
  const needs = { job: `keeping ${formatCount(top)} rows`, threadBytes: KEPT_BYTES * top };
  const run = Run.open(problem, { ...options, store: undefined }, needs);
  const kept = (await run.use(() => run.sweep(closestTask, { top }))).flat();
  keepBest(kept, top, new Detuner(problem));
  const out = new RowBatcher();
  for (const { row, label } of kept) {
    out.add(row, label);
    if (out.isFull) yield out.take();
  }
  yield out.take();
}

export function closestProblem(options: ProblemOptions): Problem {
  if (options.shape || (options.kind ?? 'near') !== 'near')
    fail('the closest rows are of the kind near; leave out --kind and --shape');
  return defineProblem({ ...options, kind: 'near' }, NO_LIMIT);
}

export function closest(problem: Problem, options: RunOptions & { top?: number | string }): AsyncGenerator<RowBatch> {
  return best(problem, options, parseInteger(options.top ?? 10, '--top', 1));
}

/** The escape says at what detuning a cascade starts, so no given detuning limits it. */
export function escapeProblem(options: ProblemOptions & CascadeStart): Problem {
  definePhysics(options, NO_LIMIT);
  const problem = defineProblem({ ...options, detuning: undefined, relativeDetuning: undefined }, NO_LIMIT);
  return { ...problem, start: withList(problem, startingModes(problem, options)) };
}

/** The row of least |Δ| that activates a mode outside the starting set, if there is one. */
export function escapeRow(problem: Problem, options: RunOptions): AsyncGenerator<RowBatch> {
  return best(problem, options, 1);
}

export function escapeTable(problem: Problem, options: RunOptions): Table {
  const columns = columnsOf(chooseStyle({ labelDetuning: true }), coordinatesOf(problem));
  async function* cells(): AsyncGenerator<number[]> {
    const { value: row } = await objectsFrom(problem, escapeRow(problem, options), { labelDetuning: true }).next();
    if (row) yield [...row.k1, ...row.k2, ...row.k3, ...(row.k4 ?? []), row.detuning];
    else options.onWarning?.('no row leaves the starting set, at any detuning');
  }
  return { columns, types: { detuning: 'real' }, cells: cells() };
}
