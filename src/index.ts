// The library. Everything exported here is a promise to later releases; docs/library.md describes it.

import { allRowsOf, rowsOf, type Table } from './formats/tables/table-writer.js';
import type { PhysicalOptions } from './frequency/physical.js';
import { guard, guardEach } from './library/guard.js';
import type { PartsIn, RankedIn, Richer, RowIn } from './library/inferred.js';
import { optionsOf } from './library/options.js';
import { type QuartetSource, withRows } from './library/sources.js';
import { copies } from './library/stages.js';
import type {
  AnalysisOptions,
  AnyOptions,
  AnyQuartet,
  ClusterOf,
  Labelled,
  LabelOptions,
  ManyWaves,
  Options,
  Quartet,
  Quintet,
  Ranked,
  RowOf,
  Sextet,
  Triad,
  Triadic,
  WideOptions,
} from './library/types.js';
import type { Mode } from './math/modes.js';
import { jobOf, type Resources } from './plan/job.js';
import { openProblem, partnersJob } from './plan/open.js';
import type { GivenMode } from './problem/listed/given-modes.js';
import type { Counts } from './problem/problem.js';
import { parseInteger } from './problem/quantities.js';
import { countRun } from './run/count.js';
import { integerRows, LISTING, objectsFrom, objectsOf, type RowObject } from './run/objects.js';
import { Run } from './run/run.js';
import * as cascades from './studies/cascade/cascade.js';
import { escapes } from './studies/cascade/escape.js';
import type { CascadeStart } from './studies/cascade/start.js';
import * as nearest from './studies/closest/closest.js';
import * as groups from './studies/clusters/clusters.js';
import { clusterGraph as graphOf } from './studies/clusters/graph.js';
import * as conserved from './studies/clusters/invariants.js';
import { listModes, type ModeRow } from './studies/modes/list.js';
import { type PaperRow, paper as paperOf } from './studies/paper/paper.js';
import type { FigureOptions } from './studies/plots/captions.js';
import { type PlotName, plot as pictureOf, plotRows } from './studies/plots/plots.js';
import { type DetuningRow, detunings as detuningsOf, type LadderOptions } from './studies/statistics/detunings.js';
import { type GrowthRow, growth as growthOf } from './studies/statistics/growth.js';
import * as multiplicities from './studies/statistics/multiplicity.js';
import { type PointRow, points } from './studies/statistics/points.js';
import type { Study } from './studies/study.js';
import { type Verdict, type VerifyOptions, verify as verifyRows } from './studies/verify/verify.js';

export { WavesieveError } from './errors.js';
export { type Stages, stages } from './library/stages.js';
export type { Kind } from './library/types.js';
export type { Shape } from './math/row.js';
export type { Progress } from './plan/job.js';
export type { ActivationRow, GenerationRow } from './studies/cascade/cascade.js';
export type { ClusterRow, MemberRow, TriadClusterRow } from './studies/clusters/clusters.js';
export type { CoefficientRow, InvariantsRow } from './studies/clusters/invariants.js';
export type { HistogramRow, MultiplicityRow } from './studies/statistics/multiplicity.js';
export type { Finding } from './studies/verify/verify.js';
export type {
  AnalysisOptions,
  AnyOptions,
  AnyQuartet,
  CascadeStart,
  Counts,
  DetuningRow,
  GrowthRow,
  Mode,
  ModeRow,
  Options,
  PaperRow,
  PointRow,
  Quartet,
  QuartetSource,
  Quintet,
  Sextet,
  Triad,
  Verdict,
  VerifyOptions,
};

type ModeOptions = AnalysisOptions & PhysicalOptions;
type CascadeOptions = ModeOptions & CascadeStart;
type ClosestOptions<R extends boolean> = ModeOptions & nearest.ClosestOptions & { relative?: R };
type Whole = number | string;
type EscapeOptions<R extends boolean, Top> = CascadeOptions & { relative?: R; distinct?: boolean; top?: Top };
/** An array if `top` is given, and otherwise the one row. */
type Escapes<Row, Top> = [Top] extends [undefined] ? Row | undefined : Row[];

