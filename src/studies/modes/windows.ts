// Studies that add something up for each mode. Where not all modes fit the budget, they sweep once for each window of ranks.

import { MIB } from '../../config.js';
import { WavesieveError } from '../../errors.js';
import { clamp, sharedArray } from '../../math/integers.js';
import { surplusOf } from '../../plan/budget.js';
import type { Job } from '../../plan/job.js';
import { loneArenaOf } from '../../plan/parts.js';
import type { Range } from '../../problem/domain/domain.js';
import { domainOf } from '../../problem/domain/domains.js';
import type { Run, RunOptions } from '../../run/run.js';
import { Sweeper } from '../../run/sweeper.js';
import type { VisitorOpener } from '../../run/sweeps.js';

export const TALLY_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** The tallies of a window may always take so much. */
const LEAST_BYTES = MIB;

export interface Windows {
  readonly ranks: number;
  readonly talliesPerRank: number;
  /** The ranks of one sweep. */
  readonly width: number;
}

/** What the visitor of a thread is given. */
export interface WindowWork {
  readonly window: Range;
  /** For each thread, the tallies of the ranks in the window. */
  readonly tallies: Float64Array[];
}

/** The job with what its windows need. */
function withWindows(job: Job, windows: Windows): Job & Windows {
  const { ranks, talliesPerRank, width } = windows;
  const threadBytes =
    (job.needs.threadBytes ?? 0) + domainOf(job.problem).ranksBytes + TALLY_BYTES * talliesPerRank * width;
  return {
    ...job,
    ...windows,
    needs: { ...job.needs, expands: true, sweeps: Math.ceil(ranks / width) || 1, threadBytes },
  };
}

/** The bytes that a job leaves. If it does not fit, its plan will say why. */
function spareBytesOf(job: Job, options: RunOptions): number {
  try {
    return loneArenaOf(job, options).spareBytes;
  } catch (error) {
    if (error instanceof WavesieveError) return 0;
    throw error;
  }
}

/** The job with windows that fit the budget, however large the domain is. */
export function inWindows(job: Job, ranks: number, talliesPerRank: number, options: RunOptions): Job & Windows {
  const rankBytes = TALLY_BYTES * talliesPerRank;
  const least = withWindows(job, { ranks, talliesPerRank, width: Math.min(ranks, Math.ceil(LEAST_BYTES / rankBytes)) });
  if (least.width === ranks) return least;
  const share = 6 * MIB + surplusOf(options) / 3 - domainOf(job.problem).ranksBytes;
  const bytes = Math.min(share, LEAST_BYTES + spareBytesOf(least, options));
  return withWindows(job, { ranks, talliesPerRank, width: Math.floor(clamp(bytes / rankBytes, least.width, ranks)) });
}

function moveInto(sums: Float64Array, others: readonly Float64Array[]): void {
  for (const other of others) {
    for (let at = 0; at < sums.length; at++) sums[at] += other[at];
    other.fill(0);
  }
}

/** Yields the tallies of each window, which last until the next. `study` is its name for a store. */
export async function* sweepWindows<Args extends object>(
  run: Run,
  { ranks, talliesPerRank, width }: Windows,
  study: string,
  open: VisitorOpener<Args & WindowWork, void>,
  args: Args,
): AsyncGenerator<{ window: Range; values: Float64Array }> {
  const sweeper = new Sweeper(run, study);
  const tallies = Array.from({ length: run.plan.threads }, () => sharedArray(Float64Array, talliesPerRank * width));
  const [all, ...others] = tallies;
  for (let from = 0, to = 0; from < ranks; from = to) {
    to = Math.min(from + width, ranks);
    const inWindow = () => all.subarray(0, talliesPerRank * (to - from));
    // A snapshot from another budget may be wider or narrower than this window would be.
    sweeper.recall(({ span, read }) => {
      to = Math.min(to, span.to);
      read([inWindow()], TALLY_BYTES * talliesPerRank * (from - span.from));
    }, from);
    const [window, values] = [{ from, to }, inWindow()];
    const findings = { span: window, gather: () => moveInto(values, others), arrays: () => [values] };
    await sweeper.sweep(open, () => ({ ...args, window, tallies }), findings);
    yield { window, values };
    if (to < ranks) all.fill(0);
  }
}
