import { LEAST_WINDOW_MODES, MOST_WINDOW_MODES } from '../../config.js';
import { clamp, iroot, isqrt, isSquare } from '../../math/integers.js';
import { type Fold, isFolded, packMode } from '../../math/modes.js';
import type { PairList } from '../../math/pair-list.js';
import { twoSquares } from '../../math/two-squares.js';
import { normOfShell } from '../../math/weights.js';
import { powerOf } from '../laws/dispersion.js';
import { isWithinBounds, type Problem } from '../problem.js';
import { latticeFoldOf } from '../symmetry.js';
import type { PlaneDomain, Range } from './domain.js';

/** Scanning this many lines for one norm takes about as long as factoring it. */
const SCANNED_LINES = 768;

/**
 * A rectangle cut by a ring. It is walked in lines along its longer side, so that the cost follows the number of
 * modes: `line` is the coordinate across that side and `u` the one along it.
 */
export class Lattice implements PlaneDomain {
  readonly fold: Fold;
  readonly bytes = 0;
  readonly windows: number;
  readonly windowModes: number;
  private readonly upright: boolean;
  private readonly maxU: number;
  private readonly normU: number;
  private readonly normLine: number;
  private readonly lines: Range;
  /** A strip has even numbers of modes in even steps of |k|; other domains have them in even steps of the norm. */
  private readonly isStrip: boolean;
  /** Norms are sums of two squares only where the sides of the torus are in a rational ratio. */
  private readonly canFactor: boolean;
  private counted?: number;
  private lineRanks?: Float64Array;

  constructor(private readonly problem: Problem) {
    const { maxM, maxN, normM, normN, minNorm, maxNorm } = problem;
    this.fold = latticeFoldOf(problem);
    this.canFactor = isSquare(normM) && isSquare(normN);
    this.upright = maxN > maxM;
    [this.maxU, this.normU, this.normLine] = this.upright ? [maxN, normN, normM] : [maxM, normM, normN];
    this.lines = this.linesOf(minNorm, maxNorm);
    const lines = this.lines.to - this.lines.from;
    this.windowModes = clamp(2 * lines, LEAST_WINDOW_MODES, MOST_WINDOW_MODES);
    const byArea = (Math.PI * (maxNorm + 1 - minNorm)) / (this.fold * Math.sqrt(normM * normN));
    const byLines = (lines * (Math.sqrt(maxNorm + 1) - Math.sqrt(minNorm))) / Math.sqrt(this.normU);
    this.isStrip = 2 * byLines < byArea;
    this.windows = Math.max(1, Math.ceil((this.isStrip ? byLines : byArea) / this.windowModes));
  }

  get foldedCount(): number {
    if (this.counted === undefined) {
      let count = 0;
      for (let line = this.lines.from; line < this.lines.to; line++) count += this.lengthOf(line);
      this.counted = count;
    }
    return this.counted;
  }

  windowStart(window: number): number {
    const [from, to] = [this.problem.minNorm, this.problem.maxNorm + 1];
    if (window === 0 || window >= this.windows) return window === 0 ? from : to;
    const share = window / this.windows;
    const radius = Math.sqrt(from) + share * (Math.sqrt(to) - Math.sqrt(from));
    return clamp(Math.round(this.isStrip ? radius * radius : from + share * (to - from)), from, to);
  }

  contains(m: number, n: number): boolean {
    return isWithinBounds(this.problem, m, n);
  }

  collect({ from, to }: Range, into: PairList): void {
    const lines = this.linesOf(from, to - 1);
    for (let line = lines.from; line < lines.to; line++) {
      const base = this.normLine * line * line;
      for (let u = this.firstU(line, from); u <= this.maxU; u++) {
        const norm = base + this.normU * u * u;
        if (norm >= to) break;
        into.push(norm, this.pack(u, line));
      }
    }
  }

  shell(norm: number, out: Float64Array): number {
    if (norm < this.problem.minNorm || norm > this.problem.maxNorm) return 0;
    const { from, to } = this.linesOf(norm, norm);
    return to - from <= SCANNED_LINES || !this.canFactor ? this.scan(norm, from, to, out) : this.factor(norm, out);
  }

