// Beside stages 1 to 5: the halves of any range of points from the closed form, in order, with no disk and no work for
// other points. The cost follows the bounding box, so it suits no thin ring, and it knows of no list or condition.

import type { HalfBatch } from '../src/flow/batches.js';
import type { Arena } from '../src/flow/memory.js';
import { PAIR } from '../src/math/pairs.js';
import { normOf } from '../src/math/row.js';
import { weigher } from '../src/math/weights.js';
import { chordAt } from '../src/pipeline/closed-form.js';
import type { Layout } from '../src/pipeline/layout.js';
import type { Range } from '../src/problem/domain/domain.js';
import { powerOf } from '../src/problem/laws/dispersion.js';

/** Small batches let the first rows out at once. */
const BATCH_HALVES = 4096;
const BATCH_KEYS = 2 ** 14;

/** Yields the halves in batches of whole points. A batch lies in the arena, and lasts until the next is asked for. */
export function* direct(layout: Layout, ranges: Iterable<Range>, arena: Arena): Generator<HalfBatch> {
  const { problem, width, orbitKeys, weightSpan } = layout;
  const halves = arena.part<HalfBatch>(layout.Type);
  const weigh = weigher(problem.maxNorm, powerOf(problem).root);
  let length = 0;

  function addPoint(key: number, dm: number, dn: number): void {
    const { stepM, stepN, first, last } = chordAt(problem, dm, dn);
    const [pointNorm, stepNorm] = [normOf(problem, dm, dn), normOf(problem, stepM, stepN)];
    const across = Math.abs(dn > dm ? stepM : stepN);
    for (let t = first; t <= last; t += 2) {
      halves[length++] = key;
      halves[length++] = t * across * weightSpan + layout.weightCode(weigh((pointNorm + t * t * stepNorm) / 4));
    }
  }

  /** Adds points until the batch is full, and returns the next key. */
  function fill(from: number, to: number): number {
    let key = from;
    for (; key < to && length < PAIR * BATCH_HALVES; key++) {
      const orbit = Math.floor(key / orbitKeys);
      const a = Math.floor(orbit / width);
      const b = orbit - a * width;
      const isTransposed = key > orbit * orbitKeys;
      if (a === 0 || b > a) key = (a + 1) * width * orbitKeys - 1;
      else if (!isTransposed) addPoint(key, a, b);
      else if (b < a) addPoint(key, b, a);
    }
    return key;
  }

  for (const { from, to } of ranges) {
    for (let key = from; key < to; length = 0) {
      key = fill(key, Math.min(to, key + BATCH_KEYS));
      yield halves.subarray(0, length);
    }
  }
}

/** The points with keys below this one. */
export function pointsBefore({ width, orbitKeys }: Layout, key: number): number {
  const a = key / orbitKeys / width;
  return orbitKeys * (a <= width ? (a * a) / 2 : (a - width / 2) * width);
}
