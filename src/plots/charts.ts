import * as Plot from '@observablehq/plot';
import type { DetuningRow } from '../analysis/detunings.js';
import type { GrowthRow } from '../analysis/growth.js';
import type { HistogramRow } from '../analysis/multiplicity.js';
import { formatCount } from '../problem/quantities.js';
import { capitalised, type Subject } from './captions.js';
import { axis, COLOURS, draw, type Entry, type Labels, logAxis, MARGINS, ramp } from './frame.js';
import type { Grid } from './grid.js';
import { pngUrl } from './png.js';

export { vectorsChart } from './vectors.js';

const MAP_PIXELS = 500;
const MOST_SHADES = 9;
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
  const corners = rows.flatMap(({ from, to, modes }) => [
    [from, BAR_FOOT],
    [from, modes],
    [to + 1, modes],
    [to + 1, BAR_FOOT],
  ]);
  const bars = Plot.line(corners, { fill: COLOURS[0], stroke: 'none', shapeRendering: 'crispEdges' });
  return draw(
    {
      x: { ...axis(`multiplicity: ${noun} that contain the mode`), zero: true },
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

/** A map of the (m, n) plane. Each shade starts at one of the increasing `floors`. */
function mapChart(grid: Grid, floors: readonly number[], labels: Labels): string {
  const { columns, rows, left, bottom, side, values } = grid;
  const zoom = Math.max(1, Math.round(MAP_PIXELS / Math.max(columns, rows)));
  const [width, height] = [zoom * columns, zoom * rows].map((pixels) => Math.max(pixels, 160));
  const src = pngUrl(
    width,
    height,
    labels.entries.map(({ colour }) => colour),
    (x, y) => {
      const value = values[Math.floor((y * rows) / height) * columns + Math.floor((x * columns) / width)];
      return floors.findLastIndex((floor) => value >= floor);
    },
  );
  const span = (first: number, cells: number) => [(first - 0.5) * side, (first + cells - 0.5) * side];
  return draw(
    {
      width: Math.max(width, MAP_PIXELS) + MARGINS.marginLeft + MARGINS.marginRight,
      height: Math.max(height, 200) + MARGINS.marginTop + MARGINS.marginBottom,
      marginRight: MARGINS.marginRight + Math.max(0, MAP_PIXELS - width),
      marginBottom: MARGINS.marginBottom + Math.max(0, 200 - height),
      x: { ...axis('m'), domain: span(left, columns), labelOffset: 40 },
      y: { ...axis('n'), domain: span(bottom, rows) },
      marks: [
        Plot.image([0], { src, width, height, frameAnchor: 'middle', imageRendering: 'pixelated' }),
        Plot.frame(),
      ],
    },
    labels,
  );
}

export function multiplicityChart(grid: Grid, { caption, noun }: Subject): string {
  // Shades hold about equal numbers of cells, because a few modes have far more quartets than the rest.
  const sorted = grid.values.filter((value) => value > 0).sort();
  const round = (value: number) => Number(value.toPrecision(3));
  const steps = Array.from({ length: MOST_SHADES - 1 }, (_, i) =>
    round(sorted[Math.floor(((i + 1) * sorted.length) / MOST_SHADES)]),
  );
  const distinct = [...new Set(sorted)];
  const isFew = distinct.length <= MOST_SHADES;
  const floors = isFew ? distinct.slice(1) : [...new Set(steps.filter((step) => step > sorted[0]))];
  const spell = (value: number) => (value >= 1000 ? formatCount(value) : String(round(value)));
  const ends = [sorted[0], ...floors, sorted[sorted.length - 1]].map(spell);
  const shades = ramp(floors.length + 1).map((colour, i) => ({
    label: isFew ? ends[i] : `${ends[i]} to ${ends[i + 1]}`,
    colour,
  }));
  const hasIdle = grid.values.includes(0);
  return mapChart(grid, [...(hasIdle ? [0] : []), Number.MIN_VALUE, ...floors], {
    title: `${capitalised(noun)} that contain each mode`,
    caption,
    legend: grid.side > 1 ? `mean of ${grid.side}×${grid.side} modes` : 'multiplicity',
    note: isFew ? undefined : 'unequal bins, each with about\nas many cells (quantiles)',
    entries: [...(hasIdle ? [{ label: 'none', colour: '#e6e6e6' }] : []), ...shades],
  });
}

export function cascadeChart(grid: Grid, start: string, { caption }: Subject): string {
  const last = grid.values.reduce((most, value) => Math.max(most, value || 0), 0);
  const stride = Math.ceil(last / (MOST_SHADES - 1)) || 1;
  const floors = Array.from({ length: Math.ceil(last / stride) }, (_, i) => 1 + i * stride);
  // The start is pale and later generations are dark, because they are often single modes on white.
  const colours = ramp(floors.length + 1)
    .slice(0, -1)
    .reverse();
  const label = (floor: number) =>
    stride > 1 && floor < last ? `${floor} to ${Math.min(last, floor + stride - 1)}` : String(floor);
  return mapChart(grid, [0, ...floors], {
    title: `Cascade from ${start}`,
    caption,
    legend: grid.side > 1 ? `latest generation in ${grid.side}×${grid.side}` : 'generation',
    entries: [
      { label: '0 (the start)', colour: '#d9d9d9' },
      ...floors.map((floor, i) => ({ label: label(floor), colour: colours[i] })),
    ],
  });
}
