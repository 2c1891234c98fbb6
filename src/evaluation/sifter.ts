// From the rows that a search or the join finds to those of their problem: the standing ones, and those that meet its condition.

import { recycle } from '../flow/batches.js';
import { RowBatcher } from '../flow/row-batcher.js';
import type { RowBatch } from '../flow/search.js';
import { labelIn, reflectionsIn, UNREFLECTED } from '../math/images.js';
import { EXACT, NEAR } from '../math/labels.js';
import { formOf } from '../math/mode-form.js';
import type { Mode } from '../math/modes.js';
import { imageAlong } from '../math/reflections.js';
import { oncePer } from '../once.js';
import type { Physics } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';
import { standingRowsOf } from '../problem/standing.js';
import { rowConditionOf } from './row-condition.js';

/** `mode` is the one whose rows were sought, if any was. It keeps its place. */
export interface Sifter {
  /** Turns one row into that of the problem and gives its label, or −1 if it is none. */
  take(row: Int32Array, label: number, mode?: Mode): number;
  /** The same for a batch, which it uses up. It gives at least one batch. */
  sift(rows: RowBatch, mode?: Mode): Iterable<RowBatch>;
}

export const NO_ROW = -1;

/** The sign plus 1, without a branch. */
const digitOf = (total: number) => 1 + (total >> 31) + ((0 - total) >>> 31);

function standingSifter(physics: Physics, walls: readonly number[]): Sifter {
  const [form, coordinates, { left }] = [formOf(physics), coordinatesOf(physics), physics.process];
  const [{ stand }, condition] = [standingRowsOf(physics), rowConditionOf(physics)];
  const image = new Int32Array(coordinates);

  function take(row: Int32Array, found: number, mode?: Mode): number {
    const label = found === NEAR ? NEAR : EXACT;
    return stand(row, mode) && condition?.arrange(row, 0, label, mode) !== false ? label : NO_ROW;
  }

  /** The signs of the totals of a row's left side, as the digits of a number in base 3. */
  function signsOf(rows: RowBatch, at: number): number {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let mode = at; mode < at + 2 * left; mode += 2) {
      x += form.index(0, rows[mode], rows[mode + 1]);
      y += form.index(1, rows[mode], rows[mode + 1]);
      z += form.index(2, rows[mode], rows[mode + 1]);
    }
    return digitOf(x) + 3 * digitOf(y) + 9 * digitOf(z);
  }

  /** No leader has a negative total between walls. So for each such number, only some reflections need a look. */
  const leadingOf = oncePer((reflections: readonly number[]) =>
    Array.from({ length: 27 }, (_, digits) => {
      const signs = [1, 3, 9].map((worth) => (Math.floor(digits / worth) % 3) - 1);
      return reflections.filter((reflection) => walls.every((axis) => imageAlong(axis, reflection, signs) >= 0));
    }),
  );

  /**
   * Returns where it stopped, as the images of the next row might not fit. They are judged one by one, as the cover has
   * symmetries that the problem lacks.
   */
  function addRows(rows: RowBatch, from: number, out: RowBatcher, mode?: Mode): number {
    let at = from;
    let known = UNREFLECTED;
    let leading = leadingOf(known);
    for (; at < rows.length && out.hasRoomFor(form.reflections.length); at += coordinates + 1) {
      const tag = rows[at + coordinates];
      if (reflectionsIn(tag) !== known) {
        known = reflectionsIn(tag);
        leading = leadingOf(known);
      }
      const reflections = mode ? known : leading[signsOf(rows, at)];
      for (let i = 0; i < reflections.length; i++) {
        for (let column = 0; column < coordinates; column += 2)
          form.reflect(reflections[i], rows[at + column], rows[at + column + 1], image, column);
        const label = take(image, labelIn(tag), mode);
        if (label !== NO_ROW) out.add(image, label);
      }
    }
    return at;
  }

  function* sift(rows: RowBatch, mode?: Mode): Generator<RowBatch> {
    if (rows.length === 0) return yield rows;
    for (let at = 0; at < rows.length; ) {
      const out = new RowBatcher();
      at = addRows(rows, at, out, mode);
      yield out.end()[0] ?? new Int32Array(0);
    }
    recycle(rows);
  }

  return { take, sift };
}

const knownSifterOf = oncePer((physics: Physics): [Sifter?] => {
  if (physics.walls) return [standingSifter(physics, physics.walls)];
  const condition = rowConditionOf(physics);
  return [
    condition && {
      take: (row, label, mode) => (condition.arrange(row, 0, label, mode) ? label : NO_ROW),
      sift: (rows, mode) => [condition.sift(rows, mode)],
    },
  ];
});

/** A problem has one if it `isSifted`. */
export function sifterOf(physics: Physics): Sifter | undefined {
  return knownSifterOf(physics)[0];
}
