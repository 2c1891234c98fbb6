import { realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { writeText } from '../../disk/output.js';
import { memoryOf, planBudget } from '../../plan/budget.js';
import { parseMethod } from '../../plan/method.js';
import { checkSize } from '../../plan/plan.js';
import { parseShardCount } from '../../plan/shard.js';
import { parseBytes, parseInteger } from '../../problem/quantities.js';
import { recordOf } from '../../problem/record.js';
import { chooseStyle, measuresOf } from '../../rows/style.js';
import { jobOf } from '../../shards/merge.js';
import { MODES_FILE, prepareJob } from '../../shards/slurm.js';
import { submitJob } from '../../shards/slurm-client.js';
import { resultName } from '../../shards/slurm-scripts.js';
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
} from '../options.js';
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
    return value === undefined ? [] : [`${option.long}=${value}`];
  });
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
    .option('--count', 'count the quartets instead of listing them')
    .option('--print', 'write the scripts and print them, but submit nothing')
    .option(
      '--sbatch <option>',
      'an option for sbatch, like those after --; may be repeated',
      (option, all: string[] = []) => [...all, option],
    )
    .action(async (extra: string[], flags: Flags, command: Command) => {
      refuseStrayJson(flags.json, flags.count, '--count');
      const problem = await problemOf(flags);
      const style = flags.count ? undefined : chooseStyle(flags);
      const [folder, shards] = [resolve(flags.output), parseShardCount(flags.shards, '--shards')];
      const [memory, threads] = [memoryOf(flags), parseInteger(flags.threads ?? 1, '--threads', 1)];
      // What would stop every task should stop the submission instead.
      checkSize(problem, true);
      parseMethod(problem, flags.method);
      if (style) measuresOf(style, problem);
      planBudget(problem, flags, { renders: !flags.count });
      if (flags.maxDisk !== undefined) parseBytes(flags.maxDisk, '--max-disk');
      const values = {
        ...flags,
        memory,
        threads,
        modes: flags.modes && join(folder, MODES_FILE),
        tempDir: flags.tempDir && resolve(flags.tempDir),
      };
      const job = {
        folder,
        program: [process.execPath, realpathSync(process.argv[1])],
        task: [
          flags.count ? 'count' : 'solve',
          ...wordsOf(command, values, (name) => !OWN.includes(name) && !(flags.count && FOR_ROWS.test(name))),
        ],
        shards,
        extension: style?.format ?? (flags.json ? 'json' : 'txt'),
        threads,
        memoryBytes: memory,
        throttle: flags.throttle === undefined ? undefined : parseInteger(flags.throttle, '--throttle', 1),
        sbatchOptions: [...(flags.sbatch ?? []), ...extra],
      };
      const { unfinished, isMerged, scripts } = await prepareJob(
        job,
        jobOf({ problem: recordOf(problem), count: shards, style }),
        problem,
      );
      const result = join(folder, resultName(job));
      if (flags.print)
        return writeText(
          terminal.stdout,
          Object.entries(scripts)
            .map(([name, text]) => `# ==> ${name} <==\n${text}`)
            .join('\n'),
        );
      if (isMerged) return writeText(terminal.stdout, `finished: ${result}\n`);
      const ids = submitJob(job);
      const arrays = ids.length > 1 ? ` as job ${ids.slice(0, -1).join(', ')}` : '';
      await writeText(
        terminal.stdout,
        `submitted ${unfinished.length} of ${shards} shards${arrays}, and the merge as job ${ids.at(-1)}; the result will be ${result}\n`,
      );
    });
}
