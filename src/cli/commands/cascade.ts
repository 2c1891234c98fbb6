import { type Command, Option } from 'commander';
import { activations, cascade } from '../../analysis/cascade.js';
import { escapeProblem, escapeTable } from '../../analysis/closest.js';
import { defineProblem } from '../../problem/define.js';
import { define, problemOptionsOf, runOptionsOf } from '../options.js';
import { printTable, START, type StartFlags, startOf, TABLE_GROUPS, type TableFlags } from '../table-command.js';

export function addCascade(program: Command): void {
  define(
    program,
    'cascade',
    'how far a set of active modes spreads, generation by generation',
    [START, ...TABLE_GROUPS],
    [
      'wavesieve cascade -D 100 --from-radius 70',
      'wavesieve cascade -D 50 --from-radius 5 --per-mode',
      'wavesieve cascade -D 32 --from-inner-radius 6 --from-radius 9 --escape',
    ],
  )
    .option('--per-mode', 'list each active mode with its generation')
    .addOption(
      new Option('--escape', 'print the row of least detuning that leaves the starting set').conflicts([
        'perMode',
        'store',
      ]),
    )
    .action(async (flags: TableFlags & StartFlags & { perMode?: boolean; escape?: boolean }) => {
      const [start, given] = [runOptionsOf(await startOf(flags)), await problemOptionsOf(flags)];
      if (flags.escape) return printTable(flags, escapeTable(escapeProblem({ ...start, modes: given.modes }), start));
      await printTable(flags, (flags.perMode ? activations : cascade)(defineProblem(given), start));
    });
}
