// The library. Everything exported here is a promise to later releases; docs/reference/library.md describes it.

import { rowsOf } from './formats/tables/table-writer.js';
import type { PhysicalOptions } from './frequency/physical.js';
import { type ErrandName, errandOf, STUDIES, type StudyName } from './library/calls.js';
import { ESTIMATE_SECONDS, estimateErrand } from './library/errands.js';
import { guard, guardEach, guardRows } from './library/guard.js';
import type { WithPaths } from './library/lists.js';
import { optionsOf } from './library/options.js';
import type { QuartetSource } from './library/sources.js';
import { copies } from './library/stages.js';
import type {
  AnalysisOptions,
  AnyCallOptions,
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
import type { Estimate } from './plan/estimate.js';
import { jobOf, type Resources } from './plan/job.js';
import { openProblem, partnersJob } from './plan/open.js';
import { Deadline } from './plan/pauses.js';
import type { GivenMode } from './problem/listed/given-modes.js';
import type { AxisOptions } from './problem/options/axes.js';
import type { KindOptions } from './problem/options/kinds.js';
import type { Counts } from './problem/problem.js';
import { parseInteger } from './problem/quantities.js';
import { countRun } from './run/count.js';
import { integerRows, LISTING, objectsFrom, objectsOf } from './run/objects.js';
import { Run } from './run/run.js';
import type { ActivationRow, GenerationRow } from './studies/cascade/cascade.js';
import { escapes } from './studies/cascade/escape.js';
import type { CascadeStart as ListedStart } from './studies/cascade/start.js';
import * as nearest from './studies/closest/closest.js';
import * as groups from './studies/clusters/clusters.js';
import { clusterGraph as graphOf } from './studies/clusters/graph.js';
import type * as conserved from './studies/clusters/invariants.js';
import { type ClusterOptions, listingOf } from './studies/clusters/one-cluster.js';
import { listModes, type ModeRow } from './studies/modes/list.js';
import type { PaperRow } from './studies/paper/paper.js';
import type { FigureOptions } from './studies/plots/captions.js';
import { type PlotName, plot as pictureOf, plotRows } from './studies/plots/plots.js';
import type { SumPlotOptions } from './studies/plots/sum-data.js';
import type { PumpOptions } from './studies/pump/pump.js';
import { rankPump } from './studies/pump/ranking.js';
import type { DetuningRow, LadderOptions } from './studies/statistics/detunings.js';
import type { GrowthRow } from './studies/statistics/growth.js';
import type * as multiplicities from './studies/statistics/multiplicity.js';
import type { PointRow } from './studies/statistics/points.js';
import type { SumOptions } from './studies/sums/sums.js';
import {
  type VerifyOptions as ListedVerifyOptions,
  type Verdict,
  verify as verifyRows,
} from './studies/verify/verify.js';

export { WavesieveError } from './errors.js';
export { merge, save } from './library/files.js';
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
  Counts,
  DetuningRow,
  Estimate,
  GenerationRow,
  GrowthRow,
  ModeRow,
  PaperRow,
  PointRow,
  QuartetSource,
  Verdict,
};
export type CascadeStart = WithPaths<ListedStart>;
export type VerifyOptions = WithPaths<ListedVerifyOptions>;

type Whole = number | string;
type RowOptions = AnyOptions & LabelOptions & PhysicalOptions;
type ModeOptions = AnalysisOptions & PhysicalOptions;
type ClosestOptions = ModeOptions & LabelOptions & nearest.ClosestOptions;
type CascadeOptions = ModeOptions & CascadeStart;
type GenerationIn<Given> = Given extends { physical: true } ? Required<GenerationRow> : GenerationRow;
type Sharding = Pick<AnyOptions, 'shard'>;

/** The rows of a study, one after another or all at once. Their type is the caller's word. */
function eachOf<Row>(call: StudyName, options: AnyCallOptions): AsyncGenerator<Row> {
  return guardEach(call, options, async (given) => rowsOf<Row>(await STUDIES[call].open(given)));
}

