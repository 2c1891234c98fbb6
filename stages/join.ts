// Stage 6: every two halves at one point make an angle quartet. They are counted by arithmetic, or written as rows.

import { CHUNK_BYTES } from '../src/config.js';
import { sifterOf } from '../src/evaluation/sifter.js';
import type { HalfBatch } from '../src/flow/batches.js';
import { RowBatcher } from '../src/flow/row-batcher.js';
import type { RowBatch } from '../src/flow/search.js';
import { type Chunk, type Outlet, Turns } from '../src/flow/turns.js';
import { rowRenderer } from '../src/formats/rows/renderer.js';
import type { RowStyle } from '../src/formats/rows/style.js';
import { UNREFLECTED } from '../src/math/images.js';
import { endOfKey, PAIR } from '../src/math/pairs.js';
import { NEGATES_N, SWAPS } from '../src/math/reflections.js';
import { QUARTET } from '../src/math/row.js';
import { Sum } from '../src/math/sum.js';
import { remember } from '../src/once.js';
import { BLOCK, Blocks, FROM, HALF, LABEL, TO } from '../src/pipeline/blocks.js';
import { FLIPPED, type Layout, mostHalvesAtPoint, TRANSPOSED } from '../src/pipeline/layout.js';
import { Point } from '../src/pipeline/point.js';
import type { Range } from '../src/problem/domain/domain.js';
import { powerOf } from '../src/problem/laws/dispersion.js';

/**
 * Counts the angle quartets of sorted halves without expanding a pair. That is quickest where they are folded and
 * come class by class at each point, as the spill leaves them.
 */
