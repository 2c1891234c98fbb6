// The sides of one list in order of their ticks, for those of the other to be looked up in. If a total has more than a
// block of them, it is taken in slabs of frequency. The size of a block is fixed, so no budget changes the order of rows.

import { bitLength } from '../../math/integers.js';
import { PAIR, sortFew } from '../../math/pairs.js';
import { keySorter } from '../../math/radix-sort.js';
import { once } from '../../once.js';
import { isWorthFiltering, loadFilter } from '../pairs/filter.js';
import type { SideList, Sides } from './side-list.js';

export const BLOCK_SIDES = 3 * 2 ** 18;
/** Stands for an array of a block until there is one. */
export const NO_SIDES: Int32Array = new Int32Array(0);
const MOST_DIRECTORY_BITS = 18;
/** The ticks of sides lie within ±2^29. */
const LEAST_TICK = -(2 ** 29);
/** They are counted in bins, to choose the slabs. */
const BIN_SHIFT = 18;
const BINS = 4096;
/**
 * So few are sorted by insertion. That is quicker, and it keeps the small lists of a count away from the call of the radix
 * sort, which V8 makes three times as fast if it always calls the same closure.
 */
const FEW_SIDES = 24;

/** The integers that a block of so many sides needs. */
export function heldRoom(capacity: number): number {
  return 2 * PAIR * capacity + 2 ** Math.min(MOST_DIRECTORY_BITS, bitLength(capacity) + 4) + 2;
}

