// The angle quartets of a job, which are too many to sample by units: their number, and the join of a few typical points.

import { direct } from '../../stages/direct.js';
import { join } from '../../stages/join.js';
import { CHUNK_BYTES } from '../config.js';
import { NO_ROW, sifterOf } from '../evaluation/sifter.js';
import type { HalfBatch } from '../flow/batches.js';
import type { Workspace } from '../flow/search.js';
import type { RowStyle } from '../formats/rows/style.js';
import { normOf } from '../math/row.js';
import { sumOf } from '../math/sum.js';
import { findClass, isInClass, weightOf } from '../math/weights.js';
import { Blocks } from '../pipeline/blocks.js';
import { chordAt } from '../pipeline/closed-form.js';
import type { Layout } from '../pipeline/layout.js';
import { Point } from '../pipeline/point.js';
import { sampleHalves, seededRandom } from '../pipeline/sample.js';
import type { Range } from '../problem/domain/domain.js';
import { planeDomainOf } from '../problem/domain/domains.js';
import { angleKindsOf } from '../problem/problem.js';
import type { Pipeline } from './pipeline-plan.js';
import type { Work } from './sampler.js';
import type { Taster } from './works.js';

/** The halves of a point lie on a chord. Where not all of them are partners of a half, so many are tried, evenly spaced. */
const PROBES = 64;
const LANDMARKS = 12;
const TIMED_LANDMARKS = 4;
/** What gzip is shown of a landmark comes from the points that follow it, up to so many points or steps along their chords. */
const STRETCH_KEYS = 2 ** 12;
const STRETCH_STEPS = 2 ** 14;
/** The first rows at a point are less alike than most, so this chunk is tasted if there are so many. */
const TASTED_CHUNK = 4;

/** The landmarks are the keys of points that are drawn in proportion to their rows. */
type Angles = { rows: number; landmarks: number[] };

/** So many quartets of each landmark show what share of them meets a condition. */
const SIFTED_ROWS = 20_000;

/** Their number, from the halves of so many modes. */
export function estimateAngles({ layout, keys }: Pipeline, samples: number): Angles {
  const { problem, root } = layout;
  const [domain, { twoClass, oneClass }] = [planeDomainOf(problem), angleKindsOf(problem)];
  // With a root over 2, so few pairs share a class that they matter only when they are all that is asked for.
  const mustProbe = domain.fold === 1 || (root === 2 && twoClass !== oneClass) || (root > 2 && !twoClass);
  const [random, landmarks] = [seededRandom(1), [] as number[]];
  let rows = 0;

  /** The partners of a half that the domain has, and those of them in its own class. */
  function probe(dm: number, dn: number, norm: number): [all: number, same: number] {
    const { stepM, stepN, first, last } = chordAt(problem, dm, dn);
    const [q, stride] = [findClass(norm, root), Math.ceil((last - first + 2) / (2 * PROBES))];
    let [all, same] = [0, 0];
    for (let t = first + 2 * Math.floor(random() * stride); t <= last; t += 2 * stride) {
      const sign = random() < 0.5 ? -1 : 1;
      const [m, n] = [(dm + sign * t * stepM) / 2, (dn + sign * t * stepN) / 2];
      if (normOf(problem, m, n) === norm || !domain.contains(m, n) || !domain.contains(m - dm, n - dn)) continue;
      all += stride * (t === 0 ? 1 : 2);
      if (isInClass(normOf(problem, m, n), q, root)) same += stride * (t === 0 ? 1 : 2);
    }
    return [all, same];
  }

  sampleHalves(problem, samples, mustProbe ? 2 : 32, (mL, nL, mR, nR, share) => {
    const [dm, dn] = [mL - mR, nL - nR];
    const key = layout.keyOf(dm, dn);
    if (key < keys.from || key >= keys.to || layout.isMirrorAt(dm, dn)) return;
    const mirror = +((mL !== -mR || nL !== -nR) && domain.contains(-mL, -nL) && domain.contains(-mR, -nR));
    const [all, probed] = mustProbe
      ? probe(dm, dn, normOf(problem, mL, nL))
      : [chordAt(problem, dm, dn).halves - 1 - mirror, 0];
    const same = root === 1 ? all : probed;
    const own = (share * (twoClass * (all - same) + oneClass * (same + mirror / 2))) / 2;
    rows += own;
    // Each landmark ends up at a point with the chance of that point's share of the rows.
    for (let i = 0; i < LANDMARKS; i++) if (random() * rows < own) landmarks[i] = key;
  });
  return { rows, landmarks };
}

