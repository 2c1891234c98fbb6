// What a job will produce and use, found without doing it.
import type { Duplex } from 'node:stream';
import { eachClass, groupCounter, type ScaleOptions } from '../../stages/scale.js';
import { Arena } from '../flow/memory.js';
import { recordOf } from '../formats/header.js';
import { encodingOf, ONE_CLASS_ANGLE, type RowStyle, SCALE, TWO_CLASS } from '../formats/row-encoding.js';
import { headOf } from '../formats/row-writer.js';
import { iroot } from '../math/integers.js';
import { normOf } from '../math/quartet.js';
import { findClass, isInClass } from '../math/weights.js';
import { chordAt } from '../problem/closed-form.js';
import { domainOf, type Range } from '../problem/domain.js';
import { angleKindsOf, type Problem, wantsAngles } from '../problem/problem.js';
import { sampleHalves, seededRandom } from '../problem/sample.js';
import { WHOLE } from '../problem/weight-sums.js';
import type { Plan } from './plan.js';
import { surveyBytes } from './survey.js';
import { searchUnit } from './sweeps.js';
import { scaleUnits } from './units.js';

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
/** A step of the scale search is one pair of modes. Classes and sums differ much, so a few of each are always searched. */
const SCALE_STEPS = 1e8;
const LEAST_CLASSES = 16;
const LEAST_CLASS_STEPS = 1e4;
const LEAST_SUMS = 24;
/** Rough figures, which only decide how much is sampled. */
const STEPS_PER_SHELL = 20;
const MODES_PER_SHELL = 16;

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
      total.bytes += ((share * partners) / 2) * (digits + separators + endings[label].length);
    };
    add(TWO_CLASS, twoClass * (others - same));
    add(ONE_CLASS_ANGLE, oneClass * (same + mirror / 2));
  });
  return total;
}

/** Streams the scale quartets of each class: counted where that takes few steps, and otherwise from random sums. */
function sampleScale(options: ScaleOptions, steps: number): Duplex {
  const countGroup = groupCounter(options);
  const random = seededRandom(2);
  return eachClass(
    options,
    function* (search) {
      const allSides = search.modeCount ** 2 / 2;
      let [total, samples, spent] = [0, 0, 0];
      if (allSides <= steps) {
        for (const shellPairs of search.groups()) total += countGroup(search, shellPairs);
        return yield total;
      }
      // A sum is drawn in proportion to its sides, so its quartets for each side estimate those of the class.
      for (const { shellPairs, sides } of search.randomGroups(random)) {
        if (sides > 0) total += countGroup(search, shellPairs) / sides;
        spent += sides + STEPS_PER_SHELL * search.weights.length;
        if (++samples >= LEAST_SUMS && spent >= steps) break;
      }
      yield (allSides * total) / samples;
    },
    () => [],
  );
}

/** Searches as many classes from the middle of a range of norms as take about so many steps. */
async function estimateClasses(problem: Problem, arena: Arena, norms: Range, steps: number): Promise<number> {
  const { root, minNorm, maxNorm } = problem;
  const { foldedCount, fold } = domainOf(problem);
  const width = norms.to - norms.from;
  const classes =
    root === 1 ? 1 : Math.max(1, (width * foldedCount * fold) / (maxNorm + 1 - minNorm) / MODES_PER_SHELL);
  const classSteps = (MODES_PER_SHELL * iroot(maxNorm / norms.from, root)) ** 2;
  const searched = Math.min(classes, Math.max(LEAST_CLASSES, steps / classSteps));
  const kept = Math.ceil((width * searched) / classes);
  const from = norms.from + Math.floor((width - kept) / 2);
  const unit = { norms: { from, to: from + kept }, slice: WHOLE };
  let count = 0;
  for await (const part of searchUnit<number>({ problem, arena }, unit, (options) =>
    sampleScale(options, Math.max(LEAST_CLASS_STEPS, steps / searched)),
  )) {
    count += part;
  }
  return (count * width) / kept;
}

async function estimateScale(
  { layout: { problem }, units, arenaBytes }: Plan,
  style: RowStyle,
  effort: number,
): Promise<Rows> {
  const all = scaleUnits(problem);
  const own = all.slice(units.from, units.to);
  const arena = new Arena(own.length > 0 ? arenaBytes : 0);
  // With a root of 1 the units are even slices of one class.
  const [ranges, share] = problem.root === 1 ? [own.slice(0, 1), own.length / all.length] : [own, 1];
  let rows = 0;
  for (const { norms } of ranges)
    rows +=
      share *
      (await estimateClasses(
        problem,
        arena,
        norms,
        (SCALE_STEPS * effort * (problem.root === 2 ? 3 : 1)) / ranges.length,
      ));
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
