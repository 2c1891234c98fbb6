import type { Tally } from '../disk/store.js';
import type { Kind } from '../math/quartet.js';
import { wantsScale } from '../problem/problem.js';
import { countAnglesJob, countScaleJob } from './jobs.js';
import type { Run } from './run.js';

/** The total, and the count of each kind that was asked for. */
export type Counts = { total: bigint } & Partial<Record<Kind, bigint>>;

export function countsOf(kinds: readonly Kind[], countOf: (kind: Kind) => bigint): Counts {
  const entries = kinds.map((kind) => [kind, countOf(kind)] as const);
  return { total: entries.reduce((sum, [, count]) => sum + count, 0n), ...Object.fromEntries(entries) };
}

function advance(tally: Tally, cursor: number, results: readonly (readonly bigint[])[]): void {
  tally.cursor = cursor;
  tally.counts = tally.counts.map((count, i) =>
    String(results.reduce((sum, result) => sum + result[i], BigInt(count))),
  );
}

async function countAngles(run: Run): Promise<Tally> {
  const { tallies } = run.journal;
  tallies.angle ??= { cursor: run.plan.keys.from, counts: ['0', '0'] };
  const tally = tallies.angle;
  for await (const source of run.passes(tally.cursor)) {
    await run.joinRounds(source, tally.cursor, countAnglesJob, {}, (results, key) => advance(tally, key, results));
  }
  return tally;
}

async function countScale(run: Run): Promise<Tally> {
  const [{ units }, { tallies }, name] = [run.plan, run.journal, `scale ${run.problem.shapes}`];
  tallies[name] ??= { cursor: units.from, counts: ['0'] };
  const tally = tallies[name];
  await run.rounds(
    { stage: 'scale', unit: 'units', all: units, from: tally.cursor },
    countScaleJob,
    (queue) => queue,
    (results, unit) =>
      void advance(
        tally,
        unit,
        results.map((count) => [count]),
      ),
  );
  return tally;
}

/** Counts what the run's journal has not counted yet. */
export async function countRun(run: Run): Promise<Counts> {
  const [twoClass, oneClass] = (await countAngles(run)).counts;
  const [scale] = wantsScale(run.problem) ? (await countScale(run)).counts : ['0'];
  return countsOf(run.problem.kinds, (kind) =>
    BigInt({ 'two-class': twoClass, 'one-class-angle': oneClass, scale }[kind]),
  );
}
