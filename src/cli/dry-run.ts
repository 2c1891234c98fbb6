// A command either carries its errand out, or with --dry-run prints an estimate of it.

import { writeText } from '../disk/output.js';
import { type Errand, ESTIMATE_SECONDS, estimateErrand } from '../library/errands.js';
import type { Estimate } from '../plan/estimate.js';
import { Deadline } from '../plan/pauses.js';
import { formatBytes, formatDuration } from '../problem/quantities.js';
import { type JobFlags, type ReadOptions, readOptions } from './flags.js';
import { destinationOf } from './paths.js';
import { terminal } from './terminal.js';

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

export async function runOrEstimate<Flags extends JobFlags>(
  flags: Flags,
  open: (options: ReadOptions<Flags>) => Errand | Promise<Errand>,
): Promise<void> {
  const { timer } = terminal.stdio;
  const deadline = new Deadline(timer?.seconds ?? ESTIMATE_SECONDS, timer?.now);
  const options = await readOptions(flags);
  if (!flags.dryRun) return terminal.summarise(await (await open(options)).carryOut(destinationOf(flags)));
  const { noun, estimate } = await estimateErrand(options, open, deadline);
  const { rows, ...rest } = estimate;
  await writeText(
    terminal.stdout,
    `${flags.json ? JSON.stringify({ [noun]: rows, ...rest }) : spell(noun, estimate)}\n`,
  );
  terminal.summarise('estimated');
}
