import type { Command } from 'commander';
import { formatByName } from '../../disk/file-types.js';
import { writeTo } from '../../disk/output.js';
import { plot, plotRows } from '../../studies/plots/plots.js';
import { runOrEstimate } from '../dry-run.js';
import { define, type JobFlags, parseMode, readOptions, readRowsAndOptions, refuseStrayJson } from '../flags.js';
import { destinationOf } from '../paths.js';
import { terminal } from '../terminal.js';

const PLOTS = [
  ['growth', 'the rows in squares, discs and rings against their size', '-D 1000'],
  ['histogram', 'the modes in each bin of multiplicity', '-D 1000'],
  ['detuning', 'the rows within each detuning', '-D 50'],
  ['multiplicity', 'a map of the rows that contain each mode', '-D 1000'],
  [
    'sum',
    'a weight summed over the rows of each mode, against omega or as a map',
    '-D 20 --detuning 0.03 --weight "gauss(detuning, 0.01)"',
  ],
  ['cascade', 'a map of the generation in which each mode becomes active', '-D 100 --from-radius 70'],
] as const;

const ROW_PLOTS = [
  ['quartets', 4, '-D 50 --shape trident'],
  ['triads', 3, '-D 50 --dispersion rossby'],
  ['quintets', 5, '-D 5 --waves 5'],
  ['sextets', 6, '-D 2 --waves 6'],
] as const;

/** Returns what it did, for the closing line. */
async function save(flags: JobFlags, draw: () => Promise<string>, destination = destinationOf(flags)): Promise<string> {
  formatByName(flags.output, ['svg']);
  await writeTo(destination, async (sink) => sink.write(Buffer.from(await draw())));
  return 'drew the plot';
}

export function addPlot(program: Command): void {
  const names = [...PLOTS, ['pump'], ...ROW_PLOTS].map(([name]) => name).join(', ');
  const parent = define(
    program,
    'plot',
    `draw an SVG of ${names}`,
    'wavesieve plot multiplicity -D 1000 -o multiplicity.svg',
  );
  for (const [name, summary, problem] of PLOTS)
    define(parent, name, summary, `wavesieve plot ${name} ${problem} -o ${name}.svg`).action(
      async (flags: JobFlags) => {
        refuseStrayJson(flags.json, flags.dryRun, '--dry-run');
        await runOrEstimate(flags, async (options) => {
          const { job, draw } = await plot(name, options);
          return { job, outputBytes: null, carryOut: (destination) => save(flags, draw, destination) };
        });
      },
    );
  define(
    parent,
    'pump <M,N>',
    'a map of the growth rate, or else the threshold, over the daughters of one strong wave',
    'wavesieve plot pump 20,0 -D 40x20 --steepness 0.1 -o benjamin-feir.svg',
  ).action(async (text: string, flags: JobFlags) => {
    const { draw } = await plot('pump', { pump: parseMode(text), ...(await readOptions(flags)) });
    terminal.summarise(await save(flags, draw));
  });
  for (const [noun, waves, problem] of ROW_PLOTS) {
    const example = `wavesieve solve ${problem} | head -5 | wavesieve plot ${noun} -o ${noun}.svg`;
    define(
      parent,
      `${noun} [file]`,
      `a few ${noun} as wave vectors, or on a line as points on their curve`,
      example,
    ).action(async (path = '-', flags: JobFlags) => {
      async function draw(): Promise<string> {
        const { table, options } = await readRowsAndOptions(path, 'the rows', flags);
        return plotRows(table, { waves, ...options });
      }
      terminal.summarise(await save(flags, draw));
    });
  }
}
