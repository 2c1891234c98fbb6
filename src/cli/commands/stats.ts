import type { Command } from 'commander';
import { detunings, ladderProblem } from '../../studies/detunings.js';
import { growth } from '../../studies/growth.js';
import { histogram, multiplicity } from '../../studies/multiplicity.js';
import { points } from '../../studies/points.js';
import { prepareProblem } from '../../plan/prepare.js';
import type { Problem } from '../../problem/problem.js';
import type { Table } from '../../formats/tables/table-writer.js';
import { define, LADDER, problemOf, problemOptionsOf, runOptionsOf } from '../flags.js';
import { printTable, TABLE_GROUPS, type TableFlags } from '../table-command.js';

export function addStats(program: Command): void {
  const stats = define(
    program,
    'stats',
    'growth, multiplicity, histogram, detuning or deficiency, without listing the quartets',
    [],
    ['wavesieve stats growth -D 1000 --step 50'],
  );
  const add = (
    name: string,
    summary: string,
    example: string,
    analyse: (problem: Problem, flags: TableFlags) => Table,
  ) =>
    define(stats, name, summary, TABLE_GROUPS, [`wavesieve stats ${name} ${example}`]).action(
      async (flags: TableFlags) => printTable(flags, analyse(await problemOf(flags), runOptionsOf(flags))),
    );
  add(
    'growth',
    'the quartets in nested squares, nested discs and rings, with fitted exponents',
    '-D 1000 --step 50',
    growth,
  ).option('--step <N>', 'the distance between sizes (default: a twentieth of the domain)');
  add('multiplicity', 'the quartets that contain each mode', '-D 50', multiplicity);
  add('histogram', 'the modes in each bin of multiplicity', '-D 1000 --bin 100', histogram).option(
    '--bin <W>',
    'the width of a bin (default: 100)',
  );
  define(
    stats,
    'detuning',
    'the rows within each detuning of a logarithmic scale',
    [...TABLE_GROUPS, LADDER],
    ['wavesieve stats detuning -D 50 --detuning 1e-2 --limits 6'],
  ).action(async (flags: TableFlags) =>
    printTable(
      flags,
      detunings(
        await prepareProblem(ladderProblem(await problemOptionsOf(flags)), runOptionsOf(flags)),
        runOptionsOf(flags),
      ),
    ),
  );
  add('deficiency', 'the halves, classes and quartets at each deficiency point', '-D 50', points);
}
