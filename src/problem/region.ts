import { fail } from '../errors.js';
import type { Bounds } from '../formula/enclosures.js';
import type { Condition } from '../formula/evaluate.js';
import { grown } from '../math/integers.js';
import { PairList } from '../math/pair-list.js';
import { PAIR } from '../math/pairs.js';
import { mOf, nOf, packMode, unfoldMode } from '../math/symmetry.js';
import type { Domain, ModeRanks, Range } from './domain.js';
import { Lattice } from './lattice.js';
import { modeConditionOf, type Problem } from './problem.js';
import { formatCount } from './quantities.js';

/** A run is consecutive modes on one line. Its fields, of which the last counts the modes before it on that line: */
const FIRST = 0;
const LAST = 1;
const BEFORE = 2;
const RUN = 3;
const MOST_RUNS = 2 ** 24;

/**
 * The modes of a lattice that meet a condition, with no symmetry assumed. They are held as runs along the longer side,
 * which are found by halving each line until the condition is clear, so that the cost follows the edge of the region.
 */
export class Region implements Domain {
  readonly fold = 1;
  readonly ranksBytes = 0;
  readonly windows: number;
  readonly windowModes: number;
  readonly foldedCount: number;
  readonly bytes: number;
  private readonly lattice: Lattice;
  private readonly upright: boolean;
  private readonly reach: number;
  private readonly runs: Int32Array;
  /** For each line from −reach on, its first run and the rank of its first mode. */
  private readonly starts: Int32Array;
  private readonly firstRanks: Float64Array;
  private readonly folded = new PairList();
  private readonly images = new Float64Array(8);

  constructor(problem: Problem) {
    this.lattice = new Lattice(problem, true);
    ({ windows: this.windows, windowModes: this.windowModes } = this.lattice);
    this.upright = problem.maxN > problem.maxM;
    this.reach = Math.min(problem.maxM, problem.maxN);
    this.starts = new Int32Array(2 * this.reach + 2);
    this.firstRanks = new Float64Array(this.starts.length);
    this.runs = this.findRuns(modeConditionOf(problem));
    this.foldedCount = this.firstRanks[2 * this.reach + 1];
    // The smaller arrays that the runs outgrew may not have been freed yet.
    this.bytes = 2 * this.runs.byteLength + this.starts.byteLength + this.firstRanks.byteLength;
  }

  windowStart(window: number): number {
    return this.lattice.windowStart(window);
  }

  contains(m: number, n: number): boolean {
    return this.find(m, n) >= 0;
  }

  collect(norms: Range, into: PairList): void {
    const { folded } = this;
    folded.length = 0;
    this.lattice.collect(norms, folded);
    for (let at = 0; at < folded.length; at += PAIR)
      this.eachImage(folded.pairs[at + 1], (mode) => into.push(folded.pairs[at], mode));
  }

  shell(norm: number, out: Float64Array): number {
    let count = 0;
    for (const folded of out.slice(0, this.lattice.shell(norm, out))) {
      this.eachImage(folded, (mode) => {
        out[count++] = mode;
      });
    }
    return count;
  }

  nextWeight(q: number, after: number): number {
    return this.lattice.nextWeight(q, after);
  }

  *foldedModes(ranks: Iterable<number>): Iterable<number> {
    const { runs, starts, firstRanks, reach } = this;
    let [index, at] = [0, 0];
    for (const rank of ranks) {
      while (rank >= firstRanks[index + 1]) at = RUN * starts[++index];
      const before = rank - firstRanks[index];
      while (before > runs[at + BEFORE] + runs[at + LAST] - runs[at + FIRST]) at += RUN;
      const u = runs[at + FIRST] + before - runs[at + BEFORE];
      yield this.upright ? packMode(index - reach, u) : packMode(u, index - reach);
    }
  }

  ranks(): ModeRanks {
    return new Float64Array(0);
  }

  rankOf(_ranks: ModeRanks, m: number, n: number): number {
    return this.find(m, n);
  }

  /** The rank of a mode, or −1. */
  private find(m: number, n: number): number {
    const { runs, starts, reach } = this;
    const line = this.upright ? m : n;
    const u = this.upright ? n : m;
    if (Math.abs(line) > reach) return -1;
    for (let low = starts[line + reach], high = starts[line + reach + 1]; low < high; ) {
      const middle = (low + high) >> 1;
      if (u < runs[RUN * middle + FIRST]) high = middle;
      else if (u > runs[RUN * middle + LAST]) low = middle + 1;
      else return this.firstRanks[line + reach] + runs[RUN * middle + BEFORE] + u - runs[RUN * middle + FIRST];
    }
    return -1;
  }

  private eachImage(folded: number, visit: (mode: number) => void): void {
    const { images } = this;
    const count = unfoldMode(mOf(folded), nOf(folded), this.lattice.fold, images, 0);
    for (let i = 0; i < count; i++) if (this.contains(mOf(images[i]), nOf(images[i]))) visit(images[i]);
  }

  /** Also fills in where each line starts. */
  private findRuns(condition?: Condition): Int32Array {
    const { starts, firstRanks, reach } = this;
    let runs = new Int32Array(RUN * starts.length);
    let end = 0;
    for (let index = 0; index <= 2 * reach; index++) {
      let count = 0;
      this.eachRun(index - reach, condition, (first, last) => {
        if (count > 0 && runs[end - RUN + LAST] === first - 1) {
          runs[end - RUN + LAST] = last;
        } else {
          if (end === MOST_RUNS * RUN)
            fail(`--where cuts the domain into over ${formatCount(MOST_RUNS)} runs of modes; use a smaller domain`);
          if (end === runs.length) runs = grown(runs);
          runs.set([first, last, count], end);
          end += RUN;
        }
        count += last + 1 - first;
      });
      starts[index + 1] = end / RUN;
      firstRanks[index + 1] = firstRanks[index] + count;
    }
    return runs;
  }

  /** Visits the stretches of a line that are in the region, in order. */
  private eachRun(line: number, condition: Condition | undefined, visit: (first: number, last: number) => void): void {
    const { upright } = this;
    const across: Bounds<number> = [line, line];
    const search = (first: number, last: number): void => {
      const along: Bounds<number> = [first, last];
      const [m, n] = upright ? [across, along] : [along, across];
      const holds = !condition || (first === last ? condition.holds(m[0], n[0]) : condition.holdsIn(m, n));
      if (holds) visit(first, last);
      if (holds !== undefined) return;
      search(first, (first + last) >> 1);
      search(((first + last) >> 1) + 1, last);
    };
    const [least, most] = this.lattice.extentOf(line);
    if (least > most) return;
    if (least > 0) search(-most, -least);
    search(least > 0 ? least : 0 - most, most);
  }
}
