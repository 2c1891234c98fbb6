import type { Command } from 'commander';
import { formatByName } from '../../disk/extensions.js';
import { writeTo } from '../../disk/output.js';
import * as plots from '../../studies/plots/plots.js';
import { readTable } from '../../formats/tables/table-reader.js';
import { destinationOf, openInput } from '../paths.js';
import {
  COLLINEAR,
  define,
  type JobFlags,
  LADDER,
  LET,
  MEMORY,
  METHOD,
  OUTPUT,
  PROBLEM,
  RESONANCE,
  RESOURCES,
  runOptionsOf,
  STORE,
} from '../flags.js';
import { cascadeOptionsOf, START, type StartFlags } from '../table-command.js';
import { terminal } from '../terminal.js';

function save(flags: JobFlags, draw: () => Promise<string>): Promise<void> {
  formatByName(flags.output, ['svg']);
  return writeTo(destinationOf(flags), async (sink) => sink.write(Buffer.from(await draw())));
}

function addVectors(plot: Command, noun: string, waves: '3' | '4', problem: string): Command {
  const example = `wavesieve solve ${problem} | head -5 | wavesieve plot ${noun} -o ${noun}.svg`;
  return define(plot, `${noun} [file]`, `a few ${noun} as wave vectors`, [MEMORY, OUTPUT], [example])
    .option('--aspect <Lx:Ly>', 'the ratio of the sides of the torus (default: 1:1)')
    .option('--dispersion <law>', 'for the detuning of rows that have no such column')
    .addOption(LET())
    .action((path: string | undefined, flags: JobFlags) => {
      const read = (columns: readonly string[]) =>
        readTable(openInput(path ?? '-', 'the rows', flags), columns, { onWarning: terminal.warn });
      return save(flags, () => plots.plotVectors(read, { ...runOptionsOf(flags), waves: flags.waves ?? waves }));
    });
}

export function addPlot(program: Command): void {
  const plot = define(
    program,
    'plot',
    'draw growth, histogram, detuning, multiplicity, cascade, quartets or triads as SVG',
    [],
    ['wavesieve plot multiplicity -D 1000 -o multiplicity.svg'],
  );
  const add = (name: plots.PlotName, summary: string, example: string) =>
    define(
      plot,
      name,
      summary,
      [PROBLEM, RESONANCE, COLLINEAR, RESOURCES, METHOD, STORE, OUTPUT],
      [`wavesieve plot ${name} ${example} -o ${name}.svg`],
    ).action((flags: JobFlags & StartFlags) =>
      save(flags, async () => plots.plot(name, await cascadeOptionsOf(flags))),
    );
  add('growth', 'the quartets in squares, discs and rings against their size', '-D 1000').option(
    '--step <N>',
    'the distance between sizes (default: a twentieth of the domain)',
  );
  add('histogram', 'the modes in each bin of multiplicity', '-D 1000').option(
    '--bin <W>',
    'the width of a bin (default: one that suits the multiplicities)',
  );
  LADDER(add('detuning', 'the rows within each detuning', '-D 50'));
  add('multiplicity', 'a map of the quartets that contain each mode', '-D 1000');
  START(add('cascade', 'a map of the generation in which each mode becomes active', '-D 100 --from-radius 70'));
  addVectors(plot, 'quartets', '4', '-D 50 --shape trident').option('--waves <N>', '3 for triads, or 4 (default)');
  addVectors(plot, 'triads', '3', '-D 50 --dispersion rossby');
}
