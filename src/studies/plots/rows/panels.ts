// A few rows, each in a panel with a scale of its own and its modes written above it. A row in space has two panels.

import * as Plot from '@observablehq/plot';
import { capitalised } from '../captions.js';
import { COLOURS, drawPanels, type Labels, linesOf, TEXT, withLabelOffsets } from '../frame.js';
import { arrowView, isCollinear } from './arrows.js';
import { bareLineView, curveView, SIDE_DOTS, sphereView } from './dots.js';
import type { Columns, Drawing, DrawnRow } from './drawing.js';
import { namesOf } from './views.js';

const PANEL_PIXELS = 250;
const LONE_PANEL_PIXELS = 440;
/** The height of a curve's panel as a share of its width, and that of a bare line. */
const CURVE_SHAPE = 0.75;
const BARE_LINE_PIXELS = 70;
const MARGINS = { marginRight: 14, marginBottom: 52, marginLeft: 68 };

/** The modes of each side and the detuning, as lines that fit above a panel. */
function headingOf(row: DrawnRow, { line }: Drawing, pixels: number): { text: string; colour: string }[] {
  const shown = (mode: Columns) => (line ? mode.filter((_, column) => column !== 1 - line.axis) : mode);
  const spell = (mode: Columns) => (mode.length > 1 ? `(${mode.join(', ')})` : `${mode[0]}`);
  const sides = namesOf(row).flatMap((names, side) => {
    const terms = names.map((name, place) => `${name} = ${spell(shown(row.sides[side][place]))}`);
    return linesOf(terms.join('; '), pixels / TEXT.letter).map((text) => ({ text, colour: COLOURS[side] }));
  });
  const miss = row.detuning
    ? [{ text: `Δ = ${Number(row.detuning.toPrecision(3)).toExponential()}`, colour: 'black' }]
    : [];
  return [...sides, ...miss];
}

const asArrows = (row: DrawnRow): DrawnRow => ({ ...row, sides: row.waves ?? row.sides });

function labelsOf({ rows, subject, isSphere, line, hasUmklapp, hasBranches, axes, rules }: Drawing): Labels {
  const [names, noun] = [namesOf(rows[0]), capitalised(subject.noun)];
  const asPoints = isSphere || line !== undefined;
  const remarks = [
    subject.caption,
    ...rules,
    !asPoints && rows[0].waves && 'each mode is drawn as one of its travelling waves',
    isSphere && 'm1 + m2 = m3, while the degrees need not add up',
    axes.some(({ step }) => step !== 1) && 'the modes are written as their indices',
    !asPoints && 'each side goes head to tail from the origin',
    !asPoints &&
      rows.some((row) => axes.some((_, up) => up > 0 && isCollinear(asArrows(row), up))) &&
      'arrows on one line are set apart',
    axes.length > 2 && 'each row from above and from the side',
    hasUmklapp && (line ? 'momentum holds modulo the grid' : 'the sides may end a whole grid apart'),
    hasBranches && 'the last number of a mode is its branch',
  ];
  const onLine = `on ${line?.curves ? 'the dispersion curve' : 'a line'}`;
  const place = isSphere ? 'on the sphere' : line ? onLine : 'as wave vectors';
  return {
    subject: { title: subject.title, caption: remarks.filter(Boolean).join('; ') },
    usualTitle: `${noun} ${place}`,
    legend: 'side',
    entries: names.map((side, i) =>
      asPoints
        ? { label: side.join(', '), ...SIDE_DOTS[i] }
        : { label: `${side.join(' + ')} (${i === 0 ? 'solid' : 'dashed'})`, colour: COLOURS[i] },
    ),
  };
}

function viewOf(row: DrawnRow, drawing: Drawing, up: number, size: readonly [number, number]): Plot.PlotOptions {
  const { isSphere, line } = drawing;
  if (!line) return isSphere ? sphereView(row, size) : arrowView(asArrows(row), drawing, up, size[0]);
  return line.curves
    ? curveView(row, drawing, line.axis, line.curves, size)
    : bareLineView(row, drawing, line.axis, size);
}

export function rowsChart(drawing: Drawing): string {
  const { rows, line, axes } = drawing;
  const ups = [...axes.keys()].slice(1);
  const width = rows.length * ups.length === 1 ? LONE_PANEL_PIXELS : PANEL_PIXELS;
  const height = line ? (line.curves ? CURVE_SHAPE * width : BARE_LINE_PIXELS) : width;
  const headings = rows.map((row) => headingOf(row, drawing, width));
  const marginTop = TEXT.line * Math.max(...headings.map(({ length }) => length)) + 6;

  function panelOf(row: DrawnRow, heading: (typeof headings)[number], up: number): Plot.PlotOptions {
    const view = viewOf(row, drawing, up, [width, height]);
    const texts = heading.map(({ text, colour }, i) =>
      Plot.text([text], { fill: colour, frameAnchor: 'top-left', dy: TEXT.line * i - marginTop + 2 }),
    );
    return {
      ...MARGINS,
      ...withLabelOffsets(view),
      marginTop,
      width: width + MARGINS.marginLeft + MARGINS.marginRight,
      height: height + marginTop + MARGINS.marginBottom,
      marks: [Plot.frame({ stroke: '#999999' }), view.marks, texts],
    };
  }

  const panels = rows.flatMap((row, i) => ups.map((up) => panelOf(row, up === 1 ? headings[i] : [], up)));
  const mostAcross = ups.length > 1 ? (rows.length > 3 ? 4 : 2) : rows.length === 4 ? 2 : 3;
  return drawPanels(panels, mostAcross, labelsOf(drawing));
}
