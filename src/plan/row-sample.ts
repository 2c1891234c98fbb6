// Real stretches of a job's output: how long their rows take, and their bytes.

import { direct } from '../../stages/direct.js';
import { join } from '../../stages/join.js';
import { CHUNK_BYTES, KIB } from '../config.js';
import type { HalfBatch } from '../flow/batches.js';
import { type Flow, searcherOf, spreadOver, type Workspace } from '../flow/search.js';
import type { Chunk } from '../flow/turns.js';
import { rowRenderer } from '../formats/rows/renderer.js';
import { renderBatches } from '../formats/rows/search-rows.js';
import type { RowStyle } from '../formats/rows/style.js';
import { normOf } from '../math/row.js';
import { weightOf } from '../math/weights.js';
import { chordAt } from '../pipeline/closed-form.js';
import type { Layout } from '../pipeline/layout.js';
import { Point } from '../pipeline/point.js';
import { powerOf } from '../problem/dispersion.js';
import type { Range } from '../problem/domain.js';
import { domainOf } from '../problem/domains.js';
import type { Pipeline } from './pipeline-plan.js';
import type { Plan } from './plan.js';

/** A stretch ends after so many bytes, keys or steps along the chords, and all of them after so long. */
const STRETCH_BYTES = 256 * KIB;
const STRETCH_KEYS = 2 ** 14;
const STRETCH_STEPS = 2 ** 18;
const MOST_MILLISECONDS = 500;
const STRETCHES = 12;
const TIMED_LANDMARKS = 8;
/** Fewer than any turn of the join holds. */
const TURN_ROWS = CHUNK_BYTES / 20;

/** A point, and about how many rows it has. */
export interface Landmark {
  readonly key: number;
  readonly rows: number;
}

/** The closed form, less the halves that a list or a condition leaves out. */
function* unfoldedHalves(layout: Layout, keys: Range): Generator<HalfBatch> {
  const { problem } = layout;
  const [domain, point] = [domainOf(problem), new Point(layout)];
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

/** The angle quartets from each landmark on. In a large point, that is a turn from its midst. */
export function angleBytes(
  pipeline: Pipeline,
  workspace: Workspace,
  style: RowStyle,
  landmarks: readonly Landmark[],
): Buffer {
  const buffer = new Uint8Array(CHUNK_BYTES);
  const stretches = landmarks.flatMap(({ key, rows }, i) => {
    const skipped = Math.floor((((i + 0.5) / landmarks.length) * rows) / TURN_ROWS);
    const outlet = { index: 0, count: 1, skipped, buffer: () => buffer };
    for (const chunk of join(
      pipeline.layout,
      halvesFrom(pipeline, key, STRETCH_KEYS, workspace),
      pipeline.keys,
      style,
      outlet,
    ))
      if (chunk) return [chunk.bytes.slice(0, STRETCH_BYTES)];
    return [];
  });
  return Buffer.concat(stretches);
}

/** The first rows of some units of each search. */
export async function searchBytes(
  { problem, searches, units }: Plan,
  workspace: Workspace,
  style: RowStyle,
): Promise<Buffer> {
  const renderer = rowRenderer(style, problem);
  const stretches: Uint8Array[] = [];
  for (const [i, search] of searches.entries()) {
    for (const unit of spreadOver(units[i], STRETCHES)) {
      const deadline = performance.now() + MOST_MILLISECONDS / STRETCHES;
      let full: Chunk | undefined;
      for await (full of renderBatches(searcherOf(search, workspace).rows(unit), renderer))
        if (full || performance.now() > deadline) break;
      stretches.push((full ?? renderer.take()).bytes.slice(0, STRETCH_BYTES));
    }
  }
  return Buffer.concat(stretches);
}

/** The seconds for each row in the later chunks, as V8 needs the earlier ones to compile. It is 0 where rows are too few to matter. */
async function paceOf(chunks: Flow<Chunk | undefined>, effort: number): Promise<number> {
  const start = performance.now();
  const marks: { time: number; rows: number }[] = [];
  let rows = 0;
  for await (const chunk of chunks) {
    rows += chunk?.rows ?? 0;
    if (chunk?.rows) marks.push({ time: performance.now(), rows });
    if (performance.now() > start + MOST_MILLISECONDS * effort) break;
  }
  const [middle, last] = [marks[marks.length >> 1], marks[marks.length - 1]];
  return marks.length > 2 ? (last.time - middle.time) / 1000 / (last.rows - middle.rows) : 0;
}

/** The points of a few landmarks are made once and then joined again and again, so that only their rows are timed. */
export function anglePace(
  pipeline: Pipeline,
  workspace: Workspace,
  style: RowStyle,
  landmarks: readonly Landmark[],
  effort: number,
): Promise<number> {
  const points = landmarks
    .slice(0, TIMED_LANDMARKS)
    .flatMap(({ key }) => [...halvesFrom(pipeline, key, 1, workspace)].map((halves) => halves.slice()));
  function* repeated(): Generator<HalfBatch> {
    while (points.length > 0) yield* points;
  }
  const buffer = new Uint8Array(CHUNK_BYTES);
  return paceOf(
    join(pipeline.layout, repeated(), pipeline.keys, style, { index: 0, count: 1, buffer: () => buffer }),
    effort,
  );
}

/** From the middle of the last search, which has the near rows if any has. Finding the rows is timed too. */
export function searchPace(
  { problem, searches, units }: Plan,
  workspace: Workspace,
  style: RowStyle,
  effort: number,
): Promise<number> {
  const renderer = rowRenderer(style, problem);
  async function* chunks(): AsyncGenerator<Chunk | undefined> {
    const [search, { from, to }] = [searches[searches.length - 1], units[units.length - 1]];
    for (let unit = (from + to) >> 1; unit < to; unit++)
      yield* renderBatches(searcherOf(search, workspace).rows(unit), renderer);
  }
  return paceOf(searches.length > 0 ? chunks() : [], effort);
}
