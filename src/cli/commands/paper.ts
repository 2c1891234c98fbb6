import type { Command } from 'commander';
import { paper } from '../../studies/paper.js';
import { define, METHOD, RESOURCES, runOptionsOf, STORE } from '../flags.js';
import { printTable, TABLE_OUTPUT, type TableFlags } from '../table-command.js';

export function addPaper(program: Command): void {
  define(
    program,
    'paper',
    "Kartashova and Kartashov's figures: published, recomputed and complete",
    [RESOURCES, METHOD, STORE, TABLE_OUTPUT],
    ['wavesieve paper | column -s, -t', 'wavesieve paper -D 200 --json'],
  )
    .option('-D, --size <N>', 'the modes with |m|, |n| <= N (default: 1000)')
    .action((flags: TableFlags & { size?: string }) => printTable(flags, paper(runOptionsOf(flags))));
}
