// The calls that work on whole files, as the command line does: to save an answer, and to merge shards.

import { expand } from '../disk/patterns.js';
import { spareInput, spareStore } from '../disk/spare.js';
import { fail } from '../errors.js';
import type { Resources } from '../plan/job.js';
import type { Counts } from '../problem/problem.js';
import { mergedValue, mergeShards, spareShards } from '../run/shards/merge.js';
import { type ErrandName, errandOf } from './calls.js';
import { guard } from './guard.js';
import type { AnyCallOptions } from './types.js';

/**
 * Writes the answer of a call to a file, in the format that its name says, as `wavesieve … -o` does. With `shard`, a
 * receipt for `merge` goes beside it.
 */
export async function save(call: ErrandName, path: string, options: AnyCallOptions): Promise<void> {
  const open = errandOf(call);
  await guard(call, options, async (given) => {
    if (typeof path !== 'string') fail('the file to save to must be a path as a string');
    for (const list of [options.modes, options.from, options.at]) if (typeof list === 'string') spareInput(list, path);
    spareStore(given.store, path);
    await (await open({ ...given, output: path })).carryOut(path);
  });
}

type MergeOptions = Pick<Resources, 'memory' | 'onWarning'> & {
  /** The file to write. Shards of `solve` need one. */
  output?: string;
};

/**
 * Checks the files of all shards of a job, which may be named by patterns such as `part-*.csv`, and gives what the whole
 * job would have: its counts, or the rows of its study. `Whole` is the caller's word for that.
 */
export function merge<Whole = Counts | object[] | undefined>(
  shards: string | readonly string[],
  options: MergeOptions = {},
): Promise<Whole> {
  return guard('merge', options, async (given) => {
    const patterns = [shards].flat();
    if (!patterns.every((pattern) => typeof pattern === 'string'))
      fail('the shards must be a path or an array of paths');
    const [paths, { output }] = [patterns.flatMap(expand), given as MergeOptions];
    if (output === undefined) return (await mergedValue(paths, given)) as Whole;
    spareShards(paths, output);
    await mergeShards(paths, output, given);
    return undefined as Whole;
  });
}
