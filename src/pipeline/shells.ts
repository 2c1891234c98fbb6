import { MAX_SHELL_MODES } from '../config.js';
import { firstIndex, power } from '../math/integers.js';
import { mOf, nOf, packMode } from '../math/modes.js';
import { PairList } from '../math/pair-list.js';
import { PAIR } from '../math/pairs.js';
import { normOfShell } from '../math/weights.js';
import type { PlaneDomain, Range } from '../problem/domain/domain.js';
import { planeDomainOf } from '../problem/domain/domains.js';
import { powerOf } from '../problem/laws/dispersion.js';
import type { Problem } from '../problem/problem.js';
import { foldOf } from '../problem/symmetry.js';

/** Whether a weight has no prime factor 4j + 1. The table covers the weights that matter for speed. */
const IS_INERT = Array.from({ length: 64 }, (_, weight) =>
  [5, 13, 17, 29, 37, 41, 53, 61].every((p) => weight % p !== 0),
);

/** Whether a mode's class has its stretched and shrunk copies, as far as the bounds allow. */
export function isStretchable(problem: Problem): boolean {
  return (
    foldOf(problem) > 1 && problem.minNorm === 1 && problem.normM === problem.normN && powerOf(problem).root % 2 === 0
  );
}

/** The window that holds a norm. */
export function windowOf(domain: PlaneDomain, norm: number): number {
  return firstIndex(1, domain.windows, (window) => domain.windowStart(window) > norm) - 1;
}

export function normsOf(domain: PlaneDomain, window: number): Range {
  return { from: domain.windowStart(window), to: domain.windowStart(window + 1) };
}

/** Cuts ranges of norms where the windows meet. */
export function* windowsWithin(domain: PlaneDomain, ranges: Iterable<Range>): Generator<Range> {
  for (const range of ranges) {
    for (let window = windowOf(domain, range.from); window < domain.windows; window++) {
      const norms = normsOf(domain, window);
      const [from, to] = [Math.max(norms.from, range.from), Math.min(norms.to, range.to)];
      if (from >= range.to) break;
      if (from < to) yield { from, to };
    }
  }
}

const idle = new WeakMap<Problem, Shells[]>();

/** Finds the folded modes of shells: from one walked window of norms where it can, and otherwise by factoring. */
export class Shells {
  /** The packed modes of the shell last read. */
  readonly modes = new Float64Array(MAX_SHELL_MODES);
  /** The (norm, mode) of every mode in the window, by norm. */
  readonly window: PairList;
  private readonly domain: PlaneDomain;
  private readonly canStretch: boolean;
  private from = 0;
  private to = 0;
  private cursor = 0;

  /** A thread runs many short chains of stages, and these hand their buffers on from one to the next. */
  static borrow(problem: Problem): Shells {
    return idle.get(problem)?.pop() ?? new Shells(problem);
  }

  private constructor(private readonly problem: Problem) {
    this.domain = planeDomainOf(problem);
    this.window = new PairList(Math.ceil(1.1 * this.domain.windowModes));
    this.canStretch = isStretchable(problem);
  }

  release(): void {
    idle.set(this.problem, [...(idle.get(this.problem) ?? []), this]);
  }

  walk(norms: Range): void {
    this.window.length = 0;
    this.domain.collect(norms, this.window);
    this.window.sortByKey(norms.from, norms.to);
    this.from = norms.from;
    this.to = norms.to;
    this.cursor = 0;
  }

  hasWalked(norm: number): boolean {
    return norm >= this.from && norm < this.to;
  }

  /** Fills `modes` with a shell and returns its size. */
  read(q: number, weight: number): number {
    const { root } = powerOf(this.problem);
    const norm = normOfShell(q, weight, root);
    if (this.hasWalked(norm)) return this.copy(norm);
    if (this.isStretched(weight) && this.hasWalked(q)) return this.stretch(this.copy(q), power(weight, root / 2));
    return this.domain.shell(norm, this.modes);
  }

  /** Whether the class has modes at a weight below this one, which has modes itself. */
  hasLighter(q: number, weight: number): boolean {
    if (this.isStretched(weight)) return weight > 1;
    for (let lighter = this.domain.nextWeight(q, 0); lighter < weight; lighter = this.domain.nextWeight(q, lighter)) {
      if (this.read(q, lighter) > 0) return true;
    }
    return false;
  }

  /** The next weight at which the class has modes, or 0. */
  nextHeavier(q: number, weight: number): number {
    let heavier = this.domain.nextWeight(q, weight);
    while (heavier > 0 && this.read(q, heavier) === 0) heavier = this.domain.nextWeight(q, heavier);
    return heavier;
  }

  /** Only primes 4j + 1 make new directions, so at other weights a shell is the shell of q, stretched. */
  private isStretched(weight: number): boolean {
    return this.canStretch && weight < IS_INERT.length && IS_INERT[weight];
  }

  private stretch(count: number, by: number): number {
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const m = by * mOf(this.modes[i]);
      const n = by * nOf(this.modes[i]);
      if (this.domain.contains(m, n)) this.modes[kept++] = packMode(m, n);
    }
    return kept;
  }

  private copy(norm: number): number {
    const { pairs, length } = this.window;
    let at = this.cursor < length && pairs[this.cursor] === norm ? this.cursor : this.seek(norm);
    let count = 0;
    for (; at < length && pairs[at] === norm; at += PAIR) this.modes[count++] = pairs[at + 1];
    this.cursor = at;
    return count;
  }

  /** Shells are mostly read in order, so this gallops out from the last one before it bisects. */
  private seek(norm: number): number {
    const { pairs, length } = this.window;
    let low = this.cursor;
    let high = this.cursor;
    for (let step = PAIR; low > 0 && pairs[low - PAIR] >= norm; step *= 2) low = Math.max(0, low - step);
    for (let step = PAIR; high < length && pairs[high] < norm; step *= 2) high = Math.min(length, high + step);
    while (low < high) {
      const middle = low + ((high - low) >> 2) * PAIR;
      if (pairs[middle] >= norm) high = middle;
      else low = middle + PAIR;
    }
    return low;
  }
}
