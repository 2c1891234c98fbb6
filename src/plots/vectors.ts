// Rows as wave vectors. Each side is drawn head to tail, so both reach the same point.

import * as Plot from '@observablehq/plot';
import { QUARTET } from '../math/quartet.js';
import { capitalised } from './captions.js';
import { axis, COLOURS, draw, MARGINS } from './frame.js';

const PANEL_PIXELS = 250;
const LONE_PANEL_PIXELS = 480;
const PANEL_MARGINS = { marginTop: 8, marginRight: 12, marginBottom: 44, marginLeft: 60 };

/** One row on a scale of its own. `stretch` is Lx / Ly. */
function panelOf(row: readonly number[], stretch: number, pixels: number): Plot.PlotOptions {
  const arrows = Array.from({ length: row.length / 2 }, (_, place) => {
    const [x1, y1] = place % 2 ? [row[2 * place - 2], stretch * row[2 * place - 1]] : [0, 0];
    const [m, n] = row.slice(2 * place);
    return { text: `k${place + 1} = (${m}, ${n})`, x1, y1, x2: x1 + m, y2: y1 + stretch * n };
  });
  const marks = arrows.map((arrow, place) => {
    const [colour, isLeft] = [COLOURS[place >> 1], place < 2];
    const ends = { x1: 'x1', y1: 'y1', x2: 'x2', y2: 'y2' };
    return [
      Plot.arrow([arrow], {
        ...ends,
        stroke: colour,
        strokeWidth: isLeft ? 2.5 : 1.5,
        strokeDasharray: isLeft ? undefined : '5,2',
      }),
      Plot.text([arrow.text], {
        fill: colour,
        fontSize: 11,
        frameAnchor: isLeft ? 'top-left' : 'bottom-left',
        dx: 5,
        dy: 13 * (place % 2) + (isLeft ? 5 : -18),
      }),
    ];
  });
  const reach = 1.35 * Math.max(1, ...arrows.flatMap(({ x2, y2 }) => [Math.abs(x2), Math.abs(y2)]));
  const scale = { domain: [-reach, reach], grid: true, ticks: 5 };
  return {
    ...PANEL_MARGINS,
    width: pixels + PANEL_MARGINS.marginLeft + PANEL_MARGINS.marginRight,
    height: pixels + PANEL_MARGINS.marginTop + PANEL_MARGINS.marginBottom,
    x: { ...axis('m'), ...scale, labelOffset: 34 },
    y: { ...axis(stretch === 1 ? 'n' : 'n · Lx/Ly'), ...scale, labelOffset: 50 },
    marks: [Plot.frame({ stroke: '#999999' }), ...marks],
  };
}

export function vectorsChart(rows: readonly number[][], stretch: number, noun: string): string {
  const across = Math.ceil(rows.length / Math.ceil(rows.length / (rows.length === 4 ? 2 : 3)));
  const panels = rows.map((row) => panelOf(row, stretch, rows.length === 1 ? LONE_PANEL_PIXELS : PANEL_PIXELS));
  const { width = 0, height = 0 } = panels[0];
  return draw(
    {
      width: across * width + MARGINS.marginRight,
      height: Math.ceil(rows.length / across) * height + MARGINS.marginTop,
    },
    {
      title: `${capitalised(noun)} as wave vectors`,
      caption: 'each on its own scale, with its sides drawn head to tail from the origin',
      legend: 'side',
      entries: [
        { label: 'k1 + k2 (solid)', colour: COLOURS[0] },
        { label: `k3${rows[0].length === QUARTET ? ' + k4' : ''} (dashed)`, colour: COLOURS[1] },
      ],
    },
    panels.map((options, i) => ({
      options,
      x: (i % across) * width,
      y: Math.floor(i / across) * height + MARGINS.marginTop - PANEL_MARGINS.marginTop,
    })),
  );
}
