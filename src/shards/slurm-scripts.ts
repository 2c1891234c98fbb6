// The three scripts of a Slurm job: one shard, the merge, and the submission of both.
import { MIB } from '../config.js';

export interface SlurmJob {
  /** An absolute path, as are all paths in the arguments. */
  readonly folder: string;
  /** The words that start wavesieve, and those of a shard's command without --shard and -o. */
  readonly program: readonly string[];
  readonly task: readonly string[];
  readonly shards: number;
  readonly extension: string;
  readonly threads: number;
  readonly memoryBytes: number;
  readonly sbatchOptions: readonly string[];
}

/** What the cluster allows. */
export interface Cluster {
  readonly arraySize: number;
  /** Slurm refuses --mem where the nodes declare no memory. */
  readonly countsMemory: boolean;
}

/** Room for the shell that Slurm starts around a task. */
const SHELL_MIB = 16;
const MERGE_MIB = 128;

/** A word that the shell takes literally. */
export function quote(word: string): string {
  return /^[\w./:,=+@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function command(words: readonly string[]): string {
  return words.map(quote).join(' ');
}

export function shardName(job: SlurmJob, index: number | string): string {
  return `shard-${index}.${job.extension}`;
}

export function resultName(job: SlurmJob): string {
  return `result.${job.extension}`;
}

function script(job: SlurmJob, about: string, lines: readonly string[]): string {
  return ['#!/bin/sh', `# ${about}`, 'set -eu', `cd ${quote(job.folder)}`, ...lines, ''].join('\n');
}

export function shardScript(job: SlurmJob): string {
  return script(job, 'One shard. The argument, if any, is the shard that task 0 of this array stands for.', [
    // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the shell's expansion
    'index=$((${1:-0} + SLURM_ARRAY_TASK_ID))',
    `exec ${command([...job.program, ...job.task])} --shard "$index/${job.shards}" -o "${shardName(job, '$index')}"`,
  ]);
}

export function mergeScript(job: SlurmJob): string {
  return script(job, 'Puts the shards together, or fails and names those that are missing.', [
    `exec ${command(job.program)} merge ${shardName(job, '*')} -o ${resultName(job)}`,
  ]);
}

/** Increasing numbers as Slurm writes them: 0-3,7. */
function spans(numbers: readonly number[]): string {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return starts.map((start, i) => (start === ends[i] ? start : `${start}-${ends[i]}`)).join(',');
}

export function submitScript(job: SlurmJob, cluster: Cluster, unfinished: readonly number[]): string {
  const sbatch = (name: string, log: string, cpus: number, mebibytes: number) =>
    command([
      'sbatch',
      '--parsable',
      '--kill-on-invalid-dep=yes',
      `--job-name=wavesieve-${name}`,
      // Slurm expands % in the whole path of a log, even in the part that comes from the working folder.
      `--output=${job.folder.replaceAll('%', '%%')}/logs/${log}.log`,
      `--cpus-per-task=${cpus}`,
      ...(cluster.countsMemory && !job.sbatchOptions.some((option) => /^--mem(=|-per|$)/.test(option))
        ? [`--mem=${mebibytes}M`]
        : []),
      ...job.sbatchOptions,
    ]);
  const offsets = new Set(unfinished.map((index) => index - (index % cluster.arraySize)));
  const arrays = [...offsets].map((offset) => {
    const tasks = unfinished.map((index) => index - offset).filter((task) => task >= 0 && task < cluster.arraySize);
    const options = sbatch('shard', 'shard-%A_%a', job.threads, Math.ceil(job.memoryBytes / MIB) + SHELL_MIB);
    return `submit ${options} --array=${spans(tasks)} shard.sh ${offset}`;
  });
  // With afterok, one failed task would leave the merge pending for ever.
  const dependency = arrays.length > 0 ? ' --dependency="afterany:$(paste -s -d : jobs)"' : '';
  return script(
    job,
    'Submits the unfinished shards and the merge. If a submission fails, it cancels those before it.',
    [
      ': > jobs',
      'submit() {',
      '  id=$("$@") || { [ ! -s jobs ] || xargs scancel < jobs; exit 1; }',
      // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the shell's expansion
      '  echo "${id%%;*}" >> jobs',
      '}',
      ...arrays,
      `submit ${sbatch('merge', 'merge-%j', 1, MERGE_MIB)}${dependency} merge.sh`,
    ],
  );
}
