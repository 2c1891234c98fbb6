// The kernel for triads, in AssemblyScript. .tools/build.js compiles it to WebAssembly. ../kernel.ts lays out its memory,
// ../loops.ts says what each export does, and ../plain-loops.ts is the same without vectors. `usize` is an address.

const LANES = 4;
const COARSE_LANES = 8;
/** A note is a cell, and a bit for each of so many lanes. */
const NOTED_LANES = 16;
const NOTE_BYTES = 8;
const BAND = 4;
const CELL_BYTES = 4;
const COARSE_BYTES = 2;
/** The fields of the extent of a line, in bytes. */
const FIRST = 0;
const LAST = 4;
const LOWEST = 8;
const HIGHEST = 12;
const EXTENT_BYTES = 16;
const VECTOR_BYTES: usize = 16;
/** The bytes from the first float of a coarse vector to its last. */
const LAST_LANE = 28;
/** The fields of the result, in bytes. */
const NEAR = 0;
const EXACT = 4;
const DOUBTFUL = 8;

let result: usize = 0;
let extents: usize = 0;
/** The extents of the bands, by their first lines. */
let bands: usize = 0;
let table: usize = 0;
let coarse: usize = 0;
/** Where the mirrored table has the cell 0. */
let mirror: usize = 0;
let tallies: usize = 0;
let doubts: usize = 0;
/** The first cells of coarse vectors that wait to be judged as floats, or while it lists, the notes. */
let waiting: usize = 0;
let waitingCount = 0;
let notesEnd: usize = 0;
let pitch = 0;
let height = 0;
let mostDoubts = 0;

// V8 would make a vector of one number anew in each round of a loop, so these are kept whole.
let targets = f32x4.splat(0);
let tolerances = f32x4.splat(0);
let sures = f32x4.splat(0);
let possibles = f32x4.splat(0);
let factors = f32x4.splat(0);
let exactUpTo = f32x4.splat(0);
let magnitudes = f32x4.splat(0);
let nearWeights = i32x4.splat(0);
let exactWeights = i32x4.splat(0);
let coarseWeights = i16x8.splat(0);
let coarseTargets = i16x8.splat(0);
let coarseTies = i16x8.splat(0);
let coarseUnsure = i16x8.splat(0);
let coarseOut = i16x8.splat(0);
let hasCoarseAim = false;
let isListing = false;
/** The sums ω1 + ω2 that may be of use. */
let bottom: f32 = 0;
let top: f32 = 0;

export function layOut(
  resultAt: usize,
  extentsAt: usize,
  tableAt: usize,
  coarseAt: usize,
  mirroredAt: usize,
  doubtsAt: usize,
  waitingAt: usize,
  talliesAt: usize,
  lines: i32,
  linePitch: i32,
  planeHeight: i32,
): void {
  result = resultAt;
  extents = extentsAt;
  bands = extentsAt + EXTENT_BYTES * lines;
  table = tableAt;
  coarse = coarseAt;
  mirror = mirroredAt + COARSE_BYTES * (lines * linePitch - 1);
  tallies = talliesAt;
  doubts = doubtsAt;
  waiting = waitingAt;
  notesEnd = waitingAt;
  pitch = linePitch;
  height = planeHeight;
  magnitudes = i32x4.splat(i32.MAX_VALUE);
}

export function aim(target: f32, tolerance: f32, sure: f32, possible: f32, factor: f32, exact: f32, steps: f32): void {
  targets = f32x4.splat(target);
  tolerances = f32x4.splat(tolerance);
  sures = f32x4.splat(sure);
  possibles = f32x4.splat(possible);
  factors = f32x4.splat(factor);
  exactUpTo = f32x4.splat(exact);
  bottom = target - (possible + factor * abs(target));
  top = target + (possible + factor * abs(target));
  // Each of three coarse frequencies is off by up to half a step.
  const slack: f32 = 1.51;
  hasCoarseAim = steps > 0 && factor === 0 && possible * steps + slack < 16_383;
  coarseTargets = i16x8.splat(<i16>nearest(target * steps));
  coarseTies = i16x8.splat(<i16>floor(tolerance * steps + slack) + 1);
  coarseUnsure = i16x8.splat(<i16>floor(max<f32>(-1, sure * steps - slack)) + 1);
  coarseOut = i16x8.splat(<i16>floor(possible * steps + slack) + 1);
}

