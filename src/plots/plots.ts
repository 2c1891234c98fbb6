// The data behind each plot. The plotting library is large, so it is loaded last, and only here.

import { setTimeout } from 'node:timers/promises';
import { activations } from '../analysis/cascade.js';
import { type DetuningRow, detunings, type LadderOptions, ladderProblem } from '../analysis/detunings.js';
import { type GrowthRow, growth } from '../analysis/growth.js';
import { type HistogramRow, histogram, multiplicity } from '../analysis/multiplicity.js';
import type { CascadeStart } from '../analysis/start.js';
import { fail } from '../errors.js';
import { COLUMNS } from '../math/quartet.js';
import { defineProblem, type ProblemOptions } from '../problem/define.js';
import { type PhysicsOptions, parseAspect, parseWaves } from '../problem/physics.js';
import { coordinatesOf, nounOf, type Problem } from '../problem/problem.js';
import type { RunOptions } from '../run/run.js';
import type { Row } from '../tables/rows.js';
import { allRowsOf, rowsOf } from '../tables/table-writer.js';
import { startInWords, subjectOf } from './captions.js';
import { gridOf } from './grid.js';

export type PlotOptions = ProblemOptions &
  RunOptions &
  CascadeStart &
  LadderOptions & { step?: number | string; bin?: number | string };

const MOST_PANELS = 12;
const MOST_BINS = 2000;
const LEAST_SIZE_RATIO = 1.04;

function refuseEmpty(problem: Problem): never {
  fail(`this problem has no ${nounOf(problem)}, so there is nothing to plot; use a larger domain`);
}

/** The buffers of the run make room first. They are freed only some time after the turn in which they were dropped. */
async function charts() {
  for (let round = 0; globalThis.gc && round < 2; round++) {
    await setTimeout(10);
    globalThis.gc();
  }
  return import('./charts.js');
}

const PLOTS = {
  async growth(problem: Problem, options: PlotOptions): Promise<string> {
    // Sizes that would fall on one spot of a logarithmic axis are drawn once. The exponents are fitted to all.
    const rows: GrowthRow[] = [];
    for await (const row of rowsOf<GrowthRow>(growth(problem, options))) {
      if (rows.length > 1 && rows[rows.length - 1].size < LEAST_SIZE_RATIO * rows[rows.length - 2].size) rows.pop();
      rows.push(row);
    }
    if (!rows.some((row) => row.square > 0n)) refuseEmpty(problem);
    return (await charts()).growthChart(rows, subjectOf(problem));
  },

  async histogram(problem: Problem, options: PlotOptions): Promise<string> {
    const rows: HistogramRow[] = [];
    for await (const row of rowsOf<HistogramRow>(histogram(problem, options))) {
      if (row.modes > 0 && rows.push(row) > MOST_BINS)
        fail(`the histogram has over ${MOST_BINS} bars; use a wider --bin`);
    }
    if (rows.length === 0) refuseEmpty(problem);
    return (await charts()).histogramChart(rows, subjectOf(problem));
  },

  async detuning(problem: Problem, options: PlotOptions): Promise<string> {
    const rows = await allRowsOf<DetuningRow>(detunings(problem, options));
    if (!rows.some((row) => row.total > 0n)) refuseEmpty(problem);
    const subject = subjectOf({ ...problem, detuning: undefined });
    return (await charts()).detuningChart(rows, problem.detuning?.relative === true, subject);
  },

  async multiplicity(problem: Problem, options: PlotOptions): Promise<string> {
    const grid = await gridOf(problem, multiplicity(problem, options), 'mean');
    if (!grid.values.some((value) => value > 0)) refuseEmpty(problem);
    return (await charts()).multiplicityChart(grid, subjectOf(problem));
  },

  async cascade(problem: Problem, options: PlotOptions): Promise<string> {
    const grid = await gridOf(problem, activations(problem, options), 'largest');
    return (await charts()).cascadeChart(grid, startInWords(options), subjectOf(problem));
  },
};

export type PlotName = keyof typeof PLOTS;

export function plot(name: PlotName, options: PlotOptions): Promise<string> {
  if (!Object.hasOwn(PLOTS, name)) fail(`there is no plot "${name}"; use ${Object.keys(PLOTS).join(', ')}`);
  return PLOTS[name](name === 'detuning' ? ladderProblem(options) : defineProblem(options), options);
}

export async function plotVectors(
  read: (columns: readonly string[]) => AsyncIterable<Row[]>,
  options: PhysicsOptions,
): Promise<string> {
  const [{ normM, normN }, waves] = [parseAspect(options.aspect), parseWaves(options)];
  const [noun, rows] = [nounOf({ waves }), [] as number[][]];
  for await (const batch of read(COLUMNS.slice(0, coordinatesOf({ waves })))) {
    rows.push(...batch.map((row) => row.values.map(Number)));
    if (rows.length > MOST_PANELS)
      fail(`a plot holds at most ${MOST_PANELS} ${noun}; choose some with head or shuf -n`);
  }
  if (rows.length === 0) fail(`there were no ${noun} to plot; pipe in a few rows of \`wavesieve solve\``);
  return (await charts()).vectorsChart(rows, Math.sqrt(normN / normM), noun);
}
