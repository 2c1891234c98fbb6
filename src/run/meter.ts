// Reports progress, with the time left for the whole job, and warns of a long job. Each phase goes by its measured rate.
// The plan's guess only stands in for a phase that has not begun, and fades out in its first seconds.

import { Pace } from '../flow/pace.js';
import { shareOf } from '../flow/search.js';
import { sumOf } from '../math/sum.js';
import { FIRST_SEARCH, fasterMethodOf, guessPhases, JOIN, listsRows, SPILL, speedUpOf } from '../plan/guess.js';
import type { Progress, Resources } from '../plan/job.js';
import type { Plan } from '../plan/plan.js';
import { formatDuration } from '../problem/quantities.js';

/** A job that is expected to take longer says so. */
const LONG_JOB_SECONDS = 3600;
/** After so long in a phase, only its measured rate counts. */
const SETTLING_SECONDS = 2;
/** The rate of a job that has run so long decides whether it is a long one. */
const WARNING_SECONDS = 4;
/** A job whose guess is so many times past the limit is long whatever its rate, and says so at once. */
const CLEARLY_LONG = 10;
/** If its rate then differs by more than this factor, it says so again. */
const FAR_OFF = 3;

const now = () => performance.now() / 1000;

class Phase {
  /** The share that is done, once that has been reported. */
  done?: number;
  readonly pace = new Pace();

  constructor(private readonly guess: number) {}

  advance(share: number, seconds: number): void {
    if (this.done !== undefined) this.pace.add(seconds, share - this.done);
    this.done = share;
  }

  /** The seconds of the whole phase. They are infinite if it has long shown no progress. */
  get seconds(): number {
    const { seconds, rate } = this.pace;
    const trust = Math.min(1, seconds / SETTLING_SECONDS);
    if (rate <= 0) return trust < 1 ? this.guess : Number.POSITIVE_INFINITY;
    return this.guess ** (1 - trust) / rate ** trust;
  }

  get secondsLeft(): number {
    return this.done === 1 ? 0 : (1 - (this.done ?? 0)) * this.seconds;
  }
}

export class Meter {
  /** A cascade sets this before each sweep. */
  generation?: number;
  private phases: Phase[] = [];
  private sweeps = 0;
  private began = 0;
  private reported = 0;
  private mayWarn = false;
  /** The seconds that were announced at once, or 0. */
  private guessed = 0;

  constructor(
    private readonly plan: Plan,
    private readonly hooks: Pick<Resources, 'onProgress' | 'onWarning'>,
  ) {}

  /** A sweep over all rows begins. The last one is the best guess at its time. A job that resumes has been warned of. */
  begin(isResumed: boolean): void {
    const { plan, hooks } = this;
    if (!hooks.onProgress && !hooks.onWarning) return;
    const isFirst = this.sweeps++ === 0;
    const guesses = isFirst
      ? guessPhases(plan).map((seconds) => seconds / speedUpOf(plan.threads))
      : this.phases.map(({ seconds }) => (Number.isFinite(seconds) ? seconds : 0));
    this.phases = guesses.map((guess) => new Phase(guess));
    this.began = this.reported = now();
    if (!isFirst) return;
    this.mayWarn = !isResumed;
    if (isResumed || sumOf(guesses) <= CLEARLY_LONG * LONG_JOB_SECONDS) return;
    this.guessed = sumOf(guesses) * (plan.needs.sweeps ?? 1);
    this.warnOf(`by a first guess, ${this.subject} will take about ${formatDuration(this.guessed)}`);
  }

  /** `share` is of the whole phase, which may have several passes. */
  report(phase: number, share: number, progress: Progress): void {
    const { phases, plan, generation } = this;
    if (phases.length === 0) return;
    const isOnePass = (plan.pipeline?.passes ?? 1) === 1;
    // The passes take turns at the first two phases. Before a search, all else is over.
    if (phase >= FIRST_SEARCH) for (const before of phases.slice(0, phase)) before.done = 1;
    if (phase === JOIN) phases[SPILL].done = isOnePass ? 1 : (phases[SPILL].done ?? share);
    const time = now();
    phases[phase].advance(Math.min(1, share), time - this.reported);
    this.reported = time;

    // Buckets of one pass serve every later sweep.
    const repeated = phases.slice(isOnePass ? JOIN : SPILL);
    const laterSweeps = Math.max(0, (plan.needs.sweeps ?? 1) - this.sweeps);
    const later = laterSweeps > 0 ? laterSweeps * sumOf(repeated.map(({ seconds }) => seconds)) : 0;
    const left = later + sumOf(phases.map(({ secondsLeft }) => secondsLeft));
    const isKnown = Number.isFinite(left);
    const isSettled = isKnown && time - this.began > WARNING_SECONDS && !phases[phase].pace.isRising;
    const isNews = left > FAR_OFF * this.guessed || left < this.guessed / FAR_OFF;
    if (this.mayWarn && isSettled && isNews && left > LONG_JOB_SECONDS) {
      this.mayWarn = false;
      this.warnOf(`${this.subject} will take about ${formatDuration(left)}`);
    }
    this.hooks.onProgress?.({ ...progress, ...(generation && { generation }), ...(isKnown && { secondsLeft: left }) });
  }

  /** The units of a search before one were done at some time, and since then the threads have done a share of it. */
  reportSearch(search: number, unit: number, since: number): void {
    const { searches, units } = this.plan;
    const { from, to } = units[search];
    const behind = shareOf(searches[search], { from, to: unit }) + since;
    const share = unit === to ? 1 : Math.min(1, behind / shareOf(searches[search], units[search]) || 0);
    const progress = { stage: searches[search].name, done: share * (to - from), total: to - from, unit: 'units' };
    this.report(FIRST_SEARCH + search, share, progress);
  }

  private get subject(): string {
    return this.generation ? `generation ${this.generation}` : 'this job';
  }

  private warnOf(cause: string): void {
    const { needs, question } = this.plan;
    const faster = fasterMethodOf(this.plan);
    const wantsRows = question.type === 'rows';
    this.hooks.onWarning?.(
      cause,
      ...(faster ? [`use --method ${faster}`] : []),
      ...(wantsRows && listsRows(needs) ? ['use `count`'] : []),
      'split it with --shard',
      ...(needs.isStudy ? [] : ['make it resumable with --store']),
      'use a smaller domain',
    );
  }
}