/** The halves of the first of some points, by the closed form, less those that a list or a condition leaves out. */
function halvesOf(layout: Layout, keys: Range, { arena }: Workspace): HalfBatch {
  if (layout.fold > 1) return direct(layout, [keys], arena).next().value.slice();
  const { problem, root } = layout;
  const [domain, point, halves] = [planeDomainOf(problem), new Point(layout), [] as number[]];
  for (let key = keys.from, steps = 0; key < keys.to && steps < STRETCH_STEPS; key++) {
    point.locate(key);
    point.face(key % layout.orbitKeys);
    const { dm, dn } = point;
    if (point.a === 0 || layout.keyOf(dm, dn) !== key) continue;
    const { stepM, stepN, last } = chordAt(problem, dm, dn);
    for (let t = 0 - last; last >= 0 && t <= last && steps < STRETCH_STEPS; t += 2, steps++) {
      const [m, n] = [(t * stepM + dm) / 2, (t * stepN + dn) / 2];
      if (domain.contains(m, n) && domain.contains(m - dm, n - dn))
        halves.push(key, layout.positionOf(dm, dn, t * stepM, t * stepN, weightOf(normOf(problem, m, n), root)));
    }
  }
  return (layout.Type === Int32Array ? Int32Array : Float64Array).from(halves);
}

/** The share of the angle quartets that are left after sifting, and its error. */
export function siftAngles({ layout }: Pipeline, { landmarks }: Angles, workspace: Workspace) {
  const [point, blocks, sifter] = [new Point(layout), new Blocks(layout.problem), sifterOf(layout.asked)];
  const shares = landmarks.flatMap((key) => {
    const halves = sifter ? halvesOf(layout, { from: key, to: key + 1 }, workspace) : [];
    if (halves.length === 0) return [];
    point.load(halves as HalfBatch, 0, halves.length);
    const stride = Math.ceil((point.images.length * point.count ** 2) / 2 / SIFTED_ROWS);
    let [seen, tried, kept] = [0, 0, 0];
    for (const image of point.images) {
      point.orient(image);
      if (layout.isMirrorAt(point.dm, point.dn)) continue;
      blocks.list(point);
      blocks.each(point, (quartet, label) => {
        if (seen++ % stride > 0) return;
        tried++;
        if (sifter?.take(quartet, label) !== NO_ROW) kept++;
      });
    }
    return tried > 0 ? kept / tried : [];
  });
  if (shares.length === 0) return { share: 1, doubt: sifter && landmarks.length > 0 ? 1 : 0 };
  const share = sumOf(shares) / shares.length;
  // A condition may hold at few points only, and those may all have been missed.
  const spread = Math.sqrt(sumOf(shares.map((each) => (each - share) ** 2))) / shares.length;
  return { share, doubt: share > 0 ? spread : 1 / shares.length };
}

/** One unit, in which the points of some landmarks are joined again and again until they have given all the rows. */
export function joinWork(
  pipeline: Pipeline,
  angles: Angles,
  style: RowStyle,
  workspace: Workspace,
  taste?: Taster,
): Work {
  const [{ layout, keys }, { gauge }, buffer] = [pipeline, workspace, new Uint8Array(CHUNK_BYTES)];
  const chunksOf = (halves: Iterable<HalfBatch>) =>
    join(layout, halves, keys, style, { index: 0, count: 1, buffer: () => buffer });
  const halvesAt = (from: number, length: number) =>
    halvesOf(layout, { from, to: Math.min(keys.to, from + length) }, workspace);
  function* repeated() {
    const points = angles.landmarks.slice(0, TIMED_LANDMARKS).map((key) => halvesAt(key, 1));
    for (let round = 0; round < angles.rows; round++) yield* points;
  }
  function stretchAt(key: number): Uint8Array {
    let [chunks, last]: [number, Uint8Array] = [0, buffer.subarray(0, 0)];
    for (const chunk of chunksOf([halvesAt(key, STRETCH_KEYS)])) {
      if (chunk?.rows) [chunks, last] = [chunks + 1, chunk.bytes];
      if (chunks === TASTED_CHUNK) break;
    }
    return last;
  }
  function* steps() {
    try {
      for (const chunk of chunksOf(repeated())) {
        gauge.share += (chunk?.rows ?? 0) / angles.rows;
        if (gauge.share >= 1) return;
        yield 0;
      }
    } finally {
      // This comes last, as V8 makes slower code of a join once a second one has run.
      for (const key of angles.landmarks) taste?.(stretchAt(key));
    }
  }
  return { units: { from: 0, to: 1 }, steps };
}