/** `spareBits` make the directory finer, which pays if far more sides are looked up than held. */
export function heldSides(list: SideList, mostSides: number, memory: Int32Array, spareBits: number) {
  const capacity = Math.min(BLOCK_SIDES, mostSides);
  const records = memory.subarray(0, 2 * PAIR * capacity);
  /** For each stretch of 2^shift ticks, the first side that is not before it. */
  const directory = memory.subarray(records.length);
  const sort = keySorter(records);
  /** The current block, with its least and largest tick. It is whole if it has all the sides of its total. */
  const block = {
    records,
    count: 0,
    aliases: [] as readonly number[],
    share: 0,
    low: 0,
    high: 0,
    isWhole: false,
    shift: 0,
    /** The sides of all earlier blocks, which tells this one from those. */
    first: 0,
  };
  /** The sides of all blocks so far, and those of them that were left out. */
  const seen = { sides: 0, loners: 0 };
  const loadOwnFilter = once(() => loadFilter(capacity));
  const bins = new Int32Array(BINS);
  const binOf = (tick: number) => (tick >> BIN_SHIFT) + BINS / 2;

  /** Copies the sides of some bins from a chunk, until the block is full. Returns the first that it did not look at. */
  function take(chunk: Sides, from: number, firstBin: number, endBin: number): number {
    block.aliases = chunk.aliases;
    let { count } = block;
    let side = from;
    for (; side < chunk.count && count < capacity; side++) {
      const tick = chunk.records[PAIR * side];
      if (binOf(tick) < firstBin || binOf(tick) >= endBin) continue;
      records[PAIR * count] = tick;
      records[PAIR * count + 1] = chunk.records[PAIR * side + 1];
      count++;
    }
    block.count = count;
    return side;
  }

  function findRange(): void {
    let [low, high] = [records[0], records[0]];
    for (let at = 0, end = PAIR * block.count; at < end; at += PAIR) {
      low = Math.min(low, records[at]);
      high = Math.max(high, records[at]);
    }
    [block.low, block.high] = [low, high];
  }

  function fillDirectory(): void {
    const { count, low, high, shift } = block;
    const stretches = ((high - low) >> shift) + 1;
    directory.fill(0, 0, stretches + 1);
    for (let at = 0; at < PAIR * count; at += PAIR) directory[((records[at] - low) >> shift) + 1]++;
    for (let stretch = 0; stretch < stretches; stretch++) directory[stretch + 1] += directory[stretch];
  }

  function finish(): void {
    findRange();
    const { count, low, high } = block;
    block.first = seen.sides;
    seen.sides += count;
    if (count <= FEW_SIDES) sortFew(records, PAIR * count);
    else if (sort(PAIR * count, low, high + 1).byteOffset !== records.byteOffset)
      records.copyWithin(0, PAIR * count, 2 * PAIR * count);
    block.shift = Math.max(0, bitLength(high - low) - Math.min(MOST_DIRECTORY_BITS, bitLength(count) + spareBits));
    fillDirectory();
  }

  function* slab(total: number, firstBin: number, endBin: number): Generator<boolean> {
    block.count = 0;
    for (const chunk of list.chunks(total)) {
      // Ties may fill more than a block.
      const takeFrom = (side: number) => take(chunk, side, firstBin, endBin);
      for (let side = takeFrom(0); side < chunk.count; side = takeFrom(side)) {
        finish();
        yield true;
        block.count = 0;
      }
      yield false;
    }
    if (block.count === 0) return;
    finish();
    yield true;
  }

  function countBins({ records, count }: Sides): void {
    for (let at = 0; at < PAIR * count; at += PAIR) bins[binOf(records[at])]++;
  }

  function* slabs(total: number): Generator<boolean> {
    bins.fill(0);
    for (const chunk of list.chunks(total)) {
      countBins(chunk);
      yield false;
    }
    const [before, all] = [seen.sides, bins.reduce((sum, sides) => sum + sides, 0)];
    for (let bin = 0, firstBin = 0, sides = 0; bin <= BINS; sides += bins[bin++]) {
      if (bin < BINS && (sides === 0 || sides + bins[bin] <= capacity)) continue;
      for (const isReady of slab(total, firstBin, bin)) {
        block.share = (seen.sides - before) / all;
        yield isReady;
      }
      [firstBin, sides] = [bin, 0];
    }
  }

  function dropLoners(gap: number): void {
    const filter = isWorthFiltering(block.count, gap, list.tickSpan) && loadOwnFilter();
    if (!filter) return;
    const loners = block.count - filter.keep(records, PAIR * block.count, gap, LEAST_TICK) / PAIR;
    block.count -= loners;
    seen.sides += loners;
    seen.loners += loners;
  }

  /** Yields true for each block, and now and then false. Given a gap, a whole block may leave out sides with no other within it. */
  function* blocks(total: number, gap?: number): Generator<boolean> {
    [block.count, block.isWhole, block.share] = [0, true, 1];
    for (const chunk of list.chunks(total)) {
      block.isWhole = block.count + chunk.count <= capacity;
      if (!block.isWhole) break;
      records.set(chunk.records.subarray(0, PAIR * chunk.count), PAIR * block.count);
      [block.count, block.aliases] = [block.count + chunk.count, chunk.aliases];
      yield false;
    }
    if (!block.isWhole) return yield* slabs(total);
    if (gap !== undefined) dropLoners(gap);
    if (block.count === 0) return;
    finish();
    yield true;
  }

  /** The first side whose tick is at least this. */
  function find(tick: number): number {
    if (tick <= block.low) return 0;
    if (tick > block.high) return block.count;
    const stretch = (tick - block.low) >> block.shift;
    let from = directory[stretch];
    for (let to = directory[stretch + 1]; from < to; ) {
      const middle = (from + to) >> 1;
      if (records[PAIR * middle] < tick) from = middle + 1;
      else to = middle;
    }
    return from;
  }

  /** The first of some other sides, from one on, that has a held side within a gap. */
  function nextMatch(sides: Sides, from: number, to: number, gap: number): number {
    for (let side = from; side < to; side++) {
      const tick = sides.records[PAIR * side];
      const first = find((tick - gap) | 0);
      if (first < block.count && records[PAIR * first] <= ((tick + gap) | 0)) return side;
    }
    return to;
  }

  /** Two arrays of a zero for each side, in the room that the sort is done with. They last as long as the block. */
  function takeSpares(): Int32Array[] {
    const { count } = block;
    return [0, 1].map((part) => records.subarray((PAIR + part) * count, (PAIR + part + 1) * count).fill(0));
  }

  return { block, seen, blocks, find, nextMatch, takeSpares };
}
