// Stage 3: the halves of each shell with their deficiency points, mirror halves included.

import { BATCH_BYTES } from '../src/config.js';
import { Batcher, type HalfBatch, MODE, type ModeBatch, newBatch } from '../src/flow/batches.js';
import { isBreathDue } from '../src/flow/breath.js';
import { Stage } from '../src/flow/stage.js';
import { iroot } from '../src/math/integers.js';
import { PAIR } from '../src/math/pairs.js';
import { type Layout, POSITIVE, WITNESS } from '../src/pipeline/layout.js';
import { Point } from '../src/pipeline/point.js';
import type { Range } from '../src/problem/domain/domain.js';

/** Takes modes that are folded as the layout is, and keeps the halves whose keys lie in the range. */
export function deficiency(layout: Layout, keys: Range = layout.keys): Stage<ModeBatch, HalfBatch> {
  const { pairFrom, take } = pairer(layout, keys);
  const keepsSome = keys.from > layout.keys.from || keys.to < layout.keys.to;
  return new Stage(function* (modes: ModeBatch) {
    for (let at = pairFrom(modes, 0); at < modes.length; at = pairFrom(modes, at)) yield* take();
    // With few keys a batch may take long to fill, and only a batch lets the thread breathe.
    if (keepsSome && isBreathDue()) yield new layout.Type(new ArrayBuffer(0));
  }, take);
}

/**
 * For unfolded halves that may have been filtered. Passes them on, and adds a witness for each half whose antipodal
 * quartet is owned by the point L + R, where the filter may have dropped the halves. `Point` explains the rule.
 */
export function witness(layout: Layout): Stage<HalfBatch, HalfBatch> {
  const out = new Batcher<HalfBatch>(layout.Type);
  const point = new Point(layout);
  return new Stage(
    function* (halves: HalfBatch) {
      for (let at = 0; at < halves.length; at += PAIR) {
        if (out.room < 2 * PAIR) yield out.take();
        out.values[out.length++] = halves[at];
        out.values[out.length++] = halves[at + 1];
        point.load(halves, at, at + PAIR);
        point.orient(point.images[0]);
        if (point.across[0] === 0 || point.owns(0)) continue;
        const { dm, dn } = point;
        const [sm, sn] = [2 * point.m[0] - dm, 2 * point.n[0] - dn];
        const position = layout.positionOf(sm, sn, dm, dn, iroot(point.norm[0] / point.q[0], layout.root));
        out.values[out.length++] = layout.keyOf(sm, sn);
        out.values[out.length++] = position - (position & POSITIVE) + WITNESS + (halves[at + 1] & POSITIVE);
      }
    },
    () => out.end(),
  );
}

function pairer(layout: Layout, { from, to }: Range) {
  const { fold, width, orbitKeys, weightSpan } = layout;
  const halves = new layout.Type(new ArrayBuffer(BATCH_BYTES));
  let length = 0;
  let shellStart = 0;

  function put(at: number, key: number, position: number): number {
    if (key < from || key >= to) return at;
    halves[at] = key;
    halves[at + 1] = position;
    return at + PAIR;
  }

  /** The folded half with |L − R| = (dm, dn) and |L + R| = (sm, sn). */
  function putFolded(at: number, dm: number, dn: number, sm: number, sn: number, weight: number): number {
    const orbit = dm >= dn ? dm * width + dn : dn * width + dm;
    const key = dm >= dn ? orbit * orbitKeys : orbit * orbitKeys + orbitKeys - 1;
    return put(at, key, (dm >= dn ? sn : sm) * weightSpan + weight);
  }

  /** The halves of (m, n) with the chosen ones of (±x, ±y). Negating a coordinate swaps those of L − R and L + R. */
  function putSigns(m: number, n: number, x: number, y: number, weight: number, signs: number): void {
    const nearM = Math.abs(m - x);
    const nearN = Math.abs(n - y);
    const farM = m + x;
    const farN = n + y;
    let at = length;
    if (signs & SAME_SIGNS) at = putFolded(at, nearM, nearN, farM, farN, weight);
    if (signs & NEGATE_M) at = putFolded(at, farM, nearN, nearM, farN, weight);
    if (signs & NEGATE_N) at = putFolded(at, nearM, farN, farM, nearN, weight);
    if (signs & NEGATE_BOTH) at = putFolded(at, farM, farN, nearM, nearN, weight);
    length = at;
  }

  /** One half for each orbit of pairs: the folded mode with each reflection of another, and of itself. */
  function pairFolded(modes: ModeBatch, at: number): void {
    const weight = layout.weightCode(modes[at + 1]) | 0;
    const m = modes[at + 2] | 0;
    const n = modes[at + 3] | 0;
    const transposes = fold === 8 && m !== n;
    for (let other = shellStart; other < at; other += MODE) {
      const x = modes[other + 2] | 0;
      const y = modes[other + 3] | 0;
      putSigns(m, n, x, y, weight, signsOf(m, n, x, y));
      if (transposes && x !== y) putSigns(m, n, y, x, weight, signsOf(m, n, y, x));
    }
    // A mode also makes halves with its own reflections. Those with its two quarter turns are reflections of each
    // other, and if m = n so are those with (−m, n) and (m, −n). Only one of each is made.
    putSigns(m, n, m, n, weight, signsOf(m, n, m, n) & ~SAME_SIGNS & ~(fold === 8 && m === n ? NEGATE_M : 0));
    if (transposes) putSigns(m, n, n, m, weight, signsOf(m, n, n, m) & ~NEGATE_N);
  }

  function pairUnfolded(modes: ModeBatch, at: number): void {
    const m = modes[at + 2];
    const n = modes[at + 3];
    for (let other = shellStart; other < at; other += MODE) {
      const x = modes[other + 2];
      const y = modes[other + 3];
      length = put(length, layout.keyOf(m - x, n - y), layout.positionOf(m - x, n - y, m + x, n + y, modes[at + 1]));
    }
  }

  /** Pairs each mode with those before it in its shell, until the output is full. Returns where it stopped. */
  function pairFrom(modes: ModeBatch, start: number): number {
    for (let at = start; at < modes.length; at += MODE) {
      if (at === 0 || modes[at] !== modes[at - MODE] || modes[at + 1] !== modes[at + 1 - MODE]) shellStart = at;
      if (length + PAIR * fold * ((at - shellStart) / MODE + 1) > halves.length) return at;
      if (fold === 1) pairUnfolded(modes, at);
      else pairFolded(modes, at);
    }
    return modes.length;
  }

  function take(): HalfBatch[] {
    if (length === 0) return [];
    const batch = newBatch<HalfBatch>(layout.Type).subarray(0, length);
    batch.set(halves.subarray(0, length));
    length = 0;
    return [batch];
  }

  return { pairFrom, take };
}

// The choices of signs for the second mode of a half, as bits.
const SAME_SIGNS = 1;
const NEGATE_M = 2;
const NEGATE_N = 4;
const NEGATE_BOTH = 8;

/** If m or x is 0, the halves with (x, y) and (−x, y) are reflections of each other, so one is enough. The same for n. */
function signsOf(m: number, n: number, x: number, y: number): number {
  const byM = m > 0 && x > 0;
  const byN = n > 0 && y > 0;
  return SAME_SIGNS | (byM ? NEGATE_M : 0) | (byN ? NEGATE_N : 0) | (byM && byN ? NEGATE_BOTH : 0);
}
