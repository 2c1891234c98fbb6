import { LEAST_WINDOW_MODES, LISTED_MODE_BYTES } from '../../config.js';
import { firstIndex } from '../../math/integers.js';
import { formOf, type ModeForm } from '../../math/mode-form.js';
import { mOf, nOf, packMode } from '../../math/modes.js';
import { PairList } from '../../math/pair-list.js';
import { PAIR } from '../../math/pairs.js';
import { classOf, weightOf } from '../../math/weights.js';
import { powerOf } from '../laws/dispersion.js';
import { isWithinBounds, type Problem } from '../problem.js';
import type { PlaneDomain, Range } from './domain.js';

/** With so many, each norm of a full square or cube has a bin of its own. */
const BINS_PER_MODE = 0.6;

/** An explicit list of modes, of which no symmetry is assumed. */
export class ModeList implements PlaneDomain {
  readonly fold = 1;
  readonly windowModes = LEAST_WINDOW_MODES;
  readonly ranksBytes = 0;
  readonly bytes: number;
  readonly windows: number;
  readonly foldedCount: number;
  private readonly form: ModeForm;
  /** The (class, weight) of every shell, in order. */
  private shells?: PairList;
  /** A bin holds so many norms. For each, the first rank that is not before it. */
  private readonly binNorms: number;
  private binStarts?: Int32Array;

  constructor(
    private readonly problem: Problem,
    private readonly list: Float64Array,
  ) {
    this.form = formOf(problem);
    this.foldedCount = list.length;
    this.bytes = LISTED_MODE_BYTES * list.length;
    this.binNorms = Math.ceil((this.lastNorm + 1) / (1 + BINS_PER_MODE * list.length));
    this.windows = Math.max(1, Math.ceil(list.length / this.windowModes));
  }

  windowStart(window: number): number {
    const rank = window * this.windowModes;
    return rank < this.list.length ? this.normAt(rank) : this.problem.maxNorm + 1;
  }

  contains(m: number, n: number): boolean {
    return isWithinBounds(this.problem, m, n) && this.list[this.rankOf(m, n)] === packMode(m, n);
  }

  collect({ from, to }: Range, into: PairList): void {
    for (let rank = this.search(from, 0), end = this.search(to, 0); rank < end; rank++)
      into.push(this.normAt(rank), this.list[rank]);
  }

  shell(norm: number, out: Float64Array): number {
    const modes = this.list.subarray(this.search(norm, 0), this.search(norm + 1, 0));
    out.set(modes);
    return modes.length;
  }

  nextWeight(q: number, after: number): number {
    this.shells ??= this.classify();
    const { pairs, length } = this.shells;
    const isLater = (i: number) => pairs[PAIR * i] > q || (pairs[PAIR * i] === q && pairs[PAIR * i + 1] > after);
    const at = PAIR * firstIndex(0, length / PAIR, isLater);
    return at < length && pairs[at] === q ? pairs[at + 1] : 0;
  }

  *foldedModes(ranks: Iterable<number>): Iterable<number> {
    for (const rank of ranks) yield this.list[rank];
  }

  rankOf(m: number, n: number): number {
    return this.search(this.form.normOf(m, n), packMode(m, n));
  }

  private get lastNorm(): number {
    return this.list.length > 0 ? this.normAt(this.list.length - 1) : 0;
  }

  private normAt(rank: number): number {
    return this.form.normOf(mOf(this.list[rank]), nOf(this.list[rank]));
  }

  /** The rank of the first mode that is not before this one. */
  private search(norm: number, mode: number): number {
    const { list, binNorms } = this;
    this.binStarts ??= this.findBins();
    const bin = Math.floor(norm / binNorms);
    if (bin >= this.binStarts.length - 1) return list.length;
    return firstIndex(this.binStarts[bin], this.binStarts[bin + 1], (rank) => {
      const found = binNorms === 1 ? norm : this.normAt(rank);
      return found > norm || (found === norm && list[rank] >= mode);
    });
  }

  private findBins(): Int32Array {
    const starts = new Int32Array(Math.floor(this.lastNorm / this.binNorms) + 2);
    for (let rank = 0; rank < this.list.length; rank++) starts[Math.floor(this.normAt(rank) / this.binNorms) + 1]++;
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
    return starts;
  }

  private classify(): PairList {
    const shells = new PairList(this.list.length);
    for (let rank = 0; rank < this.list.length; rank++) {
      const norm = this.normAt(rank);
      if (rank > 0 && norm === this.normAt(rank - 1)) continue;
      const weight = weightOf(norm, powerOf(this.problem).root);
      shells.push(classOf(norm, weight, powerOf(this.problem).root), weight);
    }
    shells.sort();
    return shells;
  }
}
