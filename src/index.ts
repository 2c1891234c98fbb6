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
import { guard, guardEach } from './library/guard.js';
import { type QuartetSource, rowsFrom } from './library/sources.js';
import { copies } from './library/stages.js';
import { QUARTET } from './math/quartet.js';
import type { Mode } from './math/symmetry.js';
import type { Persistence, Resources } from './plan/resources.js';
import { plotQuartets as drawQuartets, PLOTS } from './plots/plots.js';
import type { Counts } from './problem/counts.js';
import { checkMode, defineProblem, type ProblemOptions, parseAspect } from './problem/define.js';
import { parseInteger } from './problem/quantities.js';
import { countRun } from './run/count.js';
import { integerRows, type Quartet, quartetsOf, toQuartet } from './run/objects.js';
import { Run } from './run/run.js';
import { allRowsOf, rowsOf } from './tables/table-writer.js';

export type { ActivationRow, CascadeStart, GenerationRow } from './analysis/cascade.js';
export type { ClusterRow, MemberRow } from './analysis/clusters.js';
export type { HistogramRow, MultiplicityRow } from './analysis/multiplicity.js';
export type { Finding } from './analysis/verify.js';
export { WavesieveError } from './errors.js';
export { type Stages, stages } from './library/stages.js';
export type { Kind, Shape } from './math/quartet.js';
export type { Progress } from './plan/resources.js';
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
export function count(options: Options): Promise<Counts> {
  return guard(options, (given) => Run.open(defineProblem(given), given).use(countRun), true);
}

/** Every quartet once, in the order of `wavesieve solve`. Leaving the loop early frees everything. */
export function solve(options: Options): AsyncGenerator<Quartet> {
  return guardEach(options, (given) => quartetsOf(defineProblem(given), given), true);
}

/** The same far faster, as arrays of m1, n1, …, m4, n4 for one quartet after another. */
export function solveBatches(options: Options): AsyncGenerator<Int32Array> {
  return guardEach(
    options,
    (given) => copies(Run.open(defineProblem(given), given, { renders: true }).stream(integerRows)),
    true,
  );
}

/** The quartets that contain one mode, which is always k1. */
export function partners(mode: Mode, options: ProblemOptions & Pick<Resources, 'signal'>): AsyncGenerator<Quartet> {
  return guardEach(options, async function* (given) {
    for await (const rows of partnersOf(defineProblem(given), checkMode(mode), given.signal)) {
      for (let at = 0; at < rows.length; at += LABELLED) yield toQuartet(rows, at, rows[at + QUARTET]);
    }
  });
}

/** Checks quartets exactly, for integers of any size. */
export function verify(source: QuartetSource, options: VerifyOptions = {}): Promise<Verdict> {
  return guard(options, (given) => verifyRows((hooks) => rowsFrom(source, hooks), given));
}

/** The quartets in nested squares, nested discs and rings. */
export function growth(options: AnalysisOptions & { step?: Whole }): Promise<GrowthRow[]> {
  return guard(options, (given) => allRowsOf(growthOf(whole(given), given)));
}

/** The quartets that contain each mode. */
export function multiplicity(options: AnalysisOptions): AsyncGenerator<multiplicities.MultiplicityRow> {
  return guardEach(options, (given) => rowsOf(multiplicities.multiplicity(whole(given), given)));
}

/** The modes in each bin of multiplicity. */
export function histogram(options: AnalysisOptions & { bin?: Whole }): Promise<multiplicities.HistogramRow[]> {
  return guard(options, (given) => allRowsOf(multiplicities.histogram(whole(given), given)));
}

/** The halves, classes and quartets at each deficiency point. */
export function deficiencyPoints(options: AnalysisOptions): AsyncGenerator<PointRow> {
  return guardEach(options, (given) => rowsOf(points(whole(given), given)));
}

/** The groups of modes that quartets connect, largest first. */
export function clusters(options: AnalysisOptions): Promise<groups.ClusterRow[]> {
  return guard(options, (given) => allRowsOf(groups.clusters(whole(given), given)));
}

/** The cluster of each mode that is in one. */
export function clusterModes(options: AnalysisOptions): AsyncGenerator<groups.MemberRow> {
  return guardEach(options, (given) => rowsOf(groups.members(whole(given), given)));
}

/** One cluster in Graphviz's language. */
export function clusterGraph(cluster: number, options: AnalysisOptions): Promise<string> {
  return guard(options, async (given) => {
    let graph = '';
    for await (const text of graphOf(whole(given), given, parseInteger(cluster, 'the number of a cluster', 1)))
      graph += text;
    return graph;
  });
}

/** The generations of a cascade, from generation 0 to the last that adds a mode. */
export function cascade(options: CascadeOptions): Promise<cascades.GenerationRow[]> {
  return guard(options, (given) => allRowsOf(cascades.cascade(whole(given), given)));
}

/** The generation of each mode that a cascade reaches. */
export function cascadeModes(options: CascadeOptions): AsyncGenerator<cascades.ActivationRow> {
  return guardEach(options, (given) => rowsOf(cascades.activations(whole(given), given)));
}

/** The figures of the paper: published, recomputed and complete. */
export function paper(options: Resources & { size?: Whole; store?: string } = {}): Promise<PaperRow[]> {
  return guard(options, (given) => allRowsOf(paperOf(given)));
}

/** A plot as the text of an SVG file. */
export function plot(
  name: 'growth' | 'histogram' | 'multiplicity' | 'cascade',
  options: CascadeOptions & { step?: Whole; bin?: Whole },
): Promise<string> {
  return guard(options, (given) => {
    if (!Object.hasOwn(PLOTS, name)) fail(`there is no plot "${name}"; use ${Object.keys(PLOTS).join(', ')}`);
    return PLOTS[name](whole(given), given);
  });
}

/** A few quartets as wave vectors, as the text of an SVG file. */
export function plotQuartets(
  source: QuartetSource,
  options: Pick<Options, 'aspect' | 'onWarning'> = {},
): Promise<string> {
  return guard(options, (given) => drawQuartets(rowsFrom(source, given), parseAspect(given.aspect)));
}
