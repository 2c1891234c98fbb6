// Takes the result of a run to its destination, with a receipt if it is a shard's.

import { dirname } from 'node:path';
import { isCompressed } from '../disk/gzip.js';
import { type Destination, writeText, writeTo } from '../disk/output.js';
import { isSpecial, targetOf } from '../disk/output-path.js';
import { attempt, fail } from '../errors.js';
import { chooseStyle, type RowStyle } from '../formats/rows/style.js';
import { sumOf } from '../math/sum.js';
import { estimatePlan, estimateRows, QUICK_EFFORT } from '../plan/estimate.js';
import { listsRows } from '../plan/guess.js';
import type { Job, Needs } from '../plan/job.js';
import { diskFor } from '../plan/machine.js';
import { planRun } from '../plan/plan.js';
import { parseShard } from '../plan/shard.js';
import type { Counts } from '../problem/problem.js';
import { nounOf } from '../problem/process.js';
import { formatBytes, formatDuration } from '../problem/quantities.js';
import { countRun } from '../run/count.js';
import { writeRun } from '../run/listing.js';
import type { Run, RunOptions } from '../run/run.js';
import { checkReceiptName, countReceipt, countText, rowReceipt, writeReceipt } from '../run/shards/receipt.js';
import { withHooks } from './flags.js';
import type { OutputFlags } from './paths.js';
import { terminal } from './terminal.js';

/** gzip shrinks no format of rows by more. */
const BEST_COMPRESSION = 12;

/** A command that lists rows may count them instead. */
export interface Counting {
  count?: boolean;
  json?: boolean;
}

export function needsOf({ count }: Counting, destination: Destination): Needs {
  if (count) return {};
  return { renders: true, feedsPipe: typeof destination !== 'string' && destination.writeNow !== undefined };
}

function isFile(destination: Destination): destination is string {
  return typeof destination === 'string' && !isSpecial(destination);
}

async function countTo(run: Run, destination: Destination, json: boolean): Promise<Counts> {
  if (run.shard && isFile(destination)) checkReceiptName(destination);
  const { counts, receipt } = await writeTo(destination, async (sink) => {
    const counts = await countRun(run);
    const receipt = run.shard && countReceipt(run, counts, json);
    await sink.write(Buffer.from(countText(counts, json, receipt)));
    return { counts, receipt };
  });
  if (receipt && isFile(destination)) await writeReceipt(destination, receipt);
  return counts;
}

async function checkRoom(run: Run, style: RowStyle, path: string): Promise<void> {
  const { freeBytes } = diskFor(
    dirname(attempt(`write ${path}`, () => targetOf(path))),
    sumOf(run.journal.written?.bytes ?? []),
  );
  const estimate = await estimateRows(run.plan, run.pool.main, style, QUICK_EFFORT);
  const outputBytes = estimate.bytes / (isCompressed(path) ? BEST_COMPRESSION : 1);
  if (outputBytes <= freeBytes) return;
  fail(
    `${path} would take about ${formatBytes(outputBytes)}, but its disk has ${formatBytes(freeBytes)} free`,
    'choose another disk',
    'pipe the rows to the program that needs them',
    'split them with --shard',
    'use `count` or `stats`',
  );
}

async function solveTo(run: Run, style: RowStyle, destination: Destination): Promise<number> {
  if (run.shard && isFile(destination)) checkReceiptName(destination);
  if (isFile(destination) && !run.isFiltered && run.plan.question.type === 'rows')
    await checkRoom(run, style, destination);
  const written = await writeRun(run, style, destination);
  if (run.shard && isFile(destination)) await writeReceipt(destination, rowReceipt(run, style, written));
  return written.rows;
}

/** Carries a run out, and returns the number of its rows. */
export function deliver(
  run: Run,
  { count, json = false }: Counting,
  style: RowStyle,
  destination: Destination,
): Promise<number | bigint> {
  return run.use<number | bigint>(async () =>
    count ? (await countTo(run, destination, json)).total : solveTo(run, style, destination),
  );
}

/** Plans a job as its run would and prints its estimate, but touches no store and starts no thread. */
export async function dryRun(
  job: Job,
  flags: RunOptions & OutputFlags & { json?: boolean },
  style = chooseStyle({}),
): Promise<void> {
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  const plan = planRun(job, withHooks(flags), {
    shard,
    store: flags.store === undefined ? undefined : diskFor(flags.store),
  });
  const { rows, ...estimate } = await estimatePlan(
    plan,
    style,
    listsRows(job.needs) && isCompressed(flags.output ?? ''),
  );
  const { outputBytes, diskBytes, passes, threads, method, seconds, fasterMethod } = estimate;
  const size = (bytes: number) => `${BigInt(bytes)} bytes (${formatBytes(bytes)})`;
  const lines = [
    `${nounOf(job.problem)}: ${BigInt(rows)}`,
    `output: ${size(outputBytes)}`,
    `disk: ${size(diskBytes)}`,
    `passes: ${passes}`,
    `threads: ${threads}`,
    `method: ${method}${fasterMethod ? ` (--method ${fasterMethod} would be much faster)` : ''}`,
    `time: ${formatDuration(seconds)}`,
  ];
  const text = flags.json ? JSON.stringify({ [nounOf(job.problem)]: rows, ...estimate }) : lines.join('\n');
  await writeText(terminal.stdout, `${text}\n`);
}
