// A value for each mode: as a map of the plane, or for a domain on one line as bars along it. Each branch has a panel.

import * as Plot from '@observablehq/plot';
import { formatCount } from '../../problem/quantities.js';
import { capitalised, type Subject } from './captions.js';
import {
  axis,
  COLOURS,
  darkening,
  draw,
  drawPanels,
  type Labels,
  LEAST_WIDTH,
  legendHeightOf,
  MARGINS,
  realTicks,
  reddening,
  spellReal,
  wholeTicks,
  withLabelOffsets,
} from './frame.js';
import { pngUrl } from './png.js';
import type { PumpPicture } from './pump-data.js';
import type { Raster, Strip } from './raster.js';

const MAP_PIXELS = 500;
const PANEL_PIXELS = 260;
const BAR_PANEL_PIXELS = 130;
const PANEL_MARGINS = { marginTop: 22, marginRight: 14, marginBottom: 48, marginLeft: 72 };
const MOST_SHADES = 9;
/** Small cells that stand out are drawn as dots, if they are at most so many and at most this share of the map. */
const MOST_DOTS = 1500;
const MOST_DOTTED_SHARE = 0.1;
const DOT_PIXELS = 6;
/** A map that would be narrower is stretched, and says so. */
const LEAST_MAP_PIXELS = 24;
const PIXEL_IMAGE = { frameAnchor: 'middle', imageRendering: 'pixelated', preserveAspectRatio: 'none' } as const;
const STAR = { label: 'the pump', colour: COLOURS[1], symbol: 'star' } as const;
const STAR_STYLE = { fill: STAR.colour, symbol: STAR.symbol, r: 6 };
const TICK_PIXELS = { across: 70, up: 45 };

const middleOf = ({ first, span, step = 1 }: Strip, cell: number) => (first + cell) * span * step;

/** With room for about so many ticks. */
function axisOf(strip: Strip, room: number): Plot.ScaleOptions {
  const [from, to] = [middleOf(strip, -0.5), middleOf(strip, strip.cells - 0.5)];
  const ticks = Math.max(1, Math.round(room));
  return { ...axis(strip.label), domain: [from, to], ticks, ...(!strip.step && wholeTicks(from, to, 2 * ticks)) };
}

function isLine({ across, up }: Raster): boolean {
  return across.cells === 1 || up.cells === 1;
}

/** The starred cell, if it is among those of a panel, which start at `first`. */
function starredIn({ starred = -1 }: Raster, cells: Float64Array, first: number): number[] {
  return starred >= first && starred < first + cells.length ? [starred - first] : [];
}

/** Draws the plot of each panel's cells, with the size of its frame, under the name of its branch. */
function panelChart(
  { panels = [], values }: Raster,
  labels: Labels,
  [width, height]: readonly number[],
  plotOf: (cells: Float64Array, first: number) => Plot.PlotOptions,
): string {
  const { marginTop, marginRight, marginBottom, marginLeft } = PANEL_MARGINS;
  const size = { width: width + marginLeft + marginRight, height: height + marginTop + marginBottom };
  const length = values.length / panels.length;
  const plots = panels.map((b, i): Plot.PlotOptions => {
    const options = plotOf(values.subarray(i * length, (i + 1) * length), i * length);
    const name = Plot.text([`b = ${b}`], { frameAnchor: 'top', lineAnchor: 'bottom', dy: -6, fontWeight: 'bold' });
    return { ...options, ...PANEL_MARGINS, ...size, ...withLabelOffsets(options), marks: [options.marks, name] };
  });
  const mostAcross =
    width > PANEL_PIXELS ? Math.ceil(panels.length / 8) : panels.length > 9 ? 4 : panels.length === 4 ? 2 : 3;
  return drawPanels(plots, mostAcross, labels);
}

