// Reports progress, with the time left for the whole job. The plan's guess weighs the phases, and stands in for the
// pace until enough of the job is done to show the real one.

import { sumOf } from '../math/sum.js';
import { FIRST_SEARCH, guessPhases, JOIN, SPILL, shareOf, speedUpOf } from '../plan/guess.js';
import type { Progress } from '../plan/job.js';
import type { Plan } from '../plan/plan.js';

/** The guess counts for as much as the pace of this share of the job. */
const GUESS_WEIGHT = 0.15;

export class Meter {
  private readonly guesses: number[];
  private done: number[] = [];
  private began = 0;
  /** The guessed seconds that had been done before this run. */
  private resumed = 0;

  constructor(
    private readonly plan: Plan,
    private readonly onProgress?: (progress: Progress) => void,
  ) {
    this.guesses = onProgress ? guessPhases(plan) : [];
    this.restart();
  }

  restart(): void {
    [this.done, this.resumed, this.began] = [[], 0, performance.now()];
  }

  /** `share` is of the whole phase, which may have several passes. */
  report(phase: number, share: number, progress: Progress): void {
    const { guesses, done, onProgress } = this;
    if (!onProgress) return;
    const isFirst = done.length === 0;
    // The passes take turns at the first two phases. Before a search, all else is over.
    if (phase >= FIRST_SEARCH) for (let before = 0; before < phase; before++) done[before] = 1;
    const isOnePass = (this.plan.pipeline?.passes ?? 1) === 1;
    if (phase === JOIN && (isOnePass || isFirst)) done[SPILL] = isOnePass ? 1 : share;
    done[phase] = Math.min(1, share);
    const total = sumOf(guesses);
    const behind = sumOf(guesses.map((guess, i) => guess * (done[i] ?? 0)));
    if (isFirst) this.resumed = behind;
    const prior = GUESS_WEIGHT * total;
    const pace =
      ((performance.now() - this.began) / 1000 + prior / speedUpOf(this.plan.threads)) /
      (behind - this.resumed + prior);
    onProgress({ ...progress, secondsLeft: (total - behind) * pace || 0 });
  }

  reportSearch(search: number, unit: number): void {
    const { searches, units } = this.plan;
    const { from, to } = units[search];
    const share = shareOf(searches[search], { from, to: unit }) / shareOf(searches[search], units[search]);
    this.report(FIRST_SEARCH + search, share, {
      stage: searches[search].name,
      done: unit - from,
      total: to - from,
      unit: 'units',
    });
  }
}
