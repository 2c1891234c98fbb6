// What a job will produce and use, found without doing it.

import { LONG_JOB_SECONDS, MAX_PASSES, PARALLEL_SECONDS } from '../config.js';
import { tryGzip } from '../disk/gzip.js';
import type { Warn } from '../errors.js';
import { Arena } from '../flow/memory.js';
import type { Workspace } from '../flow/search.js';
import { encodingOf, MOST_REAL_BYTES } from '../formats/rows/encoding.js';
import { chooseStyle, type RowStyle } from '../formats/rows/style.js';
import { headOf } from '../formats/rows/writer.js';
import { EXACT, NEAR, ONE_CLASS_ANGLE, SCALE, TWO_CLASS } from '../math/labels.js';
import { normOf, QUARTET } from '../math/row.js';
import { sumOf } from '../math/sum.js';
import { findClass, isInClass } from '../math/weights.js';
import { chordAt } from '../pipeline/closed-form.js';
import { sampleHalves, seededRandom } from '../pipeline/sample.js';
import { domainOf } from '../problem/domains.js';
import { angleKindsOf, defined, hasClassKinds, type Problem } from '../problem/problem.js';
import { formatDuration } from '../problem/quantities.js';
import { recordOf } from '../problem/record.js';
import { EXPAND_SECONDS, guessPhases, listsRows, speedUpOf } from './guess.js';
import type { Method } from './method.js';
import type { Pipeline } from './pipeline-plan.js';
import type { Plan } from './plan.js';
import { angleBytes, anglePace, type Landmark, searchBytes, searchPace } from './row-sample.js';
import { surveyBytes } from './survey.js';
import { sampleSearch, timePipeline } from './timing.js';

export interface Estimate {
  readonly rows: number;
  readonly outputBytes: number;
  /** The most that the buckets take on disk at one time. */
  readonly diskBytes: number;
  readonly passes: number;
  readonly threads: number;
  /** `search` where no row comes from the join. */
  readonly method: Method | 'search';
  readonly seconds: number;
  /** The other method, if that would be much faster. */
  readonly fasterMethod?: Method;
}

/** Partners drawn for each sampled half, where the closed form alone cannot tell how many of them count. */
const PROBES = 64;
/** The effort that is enough to tell whether a file fits on a disk, or a job in an hour. */
export const QUICK_EFFORT = 0.05;
/** Node's start, and the most that a thread loses before V8 has compiled its loops. */
const START_SECONDS = 0.15;
const WARMING_SECONDS = 0.25;
/** Fewer rows of a search take no time beside finding them. */
const MANY_ROWS = 1e5;
const LANDMARKS = 24;
const MUCH_FASTER = 3;

interface Rows {
  rows: number;
  bytes: number;
}

/** The bytes of the real columns of a typical row with a label. */
function realBytesOf(style: RowStyle, problem: Problem, label: number): number {
  const { afterReals, real } = encodingOf(style, problem);
  const scratch = new DataView(new ArrayBuffer(MOST_REAL_BYTES));
  const typical = (i: number) =>
    i === 0 && style.labelDetuning ? (label === NEAR ? Math.PI / 1e4 : 0) : 1e4 * Math.PI;
  return sumOf(afterReals.map((after, i) => after.length + real(scratch, 0, typical(i))));
}

