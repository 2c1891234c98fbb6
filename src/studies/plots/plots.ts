// The data behind each plot. The plotting library is large, so it is loaded last, and only here.

import { fail } from '../../errors.js';
import { releaseBuffers } from '../../flow/memory.js';
import type { RowTable } from '../../formats/tables/row-table.js';
import { rowsOf } from '../../formats/tables/table-writer.js';
import { formOf } from '../../math/mode-form.js';
import { collect } from '../../once.js';
import { type Job, jobOf } from '../../plan/job.js';
import { hasDegrees } from '../../problem/laws/dispersion.js';
import { whyNoTriads } from '../../problem/laws/selection.js';
import type { GivenMode } from '../../problem/listed/given-modes.js';
import type { Problem } from '../../problem/problem.js';
import { nounOf } from '../../problem/process.js';
import { parseInteger } from '../../problem/quantities.js';
import { lineOf } from '../../problem/reaches.js';
import { activations } from '../cascade/cascade.js';
import type { CascadeStart } from '../cascade/start.js';
import { openPump, type PumpOptions } from '../pump/pump.js';
import { type DetuningRow, detunings, type LadderOptions } from '../statistics/detunings.js';
import { type GrowthRow, growth } from '../statistics/growth.js';
import { countByMultiplicity, DEFAULT_BIN, multiplicity } from '../statistics/multiplicity.js';
import type { StudyOptions } from '../study.js';
import { sums } from '../sums/sums.js';
import { checkUnit, type FigureOptions, subjectOf } from './captions.js';
import { pumpPictureOf } from './pump-data.js';
import { rasterOf } from './raster.js';
import { drawingOf, type RowPlotOptions } from './rows/drawing.js';
import { columnsToDraw, type SumPlotOptions, scattersOf, sumsInWords } from './sum-data.js';

export type PlotOptions = StudyOptions &
  CascadeStart &
  FigureOptions &
  SumPlotOptions &
  PumpOptions &
  LadderOptions & { step?: number | string; bin?: number | string; pump?: GivenMode };

/** A plot, and the job that drawing it carries out. */
export interface Picture {
  readonly job: Job;
  draw(): Promise<string>;
}

const MOST_BINS = 2000;
const USUAL_BINS = 100;
const LEAST_SIZE_RATIO = 1.04;

function refuseEmpty(problem: Problem): never {
  const remedies = [problem.detuning ? 'use a larger detuning' : 'add near rows with --detuning'];
  if (problem.detuning || !whyNoTriads(problem)) remedies.push('use a larger domain');
  fail(`this problem has no ${nounOf(problem)}, so there is nothing to plot`, ...remedies);
}

/** The width of `stats histogram` where that gives enough bars and not too many, and otherwise a round one that does. */
function binFor(largest: number): number {
  if (largest >= 10 * DEFAULT_BIN && largest < MOST_BINS * DEFAULT_BIN) return DEFAULT_BIN;
  const decade = 10 ** Math.max(0, Math.floor(Math.log10(largest / USUAL_BINS)));
  return [1, 2, 5, 10].map((digit) => digit * decade).find((width) => largest / width <= USUAL_BINS) as number;
}

/** The buffers of the run make room first. */
async function charts() {
  await releaseBuffers();
  return import('./charts.js');
}

/** A plot of what a study or a job gives. */
function plotOf<Source extends { job: Job }>(
  open: (options: PlotOptions) => Promise<Source>,
  draw: (source: Source, problem: Problem, options: PlotOptions) => Promise<string>,
): (options: PlotOptions) => Promise<Picture> {
  return async (options) => {
    const source = await open(options);
    checkUnit(options, source.job.problem);
    return { job: source.job, draw: () => draw(source, source.job.problem, options) };
  };
}

function sortOfDomain(problem: Problem): 'sphere' | 'line' | 'space' | 'plane' {
  if (hasDegrees(problem)) return 'sphere';
  if (lineOf(problem)) return 'line';
  return formOf(problem).isSpace ? 'space' : 'plane';
}

