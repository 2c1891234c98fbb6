// A value for each mode: as a map of the plane, or for a domain on one line as bars along it.

import * as Plot from '@observablehq/plot';
import { formatCount } from '../../problem/quantities.js';
import { capitalised, type Subject, waveNumberAlong } from './captions.js';
import { axis, COLOURS, draw, type Labels, MARGINS, ramp, wholeTicks } from './frame.js';
import { pngUrl } from './png.js';
import type { Raster, Strip } from './raster.js';

const MAP_PIXELS = 500;
const MOST_SHADES = 9;
/** Small cells that stand out are drawn as dots, if they are at most so many and at most this share of the map. */
const MOST_DOTS = 1500;
const MOST_DOTTED_SHARE = 0.1;
const DOT_PIXELS = 6;

const middleOf = ({ first, span, step = 1 }: Strip, cell: number) => (first + cell) * span * step;

function axisOf(name: 'm' | 'n', strip: Strip): Plot.ScaleOptions {
  const [from, to] = [middleOf(strip, -0.5), middleOf(strip, strip.cells - 0.5)];
  if (strip.step) return { ...axis(waveNumberAlong(name)), domain: [from, to], ticks: 7 };
  return { ...axis(name), domain: [from, to], ...wholeTicks(from, to) };
}

function isLine({ m, n }: Raster): boolean {
  return m.cells === 1 || n.cells === 1;
}

/** "3×3 modes", if a cell holds several. */
function cellInWords({ m, n }: Raster): string | undefined {
  return m.span * n.span > 1 ? `${m.span}×${n.span} modes` : undefined;
}

/** Each bar has a dot on top, so that a value of 0 shows too. */
function barChart(raster: Raster, quantity: string, labels: Pick<Labels, 'title' | 'caption'>): string {
  const name = raster.n.cells === 1 ? 'm' : 'n';
  const points = Array.from(raster.values, (value, cell) => [middleOf(raster[name], cell), value]).filter(
    ([, value]) => value >= 0,
  );
  const top = Math.max(1, ...points.map(([, value]) => value));
  const cell = cellInWords(raster);
  return draw(
    {
      x: axisOf(name, raster[name]),
      y: { ...axis(quantity), domain: [0, top], grid: true, insetTop: 8, ...wholeTicks(0, top) },
      marks: [
        Plot.ruleX(points, { x: '0', y1: 0, y2: '1', stroke: COLOURS[0] }),
        Plot.dot(points, { fill: COLOURS[0], r: points.length > 200 ? 1 : 3 }),
      ],
    },
    {
      ...labels,
      legend: cell ? `for each ${cell}` : 'for each mode',
      entries: [{ label: quantity, colour: COLOURS[0] }],
    },
  );
}

/** Each shade starts at one of the increasing `floors`. The first is the background. */
function mapChart(raster: Raster, floors: readonly number[], labels: Labels): string {
  const { m, n, values } = raster;
  const lengths = [m, n].map(({ cells, span, step = 1 }) => cells * span * step);
  const [width, height] = [m, n].map(({ cells }, i) => {
    const pixels = Math.max(160, (MAP_PIXELS * lengths[i]) / Math.max(...lengths));
    return cells * Math.max(1, Math.round(pixels / cells));
  });
  const colours = labels.entries.map(({ colour }) => colour);
  const shades = Int8Array.from(values, (value) => floors.findLastIndex((floor) => value >= floor));
  const src = pngUrl(width, height, colours, (x, y) => {
    const row = n.cells - 1 - Math.floor((y * n.cells) / height);
    return shades[row * m.cells + Math.floor((x * m.cells) / width)];
  });
  const marked = [...shades.keys()].filter((cell) => shades[cell] > 0).sort((a, b) => shades[a] - shades[b]);
  const isDotted =
    Math.max(width / m.cells, height / n.cells) < DOT_PIXELS &&
    marked.length <= Math.min(MOST_DOTS, MOST_DOTTED_SHARE * shades.length);
  return draw(
    {
      width: Math.max(width, MAP_PIXELS) + MARGINS.marginLeft + MARGINS.marginRight,
      height: Math.max(height, 200) + MARGINS.marginTop + MARGINS.marginBottom,
      marginRight: MARGINS.marginRight + Math.max(0, MAP_PIXELS - width),
      marginBottom: MARGINS.marginBottom + Math.max(0, 200 - height),
      x: { ...axisOf('m', m), labelOffset: 40 },
      y: axisOf('n', n),
      marks: [
        Plot.image([0], { src, width, height, frameAnchor: 'middle', imageRendering: 'pixelated' }),
        Plot.dot(isDotted ? marked : [], {
          x: (cell) => middleOf(m, cell % m.cells),
          y: (cell) => middleOf(n, Math.floor(cell / m.cells)),
          fill: (cell) => colours[shades[cell]],
          r: DOT_PIXELS / 2,
        }),
        Plot.frame(),
      ],
    },
    labels,
  );
}

