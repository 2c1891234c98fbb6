// Stage 6: every two halves at one point make an angle quartet. They are counted by arithmetic, or written as rows.
import { CHUNK_BYTES } from '../src/config.js';
import type { HalfBatch } from '../src/flow/batches.js';
import { type Chunk, type Seat, Turns } from '../src/flow/turns.js';
import { ONE_CLASS_ANGLE, TWO_CLASS } from '../src/formats/row-encoding.js';
import type { RowRenderer } from '../src/formats/row-renderer.js';
import { endOfKey, PAIR } from '../src/math/pair-sort.js';
import { Sum } from '../src/math/sum.js';
import type { Range } from '../src/problem/domain.js';
import type { Layout } from '../src/problem/layout.js';
import { Point } from '../src/problem/point.js';

/** Counts the angle quartets of sorted halves without expanding a pair. */
export class AngleCounter {
  readonly twoClass = new Sum();
  readonly oneClass = new Sum();
  private readonly point: Point;

  constructor(private readonly layout: Layout) {
    this.point = new Point(layout);
  }

  add(halves: HalfBatch): void {
    if (this.layout.fold === 1) for (let at = 0; at < halves.length; ) at = this.addUnfolded(halves, at);
    else for (let at = 0; at < halves.length; ) at = this.addFolded(halves, at);
  }

  /** A folded half stands for a mirror pair, unless L + R = 0. Those of one class are adjacent. */
  private addFolded(halves: HalfBatch, start: number): number {
    const { point } = this;
    const { weightSpan, problem } = this.layout;
    const key = halves[start];
    point.locate(key);
    const rightAngle = point.rightAngle;
    const firstOwned = (Math.floor(rightAngle) + 1) * weightSpan;
    const firstTied = Math.ceil(rightAngle) * weightSpan;
    let [count, inClass, inOneClass, owned, ownedOrTied] = [0, 0, 0, 0, 0];
    let at = start;
    for (let last = 0; at < halves.length && halves[at] === key; at += PAIR) {
      const place = halves[at + 1];
      const size = 1 + +(place >= weightSpan);
      // Two shells of one class differ in weight, which spares most halves the division that finds their class.
      const mayContinue = at > start && (((place ^ last) & (weightSpan - 1)) !== 0 || problem.root === 1);
      if (!(mayContinue && point.classAt(place) === point.classAt(last))) inClass = 0;
      inOneClass += size * inClass;
      inClass += size;
      count += size;
      owned += +(place >= firstOwned);
      ownedOrTied += +(place >= firstTied);
      last = place;
    }
    const images = this.layout.imagesOf(point.a, point.b);
    const mirrorPairs = count - (at - start) / PAIR;
    this.twoClass.add(images * ((count * (count - 1)) / 2 - inOneClass - mirrorPairs));
    this.oneClass.add(images * (inOneClass + owned) + (ownedOrTied - owned) * point.firstQuadrantImages);
    return at;
  }

  private addUnfolded(halves: HalfBatch, start: number): number {
    const { point } = this;
    const end = endOfKey(halves, start, halves.length);
    point.load(halves, start, end);
    point.orient(point.images[0]);
    const { twoClass, oneClass } = quartetsAt(point);
    this.twoClass.add(twoClass);
    this.oneClass.add(oneClass);
    return end;
  }
}

/** The quartets that an oriented point owns. */
export function quartetsAt(point: Point): { twoClass: number; oneClass: number } {
  let twoClass = 0;
  let oneClass = 0;
  for (let half = 0; half < point.countWithWitnesses; half++) {
    if (point.endsPair(half) && point.owns(half)) oneClass++;
    if (half >= point.count) continue;
    twoClass += point.classStart[half];
    oneClass += point.shellStart[half] - point.classStart[half];
  }
  return { twoClass, oneClass };
}

// A block pairs one half with a run of the halves before it. Its fields:
const HALF = 0;
const FROM = 1;
const TO = 2;
const LABEL = 3;
const BLOCK = 4;

/** Lists the quartets of an oriented point as blocks. This fixes the order of the rows. */
class Blocks {
  values = new Int32Array(0);
  length = 0;

  constructor(
    private readonly twoClass: boolean,
    private readonly oneClass: boolean,
  ) {}

  list(point: Point): void {
    if (this.values.length < 3 * BLOCK * point.m.length) this.values = new Int32Array(3 * BLOCK * point.m.length);
    this.length = 0;
    // Halves of one sign are spelled almost alike, which the renderer turns into speed.
    for (let sign = 0; sign < 2; sign++) {
      for (let half = 0; this.twoClass && half < point.count; half++) {
        if (+(point.across[half] >= 0) === sign) this.add(half, 0, point.classStart[half], TWO_CLASS);
      }
      for (let half = 0; this.oneClass && half < point.count; half++) {
        if (+(point.across[half] >= 0) !== sign) continue;
        this.add(half, point.classStart[half], point.shellStart[half], ONE_CLASS_ANGLE);
      }
    }
    for (let half = 0; this.oneClass && half < point.countWithWitnesses; half++) {
      if (point.endsPair(half) && point.owns(half)) this.add(half, half - 1, half, ONE_CLASS_ANGLE);
    }
  }

  private add(half: number, from: number, to: number, label: number): void {
    if (from === to) return;
    const { values, length } = this;
    values[length + HALF] = half;
    values[length + FROM] = from;
    values[length + TO] = to;
    values[length + LABEL] = label;
    this.length += BLOCK;
  }
}

/** Yields this thread's chunks of the rows at the given keys. */
export function* join(
  layout: Layout,
  sorted: Iterable<HalfBatch>,
  keys: Range,
  renderer: RowRenderer,
  seat: Seat,
): Generator<Chunk> {
  const { kinds, root } = layout.problem;
  const point = new Point(layout);
  const blocks = new Blocks(kinds.includes('two-class'), kinds.includes('one-class-angle'));
  const turns = new Turns(seat, renderer, CHUNK_BYTES / renderer.mostRowBytes);
  const pairsAll = kinds.includes(root === 1 ? 'one-class-angle' : 'two-class');

  for (const halves of sorted) {
    for (let start = 0, end = 0; start < halves.length; start = end) {
      end = endOfKey(halves, start, halves.length);
      const key = halves[start];
      if (key < keys.from) continue;
      const count = layout.fold === 1 ? (end - start) / PAIR : end - start;
      const cost = (4 / layout.slots) * (pairsAll ? (count * count) / 2 : count);
      // A large point spans turns, so every thread must list its blocks. A small one goes whole to one thread.
      const isLarge = cost > turns.turnCost / 4;
      if (isLarge || turns.isMine) {
        point.load(halves, start, end);
        for (const image of point.images) {
          point.orient(image);
          blocks.list(point);
          renderer.turn();
          for (let at = 0, { values } = blocks; at < blocks.length; at += BLOCK) {
            const to = values[at + TO];
            for (let from = values[at + FROM]; turns.isMine && from < to; ) {
              if (renderer.room < 1) yield turns.take();
              const stop = Math.min(to, from + renderer.room);
              renderer.block(point, values[at + HALF], from, stop, values[at + LABEL]);
              from = stop;
            }
            if (isLarge && turns.spend(to - values[at + FROM])) yield* turns.pass();
          }
        }
      }
      if (isLarge || turns.spend(cost)) yield* turns.pass(key + 1);
    }
  }
  yield* turns.pass(keys.to);
}
