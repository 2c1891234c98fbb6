// The filter in front of the sort, in AssemblyScript. .tools/build.js compiles it to WebAssembly, and ../filter.ts lays
// out its memory and calls the steps of a round in order. Arguments that are `usize` are addresses. A pair is two 32-bit
// integers: its tick, and its number. The loops take four pairs at a time, and may run a few past their ends.
//
// The ticks are wound round a circle of bins, which fills those evenly however the ticks lie. A bin is wider than the gap,
// so a pair that is alone in its bin and has no neighbour in the next ones is of no use.

const PAIR_BYTES: usize = 8;
const VECTOR_BYTES: usize = 16;

/** The circle of this round: its first bin, their number, and the factor and the shift that take a tick to its bin. */
let bins: usize = 0;
let binCount: usize = 0;
let factor: i32 = 0;
let shift: i32 = 0;

/**
 * Lays a circle of at most 2^mostBits bins over empty memory, which has a few more bytes on either side. The gap takes up
 * at most `width` of a bin, which is below 1. Another width brings other pairs together by chance.
 */
export function startRound(start: usize, mostBits: i32, gap: i32, width: f64): void {
  const bits = min(mostBits, clz(gap) - 2);
  bins = start;
  binCount = 1 << bits;
  shift = 32 - bits;
  factor = <i32>((width * <f64>(1 << shift)) / <f64>(gap + 1));
}

/** The bin of whatever is no pair. It lies past the others, and is emptied before any is looked at. */
function strayBin(): usize {
  return bins + binCount + 2;
}

/** The bins of four ticks. V8 would work the other arguments out in every turn of a loop, so the callers hold them. */
function binsOf(ticks: v128, least: v128, factors: v128, bits: i32, firsts: v128, strays: v128): v128 {
  const own = i32x4.add(i32x4.shr_u(i32x4.mul(ticks, factors), bits), firsts);
  return v128.bitselect(strays, own, i32x4.lt_s(ticks, least));
}

/** Writes the bin of each pair. One with a tick below `least` is none. */
export function binPairs(pairs: usize, count: i32, least: i32, out: usize): void {
  const bounds = i32x4.splat(least);
  const factors = i32x4.splat(factor);
  const bits = shift;
  const firsts = i32x4.splat(<i32>bins);
  const strays = i32x4.splat(<i32>strayBin());
  for (let at = pairs, to = out; at < pairs + PAIR_BYTES * count; at += 2 * VECTOR_BYTES, to += VECTOR_BYTES) {
    const ticks = i32x4.shuffle(v128.load(at), v128.load(at, 16), 0, 2, 4, 6);
    v128.store(to, binsOf(ticks, bounds, factors, bits, firsts, strays));
  }
}

/** The same for the pairs of the cells from `first` to `last` with the cells that add up to `total`, which are not written. */
export function binLine(table: usize, total: i32, first: i32, last: i32, out: usize): void {
  const bounds = i32x4.splat(0);
  const factors = i32x4.splat(factor);
  const bits = shift;
  const firsts = i32x4.splat(<i32>bins);
  const strays = i32x4.splat(<i32>strayBin());
  const end = table + 4 * last;
  let other = table + 4 * (total - first - 3);
  for (let at = table + 4 * first, to = out; at <= end; at += VECTOR_BYTES, other -= VECTOR_BYTES, to += VECTOR_BYTES) {
    const others = v128.load(other);
    const ticks = i32x4.add(v128.load(at), i32x4.shuffle(others, others, 3, 2, 1, 0));
    v128.store(to, binsOf(ticks, bounds, factors, bits, firsts, strays));
  }
}

/** A bin is 0 while it is empty, 1 with one pair, and has more bits with more. */
function mark(bin: usize): void {
  store<u8>(bin, 2 * load<u8>(bin) + 1);
}

function markFour(at: usize): void {
  mark(load<usize>(at));
  mark(load<usize>(at, 4));
  mark(load<usize>(at, 8));
  mark(load<usize>(at, 12));
}

/** A bit for each of four bins that has two pairs, or any in a bin beside it. One load has all three. */
function crowdsAt(at: usize): i32 {
  let around = v128.load32_zero(load<usize>(at) - 1);
  around = v128.load32_lane(load<usize>(at, 4) - 1, around, 1);
  around = v128.load32_lane(load<usize>(at, 8) - 1, around, 2);
  around = v128.load32_lane(load<usize>(at, 12) - 1, around, 3);
  return i32x4.bitmask(i32x4.gt_s(v128.and(around, i32x4.splat(0x01_02_01)), i32x4.splat(0)));
}

/**
 * Replaces the bins of so many pairs by the indices of the crowded ones, and returns their number. An index above all others
 * follows them. `lanes` has a vector for each set of four bits, with the places of those bits. It takes the place of a branch,
 * which would often be mispredicted.
 */
export function pickCrowded(list: usize, count: i32, lanes: usize): i32 {
  const end = list + 4 * count;
  v128.store(end, i32x4.splat(<i32>strayBin()));
  v128.store(end, i32x4.splat(<i32>strayBin()), 16);
  for (let at = list; at < end; at += 2 * VECTOR_BYTES) {
    markFour(at);
    markFour(at + VECTOR_BYTES);
  }
  // The first and the last bin are neighbours.
  store<u8>(bins - 1, load<u8>(bins + binCount - 1));
  store<u8>(bins + binCount, load<u8>(bins));
  store<u8>(strayBin(), 0);
  let picked = list;
  let indices = i32x4.splat(0);
  for (let at = list; at < end; at += 2 * VECTOR_BYTES) {
    const some = crowdsAt(at);
    const more = crowdsAt(at + VECTOR_BYTES);
    v128.store(picked, i32x4.add(indices, v128.load(lanes + VECTOR_BYTES * some)));
    picked += 4 * popcnt(some);
    indices = i32x4.add(indices, i32x4.splat(4));
    v128.store(picked, i32x4.add(indices, v128.load(lanes + VECTOR_BYTES * more)));
    picked += 4 * popcnt(more);
    indices = i32x4.add(indices, i32x4.splat(4));
  }
  store<i32>(picked, i32.MAX_VALUE);
  memory.fill(bins - 1, 0, binCount + 2);
  return <i32>(picked - list) / 4;
}
