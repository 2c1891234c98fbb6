// The rows of least |Δ|. Each thread keeps its best so far, and the worst of them is a ceiling for its search.

import { fail } from '../../errors.js';
import type { RowBatch } from '../../flow/search.js';
import { rankingOf } from '../../frequency/rankings.js';
import { SHORTLISTED_BYTES, Shortlist } from '../../frequency/shortlist.js';
import { once } from '../../once.js';
import { type Job, jobOf } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { NO_LIMIT, type Problem } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';
import { formatCount, parseInteger } from '../../problem/quantities.js';
import { ALL_ROWS, type Question } from '../../problem/question.js';
import { describe, recordOf } from '../../problem/record.js';
import { Run, type RunOptions } from '../../run/run.js';
import { Sweeper } from '../../run/sweeper.js';
import type { Visitor } from '../../run/sweeps.js';
import type { Thread } from '../../run/thread.js';
import type { Shardable, StudyOptions } from '../study.js';
import { greatestFinder, leaderTest } from './distinct.js';

/** Ranking more rows takes time that no sample of the search shows. */
const FEW_ROWS = 1000;

export interface RankOptions {
  /** Go by |Δ| / min |ω|, and give it as `relative_detuning`. */
  relative?: boolean;
}

export interface ClosestOptions extends RankOptions {
  /** So many rows. Default 10, or for an escape 1. */
  top?: number | string;
  /** One row of each set of reflections. */
  distinct?: boolean;
}

type Wanted = ClosestOptions & { top: number };

interface ClosestWork extends Wanted {
  /** The last of the best rows of all units so far, once there are enough. */
  worst?: Int32Array;
}

export function closestVisitor(thread: Thread, wanted: ClosestWork): Visitor<Int32Array, ClosestWork> {
  const { problem } = thread;
  const ranking = rankingOf(problem, wanted);
  const shortlist = new Shortlist(problem, wanted.top, ranking);
  const leads = wanted.distinct ? leaderTest(problem, thread.question, ranking) : undefined;
  if (wanted.distinct) thread.greatestOf = greatestFinder(problem);
  const row = new Int32Array(coordinatesOf(problem));
  return {
    resume({ worst }) {
      if (worst) thread.ceiling = ranking.closerThan(worst);
    },
    row(rows, at, unit) {
      for (let column = 0; column < row.length; column++) row[column] = rows[at + column];
      if (thread.ceiling?.admits(row) === false || leads?.(row) === false) return;
      thread.ceiling = shortlist.add(rows, at, unit) ?? thread.ceiling;
    },
    take: () => shortlist.take(),
  };
}

/** The rows of least |Δ| of a job, in order. */
export interface Shortlisting extends Shardable {
  readonly job: Job;
  /** There are at most so many. */
  readonly top: number;
  /** Finds them once, however often it is called. */
  find(): Promise<RowBatch>;
}

/** All that decides the rows, besides the problem. */
function describeRanking({ top, relative, distinct }: Wanted, question: Question): string {
  const start = question.type === 'escape' ? ` escapes from ${describe(recordOf(question.start))}` : '';
  return `the closest ${top}${distinct ? ' distinct' : ''}${start}${relative ? ' by relative detuning' : ''}`;
}

async function best(run: Run, title: string, wanted: Wanted): Promise<RowBatch> {
  const shortlist = new Shortlist(run.problem, wanted.top, rankingOf(run.problem, wanted));
  let records: Int32Array = new Int32Array(0);
  function gather(parts: readonly Int32Array[]): void {
    for (const part of parts) shortlist.addRecords(part);
    records = shortlist.best();
  }
  function work(): ClosestWork {
    const isFull = records.length === wanted.top * shortlist.stride;
    return { ...wanted, worst: isFull ? records.slice(-shortlist.stride) : undefined };
  }
  const sweeper = new Sweeper(run, title);
  sweeper.recall(({ bytes, read }) => {
    const kept = new Int32Array(bytes / Int32Array.BYTES_PER_ELEMENT);
    read([kept]);
    gather([kept]);
  });
  await sweeper.sweep(closestVisitor, work, { gather, arrays: () => [records] });
  return shortlist.rowsOf(records);
}

/** The best rows of a question. There are `usualTop` unless the options say otherwise. */
export function shortlisting(
  problem: Problem,
  question: Question,
  options: RunOptions & ClosestOptions,
  usualTop: number,
): Shortlisting {
  const top = parseInteger(options.top ?? usualTop, '--top', 1);
  const bytes = SHORTLISTED_BYTES * top;
  const needs = {
    title: `keeping ${formatCount(top)} rows`,
    remedy: 'lower --top',
    threadBytes: bytes,
    sharedBytes: bytes,
    isOpenEnded: top > FEW_ROWS,
  };
  const job = jobOf(problem, top > 1 ? needs : {}, question);
  const wanted = { top, relative: options.relative, distinct: options.distinct };
  const title = describeRanking(wanted, question);
  const run = once(() => Run.open(job, options));
  return { job, title, run, top, find: once(() => run().use((opened) => best(opened, title, wanted))) };
}

export async function closest(options: StudyOptions & ClosestOptions): Promise<Shortlisting> {
  if (options.shape || (options.kind ?? 'near') !== 'near')
    fail('the closest rows are of the kind near', 'leave out --kind and --shape');
  return shortlisting(await openProblem({ ...options, kind: 'near' }, NO_LIMIT), ALL_ROWS, options, 10);
}
