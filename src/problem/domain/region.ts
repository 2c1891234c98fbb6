import { LEAST_WINDOW_MODES, MOST_WINDOW_MODES } from '../../config.js';
import { clamp, firstIndex } from '../../math/integers.js';
import { mOf, nOf, packMode, unfoldMode } from '../../math/modes.js';
import type { PairList } from '../../math/pair-list.js';
import { normOf } from '../../math/row.js';
import { finish } from '../../once.js';
import type { Problem, Runs } from '../problem.js';
import type { PlaneDomain, Range } from './domain.js';
import { Lattice } from './lattice.js';
import { bytesOfRuns, FIRST, findRuns, LAST, modesOfRuns, RUN, rankInRuns } from './runs.js';

/** The edges of the windows come from a sample of the modes. More windows than this lie evenly between those edges. */
const MOST_SAMPLED_EDGES = 2048;
const SAMPLES_PER_EDGE = 32;
/** A window is planned to be this full; the rest covers the sample's error. */
const WINDOW_SHARE = 0.75;

/** The modes of a lattice that meet a condition, with no symmetry assumed. All its costs follow those modes. */
export class Region implements PlaneDomain {
  readonly fold = 1;
  readonly ranksBytes = 0;
  readonly windows: number;
  readonly windowModes: number;
  readonly foldedCount: number;
  readonly bytes: number;
  /** The largest |m|, |n| and norm of its modes. */
  readonly extent: Pick<Problem, 'maxM' | 'maxN' | 'maxNorm'>;
  private readonly runs: Runs;
  private readonly lines: number;
  private readonly upright: boolean;
  /** The problem's own lattice, and the least one that holds the region. */
  private readonly lattice: Lattice;
  private readonly enclosing: Lattice;
  private readonly images = new Float64Array(8);
  private edges?: Float64Array;

  constructor(private readonly problem: Problem) {
    this.runs = problem.runs ?? finish(findRuns(problem));
    const { starts, firstRanks } = this.runs;
    this.lines = starts.length - 1;
    this.upright = problem.maxN > problem.maxM;
    this.foldedCount = firstRanks[this.lines];
    this.bytes = bytesOfRuns(this.runs);
    this.lattice = new Lattice(problem);
    this.extent = this.measure();
    this.enclosing = new Lattice({ ...problem, ...this.extent });
    this.windowModes = clamp(4 * this.lines, LEAST_WINDOW_MODES, MOST_WINDOW_MODES);
    this.windows = Math.max(1, Math.ceil(this.foldedCount / (WINDOW_SHARE * this.windowModes)));
  }

  windowStart(window: number): number {
    if (window === 0 || window >= this.windows) return window === 0 ? this.problem.minNorm : this.problem.maxNorm + 1;
    this.edges ??= this.sampleEdges();
    const position = (window / this.windows) * (this.edges.length - 1);
    const [below, above] = this.edges.subarray(Math.floor(position));
    return Math.round(below + (position % 1) * (above - below));
  }

  contains(m: number, n: number): boolean {
    return this.rankOf(m, n) >= 0;
  }

  collect({ from, to }: Range, into: PairList): void {
    const { firstLine, starts } = this.runs;
    for (let index = 0; index < this.lines; index++) {
      if (starts[index] === starts[index + 1]) continue;
      const [least, most] = this.lattice.extentOf(firstLine + index, from, to - 1);
      if (least > most) continue;
      if (least > 0) this.collectStretch(index, -most, -least, into);
      this.collectStretch(index, least > 0 ? least : 0 - most, most, into);
    }
  }

  shell(norm: number, out: Float64Array): number {
    const { images, enclosing } = this;
    let count = 0;
    for (const folded of out.slice(0, enclosing.shell(norm, out))) {
      const end = unfoldMode(mOf(folded), nOf(folded), enclosing.fold, images, 0);
      for (let i = 0; i < end; i++) if (this.contains(mOf(images[i]), nOf(images[i]))) out[count++] = images[i];
    }
    return count;
  }

  nextWeight(q: number, after: number): number {
    return this.enclosing.nextWeight(q, after);
  }

  foldedModes(ranks: Iterable<number>): Iterable<number> {
    return modesOfRuns(this.runs, ranks, (line, u) => (this.upright ? packMode(line, u) : packMode(u, line)));
  }

  /** It is −1 for a mode outside the region. */
  rankOf(m: number, n: number): number {
    return this.upright ? rankInRuns(this.runs, m, n) : rankInRuns(this.runs, n, m);
  }

  private collectStretch(index: number, first: number, last: number, into: PairList): void {
    const { fields, starts, firstLine } = this.runs;
    const [line, end] = [firstLine + index, starts[index + 1]];
    const start = firstIndex(starts[index], end, (run) => fields[RUN * run + LAST] >= first);
    for (let at = RUN * start; at < RUN * end && fields[at + FIRST] <= last; at += RUN) {
      for (let u = Math.max(first, fields[at + FIRST]); u <= Math.min(last, fields[at + LAST]); u++) {
        const m = this.upright ? line : u;
        const n = this.upright ? u : line;
        into.push(normOf(this.problem, m, n), packMode(m, n));
      }
    }
  }

  private measure(): Region['extent'] {
    const { fields, starts, firstLine } = this.runs;
    let [maxM, maxN, maxNorm] = [0, 0, 0];
    for (let index = 0; index < this.lines; index++) {
      if (starts[index] === starts[index + 1]) continue;
      const line = Math.abs(firstLine + index);
      const u = Math.max(-fields[RUN * starts[index] + FIRST], fields[RUN * (starts[index + 1] - 1) + LAST]);
      const [m, n] = this.upright ? [line, u] : [u, line];
      [maxM, maxN, maxNorm] = [Math.max(maxM, m), Math.max(maxN, n), Math.max(maxNorm, normOf(this.problem, m, n))];
    }
    return { maxM, maxN, maxNorm };
  }

  /** Norms with about equal numbers of modes between them. */
  private sampleEdges(): Float64Array {
    const count = Math.min(MOST_SAMPLED_EDGES, this.windows);
    const samples = SAMPLES_PER_EDGE * count;
    // An irrational step within each stretch keeps the sample from falling into step with the lines.
    const ranks = Float64Array.from({ length: samples }, (_, i) =>
      Math.floor(((i + ((i * Math.SQRT2) % 1)) * this.foldedCount) / samples),
    );
    const norms = Float64Array.from(this.foldedModes(ranks), (mode) =>
      normOf(this.problem, mOf(mode), nOf(mode)),
    ).sort();
    return Float64Array.from({ length: count + 1 }, (_, i) => norms[Math.min(samples - 1, SAMPLES_PER_EDGE * i)]);
  }
}
