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
