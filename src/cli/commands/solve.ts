import type { Command } from 'commander';
import { nounOf } from '../../problem/problem.js';
import { formatCount } from '../../problem/quantities.js';
import { checkLabels } from '../../formats/rows/style.js';
import { Run } from '../../run/run.js';
import { deliver, estimateJob, needsOf } from '../deliver.js';
import { printEstimate } from '../dry-run.js';
import {
  define,
  type JobFlags,
  MEASURES,
  METHOD,
  OUTPUT,
  outputOf,
  PROBLEM,
  problemOf,
  RESONANCE,
  RESOURCES,
  ROW_STYLE,
  type RowFlags,
  refuseStrayJson,
  runOptionsOf,
  SHARD,
  STORE,
} from '../flags.js';
import { terminal } from '../terminal.js';

export function addSolve(program: Command): void {
  define(
    program,
    'solve',
    'list every quartet or triad, each once',
    [PROBLEM, RESONANCE, RESOURCES, METHOD, STORE, SHARD, OUTPUT, ROW_STYLE, MEASURES],
    [
      'wavesieve solve -D 1000 | head',
      'wavesieve solve -D 100 --kind scale --label-shape',
      'wavesieve solve --radius 50 -o quartets.npy',
    ],
  )
    .option('--json', 'print the result of --dry-run as JSON')
    .action(async (flags: JobFlags & RowFlags & { json?: boolean; dryRun?: boolean }) => {
      refuseStrayJson(flags.json, flags.dryRun, '--dry-run');
      const [style, destination] = outputOf(flags);
      const [problem, options] = [await problemOf(flags), runOptionsOf(flags)];
      checkLabels(style, problem);
      const needs = needsOf({}, destination);
      if (flags.dryRun) return printEstimate(problem, await estimateJob(problem, options, needs, style), flags.json);
      const rows = await deliver(Run.open(problem, options, needs), {}, style, destination);
      terminal.summarise(`wrote ${formatCount(rows)} ${nounOf(problem)}`);
    });
}
