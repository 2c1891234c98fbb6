// Takes the result of a run to its destination, with a receipt if it is a shard's.

import { dirname } from 'node:path';
import { COUNT_FORMATS, formatByName } from '../disk/file-types.js';
import { isCompressed } from '../disk/gzip.js';
import { type Destination, isFile, writeTo } from '../disk/output.js';
import { targetOf } from '../disk/output-path.js';
import { attempt, fail } from '../errors.js';
import type { RowStyle } from '../formats/rows/style.js';
import { sumOf } from '../math/sum.js';
import { estimateRows } from '../plan/estimate.js';
import type { Needs } from '../plan/job.js';
import { diskFor } from '../plan/machine.js';
import { Deadline } from '../plan/pauses.js';
import type { Counts } from '../problem/problem.js';
import { nounOf } from '../problem/process.js';
import { formatBytes, formatSome } from '../problem/quantities.js';
import { countRun } from '../run/count.js';
import { writeRun } from '../run/listing.js';
import type { Run } from '../run/run.js';
import { checkReceiptName, countReceipt, countText, rowReceipt, writeReceipt } from '../run/shards/receipt.js';

/** gzip shrinks no format of rows by more. */
const BEST_COMPRESSION = 12;
/** A glance tells that most files fit with room to spare. Where it leaves doubt, longer and longer samples decide. */
const SAMPLE_SECONDS = [0.05, 0.25, 1.5];

/** A command that lists rows may count them instead. */
export interface Counting {
  count?: boolean;
  json?: boolean;
}

/** Refuses an output whose name promises what a count is not. */
export function checkCountName({ json, output }: { json?: boolean; output?: string }): void {
  if (!json) formatByName(output, COUNT_FORMATS);
}

export function needsOf({ count }: Counting, destination: Destination): Needs {
  if (count) return {};
  return { renders: true, feedsPipe: typeof destination !== 'string' && destination.writeNow !== undefined };
}

/** The file of a shard, if there is to be a receipt beside it. */
export function shardFileOf({ shard }: { readonly shard?: unknown }, destination: Destination): string | undefined {
  if (shard === undefined || !isFile(destination)) return undefined;
  checkReceiptName(destination);
  return destination;
}

async function countTo(run: Run, destination: Destination, json: boolean): Promise<Counts> {
  const file = shardFileOf(run, destination);
  const { counts, receipt } = await writeTo(destination, async (sink) => {
    const counts = await countRun(run);
    const receipt = run.shard && countReceipt(run, counts, json);
    await sink.write(Buffer.from(countText(counts, json, receipt)));
    return { counts, receipt };
  });
  if (file && receipt) await writeReceipt(file, receipt);
  return counts;
}

/** Refuses a file that its disk cannot hold, but not on a mere guess. */
async function checkRoom(run: Run, style: RowStyle, path: string): Promise<void> {
  const { freeBytes } = diskFor(
    dirname(attempt(`write ${path}`, () => targetOf(path))),
    sumOf(run.journal.written?.bytes ?? []),
  );
  const estimation = { plan: run.plan, style, workspace: run.pool.main, signal: run.options.signal };
  const packing = isCompressed(path) ? BEST_COMPRESSION : 1;
  let outputBytes = 0;
  await run.prepare();
  for (const seconds of SAMPLE_SECONDS) {
    const { bytes, doubtBytes, isKnown } = await estimateRows({ ...estimation, deadline: new Deadline(seconds) });
    if ((bytes + 3 * doubtBytes) / packing <= freeBytes) return;
    outputBytes = isKnown ? bytes / packing : 0;
  }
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
  const file = shardFileOf(run, destination);
  if (isFile(destination) && !run.store?.subject?.filtered && run.plan.question.type === 'rows')
    await checkRoom(run, style, destination);
  const written = await writeRun(run, style, destination);
  if (file) await writeReceipt(file, rowReceipt(run, style, written));
  return written.rows;
}

/** Carries a run out, and returns what it did, for the closing line. */
export function deliver(
  run: Run,
  { count, json = false }: Counting,
  style: RowStyle,
  destination: Destination,
): Promise<string> {
  return run.use(async () => {
    const rows = count ? (await countTo(run, destination, json)).total : await solveTo(run, style, destination);
    return `${count ? 'counted' : 'wrote'} ${formatSome(rows, nounOf(run.problem))}`;
  });
}
