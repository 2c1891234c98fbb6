// From the rows that a search or the join finds to those of their problem: the standing ones, and those that meet its condition.

import { recycle } from '../flow/batches.js';
import { RowBatcher } from '../flow/row-batcher.js';
import type { RowBatch } from '../flow/search.js';
import { labelIn, reflectionsIn } from '../math/images.js';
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

function standingSifter(physics: Physics, walls: readonly number[]): Sifter {
  const [form, coordinates, { left }] = [formOf(physics), coordinatesOf(physics), physics.process];
  const [{ stand }, condition] = [standingRowsOf(physics), rowConditionOf(physics)];
  const [image, totals] = [new Int32Array(coordinates), new Int32Array(3)];

  function take(row: Int32Array, found: number, mode?: Mode): number {
    const label = found === NEAR ? NEAR : EXACT;
    return stand(row, mode) && condition?.arrange(row, 0, label, mode) !== false ? label : NO_ROW;
  }

  /** No leader has a negative total between walls, which spares a look at most images. */
  function mayLead(reflection: number): boolean {
    for (let i = 0; i < walls.length; i++) if (imageAlong(walls[i], reflection, totals) < 0) return false;
    return true;
  }

  /** The images of a row are judged one by one, as the cover has symmetries that the problem lacks. */
  function addImages(rows: RowBatch, at: number, out: RowBatcher, mode?: Mode): void {
    const reflections = reflectionsIn(rows[at + coordinates]);
    for (let axis = 0; axis < form.axes.length; axis++) {
      totals[axis] = 0;
      for (let place = 0; place < left; place++)
        totals[axis] += form.index(axis, rows[at + 2 * place], rows[at + 2 * place + 1]);
    }
    for (let i = 0; i < reflections.length; i++) {
      if (!mode && !mayLead(reflections[i])) continue;
      for (let column = 0; column < coordinates; column += 2)
        form.reflect(reflections[i], rows[at + column], rows[at + column + 1], image, column);
      const label = take(image, labelIn(rows[at + coordinates]), mode);
      if (label !== NO_ROW) out.add(image, label);
    }
  }

  /** Returns where it stopped, as the images of the next row might not fit. */
  function addRows(rows: RowBatch, from: number, out: RowBatcher, mode?: Mode): number {
    let at = from;
    for (; at < rows.length && out.hasRoomFor(form.reflections.length); at += coordinates + 1)
      addImages(rows, at, out, mode);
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
