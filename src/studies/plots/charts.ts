import * as Plot from '@observablehq/plot';
import type { DetuningRow } from '../statistics/detunings.js';
import type { GrowthRow } from '../statistics/growth.js';
import type { HistogramRow } from '../statistics/multiplicity.js';
import type { Subject } from './captions.js';
import { axis, COLOURS, draw, type Entry, type Labels, logAxis, wholeTicks } from './frame.js';

export { cascadeChart, multiplicityChart } from './maps.js';
export { vectorsChart } from './vectors.js';

/** Where the bars start on a logarithmic axis, so that a bar of 1 shows. */
const BAR_FOOT = 0.5;

/** Counts against something, both on logarithmic axes. */
function logChart(
  series: readonly (Entry & { points: number[][] })[],
  across: string,
  noun: string,
  labels: Omit<Labels, 'entries'>,
): string {
  const all = series.flatMap(({ points }) => points);
  const marks = series.map(({ points, colour, symbol }) => [
    Plot.line(points, { stroke: colour }),
    Plot.dot(points, { fill: colour, symbol, r: 3.5 }),
  ]);
  const [xs, counts] = [0, 1].map((axis) => all.map((point) => point[axis]));
  return draw({ x: logAxis(across, xs), y: logAxis(noun, counts), inset: 10, marks }, { ...labels, entries: series });
}

export function growthChart(rows: readonly GrowthRow[], { caption, noun }: Subject): string {
  const series = (['square', 'disc', 'ring'] as const).map((name, i) => {
    const exponent = rows[rows.length - 1][`${name}_exponent`];
    return {
      label: `${name}s${exponent === null ? '' : `, exponent ${exponent.toFixed(2)}`}`,
      colour: COLOURS[i],
      symbol: (['square', 'circle', 'triangle'] as const)[i],
      // A last ring that is narrower than the first is left out, as it is of the fit.
      points: rows
        .filter((row) => row[name] > 0n && (name !== 'ring' || row.size % rows[0].size === 0))
        .map((row) => [row.size, Number(row[name])]),
    };
  });
  const labels = { title: `Growth of the number of ${noun}`, caption, legend: 'domain' };
  return logChart(series, 'size: half the side, or the outer radius', noun, labels);
}

export function detuningChart(rows: readonly DetuningRow[], isRelative: boolean, { caption, noun }: Subject): string {
  const series = (['total', 'near'] as const).map((name, i) => ({
    label: name === 'total' ? 'exact and near' : 'near only',
    colour: COLOURS[i],
    symbol: (['square', 'circle'] as const)[i],
    points: rows.filter((row) => row[name] > 0n).map((row) => [row.detuning, Number(row[name])]),
  }));
  const labels = { title: `Number of ${noun} within each detuning`, caption, legend: 'kinds' };
  return logChart(series, isRelative ? 'limit on |Δ| / min |ω|' : 'limit on |Δ|', noun, labels);
}

export function histogramChart(rows: readonly HistogramRow[], { caption, noun }: Subject): string {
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
  return draw(
    {
      x: {
        ...axis(`multiplicity: ${noun} that contain the mode`),
        zero: true,
        ...wholeTicks(0, rows[rows.length - 1].to + 1),
      },
      y: logAxis('modes', [BAR_FOOT, ...rows.map((row) => row.modes)], BAR_FOOT),
      marks: [bars],
    },
    {
      title: 'Histogram of multiplicities',
      caption,
      legend: 'modes',
      entries: [{ label: `in bins of width ${rows[0].to + 1 - rows[0].from}`, colour: COLOURS[0] }],
    },
  );
}
