// The data behind each plot. The plotting library is large, so it is loaded last, and only here.

import { fail } from '../../errors.js';
import { releaseBuffers } from '../../flow/memory.js';
import { rowColumnsOf } from '../../formats/tables/headers.js';
import type { Row, TableHooks } from '../../formats/tables/reading.js';
import type { RowTable } from '../../formats/tables/row-table.js';
import { allRowsOf, rowsOf } from '../../formats/tables/table-writer.js';
import { Detuner } from '../../frequency/detuner.js';
import { formOf, isPlanar } from '../../math/mode-form.js';
import { flawOf } from '../../math/resonance.js';
import type { Job, Resources } from '../../plan/job.js';
import { hasDegrees } from '../../problem/laws/dispersion.js';
import { isTableLaw } from '../../problem/laws/named-laws.js';
import { whyNoTriads } from '../../problem/laws/selection.js';
import { expectationOf } from '../../problem/listed/expectation.js';
import type { ProblemOptions } from '../../problem/options/define.js';
import { definePhysics, type PhysicsOptions } from '../../problem/options/physics.js';
import type { Detuning, Physics, Problem } from '../../problem/problem.js';
import { isTriads, nounOf } from '../../problem/process.js';
import { parseInteger } from '../../problem/quantities.js';
import { activations } from '../cascade/cascade.js';
import type { CascadeStart } from '../cascade/start.js';
import { type DetuningRow, detunings, type LadderOptions } from '../statistics/detunings.js';
import { type GrowthRow, growth } from '../statistics/growth.js';
import { countByMultiplicity, DEFAULT_BIN, multiplicity } from '../statistics/multiplicity.js';
import type { StudyOptions } from '../study.js';
import { innerRowOf } from '../verify/row-check.js';
import { lawInWords, startInWords, subjectOf } from './captions.js';
import { rasterOf } from './raster.js';

export type PlotOptions = StudyOptions &
  CascadeStart &
  LadderOptions & { step?: number | string; bin?: number | string };

/** A plot, and the job that drawing it carries out. */
export interface Picture {
  readonly job: Job;
  draw(): Promise<string>;
}

const MOST_PANELS = 12;
const MOST_BINS = 2000;
const USUAL_BINS = 100;
/** Rows of unknown dispersion are taken for gravity waves if as such they all miss by less than this share. */
const PLAUSIBLE_DETUNING: Detuning = { limit: '0.1', relative: true };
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
    return { job: source.job, draw: () => draw(source, source.job.problem, options) };
  };
}

const PLOTS = {
  growth: plotOf(growth, async (study, problem) => {
    // Sizes that would fall on one spot of a logarithmic axis are drawn once. The exponents are fitted to all.
    const rows: GrowthRow[] = [];
    for await (const row of rowsOf<GrowthRow>(study)) {
      if (rows.length > 1 && rows[rows.length - 1].size < LEAST_SIZE_RATIO * rows[rows.length - 2].size) rows.pop();
      rows.push(row);
    }
    if (!rows.some((row) => row.square > 0n)) refuseEmpty(problem);
    return (await charts()).growthChart(rows, subjectOf(problem));
  }),

  histogram: plotOf(multiplicity, async ({ job }, problem, options) => {
    const asked = options.bin === undefined ? undefined : parseInteger(options.bin, '--bin', 1);
    const counted = await countByMultiplicity(job, options, asked ?? 1);
    if (counted.length === 0) refuseEmpty(problem);
    const rows = counted.bars(asked ?? binFor(counted.length - 1));
    if (rows.length > MOST_BINS) fail(`the histogram has over ${MOST_BINS} bars`, 'use a wider --bin');
    return (await charts()).histogramChart(rows, subjectOf(problem));
  }),

  detuning: plotOf(detunings, async (study, problem) => {
    const rows = await allRowsOf<DetuningRow>(study);
    if (!rows.some((row) => row.total > 0n)) refuseEmpty(problem);
    const subject = subjectOf({ ...problem, detuning: undefined });
    return (await charts()).detuningChart(rows, problem.detuning?.relative === true, subject);
  }),

  multiplicity: plotOf(multiplicity, async (study, problem) => {
    const raster = await rasterOf(study, 'mean');
    if (!raster.values.some((value) => value > 0)) refuseEmpty(problem);
    return (await charts()).multiplicityChart(raster, subjectOf(problem));
  }),

  cascade: plotOf(activations, async (study, problem, options) => {
    const raster = await rasterOf(study, 'largest');
    return (await charts()).cascadeChart(raster, startInWords(options), subjectOf(problem));
  }),
};

