// The commands that print a table about the rows.

import type { Command } from 'commander';
import { formatByName } from '../../disk/file-types.js';
import { type Destination, writeTo } from '../../disk/output.js';
import { fail } from '../../errors.js';
import { tableErrand } from '../../library/errands.js';
import { deliverTable, type TableFlags } from '../../library/study-output.js';
import type { LabelOptions } from '../../library/types.js';
import { activations, cascade } from '../../studies/cascade/cascade.js';
import { escapeTable } from '../../studies/cascade/escape.js';
import type { ClosestOptions } from '../../studies/closest/closest.js';
import { clusterJob, clusters, members } from '../../studies/clusters/clusters.js';
import { clusterGraph } from '../../studies/clusters/graph.js';
import { invariantBasis, invariants } from '../../studies/clusters/invariants.js';
import { listModes } from '../../studies/modes/list.js';
import { paper } from '../../studies/paper/paper.js';
import { detunings } from '../../studies/statistics/detunings.js';
import { growth } from '../../studies/statistics/growth.js';
import { histogram, multiplicity } from '../../studies/statistics/multiplicity.js';
import { points } from '../../studies/statistics/points.js';
import type { Study } from '../../studies/study.js';
import { sums } from '../../studies/sums/sums.js';
import { runOrEstimate } from '../dry-run.js';
import { define, type JobFlags, type ReadOptions, readOptions } from '../flags.js';
import { destinationOf } from '../paths.js';
import { terminal } from '../terminal.js';

type Flags = JobFlags & TableFlags & { perMode?: boolean; physical?: boolean };

function refuseStrayPhysical({ physical }: Flags, listsModes: boolean | undefined, option: string): void {
  if (physical && !listsModes)
    fail('--physical adds columns to modes, and this table has none', `add ${option}`, 'leave it out');
}

function print<Given extends Flags>(
  flags: Given,
  study: (options: ReadOptions<Given>) => Study | Promise<Study>,
): Promise<void> {
  return runOrEstimate(flags, async (options) => tableErrand(await study(options), options));
}

function printGraph(flags: Flags, cluster: string): Promise<void> {
  if (!flags.dryRun) {
    if (flags.json) fail('--graph writes the language of Graphviz', 'leave out --json');
    formatByName(flags.output, ['dot']);
  }
  return runOrEstimate(flags, async (options) => {
    const job = await clusterJob(options);
    const carryOut = (destination: Destination) =>
      writeTo(destination, async (sink) => {
        for await (const text of clusterGraph(job, options, cluster)) await sink.write(Buffer.from(text));
        return `wrote the graph of cluster ${cluster}`;
      });
    return { job, outputBytes: null, carryOut };
  });
}

const STATISTICS = [
  ['growth', growth, 'the rows in nested squares, nested discs and rings, with fitted exponents', '-D 1000 --step 50'],
  ['multiplicity', multiplicity, 'the rows that contain each mode', '-D 50'],
  [
    'sum',
    sums,
    'for each mode, a weight summed over its rows',
    '-D 30 --detuning 0.03 --weight "coupling^2*gauss(detuning, 0.01)"',
  ],
  ['histogram', histogram, 'the modes in each bin of multiplicity', '-D 1000 --bin 100'],
  ['detuning', detunings, 'the rows within each detuning of a logarithmic scale', '-D 50 --detuning 1e-2 --limits 6'],
  ['deficiency', points, 'the halves, classes and quartets at each deficiency point', '-D 50'],
] as const;

export function addStats(program: Command): void {
  const about = 'growth, multiplicity, sum, histogram, detuning or deficiency, without listing the rows';
  const stats = define(program, 'stats', about, 'wavesieve stats growth -D 1000 --step 50');
  for (const [name, study, summary, example] of STATISTICS)
    define(stats, name, summary, `wavesieve stats ${name} ${example}`).action((flags: Flags) => print(flags, study));
}

export function addClusters(program: Command): void {
  define(
    program,
    'clusters',
    'the groups of modes that rows connect, largest first',
    'wavesieve clusters -D 100 --kind scale',
    'wavesieve clusters -D 100 --kind scale --graph 1 | neato -Tsvg > cluster.svg',
  ).action((flags: Flags & { graph?: string }) => {
    refuseStrayPhysical(flags, flags.perMode, '--per-mode');
    return flags.graph === undefined
      ? print(flags, flags.perMode ? members : clusters)
      : printGraph(flags, flags.graph);
  });
}

export function addInvariants(program: Command): void {
  define(
    program,
    'invariants',
    'the conserved sums of |a(k)|^2 that each cluster has, proved',
    'wavesieve invariants --grid 16 --dispersion chain --waves 6',
    'wavesieve invariants -D 21 --dispersion rossby-sphere --basis',
  ).action((flags: Flags & { basis?: boolean }) => {
    refuseStrayPhysical(flags, flags.basis, '--basis');
    return print(flags, flags.basis ? invariantBasis : invariants);
  });
}

export function addCascade(program: Command): void {
  define(
    program,
    'cascade',
    'how far a set of active modes spreads, generation by generation',
    'wavesieve cascade -D 100 --from-radius 70',
    'wavesieve cascade -D 50 --from-radius 5 --per-mode',
    'wavesieve cascade -D 32 --from-inner-radius 6 --from-radius 9 --escape --top 5 --distinct --label-coupling',
  ).action(async (flags: Flags & LabelOptions & ClosestOptions & { escape?: boolean }) => {
    if ((flags.labelCoupling || flags.labelDetuning) && !flags.escape)
      fail('only the escape is a row that can be labelled', 'add --escape');
    if (flags.relative && !flags.escape)
      fail('--relative is for the escape', 'add --escape', 'give the limit with --relative-detuning');
    if ((flags.top !== undefined || flags.distinct) && !flags.escape)
      fail(`${flags.distinct ? '--distinct' : '--top'} is for the rows that leave the starting set`, 'add --escape');
    const study = flags.escape ? escapeTable : flags.perMode ? activations : cascade;
    await print(flags, study);
  });
}

export function addModes(program: Command): void {
  define(
    program,
    'modes',
    'list the modes of a problem with their wave vectors and frequencies, in order of |k|',
    'wavesieve modes --box 5x3 --radius 4 --dispersion water --let g=9.81 --let h=0.4',
    'wavesieve modes --grid 16 --dispersion chain -o ring.csv',
  ).action(async (flags: Flags) => {
    const table = listModes(await readOptions(flags));
    terminal.summarise(await deliverTable(table, destinationOf(flags), flags));
  });
}

export function addPaper(program: Command): void {
  define(
    program,
    'paper',
    "Kartashova and Kartashov's figures: published, recomputed and complete",
    'wavesieve paper | column -s, -t',
    'wavesieve paper -D 200 --json',
  ).action((flags: Flags & { size?: string }) => print(flags, paper));
}
