// The data behind each plot. The plotting library is large, so it is loaded last, and only here.
import { activations, type CascadeStart } from '../analysis/cascade.js';
import { type GrowthRow, growth } from '../analysis/growth.js';
import { type HistogramRow, histogram, multiplicity } from '../analysis/multiplicity.js';
import { fail } from '../errors.js';
import { allRowsOf, rowsOf } from '../formats/table-writer.js';
import type { Row } from '../formats/text-table.js';
import type { Metric } from '../math/quartet.js';
import { describe, identityOf, type Problem } from '../problem/problem.js';
import type { RunOptions } from '../runner/run.js';
import { gridOf } from './grid.js';

export type PlotOptions = RunOptions & CascadeStart & { step?: number | string; bin?: number | string };

const MOST_QUARTETS = 12;
const MOST_BINS = 2000;

function charts() {
  globalThis.gc?.();
  return import('./charts.js');
}

function caption(problem: Problem): string {
  return `${describe(identityOf(problem))}; ${problem.kinds.join(', ')}`;
}

export const PLOTS = {
  async growth(problem: Problem, options: PlotOptions): Promise<string> {
    const rows = await allRowsOf<GrowthRow>(growth(problem, options));
    if (!rows.some((row) => row.square > 0n))
      fail('this problem has no quartet, so there is nothing to plot; use a larger domain');
    return (await charts()).growthChart(rows, caption(problem));
  },

  async histogram(problem: Problem, options: PlotOptions): Promise<string> {
    const rows: HistogramRow[] = [];
    for await (const row of rowsOf<HistogramRow>(histogram(problem, options))) {
      if (row.modes > 0 && rows.push(row) > MOST_BINS)
        fail(`the histogram has over ${MOST_BINS} bars; use a wider --bin`);
    }
    if (rows.length === 0) fail('this problem has no quartet, so there is nothing to plot; use a larger domain');
    return (await charts()).histogramChart(rows, caption(problem));
  },

  async multiplicity(problem: Problem, options: PlotOptions): Promise<string> {
    const grid = await gridOf(problem, multiplicity(problem, options), 'mean');
    return (await charts()).multiplicityChart(grid, caption(problem));
  },

  async cascade(problem: Problem, options: PlotOptions): Promise<string> {
    const grid = await gridOf(problem, activations(problem, options), 'largest');
    return (await charts()).cascadeChart(grid, caption(problem));
  },
};

export async function plotQuartets(batches: AsyncIterable<Row[]>, metric: Metric): Promise<string> {
  const quartets: number[][] = [];
  for await (const rows of batches) {
    quartets.push(...rows.map((row) => row.values.map(Number)));
    if (quartets.length > MOST_QUARTETS)
      fail(`a plot holds at most ${MOST_QUARTETS} quartets; choose some with head or shuf -n`);
  }
  if (quartets.length === 0) fail('there was no quartet to plot; pipe in a few rows of `wavesieve solve`');
  return (await charts()).quartetsChart(quartets, Math.sqrt(metric.normN / metric.normM));
}
