// What a job will produce and use, found without doing it.

import { MAX_PASSES, PARALLEL_SECONDS } from '../config.js';
import { tryGzip } from '../disk/gzip.js';
import { Arena } from '../flow/memory.js';
import { type Search, searcherOf, spreadOver, type Workspace } from '../flow/search.js';
import { chordAt } from '../pipeline/closed-form.js';
import { sampleHalves, seededRandom } from '../pipeline/sample.js';
import { scatteringStride } from '../math/integers.js';
import { EXACT, NEAR, ONE_CLASS_ANGLE, SCALE, TWO_CLASS } from '../math/labels.js';
import { normOf, QUARTET } from '../math/row.js';
import { sumOf } from '../math/sum.js';
import { findClass, isInClass } from '../math/weights.js';
import type { Range } from '../problem/domain.js';
import { domainOf } from '../problem/domains.js';
import { angleKindsOf, coordinatesOf, defined, hasClassKinds, type Problem, wantsAngles } from '../problem/problem.js';
import { recordOf } from '../problem/record.js';
import { encodingOf, MOST_REAL_BYTES } from '../formats/rows/encoding.js';
import type { RowStyle } from '../formats/rows/style.js';
import { headOf } from '../formats/rows/writer.js';
import { guessSections } from './guess.js';
import type { Method } from './method.js';
import type { Plan } from './plan.js';
import { angleStretches, type Landmark, searchStretches } from './row-sample.js';
import { surveyBytes } from './survey.js';
import { timePlan } from './timing.js';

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
/** Units are counted until they have taken about this long, by the search's own guess. */
const SAMPLE_SECONDS = 0.5;
const MOST_SAMPLE_SECONDS = 2;
/** The effort that is enough to tell whether a file fits on a disk, or a job in an hour. */
export const QUICK_EFFORT = 0.05;
const LEAST_UNITS = 4;
const LANDMARKS = 24;
const MUCH_FASTER = 3;

interface Rows {
  rows: number;
  bytes: number;
}

/** The bytes of the real columns of a typical row with a label. */
function realBytesOf(style: RowStyle, problem: Problem, label: number): number {
  const { afterReals, real } = encodingOf(style, coordinatesOf(problem));
  const scratch = new DataView(new ArrayBuffer(MOST_REAL_BYTES));
  const typical = (i: number) =>
    i === 0 && style.labelDetuning ? (label === NEAR ? Math.PI / 1e4 : 0) : 1e4 * Math.PI;
  return sumOf(afterReals.map((after, i) => after.length + real(scratch, 0, typical(i))));
}

function estimateAngles({ layout, keys }: Plan, style: RowStyle, effort: number): Rows & { landmarks: Landmark[] } {
  const { problem } = layout;
  const domain = domainOf(problem);
  const { before, endings, number } = encodingOf(style, coordinatesOf(problem));
  const scratch = new DataView(new ArrayBuffer(16));
  const separators = before.reduce((sum, bytes) => sum + bytes.length, 0);
  const { twoClass, oneClass } = angleKindsOf(problem);
  // With a root over 2, so few pairs share a class that they matter only when they are all that is asked for.
  const mustProbe =
    domain.fold === 1 || (problem.root === 2 && twoClass !== oneClass) || (problem.root > 2 && !twoClass);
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
      const q = findClass(norm, problem.root);
      const stride = Math.ceil((last - first + 2) / (2 * PROBES));
      others = 0;
      for (let t = first + 2 * Math.floor(random() * stride); t <= last; t += 2 * stride) {
        const sign = random() < 0.5 ? -1 : 1;
        const [m, n] = [(dm + sign * t * stepM) / 2, (dn + sign * t * stepN) / 2];
        if (normOf(problem, m, n) === norm || !domain.contains(m, n) || !domain.contains(m - dm, n - dn)) continue;
        others += stride * (t === 0 ? 1 : 2);
        if (isInClass(normOf(problem, m, n), q, problem.root)) same += stride * (t === 0 ? 1 : 2);
      }
    }
    if (problem.root === 1) same = others;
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
    for (let i = 0; i < LANDMARKS; i++)
      if (chance() * total.rows < total.rows - before) total.landmarks[i] = { key, rows: (partners * partners) / 2 };
  });
  return total;
}