function estimateAngles({ layout, keys }: Pipeline, style: RowStyle, effort: number): Rows & { landmarks: Landmark[] } {
  const { problem, root } = layout;
  const domain = domainOf(problem);
  const { before, endings, number } = encodingOf(style, problem);
  const scratch = new DataView(new ArrayBuffer(16));
  const separators = before.reduce((sum, bytes) => sum + bytes.length, 0);
  const { twoClass, oneClass } = angleKindsOf(problem);
  // With a root over 2, so few pairs share a class that they matter only when they are all that is asked for.
  const mustProbe = domain.fold === 1 || (root === 2 && twoClass !== oneClass) || (root > 2 && !twoClass);
  const realBytes = realBytesOf(style, problem, TWO_CLASS);
  const random = seededRandom(1);
  const total = { rows: 0, bytes: 0, landmarks: [] as Landmark[] };
  const chance = seededRandom(2);

  sampleHalves(problem, 8000 * effort, mustProbe ? 2 : 32, (mL, nL, mR, nR, share) => {
    const [dm, dn] = [mL - mR, nL - nR];
    const key = layout.keyOf(dm, dn);
    if (key < keys.from || key >= keys.to) return;
    const { stepM, stepN, first, last, halves } = chordAt(problem, dm, dn);
    const mirror = +((mL !== -mR || nL !== -nR) && domain.contains(-mL, -nL) && domain.contains(-mR, -nR));
    let [others, same] = [halves - 1 - mirror, 0];
    if (mustProbe) {
      const norm = normOf(problem, mL, nL);
      const q = findClass(norm, root);
      const stride = Math.ceil((last - first + 2) / (2 * PROBES));
      others = 0;
      for (let t = first + 2 * Math.floor(random() * stride); t <= last; t += 2 * stride) {
        const sign = random() < 0.5 ? -1 : 1;
        const [m, n] = [(dm + sign * t * stepM) / 2, (dn + sign * t * stepN) / 2];
        if (normOf(problem, m, n) === norm || !domain.contains(m, n) || !domain.contains(m - dm, n - dn)) continue;
        others += stride * (t === 0 ? 1 : 2);
        if (isInClass(normOf(problem, m, n), q, root)) same += stride * (t === 0 ? 1 : 2);
      }
    }
    if (root === 1) same = others;
    const digits = [mL, nL, mR, nR].reduce(
      (sum, x) => sum + (number(scratch, 0, x) + number(scratch, 0, domain.fold > 1 ? -x : x)),
      0,
    );
    const add = (label: number, partners: number) => {
      total.rows += (share * partners) / 2;
      total.bytes += ((share * partners) / 2) * (digits + separators + endings[label].length + realBytes);
    };
    const before = total.rows;
    add(TWO_CLASS, twoClass * (others - same));
    add(ONE_CLASS_ANGLE, oneClass * (same + mirror / 2));
    // Each landmark ends up at a point with the chance of that point's share of the rows.
    const partners = twoClass * (others - same) + oneClass * same;
    for (let i = 0; i < LANDMARKS * effort; i++)
      if (chance() * total.rows < total.rows - before) total.landmarks[i] = { key, rows: (partners * partners) / 2 };
  });
  return total;
}

async function estimateSearches(
  { problem, searches, units, onlyCounts }: Plan,
  workspace: Workspace,
  style: RowStyle,
  effort: number,
) {
  let [rows, seconds] = [0, 0];
  for (const [i, search] of searches.entries()) {
    if (units[i].from === units[i].to) continue;
    const sampled = await sampleSearch(search, units[i], workspace, effort);
    rows += (await search.estimate?.(units[i], workspace, effort)) ?? sampled.rows;
    seconds += sampled.seconds * (onlyCounts ? 1 : (search.listingCost ?? 1));
  }
  // Four typical coordinates stand for those of the four modes.
  const { before, endings, number } = encodingOf(style, problem);
  const scratch = new DataView(new ArrayBuffer(16));
  const typical = (max: number) =>
    [0.05, -0.15, 0.3, -0.7].reduce((sum, x) => sum + number(scratch, 0, Math.round(x * max)), 0);
  const label = problem.kinds.includes('near') ? NEAR : hasClassKinds(problem) ? SCALE : EXACT;
  const rowBytes =
    before.reduce((sum, bytes) => sum + bytes.length, endings[label].length + realBytesOf(style, problem, label)) +
    ((typical(problem.maxM) + typical(problem.maxN)) * before.length) / QUARTET;
  return { rows, bytes: rows * rowBytes, seconds };
}

/** The rows of the join and of the searches. `effort` scales the samples: 1 takes a second or two, and gives a few percent. */
export async function estimateRows(plan: Plan, workspace: Workspace, style: RowStyle, effort: number) {
  const angles = plan.pipeline ? estimateAngles(plan.pipeline, style, effort) : { rows: 0, bytes: 0, landmarks: [] };
  const found = await estimateSearches(plan, workspace, style, effort);
  const headBytes = headOf({ problem: recordOf(plan.problem), style }, 0).length;
  return { angles, found, bytes: headBytes + angles.bytes + found.bytes };
}

function fasterMethodOf(plan: Plan): Method | undefined {
  const { pipeline } = plan;
  if (!pipeline) return undefined;
  const method = pipeline.method === 'spill' ? 'direct' : 'spill';
  const [own, other] = [plan, { ...plan, pipeline: { ...pipeline, method } } as const].map((each) =>
    sumOf(guessPhases(each)),
  );
  const isPossible = method === 'direct' || pipeline.passes <= MAX_PASSES;
  return own > MUCH_FASTER * (other + PARALLEL_SECONDS) && isPossible ? method : undefined;
}

