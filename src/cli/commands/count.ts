import type { Command } from 'commander';
import { formatCount } from '../../problem/quantities.js';
import { Run } from '../../run/run.js';
import { countTo, estimateJob } from '../deliver.js';
import { printEstimate } from '../dry-run.js';
import { countDestinationOf } from '../files.js';
import {
  define,
  type JobFlags,
  JSON_OUTPUT,
  OUTPUT,
  PROBLEM,
  problemOf,
  RESOURCES,
  runOptionsOf,
  SHARD,
  STORE,
} from '../options.js';
import { terminal } from '../terminal.js';

export function addCount(program: Command): void {
  define(
    program,
    'count',
    'count the quartets without listing them',
    [PROBLEM, RESOURCES, STORE, SHARD, OUTPUT, JSON_OUTPUT],
    [
      'wavesieve count -D 1000 --kind two-class',
      'wavesieve count --radius 1e6 --inner-radius 999999 --json',
      'wavesieve count -D 1e4 --memory 128M --max-disk 1G',
    ],
  ).action(async (flags: JobFlags & { json?: boolean; dryRun?: boolean }) => {
    const [problem, options] = [await problemOf(flags), runOptionsOf(flags)];
    if (flags.dryRun) return printEstimate(await estimateJob(problem, options, {}), flags.json);
    const { total } = await Run.open(problem, options).use((run) =>
      countTo(run, countDestinationOf(flags), flags.json === true),
    );
    terminal.summarise(`counted ${formatCount(total)} quartets`);
  });
}
