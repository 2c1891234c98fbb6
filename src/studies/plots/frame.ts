// What all charts share: a standalone SVG with a title and a legend.

import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#000000'];
export const MARGINS = { marginTop: 64, marginRight: 210, marginBottom: 52, marginLeft: 72 };
const WIDTH = 800;
/** The title and the caption need so much beside the legend. */
const LEAST_WIDTH = 500;
const LEGEND_LINE = 20;

export interface Entry {
  readonly label: string;
  readonly colour: string;
  readonly symbol?: Plot.SymbolName;
}

export interface Labels {
  readonly title: string;
  readonly caption: string;
  readonly legend: string;
  readonly entries: readonly Entry[];
  /** Small print under the legend. */
  readonly note?: string;
}

/** A plot with scales of its own, at a place in the chart. */
export interface Panel {
  readonly options: Plot.PlotOptions;
  readonly x: number;
  readonly y: number;
}

/** Steps of viridis from dark to light. Its lightness rises evenly, so it also reads in grey. */
export function ramp(steps: number): string[] {
  const { apply } = Plot.scale({ color: { type: 'linear', scheme: 'viridis', domain: [0, Math.max(1, steps - 1)] } });
  return Array.from({ length: steps }, (_, step) => apply(step));
}

/** Plot's own titles and legends are HTML around the SVG, so these are marks inside it. */
function labelMarks({ title, caption, legend, entries, note }: Labels, left: number, width: number): Plot.Markish[] {
  const outside = { facet: 'super', textAnchor: 'start', lineAnchor: 'middle' } as const;
  return [
    Plot.text([title], {
      ...outside,
      frameAnchor: 'top-left',
      dx: 12 - left,
      dy: -46,
      fontSize: 16,
      fontWeight: 'bold',
    }),
    Plot.text([caption], {
      ...outside,
      frameAnchor: 'top-left',
      dx: 12 - left,
      dy: -32,
      lineAnchor: 'top',
      lineWidth: width / 13.5,
      fill: '#555555',
    }),
    Plot.text([legend], { ...outside, frameAnchor: 'top-right', dx: 18, dy: 6, fontWeight: 'bold' }),
    entries.flatMap(({ label, colour, symbol = 'square' }, line) => {
      const place = { facet: 'super', frameAnchor: 'top-right', dy: 8 + LEGEND_LINE * (line + 1) } as const;
      return [
        Plot.dot([0], { ...place, dx: 24, fill: colour, symbol, r: 6 }),
        Plot.text([label], { ...outside, ...place, dx: 38 }),
      ];
    }),
    Plot.text(note ? [note] : [], {
      ...outside,
      frameAnchor: 'top-right',
      dx: 18,
      dy: LEGEND_LINE * (entries.length + 2),
      fill: '#555555',
    }),
  ];
}

export function draw(options: Plot.PlotOptions, labels: Labels, panels: readonly Panel[] = []): string {
  const { document } = parseHTML('<html></html>');
  const svg = Plot.plot({
    document,
    width: WIDTH,
    height: 520,
    ...MARGINS,
    ...options,
    marks: [
      ...(options.marks ?? []),
      ...labelMarks(labels, options.marginLeft ?? MARGINS.marginLeft, options.width ?? WIDTH),
    ],
  });
  for (const panel of panels) {
    const group = document.createElementNS('http://www.w3.org/2000/svg', 'g');
    group.setAttribute('transform', `translate(${panel.x},${panel.y})`);
    group.append(...Plot.plot({ document, ...panel.options }).querySelectorAll(':scope > g, :scope > rect'));
    svg.append(group);
  }
  // Inkscape before 1.3 knows only the older name.
  for (const image of svg.querySelectorAll('image')) {
    image.setAttribute('xlink:href', image.getAttribute('href') ?? '');
    image.removeAttribute('href');
  }
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('xmlns:xlink', 'http://www.w3.org/1999/xlink');
  svg.setAttribute('font-family', 'Helvetica, Arial, sans-serif');
  svg.setAttribute('font-size', '12');
  svg.setAttribute('color', 'black');
  svg.insertAdjacentHTML('afterbegin', '<rect width="100%" height="100%" fill="white"></rect>');
  // A caption may quote what the user typed, and XML has no spelling for most control characters.
  return `${svg.outerHTML.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')}\n`;
}

/** Plots of one size in rows. `top` is where the first row starts. */
export function drawPanels(
  plots: readonly Plot.PlotOptions[],
  mostAcross: number,
  labels: Labels,
  top: number,
): string {
  const across = Math.min(plots.length, mostAcross);
  const { width = 0, height = 0 } = plots[0];
  const legendHeight = LEGEND_LINE * (labels.entries.length + (labels.note ? 4 : 2));
  return draw(
    {
      width: Math.max(LEAST_WIDTH, across * width) + MARGINS.marginRight,
      height: Math.max(Math.ceil(plots.length / across) * height, legendHeight) + Math.max(top, MARGINS.marginTop),
    },
    labels,
    plots.map((options, i) => ({ options, x: (i % across) * width, y: Math.floor(i / across) * height + top })),
  );
}

export function axis(label: string): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none' };
}

/** An axis from one power of ten to another that holds all the values, with a tick at each power. */
export function logAxis(label: string, values: readonly number[], foot?: number): Plot.ScaleOptions {
  const first = (foot ? Math.ceil : Math.floor)(Math.log10(Math.min(...values)));
  const last = Math.max(first + 1, Math.ceil(Math.log10(Math.max(...values))));
  const raised = (exponent: number) =>
    [...String(exponent)].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻').join('');
  return {
    ...axis(label),
    type: 'log',
    grid: true,
    domain: [foot ?? 10 ** first, 10 ** last],
    ticks: Array.from({ length: last + 1 - first }, (_, i) => 10 ** (first + i)),
    tickFormat: (value: number) => `10${raised(Math.round(Math.log10(value)))}`,
  };
}

/** A short axis of whole numbers has no ticks between them. */
export function wholeTicks(from: number, to: number): Plot.ScaleOptions {
  const first = Math.ceil(from) + 0;
  const length = Math.floor(to) + 1 - first;
  return length > 12 ? {} : { ticks: Array.from({ length }, (_, i) => first + i), tickFormat: 'd' };
}