/** Each bar has a dot on top, so that a value of 0 shows too. */
function barChart(raster: Raster, quantity: string, head: Pick<Labels, 'subject' | 'usualTitle'>): string {
  const strip = raster.up.cells === 1 ? raster.across : raster.up;
  const isWhole = raster.values.every((value) => !(value % 1));
  const top = raster.values.reduce((most, value) => Math.max(most, value || 0), isWhole ? 1 : 0);
  const bottom = raster.values.reduce((least, value) => Math.min(least, value || 0), 0);
  const ticks = top > 1e-3 && top < 1e9 && bottom === 0 ? top >= 1 && wholeTicks(0, top) : realTicks;
  function plotOf(cells: Float64Array, first = 0): Plot.PlotOptions {
    const points = Array.from(cells, (value, cell) => [middleOf(strip, cell), value]).filter(
      ([, value]) => !Number.isNaN(value),
    );
    return {
      x: axisOf(strip, MAP_PIXELS / TICK_PIXELS.across),
      y: { ...axis(quantity), domain: [bottom, top], grid: true, insetTop: 8, ...ticks },
      marks: [
        Plot.ruleX(points, { x: '0', y1: 0, y2: '1', stroke: COLOURS[0] }),
        Plot.dot(points, { fill: COLOURS[0], r: points.length > 200 ? 1 : 3 }),
        ...starredIn(raster, cells, first).map((cell) => Plot.dot([[middleOf(strip, cell), bottom]], STAR_STYLE)),
      ],
    };
  }
  const labels = {
    ...head,
    legend: `for each ${raster.cell ?? 'mode'}`,
    entries: [{ label: quantity, colour: COLOURS[0] }, ...(raster.starred === undefined ? [] : [STAR])],
  };
  return raster.panels
    ? panelChart(raster, labels, [MAP_PIXELS, BAR_PANEL_PIXELS], plotOf)
    : draw(plotOf(raster.values), labels);
}

/** The width and the height of a map, in which equal wave numbers are equal lengths if that leaves it visible. */
function sizeOf({ across, up, panels }: Raster): { size: number[]; isToScale: boolean } {
  const most = panels ? PANEL_PIXELS : MAP_PIXELS;
  if (!across.waveNumber) return { size: [most, most], isToScale: true };
  const lengths = [across, up].map(({ cells, span, waveNumber = 1 }) => cells * span * waveNumber);
  // The cells of the longer side are whole pixels, which keeps them sharp in any viewer.
  const { cells } = lengths[0] >= lengths[1] ? across : up;
  const longer = cells * Math.max(1, (panels ? Math.floor : Math.round)(most / cells));
  const size = lengths.map((length) => (longer * length) / Math.max(...lengths));
  const isToScale = Math.min(...size) >= LEAST_MAP_PIXELS;
  return { size: isToScale ? size : size.map((pixels) => Math.max(pixels, most / 3)), isToScale };
}

/** Each shade starts at one of the increasing `floors`, and has the entry of the same number. The first is the background. */
function mapChart(raster: Raster, floors: readonly number[], given: Labels): string {
  const { across, up, panels } = raster;
  const { size, isToScale } = sizeOf(raster);
  const [width, height] = size;
  const notes = [given.note, !isToScale && 'the axes differ in scale'].filter(Boolean);
  const labels = { ...given, note: notes.join('\n') };
  const colours = labels.entries.slice(0, floors.length).map(({ colour }) => colour);
  const [cellWidth, cellHeight] = [width / across.cells, height / up.cells].map((pixels) => Math.ceil(pixels - 1e-9));
  const middleAt = (cell: number) => [
    middleOf(across, cell % across.cells),
    middleOf(up, Math.floor(cell / across.cells)),
  ];
  function plotOf(cells: Float64Array, first = 0): Plot.PlotOptions {
    const shades = Int8Array.from(cells, (value) => floors.findLastIndex((floor) => value >= floor));
    const src = pngUrl(cellWidth * across.cells, cellHeight * up.cells, colours, (x, y) => {
      const row = up.cells - 1 - Math.floor(y / cellHeight);
      return shades[row * across.cells + Math.floor(x / cellWidth)];
    });
    const marked = [...shades.keys()].filter((cell) => shades[cell] > 0).sort((a, b) => shades[a] - shades[b]);
    const isDotted =
      Math.max(width / across.cells, height / up.cells) < DOT_PIXELS &&
      marked.length <= Math.min(MOST_DOTS / (panels?.length ?? 1), MOST_DOTTED_SHARE * shades.length);
    return {
      x: axisOf(across, width / TICK_PIXELS.across),
      y: axisOf(up, height / TICK_PIXELS.up),
      marks: [
        Plot.image([0], { src, width, height, ...PIXEL_IMAGE }),
        Plot.dot(isDotted ? marked : [], {
          x: (cell) => middleAt(cell)[0],
          y: (cell) => middleAt(cell)[1],
          fill: (cell) => colours[shades[cell]],
          r: DOT_PIXELS / 2,
        }),
        Plot.frame(),
        ...starredIn(raster, cells, first).map((cell) => Plot.dot([middleAt(cell)], STAR_STYLE)),
      ],
    };
  }
  if (panels) return panelChart(raster, labels, [width, height], plotOf);
  const whole = {
    width: Math.ceil(Math.max(width, LEAST_WIDTH) + MARGINS.marginLeft + MARGINS.marginRight),
    height: Math.ceil(Math.max(height + MARGINS.marginBottom, legendHeightOf(labels))),
  };
  const frame = {
    ...whole,
    marginRight: whole.width - MARGINS.marginLeft - width,
    marginBottom: whole.height - height,
  };
  return draw({ ...frame, ...plotOf(raster.values) }, labels);
}

