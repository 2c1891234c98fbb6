// Stage 3: the halves of each shell with their deficiency points, mirror halves included.
import { Batcher, type HalfBatch, MODE, type ModeBatch } from '../src/flow/batches.js';
import { Stage } from '../src/flow/stage.js';
import { iroot } from '../src/math/integers.js';
import { PAIR } from '../src/math/pair-sort.js';
import type { Range } from '../src/problem/domain.js';
import { type Layout, POSITIVE, WITNESS } from '../src/problem/layout.js';
import { Point } from '../src/problem/point.js';

/** Takes modes that are folded as the layout is, and keeps the halves whose keys lie in the range. */
export function deficiency(layout: Layout, keys: Range = layout.keys): Stage<ModeBatch, HalfBatch> {
  const out = new Batcher<HalfBatch>(layout.Type);
  const pairer = new Pairer(layout, keys, out);
  return new Stage(
    function* (modes: ModeBatch) {
      for (let at = 0; at < modes.length; ) {
        at = pairer.pairFrom(modes, at);
        if (at < modes.length) yield out.take();
      }
    },
    () => out.end(),
  );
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
        const place = layout.placeOf(sm, sn, dm, dn, iroot(point.norm[0] / point.q[0], layout.problem.root));
        out.values[out.length++] = layout.keyOf(sm, sn);
        out.values[out.length++] = place - (place & POSITIVE) + WITNESS + (halves[at + 1] & POSITIVE);
      }
    },
    () => out.end(),
  );
}

class Pairer {
  private shellStart = 0;

  constructor(
    private readonly layout: Layout,
    private readonly keys: Range,
    private readonly out: Batcher<HalfBatch>,
  ) {}

  /** Pairs each mode with those before it in its shell, until the output is full. Returns where it stopped. */
  pairFrom(modes: ModeBatch, start: number): number {
    const { fold } = this.layout;
    for (let at = start; at < modes.length; at += MODE) {
      if (at === 0 || modes[at] !== modes[at - MODE] || modes[at + 1] !== modes[at + 1 - MODE]) this.shellStart = at;
      if (this.out.room < PAIR * fold * ((at - this.shellStart) / MODE + 1)) return at;
      if (fold === 1) this.pairUnfolded(modes, at);
      else this.pairFolded(modes, at);
    }
    return modes.length;
  }

  private pairUnfolded(modes: ModeBatch, at: number): void {
    const { layout } = this;
    const m = modes[at + 2];
    const n = modes[at + 3];
    for (let other = this.shellStart; other < at; other += MODE) {
      const x = modes[other + 2];
      const y = modes[other + 3];
      this.put(layout.keyOf(m - x, n - y), layout.placeOf(m - x, n - y, m + x, n + y, modes[at + 1]));
    }
  }

  /** One half for each orbit of pairs: the folded mode with each reflection of another, and of itself. */
  private pairFolded(modes: ModeBatch, at: number): void {
    const weight = this.layout.weightCode(modes[at + 1]) | 0;
    const m = modes[at + 2] | 0;
    const n = modes[at + 3] | 0;
    const transposes = this.layout.fold === 8 && m !== n;
    for (let other = this.shellStart; other < at; other += MODE) {
      const x = modes[other + 2] | 0;
      const y = modes[other + 3] | 0;
      this.putSigns(m, n, x, y, weight);
      if (transposes && x !== y) this.putSigns(m, n, y, x, weight);
    }
    // Of its own reflections, one quarter turn undoes the other, and on the diagonal the two mirrors are alike.
    if (m > 0 && (transposes || this.layout.fold === 4)) this.putHalf(2 * m, 0, 0, 2 * n, weight);
    if (n > 0) this.putHalf(0, 2 * n, 2 * m, 0, weight);
    if (m > 0 && n > 0) this.putHalf(2 * m, 2 * n, 0, 0, weight);
    if (transposes) this.putHalf(m - n, m - n, m + n, m + n, weight);
    if (transposes && n > 0) {
      this.putHalf(m + n, m + n, m - n, m - n, weight);
      this.putHalf(m + n, m - n, m - n, m + n, weight);
    }
  }

  /** The halves of (m, n) with (±x, ±y). A sign makes no new orbit where either coordinate is 0. */
  private putSigns(m: number, n: number, x: number, y: number, weight: number): void {
    const nearM = Math.abs(m - x);
    const nearN = Math.abs(n - y);
    const farM = m + x;
    const farN = n + y;
    this.putHalf(nearM, nearN, farM, farN, weight);
    if (farM !== nearM) this.putHalf(farM, nearN, nearM, farN, weight);
    if (farN !== nearN) this.putHalf(nearM, farN, farM, nearN, weight);
    if (farM !== nearM && farN !== nearN) this.putHalf(farM, farN, nearM, nearN, weight);
  }

  /** The half with |L − R| = (dm, dn) and |L + R| = (sm, sn). */
  private putHalf(dm: number, dn: number, sm: number, sn: number, weight: number): void {
    const { width, slots, weightSpan } = this.layout;
    if (dm >= dn) this.put((dm * width + dn) * slots, sn * weightSpan + weight);
    else this.put((dn * width + dm) * slots + slots - 1, sm * weightSpan + weight);
  }

  private put(key: number, place: number): void {
    const { out, keys } = this;
    if (key < keys.from || key >= keys.to) return;
    out.values[out.length] = key;
    out.values[out.length + 1] = place;
    out.length += PAIR;
  }
}
