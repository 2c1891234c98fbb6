// Drops the pairs of a sum, or the sides of a total, that have no other near them, so that a narrow window needs little of
// the sort. The loops are in wasm/crowded.ts. It only narrows down, and a search goes on without it wherever it cannot run.

import { layOut, loadLoops, MODULE_BYTES } from '../../flow/webassembly.js';
import { bitLength } from '../../math/integers.js';
import { PAIR } from '../../math/pairs.js';
import { once } from '../../once.js';
import type { PairSource } from './pair-source.js';

const MOST_BIN_BITS = 21;
const BINS_BYTES = 2 ** MOST_BIN_BITS;
const INTEGER_BYTES = Int32Array.BYTES_PER_ELEMENT;
/** If so many pairs lie within the gap of each, most would be kept. */
const MOST_NEIGHBOURS = 0.12;
const LEAST_PAIRS = 64;
/**
 * A law with many ties may keep more all the same. Any law does at a sum on a mirror, so only after some such sums in
 * a row do the next go unfiltered.
 */
const MOST_KEPT_SHARE = 0.6;
const CROWDED_SUMS = 4;
const SKIPPED_SUMS = 15;
/** Pairs are copied into the module so many integers at a time. */
const PIECE = PAIR * 2048;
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
}

type PairGrid = NonNullable<PairSource['grid']>;

/** For so many pairs, and a table of so many ticks. */
export function filterBytes(mostPairs: number, cells = 0): number {
  return MODULE_BYTES + BINS_BYTES + INTEGER_BYTES * (cells + mostPairs + PIECE);
}

/** `span` is the range of their ticks. */
export function isWorthFiltering(pairs: number, gap: number, span: number): boolean {
  return pairs >= LEAST_PAIRS && pairs * (gap + 1) <= (MOST_NEIGHBOURS * span) / 2;
}

/** A filter's methods leave the (tick, number) of the pairs that may have another within a gap, in order, and return their end. */
export function loadFilter(mostPairs: number, grid?: PairGrid) {
  const [{ lanes, bins, list, table, piece }, bytes] = layOut({
    lanes: INTEGER_BYTES * LANES.length,
    bins: BINS_BYTES,
    list: INTEGER_BYTES * mostPairs,
    table: grid?.table.byteLength ?? 0,
    piece: INTEGER_BYTES * PIECE,
  });
  const loaded = loadLoops<Loops>('crowded', bytes);
  if (!loaded) return undefined;
  const { startRound, binPairs, binLine, pickCrowded } = loaded.loops;
  const [picked, ticks, copies] = [list, table, piece].map((address) => new Int32Array(loaded.buffer, address));
  new Int32Array(loaded.buffer, lanes).set(LANES);
  if (grid) ticks.set(grid.table);

  function start(round: number, count: number, gap: number): void {
    const { spareBits, width } = ROUNDS[round];
    startRound(bins, Math.min(MOST_BIN_BITS, bitLength(count) + spareBits), gap, width);
  }

  function keepInRound(round: number, pairs: Int32Array, end: number, gap: number, least: number): number {
    start(round, end / PAIR, gap);
    for (let from = 0; from < end; from += PIECE) {
      const some = pairs.subarray(from, Math.min(end, from + PIECE));
      copies.set(some);
      binPairs(piece, some.length / PAIR, least, list + (INTEGER_BYTES * from) / PAIR);
    }
    const kept = pickCrowded(list, end / PAIR, lanes);
    for (let i = 0; i < kept; i++) {
      const at = PAIR * picked[i];
      pairs[PAIR * i] = pairs[at];
      pairs[PAIR * i + 1] = pairs[at + 1];
    }
    return PAIR * kept;
  }

  /** The pairs on the lines so far, those of them that were picked, and where those go. */
  const lines = { count: 0, kept: 0, out: copies as Int32Array };

  function binLineOf(total: number, first: number, last: number): void {
    if (last < first) return;
    binLine(table, total, first, last, list + INTEGER_BYTES * lines.count);
    lines.count += last + 1 - first;
  }

  function writePicked(total: number, first: number, last: number): void {
    if (last < first) return;
    const { out, count } = lines;
    const end = (count + last + 1 - first) | 0;
    let kept = lines.kept | 0;
    for (let index = picked[kept]; index < end; index = picked[kept]) {
      const cell = (first + index - count) | 0;
      out[kept << 1] = (ticks[cell] + ticks[(total - cell) | 0]) | 0;
      out[(kept << 1) | 1] = cell;
      kept = (kept + 1) | 0;
    }
    lines.kept = kept;
    lines.count = end;
  }

  /** Of the present sum of the grid, which has about so many. Most of them are never written. */
  function keepOfGrid(out: Int32Array, count: number, gap: number): number {
    start(0, count, gap);
    lines.count = 0;
    grid?.eachLine(binLineOf);
    pickCrowded(list, lines.count, lanes);
    [lines.count, lines.kept, lines.out] = [0, 0, out];
    grid?.eachLine(writePicked);
    return keepInRound(1, out, PAIR * lines.kept, gap, 0);
  }

  return {
    /** Of some pairs up to an end. A tick below `least` is no pair. */
    keep: (pairs: Int32Array, end: number, gap: number, least: number) =>
      keepInRound(1, pairs, keepInRound(0, pairs, end, gap, least), gap, least),
    keepOfGrid,
  };
}

/** The pairs of one sum. In a grid those of cells without a mode get a bin too. */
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
  let [crowded, skips] = [0, 0];
  return (out, gap) => {
    const count = source.countPairs();
    const filter = isWorthFiltering(count, gap, span) && skips-- <= 0 && load();
    if (!filter) return source.fill(out);
    const end = grid ? filter.keepOfGrid(out, count, gap) : filter.keep(out, source.fill(out), gap, 0);
    crowded = end > MOST_KEPT_SHARE * PAIR * count ? crowded + 1 : 0;
    skips = crowded >= CROWDED_SUMS ? SKIPPED_SUMS : 0;
    return end;
  };
}
