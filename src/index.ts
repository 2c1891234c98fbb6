// The library. Everything exported here is a promise to later releases; docs/library.md describes it.

import { rowsOf, type Table } from './formats/tables/table-writer.js';
import type { PhysicalOptions } from './frequency/physical.js';
import { guard, guardEach } from './library/guard.js';
import { optionsOf } from './library/options.js';
import { type QuartetSource, withRows } from './library/sources.js';
import { copies } from './library/stages.js';
import type {
  AnalysisOptions,
  AnyOptions,
  ClusterIn,
  LabelOptions,
  PartsIn,
  PumpIn,
  RankedIn,
  RowIn,
  SumIn,
  Taking,
} from './library/types.js';
import { collect } from './once.js';
import { jobOf, type Resources } from './plan/job.js';
import { openProblem, partnersJob } from './plan/open.js';
import type { GivenMode } from './problem/listed/given-modes.js';
import type { AxisOptions } from './problem/options/axes.js';
import type { KindOptions } from './problem/options/kinds.js';
import type { Counts } from './problem/problem.js';
import { parseInteger } from './problem/quantities.js';
import { countRun } from './run/count.js';
import { integerRows, LISTING, objectsFrom, objectsOf } from './run/objects.js';
import { Run } from './run/run.js';
import {
  type ActivationRow,
  activations,
  cascade as cascadeOf,
  type GenerationRow,
} from './studies/cascade/cascade.js';
import { escapes } from './studies/cascade/escape.js';
import type { CascadeStart } from './studies/cascade/start.js';
import * as nearest from './studies/closest/closest.js';
import * as groups from './studies/clusters/clusters.js';
import { clusterGraph as graphOf } from './studies/clusters/graph.js';
import * as conserved from './studies/clusters/invariants.js';
import { type ClusterOptions, listingOf } from './studies/clusters/one-cluster.js';
import { listModes, type ModeRow } from './studies/modes/list.js';
import { type PaperRow, paper as paperOf } from './studies/paper/paper.js';
import type { FigureOptions } from './studies/plots/captions.js';
import { type PlotName, plot as pictureOf, plotRows } from './studies/plots/plots.js';
import type { SumPlotOptions } from './studies/plots/sum-data.js';
import type { PumpOptions } from './studies/pump/pump.js';
import { rankPump } from './studies/pump/ranking.js';
import { type DetuningRow, detunings as detuningsOf, type LadderOptions } from './studies/statistics/detunings.js';
import { type GrowthRow, growth as growthOf } from './studies/statistics/growth.js';
import * as multiplicities from './studies/statistics/multiplicity.js';
import { type PointRow, points } from './studies/statistics/points.js';
import { type SumOptions, sums as sumsOf } from './studies/sums/sums.js';
import { type Verdict, type VerifyOptions, verify as verifyRows } from './studies/verify/verify.js';

export { WavesieveError } from './errors.js';
export { type Stages, stages } from './library/stages.js';
export type { AnyQuartet, Kind, Options, Quartet, Quintet, Sextet, Triad } from './library/types.js';
export type { Mode } from './math/modes.js';
export type { Shape } from './math/row.js';
export type { Progress } from './plan/job.js';
export type { ClusterRow, MemberRow, TriadClusterRow } from './studies/clusters/clusters.js';
export type { CoefficientRow, InvariantsRow } from './studies/clusters/invariants.js';
export type { HistogramRow, MultiplicityRow } from './studies/statistics/multiplicity.js';
export type { Finding } from './studies/verify/verify.js';
export type {
  ActivationRow,
  AnalysisOptions,
  AnyOptions,
  CascadeStart,
  Counts,
  DetuningRow,
  GenerationRow,
  GrowthRow,
  ModeRow,
  PaperRow,
  PointRow,
  QuartetSource,
  Verdict,
  VerifyOptions,
};

type Whole = number | string;
type RowOptions = AnyOptions & LabelOptions & PhysicalOptions;
type ModeOptions = AnalysisOptions & PhysicalOptions;
type ClosestOptions = ModeOptions & LabelOptions & nearest.ClosestOptions;
type CascadeOptions = ModeOptions & CascadeStart;
type GenerationIn<Given> = Given extends { physical: true } ? Required<GenerationRow> : GenerationRow;
type Opener<Given> = (options: Given) => Promise<Table> | Table;

/** All the rows of a study, or one after another. Their type is the caller's word. */
function allOf<Given, Row>(command: string, study: Opener<Given>, options: Given): Promise<Row[]> {
  return guard(command, options, async (given) => collect(rowsOf<Row>(await study(given))));
}

