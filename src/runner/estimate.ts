// What a job will produce and use, found without doing it.
import { countScale } from '../../stages/scale.js';
import { MIB } from '../config.js';
import { Arena } from '../flow/memory.js';
import { recordOf } from '../formats/header.js';
import { encodingOf, ONE_CLASS_ANGLE, type RowStyle, SCALE, TWO_CLASS } from '../formats/row-encoding.js';
import { headOf } from '../formats/row-writer.js';
import { iroot } from '../math/integers.js';
import { normOf } from '../math/quartet.js';
import { classOf, isInClass, weightOf } from '../math/weights.js';
import { chordAt } from '../problem/closed-form.js';
import { domainOf, type Range } from '../problem/domain.js';
import { angleKindsOf, type Problem, wantsAngles } from '../problem/problem.js';
import { sampleHalves, seededRandom } from '../problem/sample.js';
import type { Plan } from './plan.js';
import { surveyBytes } from './survey.js';
import { searchUnit } from './sweeps.js';
import { scaleUnits, type Unit } from './units.js';

export interface Estimate {
  readonly quartets: number;
  readonly outputBytes: number;
  /** The most that the buckets take on disk at one time. */
  readonly diskBytes: number;
  readonly passes: number;
  readonly threads: number;
}

/** Partners drawn for each sampled half, where the closed form alone cannot tell how many of them count. */
const PROBES = 64;

interface Rows {
  rows: number;
  bytes: number;
}

function estimateAngles({ layout, keys }: Plan, style: RowStyle, effort: number): Rows {
  const { problem } = layout;
  const domain = domainOf(problem);
  const { before, endings, number } = encodingOf(style);
  const scratch = new DataView(new ArrayBuffer(16));
  const separators = before.reduce((sum, bytes) => sum + bytes.length, 0);
  const { twoClass, oneClass } = angleKindsOf(problem);
  // With a root over 2, so few pairs share a class that they matter only when they are all that is asked for.
  const mustProbe = problem.list || (problem.root === 2 && twoClass !== oneClass) || (problem.root > 2 && !twoClass);
  const random = seededRandom(1);
  const total = { rows: 0, bytes: 0 };

  sampleHalves(problem, 8000 * effort, mustProbe ? 2 : 32, (mL, nL, mR, nR, share) => {
    const [dm, dn] = [mL - mR, nL - nR];
    const key = layout.keyOf(dm, dn);
    if (key < keys.from || key >= keys.to) return;
    const { stepM, stepN, first, last, halves } = chordAt(problem, dm, dn);
    const mirror = +((mL !== -mR || nL !== -nR) && domain.contains(-mL, -nL) && domain.contains(-mR, -nR));
    let [others, same] = [halves - 1 - mirror, 0];
    if (mustProbe) {
      const norm = normOf(problem, mL, nL);
      const q = classOf(norm, weightOf(norm, problem.root), problem.root);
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
      total.bytes += ((share * partners) / 2) * (digits + separators + endings[label].length);
    };
    add(TWO_CLASS, twoClass * (others - same));
    add(ONE_CLASS_ANGLE, oneClass * (same + mirror / 2));
  });
  return total;
}

/** Evenly spread parts of a range that make up a share of it. */
function thin({ from, to }: Range, share: number, parts: number): Range[] {
  const step = (to - from) / parts;
  return Array.from({ length: parts }, (_, i) => {
    const start = from + step * (i + (1 - share) / 2);
    return { from: start, to: start + step * share };
  });
}

/** Searches a share of a unit that takes about so many steps: fewer of its classes, and fewer sums of large ones. */
async function estimateUnit(problem: Problem, arena: Arena, { norms, slice }: Unit, steps: number): Promise<number> {
  const { root, maxNorm } = problem;
  const domain = domainOf(problem);
  const modes = domain.foldedCount * domain.fold;
  const density = modes / (maxNorm + 1 - problem.minNorm);
  const classModes = root === 1 ? modes : Math.min(modes, 32 * iroot(maxNorm / norms.from, root));
  const classSteps = (classModes * classModes * (slice.to - slice.from)) / 2;
  const width = norms.to - norms.from;
  const classes = root === 1 ? 1 : Math.max(1, (width * density) / 16);
  const kept = root === 1 ? width : Math.min(width, Math.ceil((width * Math.max(16, steps / classSteps)) / classes));
  const from = norms.from + Math.floor((width - kept) / 2);
  const share = Math.min(1, steps / (classSteps * Math.max(1, (classes * kept) / width)));
  const slices = share < 1 ? thin(slice, share, root === 1 ? 1 : 8) : [slice];
  let count = 0;
  const search = searchUnit<number>({ problem, arena }, { norms: { from, to: from + kept }, slice }, (options) =>
    countScale({ ...options, slices }),
  );
  for await (const part of search) count += part;
  return (count * width) / kept / share;
}

async function estimateScale(
  { layout: { problem }, units, arenaBytes }: Plan,
  style: RowStyle,
  effort: number,
): Promise<Rows> {
  const arena = new Arena(units.from < units.to ? arenaBytes : MIB);
  let rows = 0;
  for (const unit of scaleUnits(problem).slice(units.from, units.to)) {
    rows += await estimateUnit(problem, arena, unit, (3e8 * effort) / (units.to - units.from));
  }
  // Four typical coordinates stand for those of the four modes.
  const { before, endings, number } = encodingOf(style);
  const scratch = new DataView(new ArrayBuffer(16));
  const typical = (max: number) =>
    [0.05, -0.15, 0.3, -0.7].reduce((sum, x) => sum + number(scratch, 0, Math.round(x * max)), 0);
  const rowBytes =
    before.reduce((sum, bytes) => sum + bytes.length, endings[SCALE].length) +
    typical(problem.maxM) +
    typical(problem.maxN);
  return { rows, bytes: rows * rowBytes };
}

/** `effort` scales the samples: 1 takes a second or two, and gives a few percent. */
export async function estimatePlan(plan: Plan, style: RowStyle, effort = 1): Promise<Estimate> {
  const { problem } = plan.layout;
  const angles = wantsAngles(problem) ? estimateAngles(plan, style, effort) : { rows: 0, bytes: 0 };
  const scale = await estimateScale(plan, style, effort);
  const headBytes = headOf({ problem: recordOf(problem), style }, 0).length;
  const onDisk = plan.memoryBytes === 0 && wantsAngles(problem);
  const halfBytes = onDisk && effort >= 1 ? surveyBytes(plan.layout, plan.keys, 8000).total : plan.survey.total;
  return {
    quartets: Math.round(angles.rows + scale.rows),
    outputBytes: Math.round(headBytes + angles.bytes + scale.bytes),
    diskBytes: onDisk ? Math.round(halfBytes / plan.passes) : 0,
    passes: plan.passes,
    threads: plan.threads,
  };
}
