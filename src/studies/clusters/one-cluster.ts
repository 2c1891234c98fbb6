// One cluster as a problem of its own. Its rows are exactly those of its modes taken as a domain.

import { fail } from '../../errors.js';
import { releaseBuffers } from '../../flow/memory.js';
import { packMode, unpacked } from '../../math/modes.js';
import { mostListedModes } from '../../plan/budget.js';
import { type Job, jobOf, type Needs } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { withList } from '../../problem/options/cuts.js';
import type { Problem } from '../../problem/problem.js';
import { formatCount, parseInteger } from '../../problem/quantities.js';
import { Run, type RunOptions } from '../../run/run.js';
import { eachFolded } from '../modes/per-mode.js';
import type { StudyOptions } from '../study.js';
import { type ClusterRow, clusterJob, findClusters } from './clusters.js';

export interface ClusterOptions {
  /** Only the rows of the cluster with this number, as `clusters` gives it. */
  cluster?: number | string;
}

/** `check` may refuse the cluster by its size. */
export async function clusterOf(
  job: Job,
  options: RunOptions,
  cluster: number,
  check?: (row: ClusterRow) => void,
): Promise<{ problem: Problem; modes: Float64Array }> {
  const { index, count, row, of } = await findClusters(job, { ...options, shard: undefined });
  if (cluster > count) fail(`there is no cluster ${cluster}, as this problem has ${count}`, 'see `wavesieve clusters`');
  check?.(row(cluster));
  const size = row(cluster).modes;
  if (size > mostListedModes(options, job.problem))
    fail(
      `cluster ${cluster} has ${formatCount(size)} modes, more than can be held`,
      'raise --memory',
      'use a smaller domain',
    );
  const modes = new Float64Array(size);
  let end = 0;
  await eachFolded(index, options, (folded, rank) =>
    index.eachImage(folded, (m, n) => {
      if (of(index.slotAt(rank, m, n)) === cluster) modes[end++] = packMode(m, n);
    }),
  );
  await releaseBuffers();
  return { problem: withList(job.problem, unpacked(modes), size), modes };
}

/** A listing of all rows, or of those of one cluster. `job` is then the search for the clusters, which alone a store keeps. */
export async function listingOf(
  options: StudyOptions & ClusterOptions,
  needs: Needs,
): Promise<{ job: Job; open(): Promise<Run> }> {
  if (options.cluster === undefined) {
    const job = jobOf(await openProblem(options), needs);
    return { job, open: async () => Run.open(job, options) };
  }
  const cluster = parseInteger(options.cluster, '--cluster', 1);
  const job = await clusterJob(options);
  async function open(): Promise<Run> {
    const { problem } = await clusterOf(job, options, cluster);
    return Run.open(jobOf(problem, needs), { ...options, store: undefined, method: undefined });
  }
  return { job: { ...job, needs: { ...job.needs, isOpenEnded: true } }, open };
}