function eachOf<Given, Row>(command: string, study: Opener<Given>, options: Given): AsyncGenerator<Row> {
  return guardEach(command, options, async (given) => rowsOf<Row>(await study(given)));
}

async function measured<Row>({ job, find }: nearest.Shortlisting, options: AnalysisOptions): Promise<Row[]> {
  return (await collect(objectsFrom(job.problem, [await find()], { ...options, labelDetuning: true }))) as Row[];
}

/** Counts the rows without listing them. */
export function count(options: AnyOptions): Promise<Counts> {
  return guard('count', options, async (given) => Run.open(jobOf(await openProblem(given)), given).use(countRun));
}

/** Every row once, in the order of `wavesieve solve`. Leaving the loop early frees everything. */
export function solve<const Given>(options: Taking<RowOptions & ClusterOptions, Given>): AsyncGenerator<RowIn<Given>> {
  const rows = guardEach('solve', options, async (given) => objectsOf(await (await listingOf(given, LISTING)).open()));
  return rows as AsyncGenerator<RowIn<Given>>;
}

/** The same far faster, as arrays of the columns m1, n1, … for one row after another. */
export function solveBatches(options: AnyOptions & ClusterOptions): AsyncGenerator<Int32Array> {
  return guardEach('solveBatches', options, async (given) =>
    copies((await (await listingOf(given, LISTING)).open()).stream(integerRows)),
  );
}

/** The rows that contain one mode, which is k1 of a quartet. */
export function partners<const Given>(
  mode: GivenMode,
  options: Taking<RowOptions, Given>,
): AsyncGenerator<RowIn<Given>> {
  const rows = guardEach('partners', options, async (given) =>
    objectsOf(Run.open(await partnersJob(given, mode, LISTING), given)),
  );
  return rows as AsyncGenerator<RowIn<Given>>;
}

/** The near rows of least |Δ|, in order, each with its `detuning`. */
export function closest<const Given>(options: Taking<ClosestOptions, Given>): Promise<RankedIn<Given>[]> {
  return guard('closest', options, async (given) => measured(await nearest.closest(given), given));
}

/** The row of least |Δ| with just one place outside the starting set, with its `detuning`. With `top`, an array of so many. */
export function cascadeEscape<const Given>(
  options: Taking<ClosestOptions & CascadeStart, Given>,
): Promise<Given[keyof Given & 'top'] extends undefined ? RankedIn<Given> | undefined : RankedIn<Given>[]> {
  return guard('cascadeEscape', options, async (given) => {
    const rows = await measured(await escapes(given), given);
    return (given.top === undefined ? rows[0] : rows) as never;
  });
}

/** The pairs of daughters that one strong wave excites: those that grow fastest, or without a strength those of least `threshold`. */
export function pump<const Given>(
  mode: GivenMode,
  options: Taking<Omit<ModeOptions, keyof KindOptions> & PumpOptions & { top?: Whole }, Given>,
): Promise<PumpIn<Given>[]> {
  return guard('pump', options, async (given) => {
    const { problem, measures, find } = await rankPump(mode, given);
    return (await collect(objectsFrom(problem, [await find()], given, measures))) as PumpIn<Given>[];
  });
}

/** The modes of a problem with their wave vectors and frequencies, in order of |k|. */
export function modes<const Given>(
  options: Taking<ModeOptions, Given, unknown>,
): AsyncGenerator<ModeRow & PartsIn<Given & { physical: true }>> {
  return eachOf('modes', listModes, options);
}

/** The rows within each detuning of a logarithmic scale. */
export function detunings(options: AnalysisOptions & LadderOptions): Promise<DetuningRow[]> {
  return allOf('stats detuning', detuningsOf, options);
}

/** Checks quartets exactly, for integers of any size. */
export function verify(source: QuartetSource, options: VerifyOptions = {}): Promise<Verdict> {
  return guard('verify', options, (given) => withRows(source, (table) => verifyRows(table, given)));
}

/** The quartets in nested squares, nested discs and rings. */
export function growth(options: AnalysisOptions & { step?: Whole }): Promise<GrowthRow[]> {
  return allOf('stats growth', growthOf, options);
}

/** The quartets that contain each mode. */
export function multiplicity<const Given>(
  options: Taking<ModeOptions, Given>,
): AsyncGenerator<multiplicities.MultiplicityRow & PartsIn<Given>> {
  return eachOf('stats multiplicity', multiplicities.multiplicity, options);
}

