import { tmpdir } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import type { SortSource } from '../../stages/sort.js';
import { MAX_PASSES } from '../config.js';
import { keysOf } from '../disk/buckets.js';
import type { Shelf } from '../disk/shelf.js';
import { isWhole, type Pass } from '../disk/store.js';
import { emptyTape, type Medium, newQuota, QuotaError, type Tape, totalLength } from '../disk/tape.js';
import { fail } from '../errors.js';
import { domainOf, type Range } from '../problem/domain.js';
import { wantsAngles } from '../problem/problem.js';
import { windowOf } from '../problem/shells.js';
import type { Overflow } from './jobs.js';
import { spillJob } from './jobs.js';
import { planBuckets, planPasses } from './plan.js';
import type { Run } from './run.js';

const SQUEEZE_MILLISECONDS = 50;

/** Fills a run's buckets, for as many ranges of points as its room requires. Each pass makes all halves again. */
export class Passes {
  /** What progress reports add to the name of a stage. */
  suffix = '';
  private readonly media: Medium[] = [];
  private ends?: number[];
  /** How often others have filled the disk. Each time, the passes that are left become twice as many. */
  private squeezes = 0;

  constructor(
    private readonly run: Run,
    private readonly shelf: Shelf,
  ) {}

  /**
   * The buckets of every key from one on, pass after pass. A pass that the run holds is not made again, unless the
   * work must start at the edge of a bucket and that pass has no edge there.
   */
  async *from(first = this.run.plan.keys.from, atEdge = true): AsyncGenerator<SortSource> {
    const { plan, journal, problem, options } = this.run;
    for (let key = first; key < plan.keys.to && wantsAngles(problem); key = keysOf(journal.pass as Pass).to) {
      const held = journal.pass && keysOf(journal.pass);
      if (!held || key < held.from || key >= held.to || (atEdge && !journal.pass?.edges.includes(key))) {
        this.beginAt(key);
      }
      for (let overflow = await this.fill(); overflow; overflow = await this.fill()) {
        if (overflow === 'disk') await this.squeeze();
        else this.halve(journal.pass as Pass);
      }
      const { edges, tapes } = journal.pass as Pass;
      // The runs of an oversized bucket share the quota of the buckets, unless those are in a store.
      yield this.run.hasStore
        ? { edges, tapes, quota: newQuota(plan.maxDiskBytes, totalLength(tapes)), folder: options.tempDir ?? tmpdir() }
        : { edges, tapes, quota: newQuota(plan.diskBytes, totalLength(tapes)), folder: plan.folder };
    }
  }

  private get count(): number {
    return this.run.plan.passes * 2 ** this.squeezes;
  }

  private beginAt(key: number): void {
    this.ends ??= planPasses(this.run.plan, this.count);
    this.begin({ from: key, to: this.ends.find((end) => end > key) as number });
  }

  /** Gives the disk back, and lets whoever shares it get ahead. A store stops instead, as it can resume. */
  private async squeeze(): Promise<void> {
    const { plan, journal, hasStore } = this.run;
    this.squeezes++;
    if (hasStore || this.count > MAX_PASSES)
      fail(`cannot write the buckets in ${plan.folder}: the disk is full; free some space, or choose another disk`);
    this.ends = undefined;
    this.beginAt(keysOf(journal.pass as Pass).from);
    await setTimeout(this.squeezes ** 2 * SQUEEZE_MILLISECONDS * (1 + Math.random()));
  }

  private begin(keys: Range): void {
    const { run, ends = [] } = this;
    run.claim();
    if (run.journal.pass) {
      // A store must disown its tapes before they are cut.
      run.journal.pass = undefined;
      run.checkpoint();
      this.shelf.trim();
    }
    this.suffix = ends.length > 1 ? ` (pass ${ends.findIndex((end) => end > keys.from) + 1} of ${ends.length})` : '';
    run.journal.pass = { edges: planBuckets(run.plan, keys, this.count), tapes: [], nextNorm: run.problem.minNorm };
  }

  /** The estimate was too low, so the pass starts again with half its keys. */
  private halve({ edges }: Pass): void {
    const { from, to } = keysOf({ edges });
    if (to - from <= 1) throw new QuotaError();
    this.begin({ from, to: edges.length > 2 ? edges[edges.length >> 1] : Math.floor((from + to) / 2) });
  }

  /** Spills what the pass still lacks. Returns why, if that does not fit. */
  private async fill(): Promise<Overflow | undefined> {
    const { run, media } = this;
    const { problem, plan } = run;
    const pass = run.journal.pass as Pass;
    if (isWhole(pass, problem)) return undefined;
    const domain = domainOf(problem);
    for (let lane = 0; lane < plan.threads; lane++) {
      media[lane] ??= this.shelf.medium(lane);
      pass.tapes[lane] = {
        ...(pass.tapes[lane] ?? emptyTape(media[lane], pass.edges.length - 1)),
        medium: media[lane],
      };
    }
    const quota = newQuota(plan.memoryBytes || plan.diskBytes, totalLength(pass.tapes));
    const task = {
      stage: `spill${this.suffix}`,
      unit: 'halves',
      amount: plan.survey.total / this.count / plan.layout.halfBytes,
      all: { from: 0, to: domain.windows },
      from: windowOf(domain, pass.nextNorm),
    };
    const { edges, tapes } = pass;
    for await (const round of run.rounds(task, spillJob, (queue) => ({
      queue,
      firstNorm: pass.nextNorm,
      edges,
      tapes,
      quota,
    }))) {
      const overflow = round.results.find((result) => typeof result === 'string');
      if (overflow) return overflow;
      tapes.splice(0, plan.threads, ...(round.results as Tape[]));
      pass.nextNorm = domain.windowStart(round.next);
      run.checkpoint();
    }
    return undefined;
  }
}
