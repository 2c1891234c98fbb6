// An errand is a job whose options have been checked. It can be carried out into a file or a stream, or only estimated.

import { isCompressed } from '../disk/gzip.js';
import type { Destination } from '../disk/output.js';
import { ifPossible } from '../errors.js';
import { chooseStyle, fitStyle, type RowStyle } from '../formats/rows/style.js';
import { tableBytesOf, tableFormatOf } from '../formats/tables/table-writer.js';
import { type Estimate, estimatePlan, rowBytesOf, unknownEstimate } from '../plan/estimate.js';
import { listsRows } from '../plan/guess.js';
import { type Job, jobOf, type Needs } from '../plan/job.js';
import { diskFor } from '../plan/machine.js';
import { openProblem } from '../plan/open.js';
import { type Deadline, OutOfTime } from '../plan/pauses.js';
import { planRun } from '../plan/plan.js';
import { parseShard } from '../plan/shard.js';
import { definePhysics } from '../problem/options/physics.js';
import { nounOf } from '../problem/process.js';
import { Run } from '../run/run.js';
import { type ClosestOptions, closest } from '../studies/closest/closest.js';
import { type ClusterOptions, listingOf } from '../studies/clusters/one-cluster.js';
import type { Study, StudyOptions } from '../studies/study.js';
import { checkCountName, deliver } from './deliver.js';
import { deliverClosest, deliverTable, type TableFlags } from './study-output.js';

/** The time for an estimate. It leaves room within 5 s for Node to start, and for a last step that is slow. */
export const ESTIMATE_SECONDS = 3;

export interface Errand {
  readonly job: Job;
  readonly style?: RowStyle;
  /** If its output is not the rows of the job: about its bytes, or null if those are not known beforehand. */
  readonly outputBytes?: number | null;
  /** Returns what it did, for the closing line. */
  carryOut(destination: Destination): Promise<string>;
}

export async function solveErrand(
  options: StudyOptions & ClusterOptions,
  chosen: RowStyle,
  needs: Needs,
): Promise<Errand> {
  const { job, open } = await listingOf(options, needs);
  const style = fitStyle(chosen, job.problem);
  const outputBytes = options.cluster === undefined ? undefined : null;
  return { job, style, outputBytes, carryOut: async (destination) => deliver(await open(), {}, style, destination) };
}

export async function countErrand(options: StudyOptions & { json?: boolean; output?: string }): Promise<Errand> {
  const job = jobOf(await openProblem(options));
  function carryOut(destination: Destination): Promise<string> {
    checkCountName(options);
    return deliver(Run.open(job, options), { count: true, json: options.json }, chooseStyle({}), destination);
  }
  return { job, carryOut };
}

export async function closestErrand(options: StudyOptions & ClosestOptions, style: RowStyle): Promise<Errand> {
  const shortlisting = await closest(options);
  const { job, top } = shortlisting;
  return {
    job,
    outputBytes: Math.round(top * rowBytesOf(job.problem, style)),
    carryOut: (destination) => deliverClosest(shortlisting, style, destination, options),
  };
}

export function tableErrand(study: Study, options: TableFlags & StudyOptions): Errand {
  // In a dry run --json is for the estimate, and a name that no table can have does no harm.
  const format = ifPossible(() => tableFormatOf({ ...options, json: false })) ?? 'csv';
  return {
    job: study.job,
    outputBytes: tableBytesOf(study, format),
    carryOut: (destination) => deliverTable(study, destination, options),
  };
}

/** Plans a job as its run would, but touches no store and starts no thread. `noun` is what its rows are called. */
export async function estimateErrand<Options extends StudyOptions & { output?: string }>(
  options: Options,
  open: (options: Options) => Errand | Promise<Errand>,
  deadline: Deadline,
): Promise<{ noun: string; estimate: Estimate }> {
  try {
    const { job, style = chooseStyle({}), outputBytes } = await open(deadline.enforcedIn(options));
    const plan = planRun(job, options, {
      shard: options.shard === undefined ? undefined : parseShard(options.shard),
      store: options.store === undefined ? undefined : diskFor(options.store),
    });
    const packs = listsRows(job.needs) && isCompressed(options.output ?? '');
    const found = await estimatePlan(plan, style, packs, deadline, options);
    return { noun: nounOf(job.problem), estimate: outputBytes === undefined ? found : { ...found, outputBytes } };
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    return { noun: nounOf(definePhysics(options)), estimate: unknownEstimate(error.seconds) };
  }
}