/** For each mode, some weights summed over the orders of its rows: `sum1`, and where the sides differ also `sum3` or the like. */
export function sums<const Given>(
  options: Taking<ModeOptions & SumOptions, Given> & Required<Pick<SumOptions, 'weight'>>,
): AsyncGenerator<SumIn<Given>> {
  return eachOf('stats sum', sumsOf, options);
}

/** The modes in each bin of multiplicity. */
export function histogram(options: AnalysisOptions & { bin?: Whole }): Promise<multiplicities.HistogramRow[]> {
  return allOf('stats histogram', multiplicities.histogram, options);
}

/** The halves, classes and quartets at each deficiency point. */
export function deficiencyPoints(options: AnalysisOptions): AsyncGenerator<PointRow> {
  return eachOf('stats deficiency', points, options);
}

/** The groups of modes that quartets connect, largest first. */
export function clusters<const Given>(options: Taking<AnalysisOptions, Given>): Promise<ClusterIn<Given>[]> {
  return allOf('clusters', groups.clusters, options);
}

/** The cluster of each mode that is in one. */
export function clusterModes<const Given>(
  options: Taking<ModeOptions, Given>,
): AsyncGenerator<groups.MemberRow & PartsIn<Given>> {
  return eachOf('clusterModes', groups.members, options);
}

/** One cluster in Graphviz's language. */
export function clusterGraph(cluster: number, options: AnalysisOptions): Promise<string> {
  return guard('clusters', options, async (given) => {
    const number = parseInteger(cluster, 'the number of a cluster', 1);
    return (await collect(graphOf(await groups.clusterJob(given), given, number))).join('');
  });
}

/** How many independent invariants Σ φ(k)·|a(k)|² each cluster has. */
export function invariants(options: AnalysisOptions): Promise<conserved.InvariantsRow[]> {
  return allOf('invariants', conserved.invariants, options);
}

/** The whole coefficients φ(k) of those invariants, without the zeros. */
export function invariantBasis<const Given>(
  options: Taking<ModeOptions, Given>,
): AsyncGenerator<conserved.CoefficientRow & PartsIn<Given>> {
  return eachOf('invariantBasis', conserved.invariantBasis, options);
}

/** The generations of a cascade, from generation 0 to the last that adds a mode. */
export function cascade<const Given>(
  options: Taking<CascadeOptions, Given> & {
    /** Is given each generation as it ends. */
    onGeneration?(generation: GenerationIn<Given>): void;
  },
): Promise<GenerationIn<Given>[]> {
  return guard('cascade', options, async (given) => {
    const generations: GenerationIn<Given>[] = [];
    for await (const generation of rowsOf<GenerationIn<Given>>(await cascadeOf(given))) {
      generations.push(generation);
      given.onGeneration?.(generation);
    }
    return generations;
  });
}

/** The generation of each mode that a cascade reaches. */
export function cascadeModes<const Given>(
  options: Taking<CascadeOptions, Given>,
): AsyncGenerator<ActivationRow & PartsIn<Given>> {
  return eachOf('cascadeModes', activations, options);
}

/** The figures of the paper: published, recomputed and complete. */
export function paper(options: Resources & { size?: Whole; store?: string } = {}): Promise<PaperRow[]> {
  return allOf('paper', paperOf, options);
}

/** A plot as the text of an SVG file. */
export function plot(
  name: PlotName,
  options: AnalysisOptions &
    CascadeStart &
    FigureOptions &
    LadderOptions &
    PumpOptions &
    SumPlotOptions & { step?: Whole; bin?: Whole; pump?: GivenMode },
): Promise<string> {
  return guard(optionsOf(`plot ${name}`).length > 0 ? `plot ${name}` : 'plot growth', options, async (given) =>
    (await pictureOf(name, given)).draw(),
  );
}

type DrawnDomain = 'size' | 'grid' | 'modes' | 'branches' | 'aspect' | 'box' | 'zeroMode';
type Drawn = DrawnDomain | keyof AxisOptions | 'waves' | 'dispersion' | 'let' | 'onWarning';

/** A few rows as wave vectors, or on a line as points on their curve, as the text of an SVG file. */
export function plotQuartets(
  source: QuartetSource,
  options: Pick<AnyOptions, Drawn> & FigureOptions = {},
): Promise<string> {
  return guard('plot quartets', options, (given) => withRows(source, (table) => plotRows(table, given)));
}
