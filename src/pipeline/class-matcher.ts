import { fail } from '../errors.js';
import { endOfShell, type ModeBatch, unfoldShell } from '../flow/batches.js';
import { bitLength } from '../math/integers.js';
import { type Fold, hashOf, isFolded, mOf, nOf, orbitSize } from '../math/modes.js';
import { type Metric, normOf, SIDE } from '../math/row.js';
import type { Range } from '../problem/domain/domain.js';
import { WeightSums, WHOLE } from './weight-sums.js';

// A side is two modes of a class. Its fields:
const SUM_M = 0;
const SUM_N = 1;
const FIRST = 2;
const SECOND = 3;
/** The last side before it with the same sum, and how many there are. */
const PREVIOUS = 4;
const PREVIOUS_COUNT = 5;
/** The last such side that has other weights, and how many there are. Each makes a scale quartet with it. */
const RIVAL = 6;
const RIVAL_COUNT = 7;
const RECORD = 8;
/**
 * A count needs no modes, so it reuses their fields. A folded side stands for several sides, and the first field has
 * that number doubled, as it may be a half. The second says which pair of shells the side is from.
 */
const HALF_COPIES = FIRST;
const PAIR_OF = SECOND;
/** Covers the rounding of lengths. */
const SLACK = 1e-14;
const NONE = -1;
const MOST_USUAL_WEIGHTS = 32;
/** A sample does the whole of any lighter class. */
const LEAST_ROTATED_WEIGHTS = 256;

function refuseClass(): never {
  fail(
    'a class is too large for the scale search in this budget',
    'raise --memory',
    'use a smaller domain',
    'use --kind angle',
  );
}

/** Holds the modes of one class, and matches the sides from pairs of shells by their sum of modes. */
export class ClassMatcher {
  readonly weights: number[] = [];
  /** Where each shell starts in `modes`, and where the last one ends. */
  readonly starts = [0];
  /** The length of each shell's modes, and for each pair of the last group the norms that its sums may have. */
  private readonly lengths: number[] = [];
  private readonly least: number[] = [];
  private readonly most: number[] = [];
  /** Nearly all classes have the weights 1, 2, 3, … and so the same groups. */
  private readonly usualGroups: number[][][] = [];
  private length = 0;
  private readonly sums: WeightSums;

  constructor(
    private readonly law: Metric & { readonly exponent: number },
    readonly modes: Int32Array,
    private readonly sides: Int32Array,
    private readonly table: Int32Array,
  ) {
    this.sums = new WeightSums(law.exponent);
  }

  /** The norm of the lightest shell that is not the zero mode. */
  get lowestNorm(): number {
    const at = this.starts[this.weights[0] === 0 ? 1 : 0];
    return normOf(this.law, this.modes[at], this.modes[at + 1]);
  }

  /** The zero mode is in every class, as a shell of weight 0. */
  clear(withZero: boolean): void {
    this.weights.length = 0;
    this.starts.length = 1;
    if (!withZero) return;
    this.modes.fill(0, 0, 2);
    this.lengths[0] = 0;
    this.weights.push(0);
    this.starts.push(2);
  }

  /** Adds the shell that starts at a place in a batch, and returns where it ends. Only rows need its modes in order. */
  addShell(batch: ModeBatch, start: number, fold: Fold, inOrder: boolean): number {
    const end = endOfShell(batch, start);
    const shell = unfoldShell(batch, start, end, fold, inOrder);
    let at = this.starts[this.weights.length];
    if (at + 2 * shell.length > this.modes.length) refuseClass();
    for (let i = 0; i < shell.length; i++) {
      this.modes[at++] = mOf(shell[i]);
      this.modes[at++] = nOf(shell[i]);
    }
    this.lengths[this.weights.length] = Math.sqrt(normOf(this.law, batch[start + 2], batch[start + 3]));
    this.weights.push(batch[start + 1]);
    this.starts.push(at);
    return end;
  }

  /** Each set of pairs of shells with one frequency sum, within a slice of the sums. `start` is that of a `Gauge`. */
  groups(slice: Range = WHOLE, start = 0): Iterable<number[]> {
    const { weights, sums, usualGroups } = this;
    const count = weights.length;
    const isUsual =
      count <= MOST_USUAL_WEIGHTS && weights[0] === 1 && weights[count - 1] === count && slice.to - slice.from === 1;
    if (isUsual && usualGroups[count]) return usualGroups[count];
    sums.load(weights);
    if (!isUsual)
      return start > 0 && count > LEAST_ROTATED_WEIGHTS ? this.groupsFrom(slice, start) : sums.inSlice(slice);
    usualGroups[count] = [...sums.inSlice(slice)];
    return usualGroups[count];
  }

