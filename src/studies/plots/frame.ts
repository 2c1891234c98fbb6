// What all charts share: a standalone SVG with a title and a legend.

import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { Subject } from './captions.js';

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#000000'];
export const MARGINS = { marginRight: 210, marginBottom: 52, marginLeft: 72 };
const [WIDTH, HEIGHT] = [800, 456];
/** The title and the caption need so much beside the legend. */
export const LEAST_WIDTH = 400;
const LEGEND_LINE = 20;
const EDGE = 12;
/** For the title and the caption: the height of a line, and what a letter may take of it in a wide font. */
const TITLE = { line: 21, letter: 9.2 };
export const TEXT = { line: 15, letter: 6.1 };

export interface Entry {
  readonly label: string;
  readonly colour: string;
  readonly symbol?: Plot.SymbolName;
  /** Whether its symbol is only an outline. */
  readonly isOpen?: boolean;
}

export interface Labels {
  readonly subject: Pick<Subject, 'title' | 'caption'>;
  /** The title, unless the user has given one. */
  readonly usualTitle: string;
  readonly legend: string;
  readonly entries: readonly Entry[];
  /** Small print under the legend. */
  readonly note?: string;
}

/** A plot with scales of its own, at a place under the caption. */
export interface Panel {
  readonly options: Plot.PlotOptions;
  readonly x: number;
  readonly y: number;
}

/** Steps of viridis from light to dark, which also read in grey. Its yellow is left out, as a pale ground would hide it. */
export function darkening(steps: number): string[] {
  const { apply } = Plot.scale({ color: { type: 'linear', scheme: 'viridis', domain: [0, Math.max(1, steps)] } });
  return Array.from({ length: steps }, (_, step) => apply(steps - 1 - step));
}

/** Steps from dark red to pale, for negative values. */
export function reddening(steps: number): string[] {
  const { apply } = Plot.scale({ color: { type: 'linear', scheme: 'reds', domain: [-1, Math.max(1, steps)] } });
  // This scheme spells them as rgb(r, g, b), and a PNG's palette needs #rrggbb.
  const inHex = (colour: string) => `#${Buffer.from((colour.match(/\d+/g) ?? []).map(Number)).toString('hex')}`;
  return Array.from({ length: steps }, (_, step) => inHex(apply(steps - step)));
}

/** Breaks a text into lines of at most so many letters: after its clauses where they fit, and otherwise between words. */
export function linesOf(text: string, letters: number): string[] {
  const lines: string[] = [];
  const clauses = text
    .trim()
    .replace(/\s+/g, ' ')
    .split(/(?<=;) /);
  const cutUp = (clause: string) => clause.match(new RegExp(`\\S{1,${Math.floor(letters)}}`, 'gu')) ?? [];
  for (const piece of clauses.flatMap((clause) => (clause.length > letters ? cutUp(clause) : clause || []))) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + piece.length < letters) lines[lines.length - 1] += ` ${piece}`;
    else lines.push(piece);
  }
  return lines;
}

// Plot's own titles and legends are HTML around the SVG, so these are marks inside it.
const OUTSIDE = { facet: 'super', textAnchor: 'start', lineAnchor: 'middle' } as const;

/** The title and the caption, and the height that they take above the frame. */
function headOf(
  { subject, usualTitle }: Labels,
  left: number,
  width: number,
): { marks: Plot.Markish[]; height: number } {
  const title = linesOf(subject.title ?? usualTitle, (width - 2 * EDGE) / TITLE.letter);
  const caption = linesOf(subject.caption, (width - 2 * EDGE) / TEXT.letter);
  const captionTop = EDGE + TITLE.line * title.length;
  const height = captionTop + TEXT.line * caption.length + 1.5 * EDGE;
  const block = (lines: readonly string[], top: number, style: Plot.TextOptions) =>
    Plot.text(lines.length > 0 ? [lines.join('\n')] : [], {
      ...OUTSIDE,
      frameAnchor: 'top-left',
      lineAnchor: 'top',
      dx: EDGE - left,
      dy: top - height,
      lineHeight: 1.25,
      ...style,
    });
  return {
    marks: [block(title, EDGE, { fontSize: 16, fontWeight: 'bold' }), block(caption, captionTop, { fill: '#444444' })],
    height,
  };
}

/** How the points of an entry are drawn. */
export function dotStyleOf({ colour, symbol = 'square', isOpen }: Omit<Entry, 'label'>): Plot.DotOptions {
  return isOpen ? { stroke: colour, strokeWidth: 1.75, symbol } : { fill: colour, symbol };
}

function legendOf({ legend, entries, note }: Labels): Plot.Markish[] {
  const corner = { frameAnchor: 'top-right', dx: 18 } as const;
  return [
    Plot.text([legend], { ...OUTSIDE, ...corner, dy: 6, fontWeight: 'bold' }),
    entries.flatMap((entry, line) => {
      const place = { ...corner, facet: 'super', dy: 8 + LEGEND_LINE * (line + 1) } as const;
      return [
        Plot.dot([0], { ...place, ...dotStyleOf(entry), dx: 24, r: 6 }),
        Plot.text([entry.label], { ...OUTSIDE, ...place, dx: 38 }),
      ];
    }),
    Plot.text(note ? [note] : [], { ...OUTSIDE, ...corner, dy: LEGEND_LINE * (entries.length + 2), fill: '#444444' }),
  ];
}

