// Takes a study over all rows. With a store, it keeps what the study has found at each checkpoint, and goes on from there.

import { type Position, type Snapshot, Snapshots } from '../disk/snapshots.js';
import { codeOf } from '../errors.js';
import { sumOf } from '../math/sum.js';
import type { Range } from '../problem/domain/domain.js';
import { describeRows, recordOf } from '../problem/record.js';
import type { Run } from './run.js';
import { sweepTaskOf, type VisitorOpener } from './sweeps.js';

/** The sweeps so far, which numbers them. */
let sweeps = 0;

const START: Position = { section: 0, cursor: 0 };
/** The span of a study that does not take the modes in parts. */
const WHOLE: Range = { from: 0, to: 1 };

/** What a study has found in the units that are done. It must not depend on the threads or the memory. */
export interface Findings<Result, Facts> {
  readonly span?: Range;
  /** Takes in what the threads have returned. It is called whenever they have all stopped. */
  gather?(results: Result[]): void;
  /** What a snapshot holds: any large arrays, and small plain data. */
  arrays?(): readonly ArrayBufferView[];
  facts?(): Facts;
}

export class Sweeper<Facts = undefined> {
  private snapshots?: Snapshots<Facts | undefined>;
  private position = START;

  /** `study` names it with all its settings. Those of the problem are added here. */
  constructor(
    private readonly run: Run,
    study: string,
  ) {
    if (!run.store || !run.isResumable) return;
    run.store.create();
    const part = run.shard ? `; shard ${run.shard.index}/${run.shard.count}` : '';
    const units = run.plan.searches.map(({ name, units }) => `${name} ${units}`).join();
    this.snapshots = new Snapshots(run.store.folder, `${study}; ${describeRows(recordOf(run.problem))}${part}`, units);
  }

  /** If the store has a snapshot that covers a rank, `restore` is given that, and the next sweep goes on from it. */
  recall(restore: (snapshot: Snapshot<Facts>) => void, rank = 0): void {
    this.snapshots?.use(rank, (snapshot) => {
      restore(snapshot as Snapshot<Facts>);
      this.position = snapshot.position;
    });
  }

  /** Shows a visitor in each thread every point and every search. They are sent their arguments anew after each checkpoint. */
  async sweep<Args extends object, Result>(
    open: VisitorOpener<Args, Result>,
    argsOf: () => Args,
    findings: Findings<Result, Facts>,
  ): Promise<void> {
    const { run } = this;
    const start = this.position;
    const end = { section: run.plan.searches.length + 1, cursor: 0 };
    this.position = START;
    if (start.section === end.section) return;
    const [serial, task] = [sweeps++, sweepTaskOf(open)];
    const work = () => ({ ...argsOf(), serial });
    await run.announce(start !== START);
    run.cadence.bytes = sumOf(findings.arrays?.().map(({ byteLength }) => byteLength) ?? []);
    for (let { section } = start; section < end.section; section++) {
      const from = section === start.section && start !== START ? start.cursor : undefined;
      const checkpoints =
        section === 0 ? run.overBuckets(task, work, from) : run.overSearch(section - 1, task, work, from);
      // The next pass discards the buckets of this one, so what they gave must not be lost.
      const hasPasses = section === 0 && run.plan.pipeline?.method === 'spill' && run.plan.pipeline.passes > 1;
      for await (const { results, next, isDue } of checkpoints) {
        findings.gather?.(results);
        if (isDue) this.keep({ section, cursor: next }, findings);
        else if (hasPasses) this.keepIfAffordable({ section, cursor: next }, findings);
      }
    }
    this.keepIfAffordable(end, findings);
  }

  private keepIfAffordable(position: Position, findings: Findings<never, Facts>): void {
    const [{ cadence }, began] = [this.run, Date.now()];
    if (!cadence.isDueAtEnd) return;
    this.keep(position, findings);
    cadence.noteTaken(began);
  }

  private keep(position: Position, { span = WHOLE, facts, arrays }: Findings<never, Facts>): void {
    try {
      this.snapshots?.save({ span, position, facts: facts?.() }, arrays?.() ?? []);
    } catch (error) {
      // A finished store can be studied by those who may only read it.
      if (!['EACCES', 'EPERM', 'EROFS'].includes(codeOf((error as Error).cause) ?? '')) throw error;
      this.snapshots = undefined;
      this.run.options.onWarning?.(
        `the store ${this.run.options.store} cannot be written, so this study would start again after a crash`,
        'use a copy of it',
      );
    }
  }
}
