// The filter in front of the sort, in AssemblyScript. .tools/build.js compiles it to WebAssembly, and ../filter.ts lays
// out its memory. Arguments that are `usize` are addresses. A pair is two 32-bit integers: its tick, and its number.

const PAIR_BYTES: usize = 8;
const VECTOR_BYTES: usize = 16;
const SPARE_BITS = 5;

function bitLength(value: i32): i32 {
  return 32 - clz(value);
}

/**
 * Writes the pairs of the cells from `first` to `last` with the cells that add up to `total`, four at a time, and returns
 * the end. It may read three cells past either end of the table, and write three pairs past the end.
 */
export function fillLine(table: usize, total: i32, first: i32, last: i32, out: usize): usize {
  let cells = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let cell = first, at = out; cell <= last; cell += 4, at += 2 * VECTOR_BYTES) {
    const others = v128.load(table + 4 * (total - cell - 3));
    const ticks = i32x4.add(v128.load(table + 4 * cell), i32x4.shuffle(others, others, 3, 2, 1, 0));
    v128.store(at, i32x4.shuffle(ticks, cells, 0, 4, 1, 5));
    v128.store(at, i32x4.shuffle(ticks, cells, 2, 6, 3, 7), 16);
    cells = i32x4.add(cells, i32x4.splat(4));
  }
  return out + PAIR_BYTES * max(0, last + 1 - first);
}

/** A bin is 0 while it is empty, 1 with one pair, and has more bits with more. */
function mark(bin: usize): void {
  store<u8>(bin, 2 * load<u8>(bin) + 1);
}

/** Not 0 if a bin has two pairs, or a bin beside it has any. One load has all three. */
function crowdAt(bin: usize): u32 {
  return load<u32>(bin - 1) & 0x01_02_01;
}

/** A branch would often be mispredicted, so the pair is always copied, and the end moves only if it is wanted. */
function keepIf(crowd: u32, pair: usize, end: usize): usize {
  store<i64>(end, load<i64>(pair));
  return end + PAIR_BYTES * <usize>(crowd !== 0);
}

/**
 * Keeps, in their order, the pairs whose tick may be within `gap` of another's, and returns their end. A pair with a
 * negative tick is none. The ticks are cut into bins wider than the gap, so a pair that is alone in its bin and has no
 * neighbour in the next ones is of no use. `bins` has 2^mostBits empty bins, and a few more on either side,
 * and `addresses` has room for an integer for each pair.
 */
export function keepCrowded(pairs: usize, end: usize, gap: i32, addresses: usize, bins: usize, mostBits: i32): usize {
  // As unsigned numbers the negative ticks are the largest, so they spoil neither bound.
  let lows = i32x4.splat(-1);
  let highs = lows;
  store<i32>(end, -1);
  for (let at = pairs; at < end; at += VECTOR_BYTES) {
    lows = i32x4.min_u(lows, v128.load(at));
    highs = i32x4.max_s(highs, v128.load(at));
  }
  const low = <i32>min(<u32>i32x4.extract_lane(lows, 0), <u32>i32x4.extract_lane(lows, 2));
  const high = max(i32x4.extract_lane(highs, 0), i32x4.extract_lane(highs, 2));
  if (high < 0) return pairs;

  // With so many bins for each pair, few pairs have a neighbour by chance.
  const bits = min(mostBits, bitLength(<i32>((end - pairs) / PAIR_BYTES)) + SPARE_BITS);
  const shift = max(bitLength(gap), bitLength(high - low) - bits);
  const count = ((high - low) >> shift) + 1;
  // The address of each pair's bin is worked out first. Pairs that are none go to a bin past the others.
  const stray = <i32>bins + count + 2;
  let address = addresses;
  for (let at = pairs; at < end; at += 2 * VECTOR_BYTES, address += VECTOR_BYTES) {
    const ticks = i32x4.shuffle(v128.load(at), v128.load(at, 16), 0, 2, 4, 6);
    const own = i32x4.add(i32x4.shr_u(i32x4.sub(ticks, i32x4.splat(low)), shift), i32x4.splat(<i32>bins));
    v128.store(address, v128.bitselect(i32x4.splat(stray), own, i32x4.shr_s(ticks, 31)));
  }
  const addressesEnd = addresses + (end - pairs) / 2;
  for (let i = 0; i < 4; i++) store<i32>(addressesEnd + 4 * i, stray);
  for (let at = addresses; at < addressesEnd; at += VECTOR_BYTES) {
    mark(load<usize>(at));
    mark(load<usize>(at, 4));
    mark(load<usize>(at, 8));
    mark(load<usize>(at, 12));
  }
  store<u8>(stray, 0);
  let kept = pairs;
  for (let at = addresses, pair = pairs; at < addressesEnd; at += VECTOR_BYTES, pair += 4 * PAIR_BYTES) {
    const first = crowdAt(load<usize>(at));
    const second = crowdAt(load<usize>(at, 4));
    const third = crowdAt(load<usize>(at, 8));
    const fourth = crowdAt(load<usize>(at, 12));
    kept = keepIf(first, pair, kept);
    kept = keepIf(second, pair + PAIR_BYTES, kept);
    kept = keepIf(third, pair + 2 * PAIR_BYTES, kept);
    kept = keepIf(fourth, pair + 3 * PAIR_BYTES, kept);
  }
  memory.fill(bins, 0, count);
  return kept;
}
