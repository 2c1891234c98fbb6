import type { Command } from 'commander';
import { activations, cascade } from '../../analysis/cascade.js';
import { define, problemOf, runOptionsOf } from '../options.js';
import { printTable, START, type StartFlags, startOf, TABLE_GROUPS, type TableFlags } from '../table-command.js';

export function addCascade(program: Command): void {
  define(
    program,
    'cascade',
    'how far a set of active modes spreads, generation by generation',
    [START, ...TABLE_GROUPS],
    ['wavesieve cascade -D 100 --from-radius 70', 'wavesieve cascade -D 50 --from-radius 5 --per-mode'],
  )
    .option('--per-mode', 'list each active mode with its generation')
    .action(async (flags: TableFlags & StartFlags & { perMode?: boolean }) => {
      const options = runOptionsOf(await startOf(flags));
      await printTable(flags, (flags.perMode ? activations : cascade)(await problemOf(flags), options));
    });
}