type GenerationHook<Row> = {
  /** Is given each generation as it ends. */
  onGeneration?(generation: Row): void;
};

/** All the rows of a study, or one after another. */
function allOf<Given, Row>(
  command: string,
  study: (options: Given) => Promise<Study> | Study,
  options: Given,
): Promise<Row[]> {
  return guard(command, options, async (given) => allRowsOf<Row>(await study(given)));
}

function eachOf<Given, Row>(
  command: string,
  study: (options: Given) => Promise<Table> | Table,
  options: Given,
): AsyncGenerator<Row> {
  return guardEach(command, options, async (given) => rowsOf<Row>(await study(given)));
}

async function measured({ job, find }: nearest.Shortlisting, options: AnalysisOptions): Promise<RowObject[]> {
  const rows: RowObject[] = [];
  for await (const row of objectsFrom(job.problem, [await find()], { ...options, labelDetuning: true })) rows.push(row);
  return rows;
}

/** Counts the rows without listing them. */
export function count(options: AnyOptions): Promise<Counts> {
  return guard('count', options, async (given) => Run.open(jobOf(await openProblem(given)), given).use(countRun));
}

/** Every row once, in the order of `wavesieve solve`. Leaving the loop early frees everything. */
export function solve<const Given extends AnyOptions & LabelOptions & PhysicalOptions & Richer>(
  options: Given,
): AsyncGenerator<RowIn<Given>>;
export function solve<W extends ManyWaves, D extends boolean = false>(
  options: AnyOptions & LabelOptions<D> & { waves: W },
): AsyncGenerator<Labelled<RowOf<W>, D>>;
export function solve<D extends boolean = false>(
  options: AnyOptions & LabelOptions<D> & Triadic,
): AsyncGenerator<Labelled<Triad, D>>;
export function solve<Text extends string, D extends boolean = false, C extends boolean = false>(
  options: WideOptions<Text> & LabelOptions<D, C>,
): AsyncGenerator<Labelled<AnyQuartet, D, C>>;
export function solve(options: Options): AsyncGenerator<Quartet>;
export function solve(options: AnyOptions): AsyncGenerator<RowObject> {
  return guardEach('solve', options, async (given) => objectsOf(jobOf(await openProblem(given), LISTING), given));
}

/** The same far faster, as arrays of the columns m1, n1, … for one row after another. */
export function solveBatches(options: AnyOptions): AsyncGenerator<Int32Array> {
  return guardEach('solveBatches', options, async (given) =>
    copies(Run.open(jobOf(await openProblem(given), LISTING), given).stream(integerRows)),
  );
}

/** The rows that contain one mode, which is k1 of a quartet. */
export function partners<const Given extends AnyOptions & LabelOptions & PhysicalOptions & Richer>(
  mode: GivenMode,
  options: Given,
): AsyncGenerator<RowIn<Given>>;
export function partners<W extends ManyWaves, D extends boolean = false>(
  mode: GivenMode,
  options: AnyOptions & LabelOptions<D> & { waves: W },
): AsyncGenerator<Labelled<RowOf<W>, D>>;
export function partners<D extends boolean = false>(
  mode: GivenMode,
  options: AnyOptions & LabelOptions<D> & Triadic,
): AsyncGenerator<Labelled<Triad, D>>;
export function partners<Text extends string, D extends boolean = false, C extends boolean = false>(
  mode: GivenMode,
  options: WideOptions<Text> & LabelOptions<D, C>,
): AsyncGenerator<Labelled<AnyQuartet, D, C>>;
export function partners(mode: GivenMode, options: Options): AsyncGenerator<Quartet>;
export function partners(mode: GivenMode, options: AnyOptions): AsyncGenerator<RowObject> {
  return guardEach('partners', options, async (given) => objectsOf(await partnersJob(given, mode, LISTING), given));
}

