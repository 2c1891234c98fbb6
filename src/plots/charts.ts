import * as Plot from '@observablehq/plot';
import type { GrowthRow } from '../analysis/growth.js';
import type { HistogramRow } from '../analysis/multiplicity.js';
import { formatCount } from '../problem/quantities.js';
import { axis, COLOURS, draw, type Labels, MARGINS, ramp } from './frame.js';
import type { Grid } from './grid.js';
import { pngUrl } from './png.js';

const MAP_PIXELS = 500;
const PANEL_PIXELS = 260;
const MOST_SHADES = 9;

export function growthChart(rows: readonly GrowthRow[], caption: string): string {
  const series = (['square', 'disc', 'ring'] as const).map((name, i) => {
    const exponent = rows[rows.length - 1][`${name}_exponent`];
    return {
      label: `${name}s${exponent === null ? '' : `, exponent ${exponent.toFixed(2)}`}`,
      colour: COLOURS[i],
      symbol: (['square', 'circle', 'triangle'] as const)[i],
      points: rows.filter((row) => row[name] > 0n).map((row) => [row.size, Number(row[name])]),
    };
  });
  const marks = series.map(({ points, colour, symbol }) => [
    Plot.line(points, { stroke: colour }),
    Plot.dot(points, { fill: colour, symbol, r: 3.5 }),
  ]);
  return draw(
    {
      x: { ...axis('size: half the side, or the outer radius'), type: 'log', grid: true },
      y: { ...axis('quartets'), type: 'log', grid: true },
      inset: 10,
      marks,
    },
    { title: 'Growth of the number of quartets', caption, legend: 'domain', entries: series },
  );
}

