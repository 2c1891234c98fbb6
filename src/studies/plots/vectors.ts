// Rows as wave vectors. Each side is drawn head to tail, so both reach the same point. A sphere's modes are no vectors,
// so they are drawn as points. A row in space is drawn twice: from above and from the side.

import * as Plot from '@observablehq/plot';
import { INDICES } from '../../math/mode-form.js';
import { capitalised, waveNumberAlong } from './captions.js';
import { axis, COLOURS, drawPanels, MARGINS, wholeTicks } from './frame.js';

const PANEL_PIXELS = 250;
const LONE_PANEL_PIXELS = 480;
const PANEL_MARGINS = { marginTop: 8, marginRight: 12, marginBottom: 44, marginLeft: 60 };
const TEXT_LINE = 13;

export interface Drawing {
  /** The coordinates of each row, and its detuning if it has one. */
  readonly rows: readonly { values: readonly number[]; detuning?: number }[];
  readonly noun: string;
  /** The modes on the first side. */
  readonly left: number;
  /** The columns of a mode. */
  readonly width: number;
  /** For each axis, Lx over its side. */
  readonly stretches: readonly number[];
  /** In a box, the wave number of m = 1. */
  readonly step?: number;
  readonly isSphere: boolean;
  readonly hasUmklapp: boolean;
  /** The dispersion of the detunings, unless they came with the rows. */
  readonly law?: string;
}

type Side = readonly (readonly [m: number, n: number])[];

/** The sides are projected on m and on another axis. */
function vectorPanel(sides: readonly Side[], { stretches, step }: Drawing, up: number): Plot.PlotOptions {
  const [stretch, index] = [stretches[up], INDICES[up]];
  const chains = sides.map((side) => {
    let [x2, y2] = [0, 0];
    return side.map(([m, n]) => {
      const [x1, y1] = [x2, y2];
      [x2, y2] = [x1 + (step ?? 1) * m, y1 + (step ?? 1) * stretch * n];
      return { x1, y1, x2, y2 };
    });
  });
  const reach = 1.5 * Math.max(step ?? 1, ...chains.flat().flatMap(({ x2, y2 }) => [Math.abs(x2), Math.abs(y2)]));
  const scale = { domain: [-reach, reach], grid: true, ticks: 5 };
  const strokes = [{ strokeWidth: 2.5 }, { strokeWidth: 1.5, strokeDasharray: '5,2' }];
  return {
    x: { ...axis(step ? waveNumberAlong('m') : 'm'), ...scale, labelOffset: 34 },
    y: {
      ...axis(step ? waveNumberAlong(index) : stretch === 1 ? index : `${index} · Lx/L${'xyz'[up]}`),
      ...scale,
      labelOffset: 50,
    },
    marks: chains.map((arrows, i) =>
      Plot.arrow(arrows, { x1: 'x1', y1: 'y1', x2: 'x2', y2: 'y2', stroke: COLOURS[i], ...strokes[i] }),
    ),
  };
}

function spherePanel(sides: readonly Side[]): Plot.PlotOptions {
  const reach = 1.3 * Math.max(1, ...sides.flat(2));
  const scale = { domain: [0, reach], grid: true, ticks: 5, ...wholeTicks(0, reach) };
  return {
    x: { ...axis('order m'), ...scale, labelOffset: 34 },
    y: { ...axis('degree n'), ...scale, labelOffset: 50 },
    marks: [
      Plot.link([reach], { x1: 0, y1: 0, x2: reach, y2: reach, stroke: '#bbbbbb' }),
      Plot.link(sides[0], { x1: '0', y1: '1', x2: sides[1][0][0], y2: sides[1][0][1], stroke: '#777777' }),
      sides.map((side, i) => Plot.dot(side, { fill: COLOURS[i], r: 5 })),
    ],
  };
}

/** One row on a scale of its own. */
function panelOf(
  { values, detuning }: Drawing['rows'][number],
  drawing: Drawing,
  up: number,
  pixels: number,
): Plot.PlotOptions {
  const { width } = drawing;
  const modes = Array.from({ length: values.length / width }, (_, i) => values.slice(width * i, width * (i + 1)));
  const sides = [modes.slice(0, drawing.left), modes.slice(drawing.left)].map((side) =>
    side.map((mode) => [mode[0], mode[up]] as const),
  );
  const panel = drawing.isSphere ? spherePanel(sides) : vectorPanel(sides, drawing, up);
  const names = modes.map((mode, i) => {
    const isLeft = i < drawing.left;
    const corner = isLeft ? 'top-left' : drawing.isSphere ? 'bottom-right' : 'bottom-left';
    return Plot.text([`k${i + 1} = (${mode.join(', ')})`], {
      fill: COLOURS[isLeft ? 0 : 1],
      fontSize: 11,
      frameAnchor: corner,
      dx: corner === 'bottom-right' ? -5 : 5,
      dy: isLeft ? 5 + TEXT_LINE * i : -5 - TEXT_LINE * (modes.length - 1 - i),
    });
  });
  const miss = detuning ? [`Δ = ${Number(detuning.toPrecision(3)).toExponential()}`] : [];
  return {
    ...PANEL_MARGINS,
    ...panel,
    width: pixels + PANEL_MARGINS.marginLeft + PANEL_MARGINS.marginRight,
    height: pixels + PANEL_MARGINS.marginTop + PANEL_MARGINS.marginBottom,
    marks: [
      Plot.frame({ stroke: '#999999' }),
      panel.marks,
      names,
      Plot.text(miss, { fontSize: 11, frameAnchor: 'top-right', dx: -5, dy: 5 }),
    ],
  };
}

export function vectorsChart(drawing: Drawing): string {
  const { rows, noun, left, isSphere, law } = drawing;
  const ups = [...drawing.stretches.keys()].slice(1);
  const pixels = rows.length * ups.length === 1 ? LONE_PANEL_PIXELS : PANEL_PIXELS;
  const panels = rows.flatMap((row) => ups.map((up) => panelOf(row, drawing, up, pixels)));
  const mostAcross = ups.length > 1 ? (rows.length > 3 ? 4 : 2) : rows.length === 4 ? 2 : 3;
  const names = Array.from({ length: rows[0].values.length / drawing.width }, (_, i) => `k${i + 1}`);
  const labels = isSphere
    ? ['k1 and k2', 'k3']
    : [`${names.slice(0, left).join(' + ')} (solid)`, `${names.slice(left).join(' + ')} (dashed)`];
  const manner = isSphere
    ? 'with m1 + m2 = m3; the degrees need not add up'
    : `with its sides drawn head to tail from the origin${drawing.hasUmklapp ? '; they may end a whole grid apart' : ''}`;
  const views = ups.length > 1 ? 'each from above and from the side' : 'each on its own scale';
  return drawPanels(
    panels,
    mostAcross,
    {
      title: `${capitalised(noun)} ${isSphere ? 'on the sphere' : 'as wave vectors'}`,
      caption: `${views}, ${manner}${drawing.width > ups.length + 1 ? '; the last number of a mode is its branch' : ''}${law ? `; the detuning Δ is for ${law}` : ''}`,
      legend: 'side',
      entries: labels.map((label, i) => ({ label, colour: COLOURS[i] })),
    },
    MARGINS.marginTop - PANEL_MARGINS.marginTop,
  );
}