/** The near rows of least |Δ|, in order, each with its `detuning`. */
export function closest<const Given extends ClosestOptions<boolean> & LabelOptions & Richer>(
  options: Given,
): Promise<RankedIn<Given>[]>;
export function closest<W extends ManyWaves, R extends boolean = false>(
  options: ClosestOptions<R> & { waves: W },
): Promise<Ranked<RowOf<W>, R>[]>;
export function closest<R extends boolean = false>(options: ClosestOptions<R> & Triadic): Promise<Ranked<Triad, R>[]>;
export function closest<C extends boolean = false, R extends boolean = false>(
  options: ClosestOptions<R> & LabelOptions<boolean, C>,
): Promise<Ranked<AnyQuartet, R, C>[]>;
export function closest(options: AnalysisOptions): Promise<RowObject[]> {
  return guard('closest', options, async (given) => measured(await nearest.closest(given), given));
}

/** The row of least |Δ| with just one place outside the starting set, with its `detuning`. With `top`, an array of so many. */
export function cascadeEscape<const Given extends EscapeOptions<boolean, Whole> & LabelOptions & Richer>(
  options: Given,
): Promise<Escapes<RankedIn<Given>, Given extends { top: Whole } ? Whole : undefined>>;
export function cascadeEscape<
  W extends ManyWaves,
  R extends boolean = false,
  Top extends Whole | undefined = undefined,
>(options: EscapeOptions<R, Top> & { waves: W }): Promise<Escapes<Ranked<RowOf<W>, R>, Top>>;
export function cascadeEscape<R extends boolean = false, Top extends Whole | undefined = undefined>(
  options: EscapeOptions<R, Top> & Triadic,
): Promise<Escapes<Ranked<Triad, R>, Top>>;
export function cascadeEscape<
  C extends boolean = false,
  R extends boolean = false,
  Top extends Whole | undefined = undefined,
>(options: EscapeOptions<R, Top> & LabelOptions<boolean, C>): Promise<Escapes<Ranked<AnyQuartet, R, C>, Top>>;
export function cascadeEscape(options: EscapeOptions<boolean, Whole>): Promise<RowObject[] | RowObject | undefined> {
  return guard('cascadeEscape', options, async (given) => {
    const rows = await measured(await escapes(given), given);
    return given.top === undefined ? rows[0] : rows;
  });
}

