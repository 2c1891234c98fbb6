// The three scripts of a Slurm job: one shard, the merge, and the submission of both.

import { MIB } from '../../config.js';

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
  /** Whether the merge adds up or ranks, and so needs the memory of a shard. */
  readonly isStudy: boolean;
  /** Whether each shard keeps its progress in a store, from which it goes on if it is run again. */
  readonly keepsStore: boolean;
  /** The most shards that may run at once. */
  readonly throttle?: number;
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
const taskMebibytes = (job: SlurmJob) => Math.ceil(job.memoryBytes / MIB) + SHELL_MIB;
/** The merge holds the receipts, of about 1 KiB each. */
const mergeMebibytes = (job: SlurmJob) => (job.isStudy ? taskMebibytes(job) : 128) + Math.floor(job.shards / 1000);
/** The exit code of the submission when sbatch succeeds without an id. */
export const NO_ID = 3;

/** Runs sbatch and notes the id, which may stand among a site's banners, and the cluster if sbatch names one. */
const SUBMIT = String.raw`: > jobs
: > cluster
on_cluster() { [ ! -s cluster ] || echo "--clusters=$(cat cluster)"; }
give_up() {
  unset $(env | sed -n 's/^\(SCANCEL_[A-Z_]*\)=.*/\1/p')
  [ ! -s jobs ] || scancel $(on_cluster) $(cat jobs)
  exit "$1"
}
submit() {
  said=$("$@") || give_up 1
  id=$(printf '%s\n' "$said" | tr -d '\r' | sed -e 's/^Submitted batch job //' -e 's/ on cluster /;/' | grep -E '^[0-9]+(;[^ ]+)?$' | tail -n 1)
  [ -n "$id" ] || { printf '%s\n' "$said" >&2; give_up ${NO_ID}; }
  echo "$id" | cut -d ';' -f 1 >> jobs
  case $id in *';'*) echo "$id" | cut -d ';' -f 2 > cluster ;; esac
}
unset SBATCH_ARRAY_INX`;

/** --quiet would hide the job's id. It may be abbreviated, or be one of several letters. */
function withoutQuiet(options: readonly string[]): string[] {
  return options
    .map((option) => option.replace(/^(-[HhkOsvW]*)Q+/, '$1'))
    .filter((option) => !/^(-|--qu(i|ie|iet)?)$/.test(option));
}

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
  const run = `${command([...job.program, ...job.task])} --shard "$index/${job.shards}" -o "${shardName(job, '$index')}"`;
  return script(job, 'One shard. The argument, if any, is the shard that task 0 of this array stands for.', [
    // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the shell's expansion
    'index=$((${1:-0} + SLURM_ARRAY_TASK_ID))',
    ...(job.keepsStore ? ["trap '' USR1", `${run} --store "store-$index"`, 'rm -rf "store-$index"'] : [`exec ${run}`]),
  ]);
}

export function mergeScript(job: SlurmJob): string {
  const budget = job.isStudy ? [`--memory=${job.memoryBytes}`] : [];
  return script(job, 'Puts the shards together, or fails and names those that are missing.', [
    // wavesieve expands the pattern itself, as the names of many shards do not fit on a command line.
    `exec ${command([...job.program, 'merge', shardName(job, '*'), ...budget])} -o ${resultName(job)}`,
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
      ...withoutQuiet(job.sbatchOptions),
    ]);
  // With afterok, one failed task would leave the merge pending for ever.
  const dependency = ' --dependency="afterany:$(paste -s -d : jobs)"';
  const offsets = new Set(unfinished.map((index) => index - (index % cluster.arraySize)));
  const arrays = [...offsets].map((offset, i) => {
    const tasks = unfinished.map((index) => index - offset).filter((task) => task >= 0 && task < cluster.arraySize);
    const options = sbatch('shard', 'shard-%A_%a', job.threads, taskMebibytes(job));
    // A throttle holds within one array, so each array waits for the one before it.
    const [limit, after] = job.throttle ? [`%${job.throttle}`, i > 0 ? dependency : ''] : ['', ''];
    return `submit ${options}${i > 0 ? ' $(on_cluster)' : ''}${after} --array=${spans(tasks)}${limit} shard.sh ${offset}`;
  });
  const after = arrays.length > 0 ? ` $(on_cluster)${dependency}` : '';
  const merge = `submit ${sbatch('merge', 'merge-%j', 1, mergeMebibytes(job))}${after} merge.sh`;
  const about = 'Submits the unfinished shards and the merge. If a submission fails, it cancels those before it.';
  return script(job, about, [SUBMIT, ...arrays, merge]);
}