/** Keeps the labels of the axes beside their ticks, and off the edge of the figure. */
export function withLabelOffsets({ x, y }: Plot.PlotOptions): Plot.PlotOptions {
  return { x: { ...x, labelOffset: 38 }, y: { ...y, labelOffset: 56 } };
}

/** The height of the options is that under the caption. */
export function draw(options: Plot.PlotOptions, labels: Labels, panels: readonly Panel[] = []): string {
  const { document } = parseHTML('<html></html>');
  const { width = WIDTH, height = HEIGHT, marginLeft = MARGINS.marginLeft } = options;
  const head = headOf(labels, marginLeft, width);
  const svg = Plot.plot({
    document,
    ...MARGINS,
    ...options,
    ...(panels.length === 0 && withLabelOffsets(options)),
    width,
    height: head.height + height,
    marginTop: head.height,
    marks: [...(options.marks ?? []), ...head.marks, ...legendOf(labels)],
  });
  for (const panel of panels) {
    const group = document.createElementNS('http://www.w3.org/2000/svg', 'g');
    group.setAttribute('transform', `translate(${panel.x},${head.height + panel.y})`);
    group.append(...Plot.plot({ document, ...panel.options }).querySelectorAll(':scope > g, :scope > rect'));
    svg.append(group);
  }
  // Inkscape before 1.3 knows only the older name.
  for (const image of svg.querySelectorAll('image')) {
    image.setAttribute('xlink:href', image.getAttribute('href') ?? '');
    image.removeAttribute('href');
  }
  // Plot's style is for a web page, and CairoSVG takes its height for 0.
  for (const style of svg.querySelectorAll('style'))
    style.textContent = style.textContent.replace(/\s*height: \w+;/g, '');
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('xmlns:xlink', 'http://www.w3.org/1999/xlink');
  svg.setAttribute('font-family', 'Helvetica, Arial, sans-serif');
  svg.setAttribute('font-size', '12');
  svg.setAttribute('color', 'black');
  svg.insertAdjacentHTML('afterbegin', '<rect width="100%" height="100%" fill="white"></rect>');
  // A caption may quote what the user typed, and XML has no spelling for most control characters.
  return `${svg.outerHTML.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')}\n`;
}

/** What the legend takes under the caption. */
export function legendHeightOf({ entries, note }: Labels): number {
  return LEGEND_LINE * (entries.length + (note ? 4 : 2));
}

/** Plots of one size in rows. */
export function drawPanels(plots: readonly Plot.PlotOptions[], mostAcross: number, labels: Labels): string {
  const across = Math.min(plots.length, mostAcross);
  const { width = 0, height = 0 } = plots[0];
  const whole = {
    width: Math.max(LEAST_WIDTH, across * width) + MARGINS.marginRight,
    height: Math.max(Math.ceil(plots.length / across) * height, legendHeightOf(labels)),
  };
  const panels = plots.map((options, i) => ({ options, x: (i % across) * width, y: Math.floor(i / across) * height }));
  return draw({ ...whole, marginBottom: 0 }, labels, panels);
}

export function axis(label: string): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none' };
}

/** Values within so many powers of ten, and of a usual size, get an axis that goes by 1, 2 and 5. */
const MOST_NEAR_DECADES = 2;
const ROUND_NUMBERS = [0.1, 1, 10, 100, 1000].flatMap((power) => [power, 2 * power, 5 * power]);

/** An axis from one round number to another that holds all the values. Unless those are close, it goes by powers of ten. */
export function logAxis(label: string, values: readonly number[], foot?: number): Plot.ScaleOptions {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const [from, to] = [ROUND_NUMBERS.findLast((round) => round <= least), ROUND_NUMBERS.find((round) => round > most)];
  if (from && to && most <= 10 ** MOST_NEAR_DECADES * least) {
    const ticks = ROUND_NUMBERS.filter((round) => round >= from && round <= to && round !== foot);
    return { ...axis(label), type: 'log', grid: true, domain: [from, to], ticks, tickFormat: String };
  }
  const first = (foot ? Math.ceil : Math.floor)(Math.log10(least));
  const last = Math.max(first + 1, Math.ceil(Math.log10(most)));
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
export function wholeTicks(from: number, to: number, most = 12): Plot.ScaleOptions {
  const first = Math.ceil(from) + 0;
  const length = Math.floor(to) + 1 - first;
  return length > most ? {} : { ticks: Array.from({ length }, (_, i) => first + i), tickFormat: 'd' };
}

/** A real number in few letters, whatever its size. */
export function spellReal(value: number): string {
  const rounded = Number(value.toPrecision(3));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e5);
  return (isPlain ? String(rounded) : rounded.toExponential().replace('+', '')).replace(/^-/, '−');
}

export const realTicks: Plot.ScaleOptions = { ticks: 6, tickFormat: spellReal };
