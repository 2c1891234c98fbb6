import type { Command } from 'commander';
import { mergeShards } from '../../run/shards/merge.js';
import { RECEIPT_SUFFIX } from '../../run/shards/receipt.js';
import { destinationOf, expand, type OutputFlags, refuseToOverwrite } from '../paths.js';
import { define, JSON_OUTPUT, MEMORY, OUTPUT } from '../flags.js';

export function addMerge(program: Command): void {
  define(
    program,
    'merge <shards...>',
    'put the outputs or counts of all shards together',
    [MEMORY, OUTPUT, JSON_OUTPUT],
    [
      'wavesieve solve -D 50 --shard 0/2 -o part-0.csv',
      'wavesieve solve -D 50 --shard 1/2 -o part-1.csv',
      'wavesieve merge part-*.csv -o whole.csv',
    ],
  )
    .option('--no-json', 'print the total alone, even if the shards are JSON')
    .action((patterns: string[], flags: OutputFlags & { json?: boolean }) => {
      const paths = patterns.flatMap(expand);
      for (const path of paths) {
        for (const input of [path, path + RECEIPT_SUFFIX, path.replace(/\.receipt$/, '')])
          refuseToOverwrite(input, flags);
      }
      return mergeShards(paths, destinationOf(flags), flags.json);
    });
}
