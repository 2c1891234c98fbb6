// The commands that list or count rows.

import type { Command } from 'commander';
import { fitStyle } from '../../formats/rows/style.js';
import { type Counting, deliver, needsOf } from '../../library/deliver.js';
import { closestErrand, countErrand, solveErrand } from '../../library/errands.js';
import { deliverTable, type TableFlags } from '../../library/study-output.js';
import { partnersJob } from '../../plan/open.js';
import { Run } from '../../run/run.js';
import type { ClusterOptions } from '../../studies/clusters/one-cluster.js';
import { pumpTable } from '../../studies/pump/ranking.js';
import { runOrEstimate } from '../dry-run.js';
import { define, type JobFlags, outputOf, parseMode, type RowFlags, readOptions, refuseStrayJson } from '../flags.js';
import { destinationOf } from '../paths.js';
import { terminal } from '../terminal.js';

export function addSolve(program: Command): void {
  define(
    program,
    'solve',
    'list every resonance, each once',
    'wavesieve solve -D 1000 | head',
    'wavesieve solve -D 100 --kind scale --label-shape',
    'wavesieve solve --radius 50 -o quartets.npy',
    'wavesieve solve -D 300 --dispersion rossby --cluster 1 --label-coupling',
  ).action(async (flags: JobFlags & RowFlags & ClusterOptions) => {
    refuseStrayJson(flags.json, flags.dryRun, '--dry-run');
    const [style, destination] = outputOf(flags);
    await runOrEstimate(flags, (options) => solveErrand(options, style, needsOf({}, destination)));
  });
}

export function addCount(program: Command): void {
  define(
    program,
    'count',
    'count the resonances without listing them',
    'wavesieve count -D 1000 --kind two-class',
    'wavesieve count --radius 1e6 --inner-radius 999999 --json',
    'wavesieve count -D 1e4 --memory 128M --max-disk 1G',
  ).action((flags: JobFlags) => runOrEstimate(flags, countErrand));
}

export function addPartners(program: Command): void {
  define(
    program,
    'partners <M,N>',
    'list the rows that contain one mode: M,N, or M on a line, then P in space and B on a branch',
    'wavesieve partners -20,15 -D 50 --kind scale',
    'wavesieve partners 1000000,1000000 -D 1e6 --kind angle --count',
    'wavesieve partners 1,0,2 -D 8x8x8 --waves 3 --dispersion "abs(kz)/k" --detuning 1e-3',
  ).action(async (text: string, flags: JobFlags & RowFlags & Counting) => {
    refuseStrayJson(flags.json, flags.count, '--count');
    const [[style, destination], mode, options] = [outputOf(flags), parseMode(text), await readOptions(flags)];
    const job = await partnersJob(options, mode, needsOf(flags, destination));
    const fitted = fitStyle(style, job.problem);
    terminal.summarise(await deliver(Run.open(job, options), flags, fitted, destination));
  });
}

export function addClosest(program: Command): void {
  define(
    program,
    'closest',
    'list the near rows of least detuning, in order',
    'wavesieve closest -D 20 --top 8',
    'wavesieve closest -D 50 --dispersion "sqrt(k*tanh(0.1*k))" -o closest.csv',
  ).action(async (flags: JobFlags & RowFlags) => {
    refuseStrayJson(flags.json, flags.dryRun, '--dry-run');
    const [style] = outputOf({ ...flags, labelDetuning: true });
    await runOrEstimate(flags, (options) => closestErrand(options, style));
  });
}

export function addPump(program: Command): void {
  define(
    program,
    'pump <M,N>',
    'the pairs of waves that one strong wave excites, with their thresholds and growth rates',
    'wavesieve pump 6,0 -D 12x8 --box 1.65x1.05 --walls xy --dispersion water --let g=9.81 --let h=0.35 --damping "2e-6*k^2"',
    'wavesieve pump 20,0 -D 40x20 --steepness 0.1',
    'wavesieve pump 16,2 -D 20 --dispersion rossby --energy 1e-6',
  ).action(async (text: string, flags: JobFlags & TableFlags) => {
    const table = await pumpTable(parseMode(text), await readOptions(flags));
    terminal.summarise(`${await deliverTable(table, destinationOf(flags), flags)}, of ${table.census()},`);
  });
}
