// The angle quartets of a job, which are too many to sample by units: their number, their bytes and some real ones.

import { direct } from '../../stages/direct.js';
import { join } from '../../stages/join.js';
import { CHUNK_BYTES } from '../config.js';
import type { HalfBatch } from '../flow/batches.js';
import type { Workspace } from '../flow/search.js';
import { encodingOf, realBytesOf } from '../formats/rows/encoding.js';
import type { RowStyle } from '../formats/rows/style.js';
import { ONE_CLASS_ANGLE, TWO_CLASS } from '../math/labels.js';
import { PAIR } from '../math/pairs.js';
import { normOf } from '../math/row.js';
import { sumOf } from '../math/sum.js';
import { findClass, isInClass, weightOf } from '../math/weights.js';
import { chordAt } from '../pipeline/closed-form.js';
import type { Layout } from '../pipeline/layout.js';
import { Point } from '../pipeline/point.js';
import { sampleHalves, seededRandom } from '../pipeline/sample.js';
import type { Range } from '../problem/domain/domain.js';
import { planeDomainOf } from '../problem/domain/domains.js';
import { powerOf } from '../problem/laws/dispersion.js';
import { angleKindsOf } from '../problem/problem.js';
import type { Pipeline } from './pipeline-plan.js';
import type { Work } from './sampler.js';
import { STRETCH_BYTES, STRETCHES } from './works.js';

/** Partners drawn for each sampled half, where the closed form alone cannot tell how many of them count. */
const PROBES = 64;
const LANDMARKS = 2 * STRETCHES;
/** The join is timed on so many of them, or on as few as have so many halves. */
const TIMED_LANDMARKS = 8;
const TIMED_HALVES = 2 ** 15;
/** A stretch of output ends after so many keys, or steps along the chords. */
const STRETCH_KEYS = 2 ** 14;
const STRETCH_STEPS = 2 ** 18;
/** Fewer than any turn of the join holds. */
const TURN_ROWS = CHUNK_BYTES / 20;

/** A point, and about how many rows it has. */
interface Landmark {
  readonly key: number;
  readonly rows: number;
}

export interface AngleRows {
  readonly rows: number;
  readonly bytes: number;
  /** Points that are drawn in proportion to their rows. */
  readonly landmarks: readonly Landmark[];
}

/** From the halves of so many modes, and the closed form of their partners. */
export function estimateAngles({ layout, keys }: Pipeline, style: RowStyle, samples: number): AngleRows {
  const { problem, root } = layout;
  const domain = planeDomainOf(problem);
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

  sampleHalves(problem, samples, mustProbe ? 2 : 32, (mL, nL, mR, nR, share) => {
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
    for (let i = 0; i < LANDMARKS; i++)
      if (chance() * total.rows < total.rows - before) total.landmarks[i] = { key, rows: (partners * partners) / 2 };
  });
  return total;
}

/** The closed form, less the halves that a list or a condition leaves out. */
function* unfoldedHalves(layout: Layout, keys: Range): Generator<HalfBatch> {
  const { problem } = layout;
  const [domain, point] = [planeDomainOf(problem), new Point(layout)];
  for (let key = keys.from, steps = 0; key < keys.to && steps < STRETCH_STEPS; key++) {
    point.locate(key);
    point.face(key % layout.orbitKeys);
    const { dm, dn } = point;
    if (point.a === 0 || layout.keyOf(dm, dn) !== key) continue;
    const { stepM, stepN, last } = chordAt(problem, dm, dn);
    const halves: number[] = [];
    for (let t = 0 - last; last >= 0 && t <= last; t += 2, steps++) {
      const [m, n] = [(t * stepM + dm) / 2, (t * stepN + dn) / 2];
      if (!domain.contains(m, n) || !domain.contains(m - dm, n - dn)) continue;
      halves.push(
        key,
        layout.positionOf(dm, dn, t * stepM, t * stepN, weightOf(normOf(problem, m, n), powerOf(problem).root)),
      );
    }
    yield (layout.Type === Int32Array ? Int32Array : Float64Array).from(halves);
  }
}

function halvesFrom(
  { layout, keys }: Pipeline,
  from: number,
  length: number,
  { arena }: Workspace,
): Generator<HalfBatch> {
  const range = { from, to: Math.min(keys.to, from + length) };
  return layout.fold > 1 ? direct(layout, [range], arena) : unfoldedHalves(layout, range);
}

/** The angle quartets from each landmark on, one stretch at a time. In a large point, that is a turn from its midst. */
export function* angleStretches(
  pipeline: Pipeline,
  workspace: Workspace,
  style: RowStyle,
  { landmarks }: AngleRows,
): Generator<Uint8Array | undefined> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  for (const [i, { key, rows }] of landmarks.entries()) {
    const skipped = Math.floor((((i + 0.5) / landmarks.length) * rows) / TURN_ROWS);
    const outlet = { index: 0, count: 1, skipped, buffer: () => buffer };
    const halves = halvesFrom(pipeline, key, STRETCH_KEYS, workspace);
    for (const chunk of join(pipeline.layout, halves, pipeline.keys, style, outlet)) {
      yield chunk?.bytes.slice(0, STRETCH_BYTES);
      if (chunk) break;
    }
  }
}

/** One unit, in which the points of a few landmarks are joined again and again until they have given all the rows. */
export function joinWork(pipeline: Pipeline, workspace: Workspace, style: RowStyle, angles: AngleRows): Work {
  const points: HalfBatch[] = [];
  for (const { key } of angles.landmarks.slice(0, TIMED_LANDMARKS)) {
    if (sumOf(points.map(({ length }) => length / PAIR)) > TIMED_HALVES) break;
    for (const halves of halvesFrom(pipeline, key, 1, workspace)) points.push(halves.slice());
  }
  function* repeated(): Generator<HalfBatch> {
    for (let round = 0; points.length > 0 && round < angles.rows; round++) yield* points;
  }
  const buffer = new Uint8Array(CHUNK_BYTES);
  const outlet = { index: 0, count: 1, buffer: () => buffer };
  return {
    units: { from: 0, to: 1 },
    *steps() {
      for (const chunk of join(pipeline.layout, repeated(), pipeline.keys, style, outlet)) {
        workspace.gauge.share += (chunk?.rows ?? 0) / angles.rows;
        if (workspace.gauge.share >= 1) return;
        yield 0;
      }
    },
  };
}
