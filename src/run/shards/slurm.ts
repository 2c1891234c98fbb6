// Prepares the folder of a Slurm job, and finds the shards that are still to do.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isLitter, replaceFile } from '../../disk/files.js';
import { DRAFT_SUFFIX } from '../../disk/output-path.js';
import { attempt, fail, WavesieveError } from '../../errors.js';
import { isPlanar } from '../../math/mode-form.js';
import { mOf, nOf } from '../../math/modes.js';
import type { GivenModes } from '../../problem/listed/given-modes.js';
import type { Problem } from '../../problem/problem.js';
import { recordOf } from '../../problem/record.js';
import { checkPiece, describeJob, type ShardOutput } from './pieces.js';
import { readReceipt } from './receipt.js';
import { askCluster, refuseIfQueued } from './slurm-client.js';
import { mergeScript, resultName, type SlurmJob, shardName, shardScript, submitScript } from './slurm-scripts.js';

const IDENTITY = 'job.txt';
export const MODES_FILE = 'modes.csv';
export const AT_FILE = 'at.csv';
const OWN_OPTIONS = /^(-a|-D|--array|--wrap|--chdir|--test-only)(=|$)|^-[aD]./;

/** Format version 2 kept a job's formulas as they were typed. */
function claimFolder(folder: string, identity: string, asTyped: string): void {
  const path = join(folder, IDENTITY);
  mkdirSync(folder, { recursive: true });
  if (existsSync(path)) {
    const found = readFileSync(path, 'utf8').trim();
    if (found !== identity && found !== asTyped)
      fail(`${folder} belongs to another problem (${found}), not this one (${identity})`, 'use another folder');
  } else {
    if (!readdirSync(folder).every(isLitter)) fail(`${folder} holds other files`, 'name a new or empty folder');
    writeFileSync(path, `${identity}\n`);
  }
  mkdirSync(join(folder, 'logs'), { recursive: true });
}

async function isFinished(job: SlurmJob, identity: string, index: number): Promise<boolean> {
  const path = join(job.folder, shardName(job, index));
  try {
    const receipt = readReceipt(path);
    await checkPiece({ path, receipt });
    return receipt.index === index && describeJob(receipt) === identity;
  } catch (error) {
    if (error instanceof WavesieveError) return false;
    throw error;
  }
}

/** The branches of a problem may come from modes that its bounds then leave out, so those are kept too. */
function modesText(problem: Problem, given: GivenModes): string {
  if (!isPlanar(problem) || problem.table || problem.further) return [...given.lines()].join('');
  const lines = Array.from(problem.list ?? [], (mode) => `${mOf(mode)},${nOf(mode)}\n`);
  return `m,n\n${problem.zeroMode ? '0,0\n' : ''}${lines.join('')}`;
}

export async function prepareJob(
  job: SlurmJob,
  problem: Problem,
  output: ShardOutput,
  { modes, at }: { modes?: GivenModes; at?: GivenModes },
) {
  const [identity, asTyped] = [false, true].map((isTyped) =>
    describeJob({ problem: recordOf(problem), count: job.shards, ...output }, isTyped),
  );
  const { folder } = job;
  const taken = job.sbatchOptions.find((option) => OWN_OPTIONS.test(option));
  if (taken)
    fail(
      `the sbatch option ${taken} would break the job, which sets up its own arrays and folder`,
      'leave it out',
      'limit the running shards with --throttle',
    );
  if (folder.includes('\\'))
    fail(`Slurm cannot write logs to ${folder}, as its path has a backslash`, 'use another folder');
  attempt(`prepare ${folder}`, () => {
    claimFolder(folder, identity, asTyped);
    refuseIfQueued(folder);
    for (const name of readdirSync(folder)) if (name.endsWith(DRAFT_SUFFIX)) rmSync(join(folder, name));
  });
  const unfinished: number[] = [];
  for (let index = 0; index < job.shards; index++)
    if (!(await isFinished(job, identity, index))) unfinished.push(index);
  return attempt(`prepare ${folder}`, () => {
    const scripts = {
      'shard.sh': shardScript(job),
      'merge.sh': mergeScript(job),
      'submit.sh': submitScript(job, askCluster(job.sbatchOptions), unfinished),
    };
    for (const [name, text] of Object.entries(scripts)) writeFileSync(join(folder, name), text, { mode: 0o777 });
    // The tasks read copies of the lists, so that those may come from a pipe or change in the meantime.
    if (modes) replaceFile(join(folder, MODES_FILE), [Buffer.from(modesText(problem, modes))]);
    if (at) replaceFile(join(folder, AT_FILE), [Buffer.from([...at.lines()].join(''))]);
    return { unfinished, isMerged: unfinished.length === 0 && existsSync(join(folder, resultName(job))), scripts };
  });
}
