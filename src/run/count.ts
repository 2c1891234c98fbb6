import type { Kind } from '../math/row.js';
import { guessPhases } from '../plan/guess.js';
import { type Counts, countsOf, joinKindsOf } from '../problem/problem.js';
import { wantsScale } from '../problem/question.js';
import type { Checkpoint } from './passes.js';
import { newQueue } from './queue.js';
import type { Run } from './run.js';
import { countAnglesTask, countSearchTask } from './tasks.js';

/** With more threads, the spill would be over before the scale search of one. */
const MOST_THREADS_BESIDE_SCALE = 3;

/** Goes on with one of the journal's tallies, and returns its final counts. */
async function tally(
  run: Run,
  name: string,
  first: number,
  checkpointsFrom: (cursor: number) => AsyncIterable<Checkpoint<bigint[]>>,
): Promise<bigint[]> {
  const { tallies } = run.journal;
  let counts = tallies[name]?.counts.map(BigInt) ?? [];
  for await (const { results, next } of checkpointsFrom(tallies[name]?.cursor ?? first)) {
    counts = results.reduce(addCounts, counts);
    tallies[name] = { cursor: next, counts: counts.map(String) };
    run.checkpoint();
  }
  return counts;
}

function addCounts(some: readonly bigint[], more: readonly bigint[]): bigint[] {
  return Array.from({ length: Math.max(some.length, more.length) }, (_, i) => (some[i] ?? 0n) + (more[i] ?? 0n));
}

/** With a root over 2 the scale search is a small part of the work, and compiling it in every thread would double it. */
function countScaleAside(run: Run): Promise<bigint[]> | undefined {
  const { problem, plan } = run;
  if (!plan.pipeline || plan.pipeline.layout.root <= 2 || !wantsScale(problem, plan.question)) return undefined;
  const [spilling, , searching] = guessPhases(plan);
  const isSmall = searching > 0 && searching < spilling;
  if (!isSmall || plan.threads === 1 || plan.threads > MOST_THREADS_BESIDE_SCALE || run.store) return undefined;
  return run.pool.solo(countSearchTask, { search: 0, queue: newQueue(plan.units[0]) });
}

/** What the join and each search count, with the kinds that their counts start with. */
export async function countSections(run: Run): Promise<{ kinds: readonly Kind[]; counts: bigint[] }[]> {
  const { pipeline, units, searches } = run.plan;
  await run.announce();
  const aside = countScaleAside(run);
  const [angles, first] = await Promise.all([
    tally(run, 'angle', pipeline?.keys.from ?? 0, (key) => run.overBuckets(countAnglesTask, () => ({}), key)),
    aside,
  ]);
  const sections = [{ kinds: joinKindsOf(run.problem), counts: angles }];
  for (const [i, { tally: name, kinds }] of searches.entries()) {
    const over = (unit: number) => run.overSearch(i, countSearchTask, () => ({}), unit);
    sections.push({ kinds, counts: (i === 0 && first) || (await tally(run, name, units[i].from, over)) });
  }
  return sections;
}

/** Counts what the run's journal has not counted yet. */
export async function countRun(run: Run): Promise<Counts> {
  const sections = await countSections(run);
  return countsOf(run.problem.kinds, (kind) =>
    sections.reduce((sum, { kinds, counts }) => sum + (counts[kinds.indexOf(kind)] ?? 0n), 0n),
  );
}
