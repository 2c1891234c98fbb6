// The library. Everything exported here is a promise to later releases; docs/library.md describes it.
import * as cascades from './analysis/cascade.js';
import * as groups from './analysis/clusters.js';
import { clusterGraph as graphOf } from './analysis/graph.js';
import { type GrowthRow, growth as growthOf } from './analysis/growth.js';
import * as multiplicities from './analysis/multiplicity.js';
import { type PaperRow, paper as paperOf } from './analysis/paper.js';
import { LABELLED, partners as partnersOf } from './analysis/partners.js';
import { type PointRow, points } from './analysis/points.js';
import { type Verdict, type VerifyOptions, verify as verifyRows } from './analysis/verify.js';
import { fail } from './errors.js';
import { allRowsOf, rowsOf } from './formats/table-writer.js';
import { type QuartetSource, rowsFrom } from './library/sources.js';
import { copies } from './library/stages.js';
import { QUARTET } from './math/quartet.js';
import type { Mode } from './math/symmetry.js';
import { plotQuartets as drawQuartets, PLOTS } from './plots/plots.js';
import { defineProblem, type ProblemOptions, parseAspect } from './problem/define.js';
import { type Counts, countRun } from './runner/count.js';
import { integerRows, type Quartet, quartetsOf, toQuartet } from './runner/quartets.js';
import type { Persistence, Resources } from './runner/resources.js';
import { Run } from './runner/run.js';

export type { ActivationRow, CascadeStart, GenerationRow } from './analysis/cascade.js';
export type { ClusterRow, MemberRow } from './analysis/clusters.js';
export type { HistogramRow, MultiplicityRow } from './analysis/multiplicity.js';
export type { Finding } from './analysis/verify.js';
export { WavesieveError } from './errors.js';
export { type Stages, stages } from './library/stages.js';
export type { Kind, Shape } from './math/quartet.js';
export type { Progress } from './runner/resources.js';
export type { Counts, GrowthRow, Mode, PaperRow, PointRow, Quartet, QuartetSource, Verdict, VerifyOptions };

export type Options = ProblemOptions & Resources & Persistence;
/** A statistic is always of the whole problem. */
export type AnalysisOptions = Omit<Options, 'shard'>;
type CascadeOptions = AnalysisOptions & cascades.CascadeStart;
type Whole = number | string;

function whole(options: AnalysisOptions) {
  if ((options as Options).shard !== undefined) fail('only count and solve take a shard; leave it out');
  return defineProblem(options);
}

/** Counts the quartets without listing them. */
export async function count(options: Options): Promise<Counts> {
  return Run.open(defineProblem(options), options).use(countRun);
}

/** Every quartet once, in the order of `wavesieve solve`. Leaving the loop early frees everything. */
export async function* solve(options: Options): AsyncGenerator<Quartet> {
  yield* quartetsOf(defineProblem(options), options);
}

/** The same far faster, as arrays of m1, n1, …, m4, n4 for one quartet after another. */
export async function* solveBatches(options: Options): AsyncGenerator<Int32Array> {
  yield* copies(Run.open(defineProblem(options), options, { renders: true }).stream(integerRows));
}

/** The quartets that contain one mode, which is always k1. */
export async function* partners(
  mode: Mode,
  options: ProblemOptions & Pick<Resources, 'signal'>,
): AsyncGenerator<Quartet> {
  for await (const rows of partnersOf(defineProblem(options), mode, options.signal)) {
    for (let at = 0; at < rows.length; at += LABELLED) yield toQuartet(rows, at, rows[at + QUARTET]);
  }
}

/** Checks quartets exactly, for integers of any size. */
export async function verify(source: QuartetSource, options: VerifyOptions = {}): Promise<Verdict> {
  return verifyRows(rowsFrom(source), options);
}

/** The quartets in nested squares, nested discs and rings. */
export async function growth(options: AnalysisOptions & { step?: Whole }): Promise<GrowthRow[]> {
  return allRowsOf(growthOf(whole(options), options));
}

/** The quartets that contain each mode. */
export async function* multiplicity(options: AnalysisOptions): AsyncGenerator<multiplicities.MultiplicityRow> {
  yield* rowsOf(multiplicities.multiplicity(whole(options), options));
}

/** The modes in each bin of multiplicity. */
export async function histogram(options: AnalysisOptions & { bin?: Whole }): Promise<multiplicities.HistogramRow[]> {
  return allRowsOf(multiplicities.histogram(whole(options), options));
}

/** The halves, classes and quartets at each deficiency point. */
export async function* deficiencyPoints(options: AnalysisOptions): AsyncGenerator<PointRow> {
  yield* rowsOf(points(whole(options), options));
}

/** The groups of modes that quartets connect, largest first. */
export async function clusters(options: AnalysisOptions): Promise<groups.ClusterRow[]> {
  return allRowsOf(groups.clusters(whole(options), options));
}

/** The cluster of each mode that is in one. */
export async function* clusterModes(options: AnalysisOptions): AsyncGenerator<groups.MemberRow> {
  yield* rowsOf(groups.members(whole(options), options));
}

/** One cluster in Graphviz's language. */
export async function clusterGraph(cluster: number, options: AnalysisOptions): Promise<string> {
  let graph = '';
  for await (const text of graphOf(whole(options), options, cluster)) graph += text;
  return graph;
}

/** The generations of a cascade, from generation 0 to the last that adds a mode. */
export async function cascade(options: CascadeOptions): Promise<cascades.GenerationRow[]> {
  return allRowsOf(cascades.cascade(whole(options), options));
}

/** The generation of each mode that a cascade reaches. */
export async function* cascadeModes(options: CascadeOptions): AsyncGenerator<cascades.ActivationRow> {
  yield* rowsOf(cascades.activations(whole(options), options));
}

/** The figures of the paper: published, recomputed and complete. */
export async function paper(options: Resources & { size?: Whole; store?: string } = {}): Promise<PaperRow[]> {
  return allRowsOf(paperOf(options));
}

/** A plot as the text of an SVG file. */
export async function plot(
  name: 'growth' | 'histogram' | 'multiplicity' | 'cascade',
  options: CascadeOptions & { step?: Whole; bin?: Whole },
): Promise<string> {
  if (!Object.hasOwn(PLOTS, name)) fail(`there is no plot "${name}"; use ${Object.keys(PLOTS).join(', ')}`);
  return PLOTS[name](whole(options), options);
}

/** A few quartets as wave vectors, as the text of an SVG file. */
export async function plotQuartets(
  source: QuartetSource,
  options: Pick<ProblemOptions, 'aspect'> = {},
): Promise<string> {
  return drawQuartets(rowsFrom(source), parseAspect(options.aspect));
}