function allOf<Row>(call: StudyName, options: AnyCallOptions): Promise<Row[]> {
  return collect(eachOf<Row>(call, options));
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
export function closest<const Given>(options: Taking<ClosestOptions & Sharding, Given>): Promise<RankedIn<Given>[]> {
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
  return guardEach('modes', options, (given) => rowsOf(listModes(given)));
}

/** The rows within each detuning of a logarithmic scale. */
export function detunings(options: AnyOptions & LadderOptions): Promise<DetuningRow[]> {
  return allOf('detunings', options);
}

/** Checks quartets exactly, for integers of any size. */
export function verify(source: QuartetSource, options: VerifyOptions = {}): Promise<Verdict> {
  return guardRows('verify', source, options, verifyRows);
}

/** The quartets in nested squares, nested discs and rings. */
export function growth(options: AnalysisOptions & { step?: Whole }): Promise<GrowthRow[]> {
  return allOf('growth', options);
}

/** The quartets that contain each mode. */
export function multiplicity<const Given>(
  options: Taking<ModeOptions & Sharding, Given>,
): AsyncGenerator<multiplicities.MultiplicityRow & PartsIn<Given>> {
  return eachOf('multiplicity', options);
}

/** For each mode, some weights summed over the orders of its rows: `sum1`, and where the sides differ also `sum3` or the like. */
export function sums<const Given>(
  options: Taking<ModeOptions & Sharding & WithPaths<SumOptions>, Given> & Required<Pick<SumOptions, 'weight'>>,
): AsyncGenerator<SumIn<Given>> {
  return eachOf('sums', options);
}

/** The modes in each bin of multiplicity. */
export function histogram(options: AnalysisOptions & { bin?: Whole }): Promise<multiplicities.HistogramRow[]> {
  return allOf('histogram', options);
}

/** The halves, classes and quartets at each deficiency point. */
export function deficiencyPoints(options: AnalysisOptions): AsyncGenerator<PointRow> {
  return eachOf('deficiencyPoints', options);
}

/** The groups of modes that quartets connect, largest first. */
export function clusters<const Given>(options: Taking<AnalysisOptions, Given>): Promise<ClusterIn<Given>[]> {
  return allOf('clusters', options);
}

/** The cluster of each mode that is in one. */
export function clusterModes<const Given>(
  options: Taking<ModeOptions, Given>,
): AsyncGenerator<groups.MemberRow & PartsIn<Given>> {
  return eachOf('clusterModes', options);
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
  return allOf('invariants', options);
}

/** The whole coefficients φ(k) of those invariants, without the zeros. */
export function invariantBasis<const Given>(
  options: Taking<ModeOptions, Given>,
): AsyncGenerator<conserved.CoefficientRow & PartsIn<Given>> {
  return eachOf('invariantBasis', options);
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
    for await (const generation of rowsOf<GenerationIn<Given>>(await STUDIES.cascade.open(given))) {
      generations.push(generation);
      options.onGeneration?.(generation);
    }
    return generations;
  });
}

/** The generation of each mode that a cascade reaches. */
export function cascadeModes<const Given>(
  options: Taking<CascadeOptions, Given>,
): AsyncGenerator<ActivationRow & PartsIn<Given>> {
  return eachOf('cascadeModes', options);
}

/** The figures of the paper: published, recomputed and complete. */
export function paper(options: Resources & { size?: Whole; store?: string } = {}): Promise<PaperRow[]> {
  return allOf('paper', options);
}

/** What a call would find and take, from a sample of a few seconds, as `--dry-run` says. */
export async function estimate(call: ErrandName, options: AnyCallOptions): Promise<Estimate> {
  const [open, deadline] = [errandOf(call), new Deadline(ESTIMATE_SECONDS)];
  return guard(call, options, async (given) => (await estimateErrand(given, open, deadline)).estimate);
}

/** A plot as the text of an SVG file. */
export function plot(
  name: PlotName,
  options: AnalysisOptions &
    CascadeStart &
    FigureOptions &
    LadderOptions &
    PumpOptions &
    WithPaths<SumPlotOptions> & { step?: Whole; bin?: Whole; pump?: GivenMode },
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
  return guardRows('plot quartets', source, options, plotRows);
}