export function list(lists: bool): void {
  isListing = lists;
}

export function weigh(near: i32, exact: i32): void {
  nearWeights = i32x4.splat(near);
  exactWeights = i32x4.splat(exact);
  coarseWeights = i16x8.splat(<i16>near);
}

function reversed(cells: v128): v128 {
  return i32x4.shuffle(cells, cells, 3, 2, 1, 0);
}

function addLanes(field: usize, counts: v128): void {
  const low = i32x4.extract_lane(counts, 0) + i32x4.extract_lane(counts, 1);
  const high = i32x4.extract_lane(counts, 2) + i32x4.extract_lane(counts, 3);
  store<i32>(result + field, load<i32>(result + field) + low + high);
}

function doubt(cell: i32): void {
  const count = load<i32>(result + DOUBTFUL);
  store<i32>(doubts + CELL_BYTES * count, cell);
  store<i32>(result + DOUBTFUL, count + 1);
}

function addTallies(cell: i32, weights: v128): void {
  v128.store(tallies + CELL_BYTES * cell, i32x4.add(v128.load(tallies + CELL_BYTES * cell), weights));
}

function hasWeights(): bool {
  return v128.any_true(v128.or(nearWeights, exactWeights));
}

/** Judges the cells from `first` to `last`, four at a time, with those that add up to `total`. A true lane is −1. */
function judgeLine(first: i32, last: i32, total: i32): void {
  const isRelative = v128.any_true(factors);
  const isTallied = hasWeights();
  const cells = table;
  let nears = i32x4.splat(0);
  for (let cell = first; cell <= last; cell += LANES) {
    const partner = total - cell - (LANES - 1);
    const ones = v128.load(cells + CELL_BYTES * cell);
    const others = reversed(v128.load(cells + CELL_BYTES * partner));
    const misses = v128.and(f32x4.sub(f32x4.add(ones, others), targets), magnitudes);
    let excesses = misses;
    if (isRelative) {
      const least = f32x4.pmin(v128.and(ones, magnitudes), v128.and(others, magnitudes));
      excesses = f32x4.sub(misses, f32x4.mul(f32x4.pmin(least, v128.and(targets, magnitudes)), factors));
    }
    const isNear = v128.and(f32x4.le(excesses, sures), f32x4.gt(misses, tolerances));
    const isOpen = v128.andnot(f32x4.le(excesses, possibles), isNear);
    let weights = v128.and(isNear, nearWeights);
    nears = i32x4.sub(nears, isNear);
    if (v128.any_true(isOpen)) {
      const isSharp = f32x4.le(f32x4.pmax(f32x4.abs(ones), f32x4.abs(others)), exactUpTo);
      const isExact = v128.and(isSharp, f32x4.eq(misses, f32x4.splat(0)));
      addLanes(EXACT, i32x4.neg(isExact));
      weights = v128.or(weights, v128.and(isExact, exactWeights));
      for (let lanes = i32x4.bitmask(v128.andnot(isOpen, isExact)); lanes !== 0; lanes &= lanes - 1)
        doubt(cell + ctz(lanes));
    }
    if (!isTallied) continue;
    addTallies(cell, weights);
    addTallies(partner, reversed(weights));
  }
  addLanes(NEAR, nears);
}

/** The first and the last column of a line that may pair with one of another line, from the extents of the two. */
function firstColumn(extent: usize, other: usize, columnSum: i32): i32 {
  return max(load<i32>(extent, FIRST), columnSum - load<i32>(other, LAST));
}

function lastColumn(extent: usize, other: usize, columnSum: i32): i32 {
  return min(load<i32>(extent, LAST), columnSum - load<i32>(other, FIRST));
}

/** Whether two lines or bands have frequencies that might add up to one of use. Most have none. */
function mayMeet(extent: usize, other: usize): bool {
  const lowest = load<f32>(extent, LOWEST) + load<f32>(other, LOWEST);
  return lowest <= top && load<f32>(extent, HIGHEST) + load<f32>(other, HIGHEST) >= bottom;
}

