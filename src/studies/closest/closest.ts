// The rows of least |Δ|. Each thread keeps its best so far, and the worst of them is a ceiling for its search.

import { fail } from '../../errors.js';
import type { Limit, RowBatch } from '../../flow/search.js';
import { rankingOf } from '../../frequency/rankings.js';
import { SHORTLISTED_BYTES, Shortlist } from '../../frequency/shortlist.js';
import { labelIn, RowImages } from '../../math/images.js';
import { formOf } from '../../math/mode-form.js';
import { once } from '../../once.js';
import { type Job, jobOf } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { NO_LIMIT, type Problem } from '../../problem/problem.js';
import { coordinatesOf, wavesOf } from '../../problem/process.js';
import { formatCount, parseInteger } from '../../problem/quantities.js';
import { ALL_ROWS, type Question } from '../../problem/question.js';
import { describe, recordOf } from '../../problem/record.js';
import { torusReflectionsOf } from '../../problem/symmetry.js';
import { Run, type RunOptions } from '../../run/run.js';
import { Sweeper } from '../../run/sweeper.js';
import type { Visitor } from '../../run/sweeps.js';
import type { Thread } from '../../run/thread.js';
import type { Shardable, StudyOptions } from '../study.js';
import { greatestFinder, leaderTest } from './distinct.js';
import { Waitlist } from './waitlist.js';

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

interface Wanted extends ClosestOptions {
  top: number;
  /** If so many rows are within a limit, so are the `top` that are wanted. */
  enough: number;
}

interface ClosestWork extends Wanted {
  /** The last of the best rows of all units so far, once there are enough. */
  worst?: Int32Array;
}

export function closestVisitor(thread: Thread, wanted: ClosestWork): Visitor<Int32Array, ClosestWork> {
  const { problem } = thread;
  const ranking = rankingOf(problem, wanted);
  const shortlist = new Shortlist(problem, wanted.top, ranking);
  const leads = wanted.distinct ? leaderTest(problem, thread.question, ranking) : undefined;
  const greatestOf = wanted.distinct ? greatestFinder(problem) : undefined;
  const images = new RowImages(formOf(problem), wavesOf(problem));
  const row = new Int32Array(coordinatesOf(problem));
  const waitlist = new Waitlist(problem, ranking, wanted.enough, wanted.relative);

  function lowerTo(limit?: Limit): void {
    if (limit && !(thread.ceiling && thread.ceiling.value < limit.value)) thread.ceiling = limit;
  }

  function isOfUse(rows: RowBatch, at: number): boolean {
    for (let column = 0; column < row.length; column++) row[column] = rows[at + column];
    return thread.ceiling?.admits(row) !== false;
  }

  function rank(record: Int32Array): void {
    if (isOfUse(record, 0) && leads?.(row) !== false) lowerTo(shortlist.add(record, 0, record[row.length + 1]));
  }

  return {
    resume: ({ worst }) => lowerTo(worst && ranking.closerThan(worst)),
    row(rows, start, reflections, unit) {
      if (!isOfUse(rows, start)) return;
      const label = labelIn(rows[start + row.length]);
      const useful = greatestOf && reflections.length > 1 ? [greatestOf(row, reflections)] : reflections;
      images.each(rows, start, useful, (image, at) => {
        if (!isOfUse(image, at)) return;
        lowerTo(waitlist.add(row, label, unit));
        if (!waitlist.makeRoom(thread.ceiling)) waitlist.drain(rank);
      });
    },
    take() {
      waitlist.drain(rank);
      return shortlist.take();
    },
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
  // A row has only so many reflections, and their leader misses by as much. But it may be in another shard.
  const mostImages = !options.distinct
    ? 1
    : options.shard
      ? Number.POSITIVE_INFINITY
      : torusReflectionsOf(problem).length;
  const [enough, bytes] = [mostImages * top, SHORTLISTED_BYTES * top];
  const needs = {
    title: `keeping ${formatCount(top)} rows`,
    remedy: 'lower --top',
    threadBytes: bytes,
    sharedBytes: bytes,
    isOpenEnded: top > FEW_ROWS,
  };
  const job = jobOf(problem, top > 1 ? needs : {}, question);
  const wanted = { top, enough, relative: options.relative, distinct: options.distinct };
  const title = describeRanking(wanted, question);
  const run = once(() => Run.open(job, options));
  return { job, title, run, top, find: once(() => run().use((opened) => best(opened, title, wanted))) };
}

export async function closest(options: StudyOptions & ClosestOptions): Promise<Shortlisting> {
  if (options.shape || (options.kind ?? 'near') !== 'near')
    fail('the closest rows are of the kind near', 'leave out --kind and --shape');
  return shortlisting(await openProblem({ ...options, kind: 'near' }, NO_LIMIT), ALL_ROWS, options, 10);
}
