import * as Plot from '@observablehq/plot';
import type { DetuningRow } from '../statistics/detunings.js';
import type { GrowthRow } from '../statistics/growth.js';
import type { HistogramRow } from '../statistics/multiplicity.js';
import type { Subject } from './captions.js';
import {
  axis,
  COLOURS,
  darkening,
  draw,
  drawPanels,
  type Entry,
  type Labels,
  logAxis,
  realTicks,
  wholeTicks,
  withLabelOffsets,
} from './frame.js';
import type { Scatter } from './sum-data.js';

export { cascadeChart, multiplicityChart, pumpMap, sumMap } from './maps.js';
export { rowsChart } from './rows/panels.js';

/** Where the bars start on a logarithmic axis, so that a bar of 1 shows. */
const BAR_FOOT = 0.5;

/** Counts against something, both on logarithmic axes. */
function logChart(
  series: readonly (Entry & { points: number[][] })[],
  across: string,
  labels: Omit<Labels, 'entries'> & { subject: Subject },
): string {
  const all = series.flatMap(({ points }) => points);
  const marks = series.map(({ points, colour, symbol }) => [
    Plot.line(points, { stroke: colour }),
    Plot.dot(points, { fill: colour, symbol, r: 3.5 }),
  ]);
  const [xs, counts] = [0, 1].map((axis) => all.map((point) => point[axis]));
  return draw(
    { x: logAxis(across, xs), y: logAxis(labels.subject.noun, counts), inset: 10, marks },
    { ...labels, entries: series },
  );
}

/** What the three series of `stats growth` are called in each sort of domain. One without a name is left out. */
const GROWTHS = {
  line: { across: 'size: the largest |index|', names: ['up to it', undefined, 'since the last'] },
  plane: { across: 'size in indices: half the side, or the outer radius', names: ['squares', 'discs', 'rings'] },
  space: { across: 'size in indices: half the side, or the outer radius', names: ['cubes', 'balls', 'shells'] },
  sphere: { across: 'size: the largest degree n', names: ['up to it'] },
};

export function growthChart(rows: readonly GrowthRow[], sort: keyof typeof GROWTHS, subject: Subject): string {
  const { across, names } = GROWTHS[sort];
  const series = (['square', 'disc', 'ring'] as const).flatMap((column, i) => {
    const exponent = rows[rows.length - 1][`${column}_exponent`];
    // A last ring that is narrower than the first is left out, as it is of the fit.
    const points = rows
      .filter((row) => row[column] > 0n && (column !== 'ring' || row.size % rows[0].size === 0))
      .map((row) => [row.size, Number(row[column])]);
    if (!names[i] || points.length === 0) return [];
    const label = `${names[i]}${exponent === null ? '' : `, exponent ${exponent.toFixed(2)}`}`;
    return { label, colour: COLOURS[i], symbol: (['square', 'circle', 'triangle'] as const)[i], points };
  });
  return logChart(series, across, {
    subject,
    usualTitle: `Growth of the number of ${subject.noun}`,
    legend: sort === 'line' || sort === 'sphere' ? 'for each size' : 'domain',
  });
}

export function detuningChart(rows: readonly DetuningRow[], isRelative: boolean, subject: Subject): string {
  const series = (['total', 'near'] as const).map((name, i) => ({
    label: name === 'total' ? 'exact and near' : 'near only',
    colour: COLOURS[i],
    symbol: (['square', 'circle'] as const)[i],
    points: rows.filter((row) => row[name] > 0n).map((row) => [row.detuning, Number(row[name])]),
  }));
  const labels = { subject, usualTitle: `Number of ${subject.noun} within each detuning`, legend: 'kinds' };
  return logChart(series, isRelative ? 'limit on |Δ| / min |ω|' : 'limit on |Δ|', labels);
}

export function histogramChart(rows: readonly HistogramRow[], subject: Subject): string {
  // One outline for all bars, which may be thousands.
  const corners = rows.flatMap(({ from, to, modes }) => {
    const [left, right] = from === to ? [from - 0.4, to + 0.4] : [from, to + 1];
    return [
      [left, BAR_FOOT],
      [left, modes],
      [right, modes],
      [right, BAR_FOOT],
    ];
  });
  const bars = Plot.line(corners, { fill: COLOURS[0], stroke: 'none', shapeRendering: 'crispEdges' });
  const across = axis(`multiplicity: ${subject.noun} that contain the mode`);
  const x = { ...across, zero: true, ...wholeTicks(0, rows[rows.length - 1].to + 1) };
  const y = logAxis('modes', [BAR_FOOT, ...rows.map((row) => row.modes)], BAR_FOOT);
  const entries = [{ label: `in bins of width ${rows[0].to + 1 - rows[0].from}`, colour: COLOURS[0] }];
  const labels = { subject, usualTitle: 'Histogram of multiplicities', legend: 'modes', entries };
  return draw({ x, y, marks: [bars] }, labels);
}

/** Okabe and Ito's, without their yellow. More branches get shades in their order. */
const BRANCH_COLOURS = [...COLOURS.slice(0, 3), '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const MOST_ENTRIES = 12;
const SUM_PANEL = { width: 470, height: 340, marginTop: 14, marginRight: 16, marginBottom: 48, marginLeft: 72 };

/** A panel for each column, and a colour for each branch. */
export function sumChart(
  scatters: readonly Scatter[],
  branches: readonly number[] | undefined,
  subject: Subject,
): string {
  const used = [...new Set(scatters.flatMap(({ points }) => points.map(([, , branch]) => branch)))].sort(
    (a, b) => a - b,
  );
  const colours = used.length <= BRANCH_COLOURS.length ? BRANCH_COLOURS : darkening(used.length);
  const plots = scatters.map(({ column, points }): Plot.PlotOptions => {
    const dots = used.map((branch, i) =>
      Plot.dot(
        points.filter((point) => point[2] === branch),
        { x: '0', y: '1', fill: colours[i], r: points.length > 500 ? 1.5 : 3 },
      ),
    );
    return {
      x: { ...axis('frequency ω'), ...realTicks, inset: 8 },
      y: { ...axis(column), ...realTicks, grid: true, zero: true, inset: 6 },
      marks: [dots, Plot.frame()],
    };
  });
  const entries = used
    .map((branch, i) => ({
      label: branches ? `b = ${branches[branch]}` : 'one mode',
      colour: colours[i],
      symbol: 'circle' as const,
    }))
    .filter((_, i) => i % Math.ceil(used.length / MOST_ENTRIES) === 0);
  const labels = {
    subject,
    usualTitle: `Sums over the ${subject.noun} of each mode`,
    legend: branches ? 'branch' : 'each point',
    entries,
  };
  if (plots.length === 1) return draw(plots[0], labels);
  return drawPanels(
    plots.map((plot) => ({ ...plot, ...SUM_PANEL, ...withLabelOffsets(plot) })),
    2,
    labels,
  );
}