function coarseMisses(at: usize, otherAt: usize, aims: v128): v128 {
  return i16x8.abs(i16x8.sub_sat_s(i16x8.add_sat_s(v128.load(at), v128.load(otherAt)), aims));
}

/** Shifted so that those of use, and a few of absent cells, are the least as unsigned numbers. */
function shiftedSums(at: usize, apart: usize, shifts: v128): v128 {
  return i16x8.add(i16x8.add(v128.load(at), v128.load(at + apart)), shifts);
}

/** Lets a vector wait. They are kept in order, and only those of one band come out of it. */
function wait(cell: i32): void {
  let at = waiting + CELL_BYTES * waitingCount++;
  for (; at > waiting && load<i32>(at - CELL_BYTES) > cell; at -= CELL_BYTES)
    store<i32>(at, load<i32>(at - CELL_BYTES));
  store<i32>(at, cell);
}

/** Judges the vectors that wait. Their floats are seldom in the cache, so it first asks for all of them at once. */
function judgeWaiting(total: i32): void {
  const end = waiting + CELL_BYTES * waitingCount;
  let fetched = 0;
  for (let at = waiting; at < end; at += CELL_BYTES) {
    const ones = table + CELL_BYTES * load<i32>(at);
    const others = table + CELL_BYTES * (total - load<i32>(at) - (COARSE_LANES - 1));
    fetched ^= load<i32>(ones) ^ load<i32>(ones, LAST_LANE) ^ load<i32>(others) ^ load<i32>(others, LAST_LANE);
  }
  // Loads whose values are never used would be left out.
  store<i32>(end, fetched);
  for (let at = waiting; at < end; at += CELL_BYTES) judgeLine(load<i32>(at), load<i32>(at) + COARSE_LANES - 1, total);
  waitingCount = 0;
}

/** Returns the lanes that are surely near. If any lane is in doubt it returns none, and the vector waits for floats. */
function sift(cell: i32, misses: v128): v128 {
  const isNear = v128.andnot(i16x8.gt_s(coarseUnsure, misses), i16x8.gt_s(coarseTies, misses));
  if (!v128.any_true(v128.andnot(i16x8.gt_s(coarseOut, misses), isNear))) return isNear;
  inline.always(wait(cell));
  return i16x8.splat(0);
}

/** Adds the true lanes of a coarse vector to the tallies of its cells, and of those that add up to `total`. */
function tallyCoarse(cell: i32, total: i32, isNear: v128): void {
  const weights = v128.and(isNear, coarseWeights);
  const low = i32x4.extend_low_i16x8_u(weights);
  const high = i32x4.extend_high_i16x8_u(weights);
  addTallies(cell, low);
  addTallies(cell + LANES, high);
  addTallies(total - cell - (LANES - 1), reversed(low));
  addTallies(total - cell - (COARSE_LANES - 1), reversed(high));
}

/** Like `judgeLine`, but by coarse cells, eight at a time. */
function siftLine(first: i32, last: i32, total: i32): void {
  let surely = i16x8.splat(0);
  for (let cell = first; cell <= last; cell += COARSE_LANES) {
    const misses = coarseMisses(coarse + COARSE_BYTES * cell, mirror - COARSE_BYTES * (total - cell), coarseTargets);
    const isNear = inline.always(sift(cell, misses));
    surely = i16x8.sub(surely, isNear);
    if (hasWeights()) tallyCoarse(cell, total, isNear);
  }
  addLanes(NEAR, i32x4.extadd_pairwise_i16x8_s(surely));
}

function hasRoom(): bool {
  return load<i32>(result + DOUBTFUL) + COARSE_LANES * waitingCount < mostDoubts;
}

