import { tmpdir } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { pointsBefore } from '../../stages/direct.js';
import { MAX_PASSES } from '../config.js';
import { keysOf } from '../disk/buckets.js';
import { isWhole, type Journal, type Pass, type Store } from '../disk/store.js';
import { emptyTape, type Medium, newQuota, QuotaError, type Tape, totalLength } from '../disk/tape.js';
import { memoryStorage, type TapeStorage, temporaryStorage } from '../disk/tape-storage.js';
import { fail } from '../errors.js';
import { clamp, firstIndex } from '../math/integers.js';
import { windowOf } from '../pipeline/shells.js';
import { SPILL } from '../plan/guess.js';
import type { Resources } from '../plan/job.js';
import { type Pipeline, planBuckets, planPasses } from '../plan/pipeline-plan.js';
import type { Plan } from '../plan/plan.js';
import type { Range } from '../problem/domain/domain.js';
import { planeDomainOf } from '../problem/domain/domains.js';
import type { Problem } from '../problem/problem.js';
import type { Meter } from './meter.js';
import type { Queue } from './queue.js';
import type { HalfSource } from './sweeps.js';
import { type Overflow, spillTask } from './tasks.js';
import type { Task } from './thread.js';

const SQUEEZE_MILLISECONDS = 50;
/** The direct method deals out its points in ranges of about this many, or in this many larger ones. */
const POINTS_PER_RANGE = 100_000;
const MOST_RANGES = 4096;

/** Numbered units, of which those before `from` are done. */
export interface Units {
  /** Is told the first unit that no thread has claimed, and whether all are done. */
  report(next: number, isOver: boolean): void;
  readonly all: Range;
  readonly from: number;
  /** Whether a checkpoint writes only what is new, so that it costs no less for being rare. */
  readonly isIncremental?: boolean;
}

/** What each thread returned, and the first unit that is still to do. */
export interface Checkpoint<Result> {
  readonly results: Result[];
  readonly next: number;
  /** Otherwise the threads stopped only because the units were done. */
  readonly isDue: boolean;
}

/** What the passes need of their run. */
export interface PassHost {
  readonly problem: Problem;
  readonly options: Resources;
  readonly plan: Plan;
  readonly journal: Journal;
  readonly meter: Meter;
  readonly store?: Store;
  claim(): void;
  checkpoint(): void;
  overUnits<Args, Result>(
    work: Units,
    task: Task<Args, Result>,
    argsOf: (queue: Queue) => Args,
  ): AsyncIterable<Checkpoint<Result>>;
}

/** Fills a run's buckets, for as many ranges of points as its room requires. Each pass makes all halves again. */
export class Passes {
  readonly storage: TapeStorage;
  private readonly media: Medium[] = [];
  private ends?: number[];
  /** How often others have filled the disk. Each time, the passes that are left become twice as many. */
  private squeezes = 0;

  constructor(
    private readonly run: PassHost,
    readonly plan: Pipeline,
  ) {
    const isInMemory = plan.memoryBytes > 0 && plan.method === 'spill';
    this.storage = run.store ?? (isInMemory ? memoryStorage(plan.memoryBytes) : temporaryStorage(plan.folder));
  }

  /**
   * The buckets of every key from one on, pass after pass. A pass that the run holds is not made again, unless the
   * work must start at the edge of a bucket and that pass has no edge there.
   */
  async *from(first = this.plan.keys.from, atEdge = true): AsyncGenerator<HalfSource> {
    const { plan } = this;
    const { journal, options } = this.run;
    if (plan.method === 'direct') return yield* this.directly(first);
    for (let key = first; key < plan.keys.to; key = keysOf(journal.pass as Pass).to) {
      const held = journal.pass && keysOf(journal.pass);
      if (!held || key < held.from || key >= held.to || (atEdge && !journal.pass?.edges.includes(key)))
        this.beginAt(key);
      for (let overflow = await this.fill(); overflow; overflow = await this.fill()) {
        if (overflow === 'disk') await this.squeeze();
        else this.halve(journal.pass as Pass);
      }
      const { edges, tapes } = journal.pass as Pass;
      // The runs of an oversized bucket share the quota of the buckets, unless those are in a store.
      yield this.run.store
        ? { edges, tapes, quota: newQuota(plan.maxDiskBytes, totalLength(tapes)), folder: options.tempDir ?? tmpdir() }
        : { edges, tapes, quota: newQuota(plan.diskBytes, totalLength(tapes)), folder: plan.folder };
    }
  }

