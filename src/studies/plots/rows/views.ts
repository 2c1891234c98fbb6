// The three ways to draw one row: as arrows in a plane, as points on the curve ω(k), and as points on the sphere.

import * as Plot from '@observablehq/plot';
import { axis, COLOURS, dotStyleOf, wholeTicks } from '../frame.js';
import type { Curves } from './curves.js';
import type { Columns, Drawing, DrawnRow } from './drawing.js';
import { placeNames } from './names.js';

/** The two sides differ in shape too, so that they can be told apart in grey. */
export const SIDE_DOTS = [
  { colour: COLOURS[0], symbol: 'circle' },
  { colour: COLOURS[1], symbol: 'square', isOpen: true },
] as const;
const SIDE_STROKES = [{ strokeWidth: 2.5 }, { strokeWidth: 1.75, strokeDasharray: '5,2' }];
const GREY = '#888888';
/** The room around what is drawn, as a share of its extent. */
const PADDING = 0.14;
/** Arrows on one line are set so many pixels apart, and the name of an arrow so far from it. */
const LANE_PIXELS = 22;
const NAME_PIXELS = 11;
/** With more branches, only those of the row have a curve. */
const MOST_CURVES = 6;
/** A curve is cut off at so many times the highest frequency of its row. */
const MOST_HEIGHT = 3;
/** Up to so many modes of a table are marked on their curve. */
const MOST_DOTS = 64;

type Point = readonly [x: number, y: number];

/** The names k1, k2 and so on for the modes of each side. */
export function namesOf({ sides }: DrawnRow): string[][] {
  return sides.map((side, i) => side.map((_, place) => `k${1 + place + i * sides[0].length}`));
}

function rangeOf(values: readonly number[]): Point {
  return [Math.min(...values), Math.max(...values)];
}

function scaleOf(label: string, [from, to]: Point, isWhole: boolean): Plot.ScaleOptions {
  return {
    ...axis(label),
    domain: [from, to],
    grid: true,
    ticks: 5,
    ...(isWhole && wholeTicks(from, to, 8)),
  };
}

/** Whether the arrows of a row lie on one line, when it is projected on m and on another axis. */
export function isCollinear({ sides }: DrawnRow, up: number): boolean {
  const modes = sides.flat();
  return modes.every((one) => modes.every((other) => one[0] * other[up] === one[up] * other[0]));
}

/** Each side goes head to tail from the origin, so both reach one point. It is projected on m and on another axis. */
export function arrowView(row: DrawnRow, { axes }: Drawing, up: number, pixels: number): Plot.PlotOptions {
  const names = namesOf(row);
  const arrows = row.sides.flatMap((modes, side) => {
    let head: Point = [0, 0];
    return modes.map((mode, place) => {
      const tail = head;
      head = [tail[0] + axes[0].step * mode[0], tail[1] + axes[up].step * mode[up]];
      return { side, tail, head, name: names[side][place], x: head[0] - tail[0], y: head[1] - tail[1] };
    });
  });
  const ranges = [0, 1].map((along) => rangeOf([0, ...arrows.map(({ head }) => head[along])]));
  const hasLanes = isCollinear(row, up);
  const room = 1 + 2 * PADDING + (hasLanes ? (LANE_PIXELS * arrows.length) / pixels : 0);
  const extent = room * Math.max(axes[0].step, ...ranges.map(([from, to]) => to - from));
  const middle = ranges.map(([from, to]) => (from + to) / 2);
  const [across, upwards] = middle.map((centre): Point => [centre - extent / 2, centre + extent / 2]);
  const perPixel = extent / pixels;

  const longest = arrows.reduce((one, other) =>
    Math.hypot(other.x, other.y) > Math.hypot(one.x, one.y) ? other : one,
  );
  const centre = [0, 1].map(
    (along) => arrows.reduce((sum, { head, tail }) => sum + head[along] + tail[along], 0) / (2 * arrows.length),
  );

  const marks = arrows.map((arrow, lane) => {
    const { side, tail, head, name } = arrow;
    const { x, y } = hasLanes ? longest : arrow;
    const length = Math.hypot(x, y);
    const normal = length > 0 ? [-y / length, x / length] : [0, 1];
    const moved = ([fromX, fromY]: Point, by: number): Point => [
      fromX + by * perPixel * normal[0],
      fromY + by * perPixel * normal[1],
    ];
    const shift = hasLanes ? LANE_PIXELS * ((arrows.length - 1) / 2 - lane) : 0;
    const [[x1, y1], [x2, y2]] = [moved(tail, shift), moved(head, shift)];
    const halfway: Point = [(x1 + x2) / 2, (y1 + y2) / 2];
    // A name stands on the outer side of its arrow.
    const outwards = Math.sign((halfway[0] - centre[0]) * normal[0] + (halfway[1] - centre[1]) * normal[1]) || 1;
    const colour = COLOURS[side];
    return [
      arrow.x === 0 && arrow.y === 0
        ? Plot.dot([[x1, y1]], { fill: colour })
        : Plot.arrow([0], { x1, y1, x2, y2, stroke: colour, ...SIDE_STROKES[side] }),
      nameMark(moved(halfway, (hasLanes ? 1 : outwards) * NAME_PIXELS), name, colour),
    ];
  });
  return {
    x: scaleOf(axes[0].label, across, axes[0].step === 1),
    y: scaleOf(axes[up].label, upwards, axes[up].step === 1),
    marks: [marks.map(([line]) => line), marks.map(([, name]) => name)],
  };
}

function nameMark(point: Point, name: string, colour: string, [dx, dy]: Point = [0, 0]): Plot.Markish {
  return Plot.text([point], { text: () => name, fill: colour, stroke: 'white', strokeWidth: 3, fontSize: 11, dx, dy });
}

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
