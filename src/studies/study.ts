import type { Table } from '../formats/tables/table-writer.js';
import type { PhysicalOptions } from '../frequency/physical.js';
import type { Job } from '../plan/job.js';
import type { ProblemOptions } from '../problem/options/define.js';
import type { RunOptions } from '../run/run.js';

export type StudyOptions = ProblemOptions & RunOptions & PhysicalOptions;

/** A table, and the job that reading it carries out. */
export interface Study extends Table {
  readonly job: Job;
}

/** A study that can be done in shards, as some of its columns add up over the units and the others do not depend on them. */
export interface AdditiveStudy extends Study {
  /** The study and its settings, in words. */
  readonly title: string;
  readonly summed: readonly string[];
}
