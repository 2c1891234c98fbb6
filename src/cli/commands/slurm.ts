import { realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { writeText } from '../../disk/output.js';
import { fail } from '../../errors.js';
import { chooseStyle, fitStyle } from '../../formats/rows/style.js';
import { hasFlag, optionsOf } from '../../library/options.js';
import { rankedOutputOf, tableOutputOf } from '../../library/study-output.js';
import { memoryOf, planBudget } from '../../plan/budget.js';
import { type Job, jobOf } from '../../plan/job.js';
import { parseMethod } from '../../plan/method.js';
import { openProblem } from '../../plan/open.js';
import { partsOf } from '../../plan/parts.js';
import { maxDiskOf } from '../../plan/pipeline-plan.js';
import { checkSize } from '../../plan/plan.js';
import { parseShardCount } from '../../plan/shard.js';
import { formatSome, parseInteger } from '../../problem/quantities.js';
import { wantsAngles } from '../../problem/question.js';
import type { ShardOutput } from '../../run/shards/pieces.js';
import { AT_FILE, MODES_FILE, prepareJob } from '../../run/shards/slurm.js';
import { submitJob } from '../../run/shards/slurm-client.js';
import { resultName, type SlurmJob } from '../../run/shards/slurm-scripts.js';
import { closest } from '../../studies/closest/closest.js';
import { detunings } from '../../studies/statistics/detunings.js';
import { multiplicity } from '../../studies/statistics/multiplicity.js';
import type { AdditiveStudy } from '../../studies/study.js';
import { sums } from '../../studies/sums/sums.js';
import { define, type JobFlags, type ReadOptions, type RowFlags, readOptions, refuseStrayJson } from '../flags.js';
import { terminal } from '../terminal.js';

type Flags = JobFlags &
  RowFlags & {
    shards: string;
    throttle?: string;
    output: string;
    count?: boolean;
    study?: 'multiplicity' | 'sum' | 'detuning' | 'closest';
    print?: boolean;
    sbatch?: string[];
  };

/** The options that are not for the tasks. */
const OWN = ['shards', 'throttle', 'output', 'count', 'study', 'print', 'sbatch', 'quiet'];
const FOR_ROWS = /^(format|header|label|physical|named)/;

/** The options of a command as words again. */
function wordsOf(command: Command, values: Record<string, unknown>, isPassed: (name: string) => boolean): string[] {
  return command.options.flatMap((option) => {
    const value = isPassed(option.attributeName()) ? values[option.attributeName()] : undefined;
    if (typeof value === 'boolean') return value === option.negate ? [] : [option.long as string];
    if (Array.isArray(value)) return value.map((each) => `${option.long}=${each}`);
    if (typeof value === 'object')
      return Object.entries(value as object).map(([name, text]) => `${option.long}=${name}=${text}`);
    return value === undefined ? [] : [`${option.long}=${value}`];
  });
}

/** What each task of the array does. */
interface Assignment {
  readonly job: Job;
  readonly output: ShardOutput;
  readonly extension: string;
}

type SlurmOptions = ReadOptions<Flags>;

async function rowAssignment(options: SlurmOptions): Promise<Assignment> {
  const job = jobOf(await openProblem(options), { renders: !options.count });
  if (options.count) return { job, output: {}, extension: options.json ? 'json' : 'txt' };
  const style = fitStyle(chooseStyle(options), job.problem);
  return { job, output: { style }, extension: style.format };
}

async function closestAssignment(options: SlurmOptions): Promise<Assignment> {
  const shortlisting = await closest(options);
  const style = chooseStyle({ ...options, labelDetuning: true });
  return { job: shortlisting.job, output: rankedOutputOf(shortlisting, style), extension: style.format };
}

const tableAssignment = (open: (options: SlurmOptions) => Promise<AdditiveStudy>) => async (options: SlurmOptions) => {
  if (options.json && options.format) fail('--json is a format too', 'leave out --format');
  const study = await open(options);
  const output = tableOutputOf(study, { ...options, output: undefined });
  return { job: study.job, output, extension: output.table.format };
};

/** By the command of the tasks. */
const ASSIGNMENTS = {
  solve: rowAssignment,
  count: rowAssignment,
  closest: closestAssignment,
  'stats multiplicity': tableAssignment(multiplicity),
  'stats sum': tableAssignment(sums),
  'stats detuning': tableAssignment(detunings),
};

type TaskName = keyof typeof ASSIGNMENTS;

function taskNameOf({ study, count }: Flags): TaskName {
  if (!study) return count ? 'count' : 'solve';
  return study === 'closest' ? study : `stats ${study}`;
}

/** What would stop every task should stop the submission instead. */
function checkTasks(job: Job, flags: Flags): void {
  checkSize(job, true);
  parseMethod(job.problem, flags.method);
  planBudget(job, partsOf(job), flags);
  maxDiskOf(flags);
}

/** The words of a task's command, without --shard and -o. An option that this command lacks is refused. */
function taskWordsOf(command: Command, values: Flags): string[] {
  const name = taskNameOf(values);
  const isPassed = (option: string) => !OWN.includes(option) && !(values.count && FOR_ROWS.test(option));
  const words = wordsOf(command, { ...values }, isPassed);
  const flags = words.map((word) => word.replace(/=.*/s, ''));
  const stray = flags.find((flag) => !optionsOf(name).some((option) => hasFlag(option, flag)));
  if (stray)
    fail(`the shards would run \`${name}\`, which takes no ${stray}`, 'leave it out', 'name its study with --study');
  return [...name.split(' '), ...words];
}

function slurmJobOf(
  command: Command,
  flags: Flags,
  extra: readonly string[],
): Omit<SlurmJob, 'extension' | 'keepsStore'> {
  const folder = resolve(flags.output);
  const memory = memoryOf(flags);
  const threads = parseInteger(flags.threads ?? 1, '--threads', 1);
  const modes = flags.modes && join(folder, MODES_FILE);
  const at = flags.at && join(folder, AT_FILE);
  const tempDir = flags.tempDir && resolve(flags.tempDir);
  return {
    folder,
    program: [process.execPath, realpathSync(process.argv[1])],
    task: taskWordsOf(command, { ...flags, memory, threads, modes, at, tempDir }),
    shards: parseShardCount(flags.shards, '--shards'),
    threads,
    memoryBytes: memory,
    isStudy: flags.study !== undefined,
    throttle: flags.throttle === undefined ? undefined : parseInteger(flags.throttle, '--throttle', 1),
    sbatchOptions: [...(flags.sbatch ?? []), ...extra],
  };
}

async function submit(extra: string[], flags: Flags, command: Command): Promise<void> {
  const name = taskNameOf(flags);
  refuseStrayJson(flags.json, name === 'count' || name.startsWith('stats'), '--count');
  const settings = slurmJobOf(command, flags, extra);
  const options = await readOptions(flags);
  const { job: task, output, extension } = await ASSIGNMENTS[name](options);
  checkTasks(task, flags);
  // A store would hold any buckets too, which otherwise go to the disk of each node.
  const keepsStore = !wantsAngles(task.problem, task.question) || (settings.isStudy && flags.tempDir === undefined);
  const job = { ...settings, extension, keepsStore };
  const { unfinished, isMerged, scripts } = await prepareJob(job, task.problem, output, options);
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
    'wavesieve slurm -D 512 --detuning 1e-4 --study multiplicity --shards 64 -o map --print',
  ).action(submit);
}
