import type { Table } from '../formats/tables/table-writer.js';
import type { PhysicalOptions } from '../frequency/physical.js';
import type { Job } from '../plan/job.js';
import type { ProblemOptions } from '../problem/options/define.js';
import type { Run, RunOptions } from '../run/run.js';

export type StudyOptions = ProblemOptions & RunOptions & PhysicalOptions;

/** A table, and the job that reading it carries out. */
export interface Study extends Table {
  readonly job: Job;
}

/** What the receipt of a shard needs to know of a study. */
export interface Shardable {
  /** The study and its settings, in words. */
  readonly title: string;
  /** The one run that carries it out. The first call opens it. */
  run(): Run;
}

/** A study that can be done in shards, as some of its columns add up over the units and the others do not depend on them. */
export interface AdditiveStudy extends Study, Shardable {
  readonly summed: readonly string[];
}
