// What the views of one row share.

import * as Plot from '@observablehq/plot';
import { axis, wholeTicks } from '../frame.js';
import type { DrawnRow } from './drawing.js';

/** The room around what is drawn, as a share of its extent. */
export const PADDING = 0.14;

export type Point = readonly [x: number, y: number];

/** The names k1, k2 and so on for the modes of each side. */
export function namesOf({ sides }: DrawnRow): string[][] {
  return sides.map((side, i) => side.map((_, place) => `k${1 + place + i * sides[0].length}`));
}

export function rangeOf(values: readonly number[]): Point {
  return [Math.min(...values), Math.max(...values)];
}

export function scaleOf(label: string, [from, to]: Point, isWhole: boolean): Plot.ScaleOptions {
  return { ...axis(label), domain: [from, to], grid: true, ticks: 5, ...(isWhole && wholeTicks(from, to, 8)) };
}

export function nameMark(point: Point, name: string, colour: string, [dx, dy]: Point = [0, 0]): Plot.Markish {
  const text = { text: () => name, fontSize: 11, dx, dy };
  // The halo is a mark of its own, as only SVG 2 can paint a stroke under its fill.
  return [
    Plot.text([point], { ...text, fill: 'white', stroke: 'white', strokeWidth: 3, paintOrder: 'normal' }),
    Plot.text([point], { ...text, fill: colour }),
  ];
}
