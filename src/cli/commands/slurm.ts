import { realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { writeText } from '../../disk/output.js';
import { memoryOf, planBudget } from '../../plan/budget.js';
import { parseMethod } from '../../plan/method.js';
import { checkSize } from '../../plan/plan.js';
import { parseShardCount } from '../../plan/shard.js';
import type { Problem } from '../../problem/problem.js';
import { parseBytes, parseInteger } from '../../problem/quantities.js';
import { checkLabels, chooseStyle, type RowStyle } from '../../formats/rows/style.js';
import { MODES_FILE, prepareJob } from '../../run/shards/slurm.js';
import { submitJob } from '../../run/shards/slurm-client.js';
import { resultName, type SlurmJob } from '../../run/shards/slurm-scripts.js';
import {
  define,
  type JobFlags,
  JSON_OUTPUT,
  MEASURES,
  METHOD,
  PROBLEM,
  problemOf,
  RESONANCE,
  RESOURCES,
  ROW_STYLE,
  type RowFlags,
  refuseStrayJson,
} from '../flags.js';
import { terminal } from '../terminal.js';

type Flags = JobFlags &
  RowFlags & {
    shards: string;
    throttle?: string;
    output: string;
    count?: boolean;
    json?: boolean;
    print?: boolean;
    sbatch?: string[];
  };

/** The options that are not for the tasks. */
const OWN = ['shards', 'throttle', 'output', 'count', 'print', 'sbatch', 'quiet'];
const FOR_ROWS = /^(format|header|label)/;

/** The options of a command as words again. */
function wordsOf(command: Command, values: Record<string, unknown>, isPassed: (name: string) => boolean): string[] {
  return command.options.flatMap((option) => {
    const value = isPassed(option.attributeName()) ? values[option.attributeName()] : undefined;
    if (typeof value === 'boolean') return value === option.negate ? [] : [option.long as string];
    if (typeof value === 'object')
      return Object.entries(value as object).map(([name, text]) => `${option.long}=${name}=${text}`);
    return value === undefined ? [] : [`${option.long}=${value}`];
  });
}

/** What would stop every task should stop the submission instead. */
function checkTasks(problem: Problem, flags: Flags, style?: RowStyle): void {
  checkSize(problem, true);
  parseMethod(problem, flags.method);
  if (style) checkLabels(style, problem);
  planBudget(problem, flags, { renders: !flags.count });
  if (flags.maxDisk !== undefined) parseBytes(flags.maxDisk, '--max-disk');
}

function describeJob(command: Command, flags: Flags, extra: readonly string[], style?: RowStyle): SlurmJob {
  const folder = resolve(flags.output);
  const memory = memoryOf(flags);
  const threads = parseInteger(flags.threads ?? 1, '--threads', 1);
  const modes = flags.modes && join(folder, MODES_FILE);
  const values = { ...flags, memory, threads, modes, tempDir: flags.tempDir && resolve(flags.tempDir) };
  const isPassed = (name: string) => !OWN.includes(name) && !(flags.count && FOR_ROWS.test(name));
  return {
    folder,
    program: [process.execPath, realpathSync(process.argv[1])],
    task: [flags.count ? 'count' : 'solve', ...wordsOf(command, values, isPassed)],
    shards: parseShardCount(flags.shards, '--shards'),
    extension: style?.format ?? (flags.json ? 'json' : 'txt'),
    threads,
    memoryBytes: memory,
    throttle: flags.throttle === undefined ? undefined : parseInteger(flags.throttle, '--throttle', 1),
    sbatchOptions: [...(flags.sbatch ?? []), ...extra],
  };
}

async function submit(extra: string[], flags: Flags, command: Command): Promise<void> {
  refuseStrayJson(flags.json, flags.count, '--count');
  const problem = await problemOf(flags);
  const style = flags.count ? undefined : chooseStyle(flags);
  const job = describeJob(command, flags, extra, style);
  checkTasks(problem, flags, style);
  const { unfinished, isMerged, scripts } = await prepareJob(job, problem, style);
  const result = join(job.folder, resultName(job));
  const print = (text: string) => writeText(terminal.stdout, text);
  const listings = Object.entries(scripts).map(([name, text]) => `# ==> ${name} <==\n${text}`);
  if (flags.print) return print(listings.join('\n'));
  if (isMerged) return print(`finished: ${result}\n`);
  const ids = submitJob(job);
  const shards = `${unfinished.length} of ${job.shards} shards${ids.length > 1 ? ` as job ${ids.slice(0, -1).join(', ')}` : ''}`;
  return print(`submitted ${shards}, and the merge as job ${ids.at(-1)}; the result will be ${result}\n`);
}

export function addSlurm(program: Command): void {
  define(
    program,
    'slurm [sbatch-options...]',
    'run the shards of a problem as a Slurm job array, and merge them',
    [PROBLEM, RESONANCE, RESOURCES, METHOD, ROW_STYLE, MEASURES, JSON_OUTPUT],
    [
      'wavesieve slurm -D 1e5 --count --shards 256 --memory 4G -o run -- --partition=short --time=2:00:00',
      'wavesieve slurm -D 300 --shards 16 --format npy -o rows --print',
    ],
  )
    .requiredOption('--shards <N>', 'the number of shards')
    .requiredOption(
      '-o, --output <dir>',
      'the folder for the scripts, the shards and the result; all nodes must see it',
    )
    .option('--throttle <N>', 'run at most this many shards at once')
    .option('--count', 'count the rows instead of listing them')
    .option('--print', 'write the scripts and print them, but submit nothing')
    .option(
      '--sbatch <option>',
      'an option for sbatch, like those after --; may be repeated',
      (option, all: string[] = []) => [...all, option],
    )
    .action(submit);
}
