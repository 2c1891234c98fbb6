import { tmpdir } from 'node:os';
import type { SortSource } from '../../stages/sort.js';
import { keysOf } from '../disk/buckets.js';
import type { Shelf } from '../disk/shelf.js';
import { isWhole, type Pass } from '../disk/store.js';
import { emptyTape, type Medium, newQuota, QuotaError, type Tape, totalLength } from '../disk/tape.js';
import { domainOf, type Range } from '../problem/domain.js';
import { wantsAngles } from '../problem/problem.js';
import { windowOf } from '../problem/shells.js';
import { spillJob } from './jobs.js';
import { planBuckets, planPasses } from './plan.js';
import type { Run } from './run.js';

/** Fills a run's buckets, for as many ranges of points as its room requires. Each pass makes all halves again. */
export class Passes {
  /** What progress reports add to the name of a stage. */
  suffix = '';
  private readonly media: Medium[] = [];
  private ends?: number[];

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
        this.ends ??= planPasses(plan);
        this.begin({ from: key, to: this.ends.find((end) => end > key) as number });
      }
      while (!(await this.fill(journal.pass as Pass))) this.halve(journal.pass as Pass);
      const { edges, tapes } = journal.pass as Pass;
      // The runs of an oversized bucket share the quota of the buckets, unless those are in a store.
      yield this.run.hasStore
        ? { edges, tapes, quota: newQuota(plan.maxDiskBytes, totalLength(tapes)), folder: options.tempDir ?? tmpdir() }
        : { edges, tapes, quota: newQuota(plan.diskBytes, totalLength(tapes)), folder: plan.folder };
    }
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
    run.journal.pass = { edges: planBuckets(run.plan, keys), tapes: [], nextNorm: run.problem.minNorm };
  }

  /** The estimate was too low, so the pass starts again with half its keys. */
  private halve({ edges }: Pass): void {
    const { from, to } = keysOf({ edges });
    if (to - from <= 1) throw new QuotaError();
    this.begin({ from, to: edges.length > 2 ? edges[edges.length >> 1] : Math.floor((from + to) / 2) });
  }

  /** Spills what the pass still lacks. Returns false if that does not fit. */
  private async fill(pass: Pass): Promise<boolean> {
    const { run, media } = this;
    const { problem, plan } = run;
    if (isWhole(pass, problem)) return true;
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
      amount: plan.survey.total / plan.passes / plan.layout.halfBytes,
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
      if (round.results.includes(undefined)) return false;
      tapes.splice(0, plan.threads, ...(round.results as Tape[]));
      pass.nextNorm = domain.windowStart(round.next);
      run.checkpoint();
    }
    return true;
  }
}
