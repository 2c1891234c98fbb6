import * as Plot from '@observablehq/plot';
import type { DetuningRow } from '../statistics/detunings.js';
import type { GrowthRow } from '../statistics/growth.js';
import type { HistogramRow } from '../statistics/multiplicity.js';
import type { Subject } from './captions.js';
import { axis, COLOURS, draw, type Entry, type Labels, logAxis, wholeTicks } from './frame.js';

export { cascadeChart, multiplicityChart } from './maps.js';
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