/** The modes of a problem with their wave vectors and frequencies, in order of |k|. */
export function modes<const Given extends ModeOptions>(
  options: Given,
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
export function multiplicity<const Given extends ModeOptions & Richer>(
  options: Given,
): AsyncGenerator<multiplicities.MultiplicityRow & PartsIn<Given>>;
export function multiplicity(options: ModeOptions): AsyncGenerator<multiplicities.MultiplicityRow>;
export function multiplicity(options: ModeOptions): AsyncGenerator<multiplicities.MultiplicityRow> {
  return eachOf('stats multiplicity', multiplicities.multiplicity, options);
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
export function clusters<W extends ManyWaves>(options: AnalysisOptions & { waves: W }): Promise<ClusterOf<W>[]>;
export function clusters(options: AnalysisOptions & Triadic): Promise<groups.TriadClusterRow[]>;
export function clusters(options: AnalysisOptions): Promise<groups.ClusterRow[]>;
export function clusters(options: AnalysisOptions): Promise<Omit<groups.ClusterRow, 'quartets'>[]> {
  return allOf('clusters', groups.clusters, options);
}

/** The cluster of each mode that is in one. */
export function clusterModes<const Given extends ModeOptions & Richer>(
  options: Given,
): AsyncGenerator<groups.MemberRow & PartsIn<Given>>;
export function clusterModes(options: ModeOptions): AsyncGenerator<groups.MemberRow>;
export function clusterModes(options: ModeOptions): AsyncGenerator<groups.MemberRow> {
  return eachOf('clusterModes', groups.members, options);
}

/** One cluster in Graphviz's language. */
export function clusterGraph(cluster: number, options: AnalysisOptions): Promise<string> {
  return guard('clusters', options, async (given) => {
    let graph = '';
    const number = parseInteger(cluster, 'the number of a cluster', 1);
    for await (const text of graphOf(await groups.clusterJob(given), given, number)) graph += text;
    return graph;
  });
}

/** How many independent invariants Σ φ(k)·|a(k)|² each cluster has. */
export function invariants(options: AnalysisOptions): Promise<conserved.InvariantsRow[]> {
  return allOf('invariants', conserved.invariants, options);
}

/** The whole coefficients φ(k) of those invariants, without the zeros. */
export function invariantBasis<const Given extends ModeOptions & Richer>(
  options: Given,
): AsyncGenerator<conserved.CoefficientRow & PartsIn<Given>>;
export function invariantBasis(options: ModeOptions): AsyncGenerator<conserved.CoefficientRow>;
export function invariantBasis(options: ModeOptions): AsyncGenerator<conserved.CoefficientRow> {
  return eachOf('invariantBasis', conserved.invariantBasis, options);
}

/** The generations of a cascade, from generation 0 to the last that adds a mode. */
export function cascade(
  options: CascadeOptions & { physical: true } & GenerationHook<Required<cascades.GenerationRow>>,
): Promise<Required<cascades.GenerationRow>[]>;
export function cascade(
  options: CascadeOptions & GenerationHook<cascades.GenerationRow>,
): Promise<cascades.GenerationRow[]>;
export function cascade(
  options: CascadeOptions & GenerationHook<cascades.GenerationRow>,
): Promise<cascades.GenerationRow[]> {
  return guard('cascade', options, async (given) => {
    const generations: cascades.GenerationRow[] = [];
    for await (const generation of rowsOf<cascades.GenerationRow>(await cascades.cascade(given))) {
      generations.push(generation);
      given.onGeneration?.(generation);
    }
    return generations;
  });
}

/** The generation of each mode that a cascade reaches. */
export function cascadeModes<const Given extends CascadeOptions & Richer>(
  options: Given,
): AsyncGenerator<cascades.ActivationRow & PartsIn<Given>>;
export function cascadeModes(options: CascadeOptions): AsyncGenerator<cascades.ActivationRow>;
export function cascadeModes(options: CascadeOptions): AsyncGenerator<cascades.ActivationRow> {
  return eachOf('cascadeModes', cascades.activations, options);
}

/** The figures of the paper: published, recomputed and complete. */
export function paper(options: Resources & { size?: Whole; store?: string } = {}): Promise<PaperRow[]> {
  return allOf('paper', paperOf, options);
}

/** A plot as the text of an SVG file. */
export function plot(
  name: PlotName,
  options: AnalysisOptions & CascadeStart & FigureOptions & LadderOptions & { step?: Whole; bin?: Whole },
): Promise<string> {
  return guard(optionsOf(`plot ${name}`).length > 0 ? `plot ${name}` : 'plot growth', options, async (given) =>
    (await pictureOf(name, given)).draw(),
  );
}

/** A few rows as wave vectors, or on a line as points on their curve, as the text of an SVG file. */
export function plotQuartets(
  source: QuartetSource,
  options: Pick<
    AnyOptions,
    | 'size'
    | 'modes'
    | 'branches'
    | 'aspect'
    | 'box'
    | 'grid'
    | 'umklapp'
    | 'zeroMode'
    | 'waves'
    | 'dispersion'
    | 'let'
    | 'onWarning'
  > &
    FigureOptions = {},
): Promise<string> {
  return guard('plot quartets', options, (given) => withRows(source, (table) => plotRows(table, given)));
}