/** From green to dark, for marks on a pale ground, where yellow would be lost. */
function darkening(steps: number): string[] {
  return ramp(steps + 1)
    .slice(0, -1)
    .reverse();
}

export function multiplicityChart(raster: Raster, { caption, noun }: Subject): string {
  const title = `${capitalised(noun)} that contain each mode`;
  const cell = cellInWords(raster);
  if (isLine(raster)) return barChart(raster, cell ? 'mean multiplicity' : 'multiplicity', { title, caption });
  // Shades hold about equal numbers of cells, because a few modes have far more rows than the rest.
  const sorted = raster.values.filter((value) => value > 0).sort();
  const round = (value: number) => Number(value.toPrecision(3));
  const steps = Array.from({ length: MOST_SHADES - 1 }, (_, i) =>
    round(sorted[Math.floor(((i + 1) * sorted.length) / MOST_SHADES)]),
  );
  const distinct = sorted.filter((value, i) => value !== sorted[i - 1]);
  const isFew = distinct.length <= MOST_SHADES;
  const floors = isFew ? [...distinct.slice(1)] : [...new Set(steps.filter((step) => step > sorted[0]))];
  const spell = (value: number) => (value >= 1000 ? formatCount(value) : String(round(value)));
  const ends = [sorted[0], ...floors, sorted[sorted.length - 1]].map(spell);
  const hasIdle = raster.values.includes(0);
  const shades = (hasIdle ? darkening : ramp)(floors.length + 1).map((colour, i) => ({
    label: isFew ? ends[i] : `${ends[i]} to ${ends[i + 1]}`,
    colour,
  }));
  return mapChart(raster, [...(hasIdle ? [0] : []), Number.MIN_VALUE, ...floors], {
    title,
    caption,
    legend: cell ? `mean of ${cell}` : 'multiplicity',
    note: isFew ? undefined : 'unequal bins, each with about\nas many cells (quantiles)',
    entries: [...(hasIdle ? [{ label: 'none', colour: '#ededed' }] : []), ...shades],
  });
}

export function cascadeChart(raster: Raster, start: string, { caption }: Subject): string {
  const title = `Cascade from ${start}`;
  const cell = cellInWords(raster);
  if (isLine(raster)) return barChart(raster, cell ? 'latest generation' : 'generation', { title, caption });
  const last = raster.values.reduce((most, value) => Math.max(most, value || 0), 0);
  const stride = Math.ceil(last / (MOST_SHADES - 1)) || 1;
  const floors = Array.from({ length: Math.ceil(last / stride) }, (_, i) => 1 + i * stride);
  const colours = darkening(floors.length);
  const label = (floor: number) =>
    stride > 1 && floor < last ? `${floor} to ${Math.min(last, floor + stride - 1)}` : String(floor);
  return mapChart(raster, [0, ...floors], {
    title,
    caption,
    legend: cell ? `latest generation in ${cell.replace(' modes', '')}` : 'generation',
    entries: [
      { label: '0 (the start)', colour: '#d9d9d9' },
      ...floors.map((floor, i) => ({ label: label(floor), colour: colours[i] })),
    ],
  });
}