  /** Reports a share of the present pass, which has so many halves. */
  report(phase: number, stage: string, share: number, halves: number): void {
    const { ends = [], run } = this;
    const pass = ends.length > 1 ? ends.findIndex((end) => end > keysOf(run.journal.pass as Pass).from) : 0;
    const suffix = ends.length > 1 ? ` (pass ${pass + 1} of ${ends.length})` : '';
    const progress = { stage: stage + suffix, done: share * halves, total: halves, unit: 'halves' };
    run.meter.report(phase, (pass + share) / (ends.length || 1), progress);
  }

  /** Ranges of keys with about equal numbers of points stand in for buckets. A store notes that it has none. */
  private *directly(first: number): Generator<HalfSource> {
    const { journal } = this.run;
    const { layout, keys } = this.plan;
    if (first >= keys.to) return;
    if (!journal.isDirect) {
      journal.isDirect = true;
      this.run.checkpoint();
    }
    const [start, end] = [pointsBefore(layout, first), pointsBefore(layout, keys.to)];
    const ranges = clamp(Math.ceil((end - start) / POINTS_PER_RANGE), 1, MOST_RANGES);
    const edgeAt = (range: number) =>
      firstIndex(first, keys.to, (key) => pointsBefore(layout, key) >= start + (range * (end - start)) / ranges);
    yield { edges: [...new Set([...Array.from({ length: ranges }, (_, range) => edgeAt(range)), keys.to])] };
  }

  private get count(): number {
    return this.plan.passes * 2 ** this.squeezes;
  }

  private beginAt(key: number): void {
    this.ends ??= planPasses(this.plan, this.count);
    this.begin({ from: key, to: this.ends.find((end) => end > key) as number });
  }

  /** Gives the disk back, and lets whoever shares it get ahead. A store stops instead, as it can resume. */
  private async squeeze(): Promise<void> {
    const { journal, store } = this.run;
    this.squeezes++;
    if (store || this.count > MAX_PASSES)
      fail(
        `cannot write the buckets in ${this.plan.folder}: the disk is full`,
        'free some space',
        'choose another disk',
      );
    this.ends = undefined;
    this.beginAt(keysOf(journal.pass as Pass).from);
    await setTimeout(this.squeezes ** 2 * SQUEEZE_MILLISECONDS * (1 + Math.random()));
  }

  private begin(keys: Range): void {
    const { run } = this;
    run.claim();
    if (run.journal.pass) {
      // A store must disown its tapes before they are cut.
      run.journal.pass = undefined;
      run.checkpoint();
      this.storage.trim();
    }
    run.journal.pass = { edges: planBuckets(this.plan, keys, this.count), tapes: [], nextNorm: run.problem.minNorm };
  }

  /** The estimate was too low, so the pass starts again with half its keys. */
  private halve({ edges }: Pass): void {
    const { from, to } = keysOf({ edges });
    if (to - from <= 1) throw new QuotaError();
    this.begin({ from, to: edges.length > 2 ? edges[edges.length >> 1] : Math.floor((from + to) / 2) });
  }

  /** Spills what the pass still lacks. Returns why, if that does not fit. */
  private async fill(): Promise<Overflow | undefined> {
    const { run, media, plan } = this;
    const { problem } = this.plan.layout;
    const pass = run.journal.pass as Pass;
    if (isWhole(pass, problem)) return undefined;
    const domain = planeDomainOf(problem);
    for (let thread = 0; thread < run.plan.threads; thread++) {
      media[thread] ??= this.storage.medium(thread);
      pass.tapes[thread] = {
        ...(pass.tapes[thread] ?? emptyTape(media[thread], pass.edges.length - 1)),
        medium: media[thread],
      };
    }
    const quota = newQuota(plan.memoryBytes || plan.diskBytes, totalLength(pass.tapes));
    // A class is made whole at its lowest norm, and the classes below a share s of the norms have s^(1 − 1/root) of the modes.
    const exponent = problem.minNorm <= 1 && plan.layout.root > 1 ? 1 - 1 / plan.layout.root : 1;
    const shareBefore = (window: number) => (window / domain.windows) ** exponent;
    const work = {
      report: (window: number) => this.report(SPILL, 'spill', shareBefore(window), plan.halves / this.count),
      all: { from: 0, to: domain.windows },
      from: windowOf(domain, pass.nextNorm),
      isIncremental: true,
    };
    const { edges, tapes } = pass;
    const argsOf = (queue: Queue) => ({ queue, firstNorm: pass.nextNorm, edges, tapes, quota });
    for await (const { results, next } of run.overUnits(work, spillTask, argsOf)) {
      const overflow = results.find((result) => typeof result === 'string');
      if (overflow) return overflow;
      tapes.splice(0, run.plan.threads, ...(results as Tape[]));
      pass.nextNorm = domain.windowStart(next);
      run.checkpoint();
    }
    return undefined;
  }
}
