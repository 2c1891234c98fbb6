import type { Tally } from '../disk/store.js';
import type { Kind } from '../math/quartet.js';
import { wantsAngles } from '../problem/problem.js';
import { countAnglesJob, countScaleJob } from './jobs.js';
import { newQueue } from './queue.js';
import type { Round, Run } from './run.js';

/** With more threads, the spill would be over before the scale search of one. */
const MOST_THREADS_BESIDE_SCALE = 3;

/** The total, and the count of each kind that was asked for. */
export type Counts = { total: bigint } & Partial<Record<Kind, bigint>>;

export function countsOf(kinds: readonly Kind[], countOf: (kind: Kind) => bigint): Counts {
  const entries = kinds.map((kind) => [kind, countOf(kind)] as const);
  return { total: entries.reduce((sum, [, count]) => sum + count, 0n), ...Object.fromEntries(entries) };
}

/** Goes on with one of the journal's tallies, and returns its final counts. */
async function tally(
  run: Run,
  name: string,
  start: Tally,
  roundsFrom: (cursor: number) => AsyncIterable<Round<bigint[]>>,
): Promise<string[]> {
  const { tallies } = run.journal;
  let { cursor, counts } = tallies[name] ?? start;
  for await (const { results, next } of roundsFrom(cursor)) {
    counts = counts.map((count, i) => String(results.reduce((sum, result) => sum + result[i], BigInt(count))));
    tallies[name] = { cursor: next, counts };
    run.checkpoint();
  }
  return counts;
}

/** Counts what the run's journal has not counted yet. */
export async function countRun(run: Run): Promise<Counts> {
  const { keys, units, threads } = run.plan;
  const countAngles = () =>
    tally(run, 'angle', { cursor: keys.from, counts: ['0', '0'] }, (key) => run.bucketRounds(countAnglesJob, {}, key));
  const countScale = () =>
    tally(run, `scale ${run.problem.shapes}`, { cursor: units.from, counts: ['0'] }, (unit) =>
      run.unitRounds(countScaleJob, {}, unit),
    );
  // With a root over 2 the scale search is a small part of the work, and compiling it in every thread would double it.
  const isAside =
    run.problem.root > 2 &&
    threads > 1 &&
    threads <= MOST_THREADS_BESIDE_SCALE &&
    !run.hasStore &&
    wantsAngles(run.problem) &&
    units.from < units.to;
  const aside = isAside ? run.crew.solo(countScaleJob, { queue: newQueue(units) }) : undefined;
  const [[twoClass, oneClass], foundAside] = await Promise.all([countAngles(), aside]);
  const [scale] = foundAside ?? (await countScale());
  return countsOf(run.problem.kinds, (kind) =>
    BigInt({ 'two-class': twoClass, 'one-class-angle': oneClass, scale }[kind]),
  );
}
