import { type Command, Option } from 'commander';
import { activations, cascade } from '../../studies/cascade.js';
import { escapeProblem, escapeTable } from '../../studies/closest.js';
import { prepareProblem } from '../../plan/prepare.js';
import { defineProblem } from '../../problem/define.js';
import { define } from '../flags.js';
import {
  cascadeOptionsOf,
  printTable,
  START,
  type StartFlags,
  TABLE_GROUPS,
  type TableFlags,
} from '../table-command.js';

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
      const options = await cascadeOptionsOf(flags);
      if (flags.escape) return printTable(flags, escapeTable(escapeProblem(options), options));
      await printTable(
        flags,
        (flags.perMode ? activations : cascade)(await prepareProblem(defineProblem(options), options), options),
      );
    });
}