const PLOTS = {
  growth: plotOf(growth, async (study, problem, options) => {
    // Sizes that would fall on one spot of a logarithmic axis are drawn once. The exponents are fitted to all.
    const rows: GrowthRow[] = [];
    for await (const row of rowsOf<GrowthRow>(study)) {
      if (rows.length > 1 && rows[rows.length - 1].size < LEAST_SIZE_RATIO * rows[rows.length - 2].size) rows.pop();
      rows.push(row);
    }
    if (!rows.some((row) => row.square > 0n)) refuseEmpty(problem);
    return (await charts()).growthChart(rows, sortOfDomain(problem), subjectOf(problem, options));
  }),

  histogram: plotOf(multiplicity, async ({ job }, problem, options) => {
    const asked = options.bin === undefined ? undefined : parseInteger(options.bin, '--bin', 1);
    const counted = await countByMultiplicity(job, options, asked ?? 1);
    if (counted.length === 0) refuseEmpty(problem);
    const rows = counted.bars(asked ?? binFor(counted.length - 1));
    if (rows.length > MOST_BINS) fail(`the histogram has over ${MOST_BINS} bars`, 'use a wider --bin');
    return (await charts()).histogramChart(rows, subjectOf(problem, options));
  }),

  detuning: plotOf(detunings, async (study, problem, options) => {
    const rows = await collect(rowsOf<DetuningRow>(study));
    if (!rows.some((row) => row.total > 0n)) refuseEmpty(problem);
    const subject = subjectOf(problem, options, false);
    return (await charts()).detuningChart(rows, problem.detuning?.relative === true, subject);
  }),

  multiplicity: plotOf(multiplicity, async (study, problem, options) => {
    const raster = await rasterOf(study, 'mean', options);
    if (!raster.values.some((value) => value > 0)) refuseEmpty(problem);
    return (await charts()).multiplicityChart(raster, subjectOf(problem, options));
  }),

  sum: plotOf(
    async (options) => {
      const study = await sums(options);
      return { ...study, drawn: columnsToDraw(study, options) };
    },
    async (study, problem, options) => {
      const { caption, ...about } = subjectOf(problem, options);
      const subject = { ...about, caption: `${sumsInWords(options)}; ${caption}` };
      const [column] = study.drawn;
      const refuse = () =>
        fail(
          `${study.drawn.join(' and ')} is 0 for every mode, so there is nothing to plot`,
          'use a larger detuning',
          'check --weight',
        );
      if (options.map) {
        const raster = await rasterOf(study, 'mean', options, column);
        return raster.values.some(Boolean) ? (await charts()).sumMap(raster, column, subject) : refuse();
      }
      const scatters = await scattersOf(study, study.drawn);
      if (!scatters.some(({ points }) => points.some(([, sum]) => sum !== 0))) refuse();
      return (await charts()).sumChart(scatters, problem.branches, subject);
    },
  ),

  cascade: plotOf(activations, async (study, problem, options) => {
    const raster = await rasterOf(study, 'largest', options);
    return (await charts()).cascadeChart(raster, subjectOf(problem, options));
  }),

  pump: plotOf(
    async (options) => {
      const pumping = await openPump(
        options.pump ?? fail('a plot of a pump needs its mode', 'give it as `pump`'),
        options,
      );
      return { ...pumping, job: jobOf(pumping.problem) };
    },
    async (pumping, problem, options) => {
      const [picture, subject] = [await pumpPictureOf(pumping, options), subjectOf(problem, options, false)];
      return (await charts()).pumpMap(picture, { ...subject, caption: `${picture.about}; ${subject.caption}` });
    },
  ),
};

export type PlotName = keyof typeof PLOTS;

export function plot(name: PlotName, options: PlotOptions): Promise<Picture> {
  if (!Object.hasOwn(PLOTS, name)) fail(`there is no plot "${name}"`, `use ${Object.keys(PLOTS).join(', ')}`);
  return PLOTS[name](options);
}

export async function plotRows(table: RowTable, options: RowPlotOptions): Promise<string> {
  const drawing = await drawingOf(table, options);
  return (await charts()).rowsChart(drawing);
}
