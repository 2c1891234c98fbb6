// A command either carries its job out, or with --dry-run prints an estimate of it.

import { isCompressed } from '../disk/gzip.js';
import { writeText } from '../disk/output.js';
import { chooseStyle, type RowStyle } from '../formats/rows/style.js';
import { type Estimate, estimatePlan, unknownEstimate } from '../plan/estimate.js';
import { listsRows } from '../plan/guess.js';
import type { Job } from '../plan/job.js';
import { diskFor } from '../plan/machine.js';
import { Deadline, OutOfTime } from '../plan/pauses.js';
import { planRun } from '../plan/plan.js';
import { parseShard } from '../plan/shard.js';
import { definePhysics } from '../problem/options/physics.js';
import { nounOf } from '../problem/process.js';
import { formatBytes, formatDuration } from '../problem/quantities.js';
import { type JobFlags, type ReadOptions, readOptions, withHooks } from './flags.js';
import { terminal } from './terminal.js';

/** This leaves time within 5 s for Node to start, and for a last step that is slow. */
const DRY_RUN_SECONDS = 3;

/** A job whose options have been checked. */
export interface Errand {
  readonly job: Job;
  readonly style?: RowStyle;
  /** If its output is not the rows of the job: about its bytes, or null if those are not known beforehand. */
  readonly outputBytes?: number | null;
  /** Returns what it did, for the closing line. */
  carryOut(): Promise<string>;
}

/** Plans a job as its run would, but touches no store and starts no thread. */
async function estimate({ job, style, outputBytes }: Errand, flags: JobFlags, deadline: Deadline): Promise<Estimate> {
  const resources = withHooks(flags);
  const plan = planRun(job, resources, {
    shard: flags.shard === undefined ? undefined : parseShard(flags.shard),
    store: flags.store === undefined ? undefined : diskFor(flags.store),
  });
  const packs = listsRows(job.needs) && isCompressed(flags.output ?? '');
  const found = await estimatePlan(plan, style ?? chooseStyle({}), packs, deadline, resources);
  return outputBytes === undefined ? found : { ...found, outputBytes };
}

function spell(noun: string, estimate: Estimate): string {
  const { rows, outputBytes, diskBytes, passes, threads, method, seconds, isLowerBound, fasterMethod } = estimate;
  const size = (bytes: number | null) => (bytes === null ? null : `${BigInt(bytes)} bytes (${formatBytes(bytes)})`);
  const lines = {
    [noun]: rows === null ? 'unknown, as a sample cannot tell; `count` can' : BigInt(rows),
    output: size(outputBytes),
    disk: size(diskBytes),
    passes,
    threads,
    method: fasterMethod ? `${method} (--method ${fasterMethod} would be much faster)` : method,
    time: formatDuration(seconds) + (isLowerBound ? ' or more' : ''),
  };
  return Object.entries(lines)
    .map(([name, value]) => `${name}: ${value ?? 'unknown'}`)
    .join('\n');
}

async function printEstimate(noun: string, found: Estimate, { json }: JobFlags): Promise<void> {
  const { rows, ...rest } = found;
  await writeText(terminal.stdout, `${json ? JSON.stringify({ [noun]: rows, ...rest }) : spell(noun, found)}\n`);
  terminal.summarise('estimated');
}

export async function runOrEstimate<Flags extends JobFlags>(
  flags: Flags,
  open: (options: ReadOptions<Flags>) => Errand | Promise<Errand>,
): Promise<void> {
  const { timer } = terminal.stdio;
  const deadline = new Deadline(timer?.seconds ?? DRY_RUN_SECONDS, timer?.now);
  const options = await readOptions(flags);
  if (!flags.dryRun) return terminal.summarise(await (await open(options)).carryOut());
  try {
    const errand = await open(deadline.enforcedIn(options));
    await printEstimate(nounOf(errand.job.problem), await estimate(errand, flags, deadline), flags);
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    await printEstimate(nounOf(definePhysics(options)), unknownEstimate(error.seconds), flags);
  }
}