  /** About the share of a slice that the groups so far have covered. */
  shareOf(slice: Range): number {
    const count = this.weights.length;
    if (count <= MOST_USUAL_WEIGHTS) return 0;
    return Math.min(1, this.sums.passed / ((count * (count + 1)) / 2) / (slice.to - slice.from));
  }

  private *groupsFrom({ from, to }: Range, start: number): Generator<number[]> {
    const middle = from + start * (to - from);
    yield* this.sums.inSlice({ from: middle, to });
    yield* this.sums.inSlice({ from, to: middle });
  }

  /** Lists the sides whose sum is folded, for pairs of shells with one frequency, and returns their quartets. */
  match(shellPairs: readonly number[], fold: Fold): number {
    const ends: number[] = [];
    this.length = 0;
    if (!this.bound(shellPairs)) return 0;
    for (let at = 0; at < shellPairs.length; at += 2) ends.push(this.addSides(shellPairs, at, fold));
    const entries = this.clearTable();
    let quartets = 0;
    for (let i = 0; i < ends.length; i++) quartets += this.link(i === 0 ? 0 : ends[i - 1], ends[i], entries - 1, fold);
    return quartets;
  }

  /** The same number for folded modes, from an eighth of the sides. It lists no quartets. */
  count(shellPairs: readonly number[], fold: Fold): number {
    const { sides, table } = this;
    this.length = 0;
    if (!this.bound(shellPairs)) return 0;
    for (let pair = 0; pair < shellPairs.length; pair += 2) this.addFoldedSides(shellPairs, pair, fold);
    const mask = this.clearTable() - 1;
    let quartets = 0;
    for (let side = 0; side < this.length; side += RECORD) {
      const entry = this.entryOf(side, mask);
      const last = table[entry];
      table[entry] = side;
      const isSamePair = last !== NONE && sides[last + PAIR_OF] === sides[side + PAIR_OF];
      sides[side + PREVIOUS_COUNT] = last === NONE ? 0 : sides[last + PREVIOUS_COUNT] + sides[last + HALF_COPIES];
      const rivals = isSamePair ? sides[last + RIVAL_COUNT] : sides[side + PREVIOUS_COUNT];
      sides[side + RIVAL_COUNT] = rivals;
      if (rivals > 0)
        quartets +=
          (rivals * sides[side + HALF_COPIES]) / 4 / orbitSize(sides[side + SUM_M], sides[side + SUM_N], fold);
    }
    return quartets;
  }

  /** Writes each quartet of the last match to `quartet` in turn, and yields how many it stands for. */
  *quartets(quartet: Int32Array, fold: Fold): Generator<number> {
    const { sides } = this;
    for (let side = 0; side < this.length; side += RECORD) {
      for (let rival = sides[side + RIVAL]; rival !== NONE; rival = sides[rival + PREVIOUS]) {
        this.writeSide(rival, quartet, 0);
        this.writeSide(side, quartet, SIDE);
        yield orbitSize(sides[side + SUM_M], sides[side + SUM_N], fold);
      }
    }
  }

  private writeSide(side: number, out: Int32Array, at: number): void {
    const { sides, modes } = this;
    out[at] = modes[sides[side + FIRST]];
    out[at + 1] = modes[sides[side + FIRST] + 1];
    out[at + 2] = modes[sides[side + SECOND]];
    out[at + 3] = modes[sides[side + SECOND] + 1];
  }

  private clearTable(): number {
    const entries = 2 << bitLength(this.length / RECORD);
    if (entries > this.table.length) refuseClass();
    for (let entry = 0; entry < entries; entry++) this.table[entry] = NONE;
    return entries;
  }

