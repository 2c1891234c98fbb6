// Asks Slurm's own commands about the cluster and its queue, and runs the submission.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail } from '../../errors.js';
import { type Cluster, NO_ID, type SlurmJob } from './slurm-scripts.js';

const DEFAULT_ARRAY_SIZE = 1001;
const SUBMIT_LIMIT = /MaxSubmit|GrpSubmit|job queue full|MaxJobCount|temporarily un(able|available)/i;

/** A user's defaults for these commands would filter or reshape their answers. */
function ask(cluster: string | undefined, program: string, ...args: string[]): string | undefined {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SINFO|SCONTROL)_/.test(name)),
  );
  const words = cluster ? [`--clusters=${cluster}`, ...args] : args;
  const { status, stdout } = spawnSync(program, words, { env, encoding: 'utf8', maxBuffer: 2 ** 26 });
  return status === 0 ? stdout : undefined;
}

/** The first of the clusters that sbatch is told to use, if any. */
function clusterOf(options: readonly string[]): string | undefined {
  const named = [...options.join(' ').matchAll(/(?:^| )(?:-M ?|--clusters?[= ])([^ ]+)/g)].at(-1)?.[1];
  return (named ?? process.env.SBATCH_CLUSTERS)?.split(',')[0];
}

export function askCluster(sbatchOptions: readonly string[]): Cluster {
  const cluster = clusterOf(sbatchOptions);
  const config = ask(cluster, 'scontrol', 'show', 'config') ?? '';
  const limit = (pattern: RegExp) => Number(pattern.exec(config)?.[1] ?? Number.POSITIVE_INFINITY);
  const arraySize = Math.min(
    config ? limit(/^MaxArraySize\s*=\s*(\d+)/m) : DEFAULT_ARRAY_SIZE,
    limit(/max_array_tasks=(\d+)/),
    4_000_001,
  );
  if (arraySize === 0)
    fail(
      'this cluster has job arrays turned off (MaxArraySize=0)',
      'run the shards with GNU parallel or a loop of sbatch',
    );
  const memories = ask(cluster, 'sinfo', '--noheader', '--Node', '--format=%m')?.match(/^\d+/gm);
  return { arraySize, countsMemory: memories?.some((mebibytes) => Number(mebibytes) > 1) ?? true };
}

function linesOf(folder: string, name: string): string[] {
  const path = join(folder, name);
  return (existsSync(path) && readFileSync(path, 'utf8').match(/^\S+$/gm)) || [];
}

export function refuseIfQueued(folder: string): void {
  const ids = linesOf(folder, 'jobs');
  if (ids.length === 0) return;
  const queue =
    ask(linesOf(folder, 'cluster')[0], 'squeue', '--noheader', '--all', '--format=%F') ??
    fail('squeue failed, so earlier jobs may still be running', 'try again when Slurm answers');
  const live = ids.filter((id) => queue.split('\n').some((line) => line.trim() === id));
  if (live.length > 0)
    fail(`jobs ${live.join(', ')} are still queued or running in ${folder}`, 'wait for them', 'scancel them');
}

/** Returns the ids of the arrays, and last that of the merge. */
export function submitJob({ folder }: SlurmJob): string[] {
  if (spawnSync('sbatch', ['--version']).error)
    fail('sbatch was not found', 'run this on a login node of the cluster', 'use --print');
  const { status, stderr } = spawnSync('sh', [join(folder, 'submit.sh')], { encoding: 'utf8' });
  if (status === 0) return linesOf(folder, 'jobs');
  const said = stderr.trim().replaceAll('\n', '; ');
  if (status === NO_ID)
    fail(`sbatch took a job but did not print its id (${said})`, 'look for it with squeue, and scancel it');
  const remedy = SUBMIT_LIMIT.test(said)
    ? 'each shard counts against the limit on submitted jobs, even while it waits, so use fewer --shards in a new folder, or wait for other jobs to end'
    : 'check the options after --';
  fail(`Slurm refused the job: ${said}`, remedy);
}
