import { fail } from '../errors.js';
import { endOfShell, type ModeBatch, unfoldShell } from '../flow/batches.js';
import { bitLength, firstIndex } from '../math/integers.js';
import { SIDE } from '../math/quartet.js';
import { type Fold, hashOf, isFolded, mOf, nOf, orbitSize } from '../math/symmetry.js';
import type { Range } from '../problem/domain.js';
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
const NONE = -1;

function refuseClass(): never {
  fail(
    'a class is too large for the scale search in this budget; raise --memory, or use a smaller domain, or use --kind angle',
  );
}

/** Holds the modes of one class, and matches the sides from pairs of shells by their sum of modes. */
export class ClassMatcher {
  readonly weights: number[] = [];
  /** Where each shell starts in `modes`, and where the last one ends. */
  private readonly starts = [0];
  private length = 0;
  private readonly sums: WeightSums;

  constructor(
    exponent: number,
    private readonly modes: Int32Array,
    private readonly sides: Int32Array,
    private readonly table: Int32Array,
  ) {
    this.sums = new WeightSums(exponent);
  }

  get modeCount(): number {
    return this.starts[this.weights.length] / 2;
  }

  /** The zero mode is in every class, as a shell of weight 0. */
  clear(withZero: boolean): void {
    this.weights.length = 0;
    this.starts.length = 1;
    if (!withZero) return;
    this.modes.fill(0, 0, 2);
    this.weights.push(0);
    this.starts.push(2);
  }

  /** Adds the shell that starts at a place in a batch, and returns where it ends. */
  addShell(batch: ModeBatch, start: number, fold: Fold): number {
    const end = endOfShell(batch, start);
    const shell = unfoldShell(batch, start, end, fold);
    let at = this.starts[this.weights.length];
    if (at + 2 * shell.length > this.modes.length) refuseClass();
    for (let i = 0; i < shell.length; i++) {
      this.modes[at++] = mOf(shell[i]);
      this.modes[at++] = nOf(shell[i]);
    }
    this.weights.push(batch[start + 1]);
    this.starts.push(at);
    return end;
  }

  /** Each set of pairs of shells with one frequency sum, within a slice of the sums. */
  groups(slice: Range = WHOLE): Iterable<number[]> {
    this.sums.load(this.weights);
    return this.sums.inSlice(slice);
  }

  /** The pairs of shells that have the frequency sum of two random modes, and how many sides they make. For estimates. */
  *randomGroups(random: () => number): Generator<{ shellPairs: number[]; sides: number }> {
    const { starts, weights } = this;
    const size = (shell: number) => (starts[shell + 1] - starts[shell]) / 2;
    const pick = (place: number) => firstIndex(0, weights.length, (shell) => starts[shell + 1] > place);
    this.sums.load(weights);
    for (;;) {
      const [shellPairs = []] = this.sums.like(
        pick(2 * this.modeCount * random()),
        pick(2 * this.modeCount * random()),
      );
      let sides = 0;
      for (let at = 0; at < shellPairs.length; at += 2) {
        sides += (size(shellPairs[at]) * size(shellPairs[at + 1])) / (shellPairs[at] === shellPairs[at + 1] ? 2 : 1);
      }
      yield { shellPairs, sides };
    }
  }

  /** Lists the sides whose sum is folded, for pairs of shells with one frequency, and returns their quartets. */
  match(shellPairs: readonly number[], fold: Fold): number {
    const ends: number[] = [];
    this.length = 0;
    for (let at = 0; at < shellPairs.length; at += 2)
      ends.push(this.addSides(shellPairs[at], shellPairs[at + 1], fold));
    const slots = 2 << bitLength(this.length / RECORD);
    if (slots > this.table.length) refuseClass();
    this.table.fill(NONE, 0, slots);
    let quartets = 0;
    for (let i = 0; i < ends.length; i++) quartets += this.link(i === 0 ? 0 : ends[i - 1], ends[i], slots - 1, fold);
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

  private addSides(shell: number, other: number, fold: Fold): number {
    const { modes, sides, starts } = this;
    const end = starts[other + 1];
    let at = this.length;
    for (let first = starts[shell]; first < starts[shell + 1]; first += 2) {
      for (let second = shell === other ? first : starts[other]; second < end; second += 2) {
        const m = modes[first] + modes[second];
        const n = modes[first + 1] + modes[second + 1];
        if (!isFolded(m, n, fold)) continue;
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

  /** Enters the sides of one pair of shells in the hash table, behind those with the same sum. */
  private link(start: number, end: number, mask: number, fold: Fold): number {
    const { sides, table } = this;
    let quartets = 0;
    for (let side = start; side < end; side += RECORD) {
      const m = sides[side + SUM_M];
      const n = sides[side + SUM_N];
      let slot = hashOf(m, n, mask);
      let last = table[slot];
      while (last !== NONE && (sides[last + SUM_M] !== m || sides[last + SUM_N] !== n)) {
        slot = (slot + 1) & mask;
        last = table[slot];
      }
      table[slot] = side;
      const previousCount = last === NONE ? 0 : sides[last + PREVIOUS_COUNT] + 1;
      const rivalCount = last < start ? previousCount : sides[last + RIVAL_COUNT];
      sides[side + PREVIOUS] = last;
      sides[side + PREVIOUS_COUNT] = previousCount;
      sides[side + RIVAL] = last < start ? last : sides[last + RIVAL];
      sides[side + RIVAL_COUNT] = rivalCount;
      if (rivalCount > 0) quartets += rivalCount * orbitSize(m, n, fold);
    }
    return quartets;
  }
}