/** The quick loop, which does the same for whole bands of four lines. It returns the first line that it has left. */
function siftBands(from: i32, to: i32, lineSum: i32, columnSum: i32): i32 {
  const aims = coarseTargets;
  const shifts = i16x8.sub(coarseOut, aims);
  const window = i16x8.add(coarseOut, coarseOut);
  const step: usize = COARSE_BYTES * pitch;
  const total = lineSum * pitch + columnSum;
  const isTallied = hasWeights();
  // From a cell to its partner in the mirrored table.
  const apart = mirror - COARSE_BYTES * total - coarse;
  let nears = i32x4.splat(0);
  let line = from;
  for (; line + BAND <= to; line += BAND) {
    const extent = bands + EXTENT_BYTES * line;
    const other = bands + EXTENT_BYTES * (lineSum - line - (BAND - 1));
    if (!mayMeet(extent, other)) continue;
    if (!hasRoom()) break;
    const start = coarse + step * line;
    const last = start + COARSE_BYTES * lastColumn(extent, other, columnSum);
    let surely = i16x8.splat(0);
    for (let at = start + COARSE_BYTES * firstColumn(extent, other, columnSum); at <= last; at += VECTOR_BYTES) {
      const sumA = shiftedSums(at, apart, shifts);
      const sumB = shiftedSums(at + step, apart, shifts);
      const sumC = shiftedSums(at + 2 * step, apart, shifts);
      const sumD = shiftedSums(at + 3 * step, apart, shifts);
      const least = i16x8.min_u(i16x8.min_u(sumA, sumB), i16x8.min_u(sumC, sumD));
      if (!v128.any_true(i16x8.sub_sat_u(window, least))) continue;
      const a = coarseMisses(at, at + apart, aims);
      const b = coarseMisses(at + step, at + step + apart, aims);
      const c = coarseMisses(at + 2 * step, at + 2 * step + apart, aims);
      const d = coarseMisses(at + 3 * step, at + 3 * step + apart, aims);
      const cell = <i32>((at - coarse) / COARSE_BYTES);
      const nearA = inline.always(sift(cell, a));
      const nearB = inline.always(sift(cell + pitch, b));
      const nearC = inline.always(sift(cell + 2 * pitch, c));
      const nearD = inline.always(sift(cell + 3 * pitch, d));
      surely = i16x8.sub(surely, i16x8.add(i16x8.add(nearA, nearB), i16x8.add(nearC, nearD)));
      if (!isTallied) continue;
      inline.always(tallyCoarse(cell, total, nearA));
      inline.always(tallyCoarse(cell + pitch, total, nearB));
      inline.always(tallyCoarse(cell + 2 * pitch, total, nearC));
      inline.always(tallyCoarse(cell + 3 * pitch, total, nearD));
    }
    nears = i32x4.add(nears, i32x4.extadd_pairwise_i16x8_s(surely));
  }
  addLanes(NEAR, nears);
  return line;
}

/**
 * Notes the pairs of some neighbouring lines that their coarse cells cannot rule out: a cell, and a bit for each of the
 * 16 from there on. Nothing here depends on the frequencies but the end of the notes, so no branch is hard to foresee.
 */
function noteLines(line: i32, lines: i32, first: i32, last: i32, total: i32): void {
  // With these added, the sums of use are the least as signed numbers.
  const shifts = i16x8.add(i16x8.sub(coarseOut, coarseTargets), i16x8.splat(i16.MIN_VALUE));
  const window = i16x8.add(i16x8.add(coarseOut, coarseOut), i16x8.splat(i16.MIN_VALUE));
  const apart = mirror - COARSE_BYTES * total - coarse;
  let end = notesEnd;
  for (let start = line * pitch; start < (line + lines) * pitch; start += pitch) {
    for (let cell = start + first; cell <= start + last; cell += NOTED_LANES) {
      const at = coarse + COARSE_BYTES * cell;
      const low = i16x8.gt_s(window, shiftedSums(at, apart, shifts));
      const high = i16x8.gt_s(window, shiftedSums(at + VECTOR_BYTES, apart, shifts));
      // The last vectors may run on into the next line.
      const lanes = i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)) & ((2 << min(NOTED_LANES, start + last - cell)) - 1);
      store<i32>(end, cell);
      store<i32>(end, lanes, CELL_BYTES);
      end += NOTE_BYTES * <usize>(lanes !== 0);
    }
  }
  notesEnd = end;
}