/** Counts a few units, evenly spread. If they prove far slower than the search's guess, it makes do with fewer. */
export async function sampleUnits(search: Search, units: Range, workspace: Workspace, effort: number): Promise<number> {
  const affordable = (SAMPLE_SECONDS * effort * search.units) / search.seconds;
  const samples = spreadOver(units, Math.max(LEAST_UNITS, affordable));
  const stride = scatteringStride(samples.length);
  const searcher = searcherOf(search, workspace);
  const deadline = performance.now() + 1000 * MOST_SAMPLE_SECONDS;
  let [rows, counted] = [0, 0];
  for (; counted < samples.length && performance.now() < deadline; counted++) {
    for await (const counts of searcher.count(samples[(counted * stride) % samples.length]))
      rows += sumOf(counts.slice(0, search.kinds.length));
  }
  return (rows * (units.to - units.from)) / counted;
}

async function estimateSearches(
  { layout: { problem }, searches, units }: Plan,
  workspace: Workspace,
  style: RowStyle,
  effort: number,
): Promise<Rows> {
  let rows = 0;
  for (const [i, search] of searches.entries()) {
    if (units[i].from === units[i].to) continue;
    rows += await (search.estimate?.(units[i], workspace, effort) ?? sampleUnits(search, units[i], workspace, effort));
  }
  // Four typical coordinates stand for those of the four modes.
  const { before, endings, number } = encodingOf(style, coordinatesOf(problem));
  const scratch = new DataView(new ArrayBuffer(16));
  const typical = (max: number) =>
    [0.05, -0.15, 0.3, -0.7].reduce((sum, x) => sum + number(scratch, 0, Math.round(x * max)), 0);
  const label = problem.kinds.includes('near') ? NEAR : hasClassKinds(problem) ? SCALE : EXACT;
  const rowBytes =
    before.reduce((sum, bytes) => sum + bytes.length, endings[label].length + realBytesOf(style, problem, label)) +
    ((typical(problem.maxM) + typical(problem.maxN)) * before.length) / QUARTET;
  return { rows, bytes: rows * rowBytes };
}

/** `effort` scales the samples: 1 takes a second or two, and gives a few percent. */
export async function estimateRows(plan: Plan, workspace: Workspace, style: RowStyle, effort: number) {
  const { problem } = plan.layout;
  const angles = wantsAngles(problem) ? estimateAngles(plan, style, effort) : { rows: 0, bytes: 0, landmarks: [] };
  const found = await estimateSearches(plan, workspace, style, effort);
  const headBytes = headOf({ problem: recordOf(problem), style }, 0).length;
  return {
    angles: angles.rows,
    found: found.rows,
    angleBytes: angles.bytes,
    landmarks: angles.landmarks,
    bytes: Math.round(headBytes + angles.bytes + found.bytes),
  };
}

export function fasterMethodOf(plan: Plan): Method | undefined {
  const method = plan.method === 'spill' ? 'direct' : 'spill';
  const [own, other] = [plan, { ...plan, method } as const].map((each) => sumOf(guessSections(each)));
  return own > MUCH_FASTER * (other + PARALLEL_SECONDS) && (method === 'direct' || plan.passes <= MAX_PASSES)
    ? method
    : undefined;
}

export async function estimatePlan(plan: Plan, style: RowStyle, isCompressed = false): Promise<Estimate> {
  const { layout, method, threads } = plan;
  const workspace = { arena: new Arena(plan.arenaBytes) };
  const rows = await estimateRows(plan, workspace, style, 1);
  const gzip = { bytes: 0, seconds: 0 };
  if (isCompressed) {
    const samples = [
      [angleStretches(plan, workspace, style, rows.landmarks).bytes, rows.angleBytes],
      [Buffer.concat(await searchStretches(plan, workspace, style)), rows.bytes - rows.angleBytes],
    ] as const;
    for (const [sample, bytes] of samples) {
      const tried = tryGzip(sample);
      gzip.bytes += sample.length > 0 ? Math.round((tried.bytes * bytes) / sample.length) : bytes;
      gzip.seconds += sample.length > 0 ? (tried.seconds * bytes) / sample.length : 0;
    }
  }
  const passes = method === 'spill' ? plan.passes : 1;
  const onDisk = method === 'spill' && plan.memoryBytes === 0 && wantsAngles(layout.problem);
  return defined({
    rows: Math.round(rows.angles + rows.found),
    outputBytes: isCompressed ? gzip.bytes : rows.bytes,
    diskBytes: onDisk ? Math.round(surveyBytes(layout, plan.keys, 8000).total / passes) : 0,
    passes,
    threads,
    method: wantsAngles(layout.problem) ? method : 'search',
    seconds: Number((gzip.seconds + (await timePlan(plan, workspace, style, rows))).toPrecision(2)),
    fasterMethod: fasterMethodOf(plan),
  });
}
