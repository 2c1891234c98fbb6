import type { Command } from 'commander';
import { nounOf } from '../../problem/problem.js';
import { formatCount } from '../../problem/quantities.js';
import { Run } from '../../run/run.js';
import { deliver, estimateJob } from '../deliver.js';
import { printEstimate } from '../dry-run.js';
import {
  define,
  type JobFlags,
  JSON_OUTPUT,
  METHOD,
  OUTPUT,
  outputOf,
  PROBLEM,
  problemOf,
  RESONANCE,
  RESOURCES,
  runOptionsOf,
  SHARD,
  STORE,
} from '../flags.js';
import { terminal } from '../terminal.js';

export function addCount(program: Command): void {
  define(
    program,
    'count',
    'count the quartets or triads without listing them',
    [PROBLEM, RESONANCE, RESOURCES, METHOD, STORE, SHARD, OUTPUT, JSON_OUTPUT],
    [
      'wavesieve count -D 1000 --kind two-class',
      'wavesieve count --radius 1e6 --inner-radius 999999 --json',
      'wavesieve count -D 1e4 --memory 128M --max-disk 1G',
    ],
  ).action(async (flags: JobFlags & { json?: boolean; dryRun?: boolean }) => {
    const [problem, options] = [await problemOf(flags), runOptionsOf(flags)];
    if (flags.dryRun) return printEstimate(problem, await estimateJob(problem, options, {}), flags.json);
    const counting = { ...flags, count: true };
    const output = outputOf(counting);
    const total = await deliver(Run.open(problem, options), counting, ...output);
    terminal.summarise(`counted ${formatCount(total)} ${nounOf(problem)}`);
  });
}