  /**
   * The triangle inequality: modes of lengths x and y have a sum of a length from |x − y| to x + y, and it must also be
   * in reach of another pair. That rules most pairs out, and leaves others, such as the weights 1 + 3 = 2 + 2 of
   * gravity waves, only their collinear sides. Returns whether two pairs are left.
   */
  private bound(shellPairs: readonly number[]): boolean {
    const { lengths, least, most } = this;
    const pairs = shellPairs.length / 2;
    let [lowest, nextLowest, highest, nextHighest] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, 0, 0];
    for (let i = 0; i < pairs; i++) {
      const x = lengths[shellPairs[2 * i]];
      const y = lengths[shellPairs[2 * i + 1]];
      least[i] = (x - y) * (x - y) - SLACK * (x + y) * (x + y);
      most[i] = (1 + SLACK) * (x + y) * (x + y);
      nextLowest = Math.min(nextLowest, Math.max(lowest, least[i]));
      lowest = Math.min(lowest, least[i]);
      nextHighest = Math.max(nextHighest, Math.min(highest, most[i]));
      highest = Math.max(highest, most[i]);
    }
    let left = 0;
    for (let i = 0; i < pairs; i++) {
      least[i] = Math.max(least[i], nextLowest);
      most[i] = Math.min(most[i], nextHighest);
      if (least[i] <= most[i]) left++;
    }
    return left > 1;
  }

  /** Lists a side for each folded mode of one shell and each mode of the other, with its sum folded and its copies. */
  private addFoldedSides(shellPairs: readonly number[], pair: number, fold: Fold): void {
    const { modes, sides, starts } = this;
    const { normM, normN } = this.law;
    const shell = shellPairs[pair];
    const other = shellPairs[pair + 1];
    const least = this.least[pair / 2];
    const most = this.most[pair / 2];
    const end = starts[other + 1];
    let at = this.length;
    for (let first = starts[shell]; least <= most && first < starts[shell + 1]; first += 2) {
      const m = modes[first];
      const n = modes[first + 1];
      if (!isFolded(m, n, fold)) continue;
      const images = orbitSize(m, n, fold);
      for (let second = starts[other]; second < end; second += 2) {
        const x = Math.abs(m + modes[second]);
        const y = Math.abs(n + modes[second + 1]);
        const norm = normM * x * x + normN * y * y;
        if (norm < least || norm > most) continue;
        if (at === sides.length) refuseClass();
        const swap = fold === 8 ? (x - y) & ((x - y) >> 31) : 0;
        sides[at + SUM_M] = x - swap;
        sides[at + SUM_N] = y + swap;
        // Two different modes of one shell are met in both orders.
        sides[at + HALF_COPIES] = shell === other && first !== second ? images : 2 * images;
        sides[at + PAIR_OF] = pair;
        at += RECORD;
      }
    }
    this.length = at;
  }

  private addSides(shellPairs: readonly number[], pair: number, fold: Fold): number {
    const { modes, sides, starts, law } = this;
    const [shell, other] = [shellPairs[pair], shellPairs[pair + 1]];
    const [least, most] = [this.least[pair / 2], this.most[pair / 2]];
    const end = starts[other + 1];
    let at = this.length;
    for (let first = starts[shell]; least <= most && first < starts[shell + 1]; first += 2) {
      for (let second = shell === other ? first : starts[other]; second < end; second += 2) {
        const m = modes[first] + modes[second];
        const n = modes[first + 1] + modes[second + 1];
        if (!isFolded(m, n, fold) || normOf(law, m, n) < least || normOf(law, m, n) > most) continue;
        if (at === sides.length) refuseClass();
        sides[at + SUM_M] = m;
        sides[at + SUM_N] = n;
        sides[at + FIRST] = first;
        sides[at + SECOND] = second;
        at += RECORD;
      }
    }
    this.length = at;
    return at;
  }

  /** The entry of the hash table that holds the last side with the same sum, or is free. */
  private entryOf(side: number, mask: number): number {
    const { sides, table } = this;
    const m = sides[side + SUM_M];
    const n = sides[side + SUM_N];
    let entry = hashOf(m, n, mask);
    while (table[entry] !== NONE && (sides[table[entry] + SUM_M] !== m || sides[table[entry] + SUM_N] !== n))
      entry = (entry + 1) & mask;
    return entry;
  }

  /** Enters the sides of one pair of shells in the hash table, behind those with the same sum. */
  private link(start: number, end: number, mask: number, fold: Fold): number {
    const { sides, table } = this;
    let quartets = 0;
    for (let side = start; side < end; side += RECORD) {
      const entry = this.entryOf(side, mask);
      const last = table[entry];
      table[entry] = side;
      const previousCount = last === NONE ? 0 : sides[last + PREVIOUS_COUNT] + 1;
      const rivalCount = last < start ? previousCount : sides[last + RIVAL_COUNT];
      sides[side + PREVIOUS] = last;
      sides[side + PREVIOUS_COUNT] = previousCount;
      sides[side + RIVAL] = last < start ? last : sides[last + RIVAL];
      sides[side + RIVAL_COUNT] = rivalCount;
      if (rivalCount > 0) quartets += rivalCount * orbitSize(sides[side + SUM_M], sides[side + SUM_N], fold);
    }
    return quartets;
  }
}
