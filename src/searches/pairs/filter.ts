// Drops the pairs of a sum that have no other near them, so that a narrow window needs little of the sort. The loops are
// in wasm/crowded.ts. It only narrows down, and a search goes on without it wherever it cannot run.

import { PAIR } from '../../math/pairs.js';
import { after, loadLoops, MARGIN_BYTES, MODULE_BYTES } from '../webassembly.js';
import type { PairSource } from './pair-source.js';

const MOST_BIN_BITS = 21;
const BINS_BYTES = 2 ** MOST_BIN_BITS;
const INTEGER_BYTES = Int32Array.BYTES_PER_ELEMENT;
/** If so many pairs lie within the gap of each, most would be kept. */
const MOST_NEIGHBOURS = 0.12;
const LEAST_PAIRS = 64;

interface Loops {
  fillLine(table: number, total: number, first: number, last: number, out: number): number;
  keepCrowded(pairs: number, end: number, gap: number, addresses: number, bins: number, mostBits: number): number;
}

/** Like `PairSource.fill`, but it may leave out pairs that have no other within a gap. */
export type Filter = (out: Int32Array, gap: number) => number;

/** The pairs of one sum. In a grid those of cells without a mode are written too, and dropped only afterwards. */
const mostPairsOf = (numbers: number) => Math.ceil(numbers / 2) + 1;

/** For a source whose modes have so many numbers. */
export function filterBytes(numbers: number): number {
  return MODULE_BYTES + BINS_BYTES + INTEGER_BYTES * (numbers + (PAIR + 1) * mostPairsOf(numbers));
}

function instantiate(source: PairSource, numbers: number): Filter {
  const { grid } = source;
  const mostPairs = mostPairsOf(numbers);
  const bins = MARGIN_BYTES;
  const addresses = after(bins, BINS_BYTES);
  const table = after(addresses, INTEGER_BYTES * mostPairs);
  const pairs = after(table, grid?.table.byteLength ?? 0);
  const loaded = loadLoops<Loops>('crowded', after(pairs, INTEGER_BYTES * PAIR * mostPairs));
  if (!loaded) return source.fill;
  const { fillLine, keepCrowded } = loaded.loops;
  const held = new Int32Array(loaded.buffer, pairs);
  if (grid) new Int32Array(loaded.buffer, table).set(grid.table);
  let end = pairs;
  const addLine = (total: number, first: number, last: number) => {
    end = fillLine(table, total, first, last, end);
  };
  return (out, gap) => {
    end = grid ? pairs : pairs + INTEGER_BYTES * source.fill(held);
    grid?.eachLine(addLine);
    const kept = (keepCrowded(pairs, end, gap, addresses, bins, MOST_BIN_BITS) - pairs) / INTEGER_BYTES;
    out.set(held.subarray(0, kept));
    return kept;
  };
}

/** `span` is the range of a pair's tick. */
export function filterOf(source: PairSource, numbers: number, span: number): Filter {
  let filter: Filter | undefined;
  return (out, gap) => {
    const pairs = source.countPairs();
    if (pairs < LEAST_PAIRS || pairs * (gap + 1) > (MOST_NEIGHBOURS * span) / 2) return source.fill(out);
    filter ??= instantiate(source, numbers);
    return filter(out, gap);
  };
}