/** Hands on the pairs of the notes. Those that are surely near come as the complement of their cell. */
function handOnNotes(total: i32): void {
  const end = notesEnd;
  notesEnd = waiting;
  const target = <i32>i16x8.extract_lane_s(coarseTargets, 0);
  const ties = <i32>i16x8.extract_lane_s(coarseTies, 0);
  const sureSteps = <u32>max(0, <i32>i16x8.extract_lane_s(coarseUnsure, 0) - ties);
  const apart = mirror - COARSE_BYTES * total - coarse;
  let out = doubts + CELL_BYTES * load<i32>(result + DOUBTFUL);
  for (let note = waiting; note < end; note += NOTE_BYTES) {
    for (let lanes = load<i32>(note, CELL_BYTES); lanes !== 0; lanes &= lanes - 1, out += CELL_BYTES) {
      const cell = load<i32>(note) + ctz(lanes);
      const at = coarse + COARSE_BYTES * cell;
      const miss = abs(<i32>load<i16>(at) + <i32>load<i16>(at + apart) - target);
      store<i32>(out, cell ^ -(<i32>(<u32>(miss - ties) < sureSteps)));
    }
  }
  store<i32>(result + DOUBTFUL, <i32>((out - doubts) / CELL_BYTES));
}

/** Lists the pairs of whole lines without a look at the floats, a band at a time. It returns the first line that it has left. */
function listLines(from: i32, to: i32, lineSum: i32, columnSum: i32): i32 {
  const total = lineSum * pitch + columnSum;
  const mostEnd = waiting + (NOTE_BYTES * max(0, mostDoubts - load<i32>(result + DOUBTFUL))) / NOTED_LANES;
  let line = from;
  for (let lines = 0; line < to && notesEnd < mostEnd; line += lines) {
    lines = line + BAND <= to ? BAND : 1;
    const extent = (lines > 1 ? bands : extents) + EXTENT_BYTES * line;
    const other = (lines > 1 ? bands : extents) + EXTENT_BYTES * (lineSum - line - (lines - 1));
    if (!mayMeet(extent, other)) continue;
    const first = firstColumn(extent, other, columnSum);
    inline.always(noteLines(line, lines, first, lastColumn(extent, other, columnSum), total));
  }
  return line;
}

/** For some neighbouring lines. */
function scanPlane(from: i32, to: i32, lineSum: i32, columnSum: i32): i32 {
  const total = lineSum * pitch + columnSum;
  const middle = min(to, (lineSum + 1) >> 1);
  let line = from;
  if (hasCoarseAim && isListing) {
    line = inline.always(listLines(from, middle, lineSum, columnSum));
    if (line < middle || line >= to) return line;
    handOnNotes(total);
  } else if (hasCoarseAim) line = siftBands(from, middle, lineSum, columnSum);
  for (; line < to && hasRoom(); line++) {
    const extent = extents + EXTENT_BYTES * line;
    const other = extents + EXTENT_BYTES * (lineSum - line);
    if (!mayMeet(extent, other)) continue;
    const first = line * pitch + firstColumn(extent, other, columnSum);
    const last = line * pitch + lastColumn(extent, other, columnSum);
    if (2 * line < lineSum) {
      if (hasCoarseAim) siftLine(first, last, total);
      else judgeLine(first, last, total);
    } else if (first <= last) {
      // A line that pairs with itself ends at its middle. The few cells there fill no vector, and are left in doubt.
      const rest = first + ((((total + 1) >> 1) - first) & -LANES);
      judgeWaiting(total);
      if (!isListing) judgeLine(first, rest - 1, total);
      for (let cell = isListing ? first : rest; 2 * cell <= total; cell++)
        if (load<f32>(table + CELL_BYTES * cell) + load<f32>(table + CELL_BYTES * (total - cell)) < f32.MAX_VALUE)
          doubt(cell);
    }
  }
  return line;
}

export function scan(from: i32, to: i32, first: i32, last: i32, lineSum: i32, columnSum: i32, most: i32): i32 {
  mostDoubts = most;
  memory.fill(result, 0, DOUBTFUL + CELL_BYTES);
  let next = to;
  for (let plane = from - (from % height); plane + first < next; plane += height) {
    const end = min(to, plane + last + 1);
    const line = scanPlane(max(from, plane + first), end, lineSum, columnSum);
    if (line < end) next = line;
  }
  if (isListing) handOnNotes(lineSum * pitch + columnSum);
  else judgeWaiting(lineSum * pitch + columnSum);
  return next;
}
