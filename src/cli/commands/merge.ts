import type { Command } from 'commander';
import { expand } from '../../disk/patterns.js';
import { formatSome } from '../../problem/quantities.js';
import { type MergeOptions, mergeShards, spareShards } from '../../run/shards/merge.js';
import { define } from '../flags.js';
import { destinationOf, type OutputFlags, outputOfFlags } from '../paths.js';
import { terminal } from '../terminal.js';

export function addMerge(program: Command): void {
  define(
    program,
    'merge <shards...>',
    'put the rows, counts or studies of all shards together',

    'wavesieve solve -D 50 --shard 0/2 -o part-0.csv',
    'wavesieve solve -D 50 --shard 1/2 -o part-1.csv',
    'wavesieve merge part-*.csv -o whole.csv',
  ).action(async (patterns: string[], flags: OutputFlags & MergeOptions) => {
    const paths = patterns.flatMap(expand);
    spareShards(paths, outputOfFlags(flags));
    terminal.summarise(`merged ${formatSome(await mergeShards(paths, destinationOf(flags), flags), 'shards')}`);
  });
}
