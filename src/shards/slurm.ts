// Prepares the folder of a Slurm job, finds the shards that are still to do, and submits them.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../disk/files.js';
import { DRAFT_SUFFIX } from '../disk/output.js';
import { attempt, fail, WavesieveError } from '../errors.js';
import { mOf, nOf } from '../math/symmetry.js';
import { checkPiece, jobOf } from './merge.js';
import { readReceipt } from './receipt.js';
import {
  type Cluster,
  mergeScript,
  resultName,
  type SlurmJob,
  shardName,
  shardScript,
  submitScript,
} from './slurm-scripts.js';

const IDENTITY = 'job.txt';
export const MODES_FILE = 'modes.csv';
const DEFAULT_ARRAY_SIZE = 1001;
const OWN_OPTIONS = /^(-a|-D|--array|--wrap|--chdir|--test-only)(=|$)|^-[aD]./;

function ask(program: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 26 });
  return status === 0 ? stdout : undefined;
}

function askCluster(): Cluster {
  const config = ask('scontrol', 'show', 'config') ?? '';
  const limit = (pattern: RegExp) => Number(pattern.exec(config)?.[1] ?? Number.POSITIVE_INFINITY);
  const arraySize = Math.min(
    config ? limit(/^MaxArraySize\s*=\s*(\d+)/m) : DEFAULT_ARRAY_SIZE,
    limit(/max_array_tasks=(\d+)/),
    4_000_001,
  );
  if (arraySize === 0)
    fail(
      'this cluster has job arrays turned off (MaxArraySize=0); run the shards with GNU parallel or a loop of sbatch',
    );
  const memories = ask('sinfo', '--noheader', '--Node', '--format=%m')?.match(/\d+/g);
  return { arraySize, countsMemory: memories?.some((mebibytes) => Number(mebibytes) > 1) ?? true };
}

function refuseIfQueued(folder: string): void {
  const path = join(folder, 'jobs');
  const ids = existsSync(path) ? (readFileSync(path, 'utf8').match(/\d+/g) ?? []) : [];
  if (ids.length === 0) return;
  const queue =
    ask('squeue', '--noheader', '--all', '--format=%F') ??
    fail('squeue failed, so earlier jobs may still be running; try again when Slurm answers');
  const live = ids.filter((id) => queue.split(/\s+/).includes(id));
  if (live.length > 0)
    fail(`jobs ${live.join(', ')} are still queued or running in ${folder}; wait for them, or scancel them`);
}

function claimFolder(folder: string, identity: string): void {
  const path = join(folder, IDENTITY);
  mkdirSync(folder, { recursive: true });
  if (existsSync(path)) {
    const found = readFileSync(path, 'utf8').trim();
    if (found !== identity)
      fail(`${folder} belongs to another problem (${found}), not this one (${identity}); use another folder`);
  } else {
    if (readdirSync(folder).length > 0) fail(`${folder} holds other files; name a new or empty folder`);
    writeFileSync(path, `${identity}\n`);
  }
  mkdirSync(join(folder, 'logs'), { recursive: true });
}

function isFinished(job: SlurmJob, identity: string, index: number): boolean {
  const path = join(job.folder, shardName(job, index));
  try {
    const receipt = readReceipt(path);
    checkPiece({ path, receipt });
    return receipt.index === index && jobOf(receipt) === identity;
  } catch (error) {
    if (error instanceof WavesieveError) return false;
    throw error;
  }
}

export interface Prepared {
  readonly unfinished: readonly number[];
  readonly isMerged: boolean;
  readonly scripts: Record<string, string>;
}

export function prepareJob(job: SlurmJob, identity: string, list?: Float64Array): Prepared {
  const { folder } = job;
  const taken = job.sbatchOptions.find((option) => OWN_OPTIONS.test(option));
  if (taken)
    fail(`the sbatch option ${taken} would break the job, which sets up its own arrays and folder; leave it out`);
  if (folder.includes('\\'))
    fail(`Slurm cannot write logs to ${folder}, as its path has a backslash; use another folder`);
  return attempt(`prepare ${folder}`, () => {
    claimFolder(folder, identity);
    refuseIfQueued(folder);
    for (const name of readdirSync(folder)) if (name.endsWith(DRAFT_SUFFIX)) rmSync(join(folder, name));
    const unfinished = Array.from({ length: job.shards }, (_, index) => index).filter(
      (index) => !isFinished(job, identity, index),
    );
    const scripts = {
      'shard.sh': shardScript(job),
      'merge.sh': mergeScript(job),
      'submit.sh': submitScript(job, askCluster(), unfinished),
    };
    for (const [name, text] of Object.entries(scripts)) writeFileSync(join(folder, name), text, { mode: 0o777 });
    // The tasks read a copy of the list, so that it may come from a pipe or change in the meantime.
    if (list)
      replaceFile(
        join(folder, MODES_FILE),
        Buffer.from(list.reduce((text, mode) => `${text}${mOf(mode)},${nOf(mode)}\n`, 'm,n\n')),
      );
    return { unfinished, isMerged: unfinished.length === 0 && existsSync(join(folder, resultName(job))), scripts };
  });
}

/** Returns the ids of the arrays, and last that of the merge. */
export function submitJob({ folder }: SlurmJob): string[] {
  if (spawnSync('sbatch', ['--version']).error)
    fail('sbatch was not found; run this on a login node of the cluster, or use --print');
  const { status, stderr } = spawnSync('sh', [join(folder, 'submit.sh')], { encoding: 'utf8' });
  if (status !== 0) fail(`Slurm refused the job: ${stderr.trim().replaceAll('\n', '; ')}; check the options after --`);
  return readFileSync(join(folder, 'jobs'), 'utf8').trim().split('\n');
}
