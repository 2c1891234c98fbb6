import { realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { writeText } from '../../disk/output.js';
import { chooseStyle, fitStyle, type RowStyle } from '../../formats/rows/style.js';
import { memoryOf, planBudget } from '../../plan/budget.js';
import { jobOf } from '../../plan/job.js';
import { parseMethod } from '../../plan/method.js';
import { openProblem } from '../../plan/open.js';
import { maxDiskOf } from '../../plan/pipeline-plan.js';
import { checkSize } from '../../plan/plan.js';
import { parseShardCount } from '../../plan/shard.js';
import type { Problem } from '../../problem/problem.js';
import { formatSome, parseInteger } from '../../problem/quantities.js';
import { MODES_FILE, prepareJob } from '../../run/shards/slurm.js';
import { submitJob } from '../../run/shards/slurm-client.js';
import { resultName, type SlurmJob } from '../../run/shards/slurm-scripts.js';
import { searchesOf } from '../../searches/choose-searches.js';
import { define, type JobFlags, type RowFlags, readOptions, refuseStrayJson } from '../flags.js';
import { terminal } from '../terminal.js';

type Flags = JobFlags &
  RowFlags & {
    shards: string;
    throttle?: string;
    output: string;
    count?: boolean;
    print?: boolean;
    sbatch?: string[];
  };

/** The options that are not for the tasks. */
const OWN = ['shards', 'throttle', 'output', 'count', 'print', 'sbatch', 'quiet'];
const FOR_ROWS = /^(format|header|label|physical|named)/;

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
function checkTasks(problem: Problem, flags: Flags): void {
  const job = jobOf(problem, { renders: !flags.count });
  checkSize(job, true);
  parseMethod(problem, flags.method);

  planBudget({ ...job, searches: searchesOf(problem, job.question, false) }, flags);
  maxDiskOf(flags);
}

function slurmJobOf(command: Command, flags: Flags, extra: readonly string[], style?: RowStyle): SlurmJob {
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
  const options = await readOptions(flags);
  const problem = await openProblem(options);
  const style = flags.count ? undefined : fitStyle(chooseStyle(flags), problem);
  const job = slurmJobOf(command, flags, extra, style);
  checkTasks(problem, flags);
  const { unfinished, isMerged, scripts } = await prepareJob(job, problem, style, options.modes);
  const result = join(job.folder, resultName(job));
  async function print(text: string): Promise<void> {
    await writeText(terminal.stdout, text);
    terminal.summarise(`prepared ${formatSome(job.shards, 'shards')}`);
  }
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

    'wavesieve slurm -D 1e5 --count --shards 256 --memory 4G -o run -- --partition=short --time=2:00:00',
    'wavesieve slurm -D 300 --shards 16 --format npy -o rows --print',
  ).action(submit);
}