/** The rows, the bytes and the time. Whatever reads the rows is taken to keep up, unless it is gzip. */
async function estimateWork(plan: Plan, workspace: Workspace, style: RowStyle, effort: number, isCompressed = false) {
  const { pipeline, onlyCounts, needs, threads } = plan;
  const { angles, found, bytes } = await estimateRows(plan, workspace, style, effort);
  const total = { rows: angles.rows + found.rows, bytes, seconds: 0 };
  let shared = pipeline ? await timePipeline(pipeline, workspace, effort) : 0;
  if (pipeline && !onlyCounts) shared += EXPAND_SECONDS * pipeline.halves;
  if (pipeline && listsRows(needs))
    shared += angles.rows * (await anglePace(pipeline, workspace, style, angles.landmarks, effort));
  const listsFound = !onlyCounts && !plan.searches.some(({ isWalked }) => isWalked);
  const pace = !listsFound || found.rows < MANY_ROWS ? 0 : await searchPace(plan, workspace, style, effort);
  shared = (shared + Math.max(found.seconds, found.rows * pace)) * (needs.sweeps ?? 1);

  function compress({ bytes }: Rows, sample: Uint8Array): void {
    if (sample.length === 0) return;
    const [tried, times] = [tryGzip(sample), bytes / sample.length];
    total.bytes += times * tried.bytes - bytes;
    total.seconds += times * tried.seconds;
  }
  if (isCompressed && pipeline) compress(angles, angleBytes(pipeline, workspace, style, angles.landmarks));
  if (isCompressed) compress(found, await searchBytes(plan, workspace, style));
  total.seconds +=
    START_SECONDS + Math.min(shared, WARMING_SECONDS * Math.min(2, threads)) + shared / speedUpOf(threads);
  return total;
}

export async function estimatePlan(plan: Plan, style: RowStyle, isCompressed: boolean): Promise<Estimate> {
  const { pipeline, threads } = plan;
  const { rows, bytes, seconds } = await estimateWork(
    plan,
    { arena: new Arena(plan.arenaBytes), hasExtras: plan.hasExtras },
    style,
    1,
    isCompressed,
  );
  const spill = pipeline?.method === 'spill' ? pipeline : undefined;
  return defined({
    rows: Math.round(rows),
    outputBytes: Math.round(bytes),
    diskBytes:
      spill?.memoryBytes === 0 ? Math.round(surveyBytes(spill.layout, spill.keys, 8000).total / spill.passes) : 0,
    passes: spill?.passes ?? 1,
    threads,
    method: pipeline?.method ?? 'search',
    seconds: Number(seconds.toPrecision(2)),
    fasterMethod: fasterMethodOf(plan),
  });
}

/**
 * No job of hours starts without a word. The guess decides whether a sample is worth its time. Far past the limit it is
 * not, as the first rows should come at once.
 */
export async function warnIfLong(plan: Plan, workspace: Workspace, warn: Warn): Promise<void> {
  const { problem, needs, onlyCounts } = plan;
  // No guess knows the ties of a formula, the windows of a relative limit or the number of near rows.
  const isUnsure = problem.detuning !== undefined || problem.dispersion.type === 'formula';
  const leastGuess = !isUnsure ? LONG_JOB_SECONDS / 4 : onlyCounts ? LONG_JOB_SECONDS / 100 : PARALLEL_SECONDS;
  const guess = sumOf(guessPhases(plan));
  if (guess < leastGuess) return;
  const isClear = guess > 10 * LONG_JOB_SECONDS;
  const seconds = isClear
    ? guess / speedUpOf(plan.threads)
    : (await estimateWork(plan, workspace, chooseStyle({}), QUICK_EFFORT)).seconds;
  if (seconds <= LONG_JOB_SECONDS) return;
  const faster = fasterMethodOf(plan);
  warn(
    `this job will take about ${formatDuration(seconds)}`,
    ...(faster ? [`use --method ${faster}`] : []),
    ...(listsRows(needs) && plan.question.type === 'rows' ? ['use `count`'] : []),
    'split it with --shard',
    ...(plan.question.type === 'rows' && (listsRows(needs) || onlyCounts) ? ['make it resumable with --store'] : []),
    'use a smaller domain',
  );
}