export function multiplicityChart(raster: Raster, subject: Subject): string {
  const head = { subject, usualTitle: `${capitalised(subject.noun)} that contain each mode` };
  const { cell } = raster;
  if (isLine(raster)) return barChart(raster, cell ? 'mean multiplicity' : 'multiplicity', head);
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
  const starts = [sorted[0], ...floors];
  // Whole numbers end just before the next shade starts.
  const ends = [...floors.map((floor) => (cell ? floor : floor - 1)), sorted[sorted.length - 1]];
  const hasIdle = raster.values.includes(0);
  const shades = darkening(starts.length).map((colour, i) => ({
    label: isFew || starts[i] >= ends[i] ? spell(starts[i]) : `${spell(starts[i])} to ${spell(ends[i])}`,
    colour,
  }));
  return mapChart(raster, [...(hasIdle ? [0] : []), Number.MIN_VALUE, ...floors], {
    ...head,
    legend: cell ? `mean of ${cell.replace('ring', 'each ring')}` : 'multiplicity',
    note: isFew ? undefined : 'unequal bins, each with about\nas many cells (quantiles)',
    entries: [...(hasIdle ? [{ label: 'none', colour: '#ededed' }] : []), ...shades],
  });
}

/** Shades hold about equal numbers of cells. Where the sums have both signs, the negative ones are red. */
export function sumMap(raster: Raster, column: string, subject: Subject): string {
  const head = { subject, usualTitle: `${column}: the sum over the ${subject.noun} of each mode` };
  const { cell, values } = raster;
  if (isLine(raster)) return barChart(raster, cell ? `mean ${column}` : column, head);
  const [negatives, positives] = [-1, 1].map((sign) => values.filter((value) => sign * value > 0).sort());
  const most = negatives.length > 0 && positives.length > 0 ? MOST_SHADES >> 1 : MOST_SHADES;
  function shadesOf(sorted: Float64Array, coloursOf: (steps: number) => string[]) {
    const quantiles = Array.from(
      { length: sorted.length && most },
      (_, i) => sorted[Math.floor((i * sorted.length) / most)],
    );
    const floors = quantiles.filter((floor, i) => i === 0 || spellReal(floor) !== spellReal(quantiles[i - 1]));
    return coloursOf(floors.length).map((colour, i) => {
      const ends = new Set([floors[i], floors[i + 1] ?? sorted[sorted.length - 1]].map(spellReal));
      return { floor: floors[i], label: [...ends].join(' to '), colour };
    });
  }
  const shades = [
    ...shadesOf(negatives, reddening),
    ...(values.includes(0) ? [{ floor: 0, label: '0', colour: '#ededed' }] : []),
    ...shadesOf(positives, darkening),
  ];
  return mapChart(
    raster,
    shades.map(({ floor }) => floor),
    {
      ...head,
      legend: cell ? `mean of ${cell.replace('ring', 'each ring')}` : column,
      note: 'unequal bins, each with about\nas many cells (quantiles)',
      entries: shades,
    },
  );
}