export function histogramChart(rows: readonly HistogramRow[], caption: string): string {
  const bars = Plot.rectY(rows, {
    x1: 'from',
    x2: (row: HistogramRow) => row.to + 1,
    y1: 0.5,
    y2: 'modes',
    shapeRendering: 'crispEdges',
    fill: COLOURS[0],
  });
  return draw(
    {
      x: { ...axis('multiplicity: quartets that contain the mode'), zero: true },
      y: { ...axis('modes'), type: 'log', grid: true },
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
function mapChart({ columns, rows, side, values }: Grid, floors: readonly number[], labels: Labels): string {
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
  const span = (cells: number) => [(-cells * side) / 2, (cells * side) / 2];
  return draw(
    {
      width: Math.max(width, MAP_PIXELS) + MARGINS.marginLeft + MARGINS.marginRight,
      height: Math.max(height, 200) + MARGINS.marginTop + MARGINS.marginBottom,
      marginRight: MARGINS.marginRight + Math.max(0, MAP_PIXELS - width),
      marginBottom: MARGINS.marginBottom + Math.max(0, 200 - height),
      x: { ...axis('m'), domain: span(columns), labelOffset: 40 },
      y: { ...axis('n'), domain: span(rows) },
      marks: [
        Plot.image([0], { src, width, height, frameAnchor: 'middle', imageRendering: 'pixelated' }),
        Plot.frame(),
      ],
    },
    labels,
  );
}

export function multiplicityChart(grid: Grid, caption: string): string {
  // Shades hold about equal numbers of cells, because a few modes have far more quartets than the rest.
  const sorted = grid.values.filter((value) => value > 0).sort();
  const round = (value: number) => Number(value.toPrecision(3));
  const steps = Array.from({ length: sorted.length && MOST_SHADES - 1 }, (_, i) =>
    round(sorted[Math.floor(((i + 1) * sorted.length) / MOST_SHADES)]),
  );
  const distinct = [...new Set(sorted)];
  const isFew = distinct.length <= MOST_SHADES;
  const floors = isFew ? distinct.slice(1) : [...new Set(steps.filter((step) => step > sorted[0]))];
  const spell = (value: number) => (value >= 1000 ? formatCount(value) : String(round(value)));
  const ends = [sorted[0], ...floors, sorted[sorted.length - 1]].map(spell);
  const shades = ramp(sorted.length && floors.length + 1).map((colour, i) => ({
    label: isFew ? ends[i] : `${ends[i]} to ${ends[i + 1]}`,
    colour,
  }));
  const hasIdle = grid.values.includes(0);
  return mapChart(grid, [...(hasIdle ? [0] : []), Number.MIN_VALUE, ...floors], {
    title: 'Quartets that contain each mode',
    caption,
    legend: grid.side > 1 ? `mean of ${grid.side}×${grid.side} modes` : 'multiplicity',
    entries: [...(hasIdle ? [{ label: 'none', colour: '#e6e6e6' }] : []), ...shades],
  });
}

export function cascadeChart(grid: Grid, caption: string): string {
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
    title: 'Cascade from the starting set',
    caption,
    legend: grid.side > 1 ? `latest generation in ${grid.side}×${grid.side}` : 'generation',
    entries: [
      { label: '0 (the start)', colour: '#d9d9d9' },
      ...floors.map((floor, i) => ({ label: label(floor), colour: colours[i] })),
    ],
  });
}

/** One panel for each quartet. Each side is drawn head to tail, so both reach the same point. `stretch` is Lx / Ly. */
export function quartetsChart(quartets: readonly number[][], stretch: number): string {
  const across = Math.ceil(quartets.length / Math.ceil(quartets.length / (quartets.length === 4 ? 2 : 3)));
  const arrows = quartets.flatMap((row, panel) =>
    [0, 1, 2, 3].map((place) => {
      const [x1, y1] = place % 2 ? [row[2 * place - 2], stretch * row[2 * place - 1]] : [0, 0];
      const [m, n] = row.slice(2 * place);
      const text = `k${place + 1} = (${m}, ${n})`;
      return {
        place,
        text,
        x1,
        y1,
        x2: x1 + m,
        y2: y1 + stretch * n,
        fx: panel % across,
        fy: Math.floor(panel / across),
      };
    }),
  );
  const reach = 1.25 * Math.max(1, ...arrows.flatMap(({ x2, y2 }) => [Math.abs(x2), Math.abs(y2)]));
  const pixels = quartets.length === 1 ? MAP_PIXELS : PANEL_PIXELS;
  const panels = { fx: 'fx', fy: 'fy' };
  const marks = [0, 1, 2, 3].map((place) => {
    const own = arrows.filter((arrow) => arrow.place === place);
    const colour = COLOURS[place >> 1];
    return [
      Plot.arrow(own, {
        ...panels,
        x1: 'x1',
        y1: 'y1',
        x2: 'x2',
        y2: 'y2',
        stroke: colour,
        strokeWidth: place < 2 ? 2.5 : 1.5,
        strokeDasharray: place < 2 ? undefined : '5,2',
      }),
      Plot.text(own, {
        ...panels,
        text: 'text',
        fill: colour,
        fontSize: 11,
        frameAnchor: place < 2 ? 'top-left' : 'bottom-left',
        dx: 5,
        dy: 13 * (place % 2) + (place < 2 ? 5 : -18),
      }),
    ];
  });
  const scale = { domain: [-reach, reach], grid: true, ticks: 5 };
  return draw(
    {
      width: across * pixels + MARGINS.marginLeft + MARGINS.marginRight,
      height: Math.ceil(quartets.length / across) * pixels + MARGINS.marginTop + MARGINS.marginBottom,
      x: { ...axis('m'), ...scale },
      y: { ...axis(stretch === 1 ? 'n' : 'n · Lx/Ly'), ...scale },
      fx: { axis: null },
      fy: { axis: null },
      marks: [Plot.frame({ stroke: '#999999' }), ...marks],
    },
    {
      title: 'Quartets as wave vectors',
      caption: 'each side is drawn head to tail from the origin',
      legend: 'side',
      entries: [
        { label: 'k1 + k2 (solid)', colour: COLOURS[0] },
        { label: 'k3 + k4 (dashed)', colour: COLOURS[1] },
      ],
    },
  );
}
