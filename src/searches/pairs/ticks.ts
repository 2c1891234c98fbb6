// The tick of a mode is its frequency in whole steps, of which the domain spans at most 2^29. The tick of a side is the
// sum of its modes' ticks. Ticks sort quickly, and only narrow down what the detuner must decide.

import { isBreathDue } from '../../flow/breath.js';
import type { Limit } from '../../flow/search.js';
import type { Frequencies } from '../../frequency/frequencies.js';
import { frequenciesOf } from '../../frequency/laws.js';
import { mOf, nOf } from '../../math/modes.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import type { Problem } from '../../problem/problem.js';
import { wavesOf } from '../../problem/process.js';

const TICK_SPAN = 2 ** 29 - 2;
/** For up to six terms of any sign. */
const SIGNED_SPAN = 2 ** 27 - 2;
/** No two pairs differ by more. */
export const MOST_GAP = 2 ** 30 - 1;

/** The gaps between the ticks of two sides that are surely within a limit, and that may be. */
interface Reach {
  readonly sure: number;
  readonly possible: number;
}

/** The least and the largest frequency of a domain, and the largest error of any. */
type Span = readonly [least: number, most: number, error: number];

/** With many digits, a formula can take milliseconds for each mode. So this yields the share that is done. */
export function* ticksOf(problem: Problem, isSigned = false): Generator<number, Ticks> {
  const [frequencies, index] = [frequenciesOf(problem), new ModeIndex(problem)];
  let [least, most, error, done] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0, 0];
  for (const mode of index.folded()) {
    const value = frequencies.value(mOf(mode), nOf(mode));
    least = Math.min(least, value);
    most = Math.max(most, value);
    error = Math.max(error, frequencies.error);
    done++;
    if (isBreathDue()) yield done / index.count / 2;
  }
  return new Ticks(problem, [least, most, error], isSigned);
}

export class Ticks {
  /** A tick is (ω − least)·scale, rounded. */
  readonly least: number;
  readonly scale: number;
  /** The largest tick of a mode. */
  readonly most: number;
  /** The largest |ω|. */
  readonly largest: number;
  /** How far the gap between two sides may be from their Δ·scale. It is 0 where no tick is rounded. */
  readonly tolerance: number;
  private readonly frequencies: Frequencies;

  /** Signed ticks count from the frequency 0, so that sides of different sizes can be compared. */
  constructor(
    private readonly problem: Problem,
    [lowest, highest, error]: Span,
    isSigned: boolean,
  ) {
    const frequencies = frequenciesOf(problem);
    const [least, most] = isSigned ? [0, Math.max(-lowest, highest)] : [lowest, highest];
    const span = isSigned ? SIGNED_SPAN : TICK_SPAN;
    // Whole frequencies, or fractions of one denominator, need no rounding. Otherwise each of a row's ticks is off by
    // half a step, and by the error of its frequency.
    const denominator = error === 0 ? 1 : (frequencies.denominator ?? Number.NaN);
    const isExact = error * denominator < 0.01 && !((most - least) * denominator > span);
    this.frequencies = frequencies;
    this.least = least;
    this.largest = Math.max(-least, most) + error;
    this.scale = isExact ? denominator : span / Math.max(most - least, error, 1e-290);
    this.most = Math.max(0, Math.round((most - least) * this.scale)) || 0;
    this.tolerance = isExact
      ? 0
      : Math.min(MOST_GAP, Math.ceil(Math.max(4, wavesOf(problem)) * (0.501 + error * this.scale)));
  }

  /** Visits every mode of the domain, or those of use. It yields shares from a half on, as `ticksOf` has walked the modes once. */
  *each(
    visit: (m: number, n: number, tick: number) => void,
    isOfUse?: (m: number, n: number) => boolean,
  ): Generator<number> {
    const index = new ModeIndex(this.problem);
    let done = index.count;
    for (const mode of index.folded()) {
      let tick: number | undefined;
      index.eachImage(mode, (m, n) => {
        if (isOfUse?.(m, n) === false) return;
        tick ??= this.of(mOf(mode), nOf(mode));
        visit(m, n, tick);
      });
      done++;
      if (isBreathDue()) yield done / index.count / 2;
    }
  }

  of(m: number, n: number): number {
    return Math.round((this.frequencies.value(m, n) - this.least) * this.scale);
  }

  /** For a bound on |Δ| that is right to 9 digits. */
  reachOf(bound: number): Reach {
    const gap = bound * this.scale;
    return {
      sure: Math.min(MOST_GAP, Math.ceil(gap * (1 - 1e-9)) - 1 - this.tolerance) | 0,
      possible: Math.min(MOST_GAP, this.gapOf(bound)) | 0,
    };
  }

  /** For a relative limit, only `possible` holds. Without a limit, rows are exact. */
  reachOfLimit(limit?: Limit): Reach {
    return this.reachOf(limit ? limit.value * (limit.relative ? this.largest : 1) : 0);
  }

  /** The widest gap that such a bound may admit, however wide. */
  gapOf(bound: number): number {
    return bound * this.scale * (1 + 1e-9) + this.tolerance;
  }
}