export function cascadeChart(raster: Raster, subject: Subject): string {
  const head = { subject, usualTitle: 'Cascade: the generation in which each mode becomes active' };
  const { cell } = raster;
  if (isLine(raster)) return barChart(raster, cell ? 'latest generation' : 'generation', head);
  const last = raster.values.reduce((most, value) => Math.max(most, value || 0), 0);
  const stride = Math.ceil(last / (MOST_SHADES - 1)) || 1;
  const floors = Array.from({ length: Math.ceil(last / stride) }, (_, i) => 1 + i * stride);
  const colours = darkening(floors.length);
  const label = (floor: number) =>
    stride > 1 && floor < last ? `${floor} to ${Math.min(last, floor + stride - 1)}` : String(floor);
  return mapChart(raster, [0, ...floors], {
    ...head,
    legend: cell ? `latest generation in ${cell.replace(/( of)? modes/, '')}` : 'generation',
    entries: [
      { label: '0 (the start)', colour: '#d9d9d9' },
      ...floors.map((floor, i) => ({ label: label(floor), colour: colours[i] })),
      { label: 'not reached, or no mode', colour: '#999999', isOpen: true },
    ],
  });
}

/** Equal steps up to the fastest growth. */
function shadesOfGrowth(values: Float64Array) {
  const step = values.reduce((most, value) => Math.max(most, value || 0), 0) / (MOST_SHADES - 1);
  const shades = darkening(MOST_SHADES - 1).map((colour, i) => ({
    floor: i * step || Number.MIN_VALUE,
    label: `${spellReal(i * step)} to ${spellReal((i + 1) * step)}`,
    colour,
  }));
  return [{ floor: 0, label: 'only at another strength', colour: '#ededed' }, ...shades];
}

/** Each step is a factor from the least threshold on, which is darkest. The last has all the rest. */
function shadesOfThresholds(values: Float64Array, factor: number) {
  const least = values.reduce(
    (lowest, value) => (value > 0 ? Math.min(lowest, value) : lowest),
    Number.POSITIVE_INFINITY,
  );
  const steps = Array.from({ length: MOST_SHADES - 1 }, (_, i) => least * factor ** i).filter(Number.isFinite);
  const floors = [...(values.includes(0) ? [0] : []), ...steps];
  const colours = darkening(floors.length).reverse();
  return floors.map((floor, i) => {
    const end = i + 1 < floors.length ? `to ${spellReal(floors[i + 1])}` : 'or more';
    return { floor, label: floor === 0 ? '0' : `${spellReal(floor)} ${end}`, colour: colours[i] };
  });
}

export function pumpMap({ raster, quantity }: PumpPicture, subject: Subject): string {
  const head = { subject, usualTitle: `${capitalised(quantity)} of the daughters of one pump` };
  const isGrowth = quantity === 'growth rate';
  const shades = isGrowth
    ? shadesOfGrowth(raster.values)
    : shadesOfThresholds(raster.values, quantity === 'threshold' ? 2 : Math.SQRT2);
  const floors = shades.map(({ floor }) => floor);
  if (isLine(raster)) {
    // The far larger thresholds would flatten those that matter.
    const most = isGrowth ? Number.POSITIVE_INFINITY : floors[floors.length - 1];
    return barChart(
      { ...raster, values: raster.values.map((value) => (value <= most ? value : Number.NaN)) },
      quantity,
      head,
    );
  }
  return mapChart(raster, floors, {
    ...head,
    legend: raster.cell ? `${isGrowth ? 'largest' : 'least'} in ${raster.cell.replace(/( of)? modes/, '')}` : quantity,
    entries: [...shades, { label: 'never grows, or no mode', colour: '#999999', isOpen: true }, STAR],
  });
}