  nextWeight(q: number, after: number): number {
    const { minNorm, maxNorm } = this.problem;
    const { root } = powerOf(this.problem);
    const weight = after > 0 || q >= minNorm ? after + 1 : iroot(Math.floor((minNorm - 1) / q), root) + 1;
    return normOfShell(q, weight, root) <= maxNorm ? weight : 0;
  }

  *foldedModes(ranks: Iterable<number>): Iterable<number> {
    let line = this.lines.from - 1;
    let [start, end, first] = [0, 0, 0];
    for (const rank of ranks) {
      while (rank >= end) {
        start = end;
        end += this.lengthOf(++line);
        first = this.firstU(line, this.problem.minNorm);
      }
      yield this.pack(first + rank - start, line);
    }
  }

  get ranksBytes(): number {
    return Float64Array.BYTES_PER_ELEMENT * Math.max(0, this.lines.to - this.lines.from);
  }

  rankOf(m: number, n: number): number {
    const { lines, upright } = this;
    this.lineRanks ??= this.rankLines();
    return upright ? this.lineRanks[m - lines.from] + n : this.lineRanks[n - lines.from] + m;
  }

  /** For each line, the rank that its mode with u = 0 has or would have. */
  private rankLines(): Float64Array {
    const ranks = new Float64Array(this.ranksBytes / Float64Array.BYTES_PER_ELEMENT);
    for (let line = this.lines.from, rank = 0; line < this.lines.to; rank += this.lengthOf(line++))
      ranks[line - this.lines.from] = rank - this.firstU(line, this.problem.minNorm);
    return ranks;
  }

  /** The least and the most |u| of the modes on a line, folded or not. */
  extentOf(
    line: number,
    minNorm = this.problem.minNorm,
    maxNorm = this.problem.maxNorm,
  ): [least: number, most: number] {
    const rest = (norm: number) => norm - this.normLine * line * line;
    if (rest(maxNorm) < 0) return [0, -1];
    return [
      rest(minNorm) <= 0 ? 0 : isqrt((rest(minNorm) - 1) / this.normU) + 1,
      Math.min(this.maxU, isqrt(rest(maxNorm) / this.normU)),
    ];
  }

  private scan(norm: number, from: number, to: number, out: Float64Array): number {
    const { normU, normLine, maxU } = this;
    let count = 0;
    for (let line = from; line < to; line++) {
      const rest = norm - normLine * line * line;
      const u = isqrt(rest / normU);
      if (normU * u * u === rest && u <= maxU) out[count++] = this.pack(u, line);
    }
    return count;
  }

  private factor(norm: number, out: Float64Array): number {
    const scaleM = Math.sqrt(this.problem.normM);
    const scaleN = Math.sqrt(this.problem.normN);
    const points = twoSquares(norm);
    if (isSquare(norm)) points.push([0, isqrt(norm)]);
    let count = 0;
    for (const point of points) {
      const m = point[0] / scaleM;
      const n = point[1] / scaleN;
      const isMode = Number.isInteger(m) && Number.isInteger(n) && this.contains(m, n);
      if (isMode && isFolded(m, n, this.fold)) out[count++] = packMode(m, n);
    }
    return count;
  }

  /** The lines that can hold a folded mode with a norm from `least` to `most`. */
  private linesOf(least: number, most: number): Range {
    const shortfall = least - this.normU * this.maxU * this.maxU;
    const last = isqrt(most / (this.fold === 8 ? 2 : this.normLine));
    return {
      from: shortfall > 0 ? isqrt(shortfall / this.normLine) : 0,
      to: Math.min(last, this.problem.maxM, this.problem.maxN) + 1,
    };
  }

  private firstU(line: number, leastNorm: number): number {
    const shortfall = leastNorm - 1 - this.normLine * line * line;
    const first = shortfall < 0 ? 0 : isqrt(shortfall / this.normU) + 1;
    return this.fold === 8 && first < line ? line : first;
  }

  private lengthOf(line: number): number {
    const last = Math.min(this.maxU, isqrt((this.problem.maxNorm - this.normLine * line * line) / this.normU));
    return Math.max(0, last + 1 - this.firstU(line, this.problem.minNorm));
  }

  private pack(u: number, line: number): number {
    return this.upright ? packMode(line, u) : packMode(u, line);
  }
}