export type PlotName = keyof typeof PLOTS;

export function plot(name: PlotName, options: PlotOptions): Promise<Picture> {
  if (!Object.hasOwn(PLOTS, name)) fail(`there is no plot "${name}"`, `use ${Object.keys(PLOTS).join(', ')}`);
  return PLOTS[name](options);
}

/** The detunings of some rows by the given dispersion, or by the default one if that is plausible. */
function detuningsOf(rows: readonly number[][], physics: Physics, isGiven: boolean): number[] | undefined {
  const detuner = new Detuner(physics);
  const isSound = (row: number[]) => row.every((value) => Math.abs(value) < 2 ** 23) && !flawOf(row, physics);
  if (!rows.every((row) => isSound(row) || hasDegrees(physics))) return undefined;
  const inner = rows.map((row) => innerRowOf(row, formOf(physics)));
  if (inner.includes(undefined) || !(isGiven || isPlanar(physics))) return undefined;
  const integers = inner.map((row) => Int32Array.from(row as number[]));
  const { admits } = detuner.limitOf(PLAUSIBLE_DETUNING);
  return isGiven || integers.every((row) => admits(row)) ? integers.map((row) => detuner.valueOf(row)) : undefined;
}

async function fewRowsOf({ read }: RowTable, physics: Physics, hooks: TableHooks): Promise<Row[]> {
  const [noun, rows] = [nounOf(physics), [] as Row[]];
  for await (const batch of read(rowColumnsOf(physics), { ...hooks, process: physics.process })) {
    if (rows.push(...batch) > MOST_PANELS)
      fail(`a plot holds at most ${MOST_PANELS} ${noun}`, 'choose some with head or shuf -n');
  }
  return rows.length > 0 ? rows : fail(`there were no ${noun} to plot`, 'pipe in a few rows of `wavesieve solve`');
}

export async function plotVectors(
  table: RowTable,
  typed: PhysicsOptions & Pick<ProblemOptions, 'size'> & Resources,
): Promise<string> {
  // The frequencies of a table are not at hand.
  const hasLaw = typed.dispersion !== undefined && !isTableLaw(String(typed.dispersion));
  const options = { ...typed, dispersion: hasLaw ? typed.dispersion : undefined, rowsHaveP: table.hasP };
  const { b, line } = expectationOf(options);
  // Unless the options name the branches, they are those of the rows. Until those are read, any one stands in.
  const takesBranches = table.hasB && b !== 'given' && typed.let?.b === undefined;
  let physics = definePhysics(takesBranches ? { ...options, branches: [0] } : options);
  const [noun, { columns, weights }] = [nounOf(physics), formOf(physics)];
  const given = await fewRowsOf(table, physics, { onWarning: options.onWarning, line });
  const rows = given.map((row) => row.values.map(Number));
  const branches = new Set(rows.flat().filter((_, at) => columns[at % columns.length] === 'b'));
  if (takesBranches) physics = definePhysics({ ...options, branches: [...branches], onWarning: undefined });
  const isLabelled = given.some((row) => row.detuning !== undefined);
  const worked = isLabelled ? undefined : detuningsOf(rows, physics, hasLaw);
  // Only the sphere's triads add up in m and not in n.
  const addsUp = (axis: number) => rows.every((row) => row[axis] + row[2 + axis] === row[4 + axis]);
  return (await charts()).vectorsChart({
    rows: rows.map((values, i) => ({ values, detuning: worked?.[i] ?? given[i].detuning })),
    noun,
    left: physics.process.left,
    width: columns.length,
    stretches: weights.map((weight) => Math.sqrt(weight / physics.normM)),
    step: physics.box?.step,
    hasUmklapp: physics.umklapp !== undefined,
    isSphere:
      hasDegrees(physics) || (isTriads(physics) && isPlanar(physics) && !physics.umklapp && addsUp(0) && !addsUp(1)),
    law: worked?.some((detuning) => detuning !== 0) ? lawInWords(physics) : undefined,
  });
}