export function angleCounter(layout: Layout, isByClass = true) {
  const { fold, weightSpan, problem } = layout;
  const { root } = powerOf(problem);
  const point = new Point(layout);
  const twoClass = new Sum();
  const oneClass = new Sum();

  /**
   * A stored half stands for itself and its mirror (−R, −L), unless L + R = 0 makes it its own mirror, a single. So s
   * stored halves are h = 2·s − singles halves. Any two of those are a quartet, but a half and its own mirror make an
   * antipodal one, which is counted only where the point owns it:
   *
   *     pairs = h·(h − 1)/2 − (h − singles)/2
   */
  function addFolded(halves: HalfBatch): void {
    const { length } = halves;
    for (let at = 0; at < length; ) {
      const key = halves[at];
      point.locate(key);
      const { rightAngle } = point;
      // A position is across·weightSpan + weight − 1. The point owns an antipodal quartet if |L + R| > |L − R|.
      const firstOwned = (Math.floor(rightAngle) + 1) * weightSpan;
      const firstTied = Math.ceil(rightAngle) * weightSpan;
      const start = at;
      // The halves without a mirror, and the mirror pairs whose antipodal quartet the point owns, or shares as a tie.
      let singles = 0;
      let owned = 0;
      let tied = 0;
      // The halves of a class are adjacent, by increasing weight. `inClass` counts those before this mirror pair, and
      // each of them makes a quartet of one class with both halves of the pair.
      let inClass = 0;
      let inOneClass = 0;
      for (let last = weightSpan - 1; at < length && halves[at] === key; at += PAIR) {
        const position = halves[at + 1];
        if (position >= firstOwned) owned++;
        else if (position >= firstTied) tied++;
        else if (position < weightSpan) singles++;
        if ((position & (weightSpan - 1)) > (last & (weightSpan - 1)) && point.sharesClass(position, last)) {
          inClass += last < weightSpan ? 1 : 2;
          inOneClass += 2 * inClass;
        } else inClass = 0;
        last = position;
      }
      const count = (2 * (at - start)) / PAIR - singles;
      const pairs = (count * (count - 1)) / 2 - (count - singles) / 2;
      const images = layout.imagesOf(point.a, point.b);
      if (root === 1) inOneClass = pairs;
      twoClass.add(images * (pairs - inOneClass));
      oneClass.add(images * (inOneClass + owned) + (tied && point.firstQuadrantImages));
    }
  }

  function addAny(halves: HalfBatch): void {
    for (let start = 0, end = 0; start < halves.length; start = end) {
      end = endOfKey(halves, start, halves.length);
      point.load(halves, start, end);
      for (const image of point.images) {
        point.face(image);
        const quartets = quartetsAt(point);
        twoClass.add(quartets.twoClass);
        oneClass.add(quartets.oneClass);
      }
    }
  }

  const counts = (): [twoClass: bigint, oneClass: bigint] => [twoClass.value, oneClass.value];
  return { add: fold > 1 && isByClass ? addFolded : addAny, counts };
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

/**
 * The quartets of sorted halves as batches, for what arithmetic cannot tell: walls, a condition on rows, or a sum over them.
 * Those at the first image of a point stand for those at the others, but each image owns its antipodal ones.
 */
export function* joinedRows(layout: Layout, sorted: Iterable<HalfBatch>): Generator<RowBatch> {
  const [point, blocks, out] = [new Point(layout), new Blocks(layout.problem), new RowBatcher()];
  const [quartet, sifter] = [new Int32Array(QUARTET), sifterOf(layout.asked)];
  const lists = new Map<number, readonly number[]>();

  function reflectionsOf(images: readonly number[]): readonly number[] {
    const turns = images.map((image) => image ^ images[0]);
    const reflectionOf = (turn: number) => (turn & TRANSPOSED ? SWAPS : 0) | (turn & FLIPPED ? NEGATES_N : 0);
    return remember(
      lists,
      turns.reduce((set, turn) => set | (1 << turn), 0),
      () => turns.map(reflectionOf),
    );
  }

  /** Adds and removes blocks until none is left, or the batch is full. */
  function addBlocks(reflections: readonly number[]): boolean {
    for (const { values } = blocks; blocks.start < blocks.length; blocks.start += BLOCK) {
      const at = blocks.start;
      while (values[at + FROM] < values[at + TO]) {
        if (out.isFull) return false;
        point.writeQuartet(values[at + HALF], values[at + FROM]++, quartet);
        out.add(quartet, values[at + LABEL], reflections);
      }
    }
    return true;
  }

  const take = () => sifter?.sift(out.take()) ?? [out.take()];
  for (const halves of sorted) {
    for (let start = 0, end = 0; start < halves.length; start = end) {
      end = endOfKey(halves, start, halves.length);
      point.load(halves, start, end);
      if (point.isBarren) continue;
      for (const image of point.images) {
        point.orient(image);
        blocks.clear(point);
        blocks.addAntipodals(point);
        while (!addBlocks(UNREFLECTED)) yield* take();
        if (image !== point.images[0]) continue;
        blocks.clear(point);
        blocks.addOthers(point);
        while (!addBlocks(reflectionsOf(point.images))) yield* take();
      }
    }
    yield* take();
  }
}

/** Yields this thread's chunks of the rows at the given keys. */
export function* join(
  layout: Layout,
  sorted: Iterable<HalfBatch>,
  keys: Range,
  style: RowStyle,
  outlet: Outlet,
): Generator<Chunk | undefined> {
  const { problem, fold, orbitKeys } = layout;
  const { kinds } = problem;
  const { root } = powerOf(problem);
  const point = new Point(layout);
  const blocks = new Blocks(problem);
  // Witnesses can double the halves of an unfolded point.
  const renderer = rowRenderer(style, layout.asked, outlet, (fold === 1 ? 2 : 1) * mostHalvesAtPoint(problem));
  const turns = new Turns(outlet, renderer, Math.floor(CHUNK_BYTES / renderer.mostRowBytes));
  const pairsAll = kinds.includes(root === 1 ? 'one-class-angle' : 'two-class');

  /** Renders and removes blocks until none is left, the chunk is full or, with `spends`, the turn is over. */
  function renderBlocks(spends: boolean): 'done' | 'full' | 'over' {
    const { values, length } = blocks;
    const { isMine } = turns;
    while (blocks.start < length) {
      const at = blocks.start;
      const from = values[at + FROM];
      const to = isMine
        ? renderer.block(point, values[at + HALF], from, values[at + TO], values[at + LABEL])
        : values[at + TO];
      values[at + FROM] = to;
      const isOver = spends && turns.spend(to - from);
      if (to < values[at + TO]) return 'full';
      blocks.start += BLOCK;
      if (isOver) return 'over';
    }
    return 'done';
  }

  for (const halves of sorted) {
    for (let start = 0, end = 0; start < halves.length; start = end) {
      end = endOfKey(halves, start, halves.length);
      const key = halves[start];
      if (key < keys.from) continue;
      const count = fold === 1 ? (end - start) / PAIR : end - start;
      // A key stands for 4/orbitKeys images of its point, each with about h²/2 rows, or h if only one class is wanted.
      const cost = (4 / orbitKeys) * (pairsAll ? (count * count) / 2 : count);
      // A large point spans turns, so every thread must list its blocks. A small one goes whole to one thread.
      const isLarge = cost > turns.turnCost / 4;
      if (isLarge || turns.isMine) {
        point.load(halves, start, end);
        for (const image of point.images) {
          point.orient(image);
          if (layout.isMirrorAt(point.dm, point.dn)) continue;
          blocks.list(point);
          renderer.turn();
          for (let stop = renderBlocks(isLarge); stop !== 'done'; stop = renderBlocks(isLarge))
            yield* stop === 'full' ? [renderer.take()] : turns.pass();
        }
      }
      // A run can resume only where a turn ends between two points. The turns of large points would all end inside
      // them, so each is charged a sixteenth of a turn more at its end.
      if (turns.spend(isLarge ? turns.turnCost >> 4 : Math.ceil(cost))) yield* turns.pass(key + 1);
    }
    yield;
  }
  yield* turns.pass(keys.to);
}
