// A row as arrows in a plane.

import * as Plot from '@observablehq/plot';
import { COLOURS } from '../frame.js';
import type { Drawing, DrawnRow } from './drawing.js';
import { nameMark, namesOf, PADDING, type Point, rangeOf, scaleOf } from './views.js';

const SIDE_STROKES = [{ strokeWidth: 2.5 }, { strokeWidth: 1.75, strokeDasharray: '5,2' }];
/** Arrows on one line are set so many pixels apart, and the name of an arrow so far from it. */
const LANE_PIXELS = 22;
const NAME_PIXELS = 11;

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
