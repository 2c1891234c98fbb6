// Stage 2: the modes of each class, weight by weight, folded by the symmetry of the domain.

import { Batcher, CLASS, type ClassBatch, MODE, type ModeBatch } from '../src/flow/batches.js';
import { Stage } from '../src/flow/stage.js';
import { mOf, nOf } from '../src/math/modes.js';
import { normOfShell } from '../src/math/weights.js';
import { normsOf, Shells, windowOf } from '../src/pipeline/shells.js';
import { planeDomainOf } from '../src/problem/domain/domains.js';
import { powerOf } from '../src/problem/laws/dispersion.js';
import type { Problem } from '../src/problem/problem.js';

/** A window is walked once this many classes in a row begin in it. Fewer are cheaper to factor one by one. */
const CLASSES_BEFORE_WALK = 8;

export function decompose(problem: Problem): Stage<ClassBatch, ModeBatch> {
  const domain = planeDomainOf(problem);
  const { root } = powerOf(problem);
  const shells = Shells.borrow(problem);
  const out = new Batcher<ModeBatch>(Float64Array);
  let lastClass = 0;
  let wantedWindow = -1;
  let requests = 0;

  function approach(norm: number): void {
    if (shells.hasWalked(norm)) return;
    const window = windowOf(domain, norm);
    requests = window === wantedWindow ? requests + 1 : 1;
    wantedWindow = window;
    if (requests >= CLASSES_BEFORE_WALK) shells.walk(normsOf(domain, window));
  }

  function append(q: number, weight: number, count: number): void {
    const { values } = out;
    for (let i = 0, at = out.length; i < count; i++, at += MODE) {
      values[at] = q;
      values[at + 1] = weight;
      values[at + 2] = mOf(shells.modes[i]);
      values[at + 3] = nOf(shells.modes[i]);
    }
    out.length += MODE * count;
  }

  /** Decomposes classes until the output is full, and returns where it stopped. */
  function fill(classes: ClassBatch, start: number): number {
    for (let at = start; at < classes.length; at += CLASS) {
      const q = classes[at];
      const weight = classes[at + 1];
      if (q !== lastClass || root === 1) approach(normOfShell(q, weight, root));
      lastClass = q;
      const count = shells.read(q, weight);
      if (out.room < MODE * count) return at;
      append(q, weight, count);
    }
    return classes.length;
  }

  function* step(classes: ClassBatch): Generator<ModeBatch> {
    for (let at = fill(classes, 0); at < classes.length; at = fill(classes, at)) yield out.take();
  }

  return new Stage(step, () => {
    shells.release();
    return out.end();
  });
}
