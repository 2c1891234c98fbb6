// A row as dots: on the curve ω(k), on a bare line, or on the sphere.

import * as Plot from '@observablehq/plot';
import { COLOURS, dotStyleOf } from '../frame.js';
import type { Curves } from './curves.js';
import type { Columns, Drawing, DrawnRow } from './drawing.js';
import { placeNames } from './names.js';
import { nameMark, namesOf, PADDING, type Point, rangeOf, scaleOf } from './views.js';

/** The two sides differ in shape too, so that they can be told apart in grey. */
export const SIDE_DOTS = [
  { colour: COLOURS[0], symbol: 'circle' },
  { colour: COLOURS[1], symbol: 'square', isOpen: true },
] as const;
const GREY = '#888888';
/** With more branches, only those of the row have a curve. */
const MOST_CURVES = 6;
/** A curve is cut off at so many times the highest frequency of its row. */
const MOST_HEIGHT = 3;
/** Up to so many modes of a table are marked on their curve. */
const MOST_DOTS = 64;

/** The modes of a row as named dots, in a frame of some size that spans two ranges. */
function dotsOf(
  row: DrawnRow,
  pointOf: (mode: Columns) => Point,
  [across, up]: readonly Point[],
  size: Point,
): Plot.Markish[] {
  const dots = namesOf(row).flatMap((names, side) =>
    names.map((name, place) => ({ name, side, mode: row.sides[side][place], point: pointOf(row.sides[side][place]) })),
  );
  // A mode that fills several places has all their names, once.
  const names = dots.map((dot) => {
    const alike = dots.filter(({ mode }) => String(mode) === String(dot.mode));
    return alike[0] === dot ? alike.map(({ name }) => name).join(', ') : '';
  });
  const shareOf = (value: number, [from, to]: Point) => (value - from) / (to - from);
  const offsets = placeNames(
    dots.map(({ point: [x, y] }) => [size[0] * shareOf(x, across), -size[1] * shareOf(y, up)]),
    names,
  );
  return [
    dots.map(({ name, side, mode, point }) =>
      Plot.dot([point], { ...dotStyleOf(SIDE_DOTS[side]), r: 4.5, title: () => `${name} = (${mode.join(', ')})` }),
    ),
    dots.map(({ side, point }, i) => (names[i] ? nameMark(point, names[i], COLOURS[side], offsets[i]) : null)),
  ];
}

function padded([from, to]: Point): Point {
  const padding = PADDING * (to - from || Math.abs(to) || 1);
  return [from - padding, to + padding];
}

/** Without their frequencies, the modes are points on their line. */
export function bareLineView(row: DrawnRow, { axes }: Drawing, along: number, size: Point): Plot.PlotOptions {
  const { label, step } = axes[along];
  const across = padded(rangeOf([0, ...row.sides.flat().map((mode) => step * mode[along])]));
  return {
    x: scaleOf(label, across, step === 1),
    y: { domain: [-1, 1], axis: null },
    marks: [Plot.ruleY([0], { stroke: GREY }), dotsOf(row, (mode) => [step * mode[along], 0], [across, [-1, 1]], size)],
  };
}

export function curveView(
  row: DrawnRow,
  drawing: Drawing,
  along: number,
  curves: Curves,
  size: Point,
): Plot.PlotOptions {
  const { label, step } = drawing.axes[along];
  const scaled = ([index, omega]: Point): Point => [step * index, omega];
  const modes = row.sides.flat();
  const points = modes.map(curves.pointOf);
  const reach = Math.max(...points.map(([index]) => Math.abs(index)));
  const branches = curves.branches.filter(
    (b, _, all) => all.length <= MOST_CURVES || modes.some((mode) => mode[2] === b),
  );
  // Near a pole the curve leaves the frame, so that the row still fills it.
  const bound = MOST_HEIGHT * Math.max(...points.map(([, omega]) => Math.abs(omega) || 0)) || Number.POSITIVE_INFINITY;
  const lines = branches.map((b) =>
    curves.curveOf(b, reach).map(([index, omega]) => scaled([index, Math.abs(omega) <= bound ? omega : Number.NaN])),
  );
  const all = [...points.map(scaled), ...lines.flat()];
  const [left, right] = rangeOf(all.map(([k]) => k));
  // The name of a branch stands at the end of its curve.
  const across: Point = [left - 0.07 * (right - left), right + (drawing.hasBranches ? 0.2 : 0.07) * (right - left)];
  const up = padded(rangeOf([0, ...all.map(([, omega]) => omega).filter(Number.isFinite)]));
  const marks = lines.map((line, i) => {
    const end = drawing.hasBranches ? line.filter(([, omega]) => Number.isFinite(omega)).slice(-1) : [];
    return [
      Plot.line(line, { stroke: GREY }),
      Plot.dot(curves.isListed && line.length <= MOST_DOTS ? line : [], { fill: GREY, r: 1.75 }),
      Plot.text(end, { text: () => `b = ${branches[i]}`, fill: '#444444', fontSize: 11, textAnchor: 'start', dx: 8 }),
    ];
  });
  return {
    x: scaleOf(label, across, step === 1),
    y: scaleOf('ω', up, false),
    marks: [marks, dotsOf(row, (mode) => scaled(curves.pointOf(mode)), [across, up], size)],
  };
}

/** A sphere's modes are no vectors. They lie above the diagonal m = n. */
export function sphereView(row: DrawnRow, size: Point): Plot.PlotOptions {
  const reach = (1 + PADDING) * Math.max(1, ...row.sides.flat(2));
  const range: Point = [0, reach];
  const [[x2, y2]] = row.sides[1];
  return {
    x: scaleOf('order m', range, true),
    y: scaleOf('degree n', range, true),
    marks: [
      Plot.link([reach], { x1: 0, y1: 0, x2: reach, y2: reach, stroke: '#bbbbbb' }),
      Plot.link(row.sides[0], { x1: '0', y1: '1', x2, y2, stroke: GREY }),
      dotsOf(row, ([m, n]) => [m, n], [range, range], size),
    ],
  };
}
