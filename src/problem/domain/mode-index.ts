import { formOf, type ModeForm } from '../../math/mode-form.js';
import { type Fold, type Mode, mOf, nOf, packMode, unfoldMode } from '../../math/modes.js';
import type { Problem } from '../problem.js';
import { counting, type Domain, type Range } from './domain.js';
import { countRanks, domainOf } from './domains.js';

function* withZero(modes: Iterable<number>): Generator<number> {
  yield* modes;
  yield packMode(0, 0);
}

/**
 * Numbers the modes, for state that is kept for each. A mode and its reflections share a rank, and have neighbouring
 * slots. A few slots stay unused, where a mode is its own reflection. The zero mode of the plane has the last rank.
 */
export class ModeIndex {
  readonly domain: Domain;
  readonly fold: Fold;
  readonly count: number;
  readonly form: ModeForm;
  private readonly images = new Float64Array(8);

  constructor(problem: Problem) {
    this.domain = domainOf(problem);
    this.form = formOf(problem);
    this.fold = this.domain.fold;
    this.count = countRanks(problem);
  }

  rankOf(m: number, n: number): number {
    if (m === 0 && n === 0 && this.form.isPlanar) return this.count - 1;
    if (this.fold === 1) return this.domain.rankOf(m, n);
    const x = Math.abs(m);
    const y = Math.abs(n);
    return this.fold === 8 && y > x ? this.domain.rankOf(y, x) : this.domain.rankOf(x, y);
  }

  slotOf(m: number, n: number): number {
    return this.slotAt(this.rankOf(m, n), m, n);
  }

  /** The same for a mode whose rank is known. */
  slotAt(rank: number, m: number, n: number): number {
    // Bit 0 is set if m < 0, bit 1 if n < 0, and bit 2 if |m| < |n|, as far as the fold has those reflections.
    const reflection = (m >>> 31) | ((n >>> 31) << 1) | (((Math.abs(m) - Math.abs(n)) >>> 31) << 2);
    return rank * this.fold + (reflection & (this.fold - 1));
  }

  /** The folded modes, packed, in order of rank. */
  folded({ from, to }: Range = { from: 0, to: this.count }): Iterable<number> {
    const nonzero = this.domain.foldedModes(counting({ from, to: Math.min(to, this.domain.foldedCount) }));
    return to > this.domain.foldedCount ? withZero(nonzero) : nonzero;
  }

  /** The same with their reflections. */
  *modes(ranks?: Range): Generator<Mode> {
    const images = new Float64Array(8);
    for (const folded of this.folded(ranks)) {
      const count = unfoldMode(mOf(folded), nOf(folded), this.fold, images, 0);
      for (let i = 0; i < count; i++) yield [mOf(images[i]), nOf(images[i])];
    }
  }

  /** Visits a folded mode and its reflections, in order of slot. */
  eachImage(folded: number, visit: (m: number, n: number) => void): void {
    const count = unfoldMode(mOf(folded), nOf(folded), this.fold, this.images, 0);
    for (let i = 0; i < count; i++) visit(mOf(this.images[i]), nOf(this.images[i]));
  }
}
