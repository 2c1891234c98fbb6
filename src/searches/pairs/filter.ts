// Drops the pairs of a sum, or the sides of a total, that have no other near them, so that a narrow window needs little of
// the sort. The loops are in wasm/crowded.ts. It only narrows down, and a search goes on without it wherever it cannot run.

import { bitLength } from '../../math/integers.js';
import { PAIR } from '../../math/pairs.js';
import { once } from '../../once.js';
import { after, loadLoops, MARGIN_BYTES, MODULE_BYTES } from '../webassembly.js';
import type { PairSource } from './pair-source.js';

const MOST_BIN_BITS = 21;
const BINS_BYTES = 2 ** MOST_BIN_BITS;
const INTEGER_BYTES = Int32Array.BYTES_PER_ELEMENT;
/** If so many pairs lie within the gap of each, most would be kept. */
const MOST_NEIGHBOURS = 0.12;
const LEAST_PAIRS = 64;
/**
 * Each round has 2^spareBits bins for each pair, or up to twice as many. Those of the first are few enough to stay in the
 * cache, and the second drops most of what it kept by chance.
 */
const ROUNDS = [
  { spareBits: 3, width: 0.999 },
  { spareBits: 5, width: 0.854 },
];
/** For each set of four bits, the places of those bits and then some zeros. */
const LANES = Array.from({ length: 16 }, (_, bits) =>
  [...[0, 1, 2, 3].filter((lane) => (bits >> lane) & 1), 0, 0, 0, 0].slice(0, 4),
).flat();

interface Loops {
  startRound(bins: number, mostBits: number, gap: number, width: number): void;
  binPairs(pairs: number, count: number, least: number, out: number): void;
  binLine(table: number, total: number, first: number, last: number, out: number): void;
  pickCrowded(list: number, count: number, lanes: number): number;
  gatherPairs(pairs: number, list: number, picked: number): void;
  gatherLine(
    table: number,
    total: number,
    first: number,
    last: number,
    start: number,
    list: number,
    before: number,
    pairs: number,
  ): number;
}

type PairGrid = NonNullable<PairSource['grid']>;

/** Its methods give the pairs that may have another within a gap, in their order. */
export interface Filter {
  /** Where the (tick, number) of the pairs go. */
  readonly pairs: Int32Array;
  /** Of those up to an end. A tick below `least` is no pair. */
  keep(end: number, gap: number, least: number): Int32Array;
  /** Of the present sum of the grid, which has about so many. Most of them are never written. */
  keepOfGrid(count: number, gap: number): Int32Array;
}

/** For so many pairs, and a table of so many ticks. */
export function filterBytes(mostPairs: number, cells = 0): number {
  return MODULE_BYTES + BINS_BYTES + INTEGER_BYTES * (cells + (PAIR + 1) * mostPairs);
}

/** `span` is the range of their ticks. */
export function isWorthFiltering(pairs: number, gap: number, span: number): boolean {
  return pairs >= LEAST_PAIRS && pairs * (gap + 1) <= (MOST_NEIGHBOURS * span) / 2;
}

export function loadFilter(mostPairs: number, grid?: PairGrid): Filter | undefined {
  const lanes = MARGIN_BYTES;
  const bins = after(lanes, INTEGER_BYTES * LANES.length);
  const list = after(bins, BINS_BYTES);
  const table = after(list, INTEGER_BYTES * mostPairs);
  const held = after(table, grid?.table.byteLength ?? 0);
  const loaded = loadLoops<Loops>('crowded', after(held, INTEGER_BYTES * PAIR * mostPairs));
  if (!loaded) return undefined;
  const { startRound, binPairs, binLine, pickCrowded, gatherPairs, gatherLine } = loaded.loops;
  new Int32Array(loaded.buffer, lanes).set(LANES);
  if (grid) new Int32Array(loaded.buffer, table).set(grid.table);
  const pairs = new Int32Array(loaded.buffer, held);

  function start(round: number, count: number, gap: number): void {
    const { spareBits, width } = ROUNDS[round];
    startRound(bins, Math.min(MOST_BIN_BITS, bitLength(count) + spareBits), gap, width);
  }

  function keepFrom(firstRound: number, count: number, gap: number, least: number): Int32Array {
    let kept = count;
    for (let round = firstRound; round < ROUNDS.length; round++) {
      start(round, kept, gap);
      binPairs(held, kept, least, list);
      kept = pickCrowded(list, kept, lanes);
      gatherPairs(held, list, kept);
    }
    return pairs.subarray(0, PAIR * kept);
  }

  /** The pairs on the lines so far, and those of them that were picked. */
  const lines = { count: 0, picked: 0 };

  function addBins(total: number, first: number, last: number): void {
    if (last < first) return;
    binLine(table, total, first, last, list + INTEGER_BYTES * lines.count);
    lines.count += last + 1 - first;
  }

  function addPicked(total: number, first: number, last: number): void {
    if (last < first) return;
    lines.picked = gatherLine(table, total, first, last, lines.count, list, lines.picked, held);
    lines.count += last + 1 - first;
  }

  function keepOfGrid(count: number, gap: number): Int32Array {
    start(0, count, gap);
    lines.count = 0;
    grid?.eachLine(addBins);
    pickCrowded(list, lines.count, lanes);
    lines.count = lines.picked = 0;
    grid?.eachLine(addPicked);
    return keepFrom(1, lines.picked, gap, 0);
  }

  return { pairs, keep: (end, gap, least) => keepFrom(0, end / PAIR, gap, least), keepOfGrid };
}

/** The pairs of one sum. In a grid those of cells without a mode are written too, and dropped only afterwards. */
const mostPairsOf = (numbers: number) => Math.ceil(numbers / 2) + 1;

/** For a source whose modes have so many numbers. */
export function pairFilterBytes(numbers: number): number {
  return filterBytes(mostPairsOf(numbers), numbers);
}

/** Like `PairSource.fill`, but it may leave out pairs that have no other within a gap. */
export type PairFiller = (out: Int32Array, gap: number) => number;

export function filteredPairs(source: PairSource, numbers: number, span: number): PairFiller {
  const { grid } = source;
  const load = once(() => loadFilter(mostPairsOf(numbers), grid));
  return (out, gap) => {
    const count = source.countPairs();
    const filter = isWorthFiltering(count, gap, span) && load();
    if (!filter) return source.fill(out);
    const kept = grid ? filter.keepOfGrid(count, gap) : filter.keep(source.fill(filter.pairs), gap, 0);
    out.set(kept);
    return kept.length;
  };
}
