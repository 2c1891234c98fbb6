// Real stretches of a job's output, from all over it.

import { direct } from '../../stages/direct.js';
import { join } from '../../stages/join.js';
import { CHUNK_BYTES, KIB } from '../config.js';
import type { HalfBatch } from '../flow/batches.js';
import { searcherOf, spreadOver, type Workspace } from '../flow/search.js';
import { chordAt } from '../pipeline/closed-form.js';
import type { Layout } from '../pipeline/layout.js';
import { Point } from '../pipeline/point.js';
import { normOf } from '../math/row.js';
import { weightOf } from '../math/weights.js';
import type { Range } from '../problem/domain.js';
import { domainOf } from '../problem/domains.js';
import { renderBatches } from '../formats/rows/search-rows.js';
import { rowRenderer } from '../formats/rows/renderer.js';
import type { RowStyle } from '../formats/rows/style.js';
import type { Plan } from './plan.js';

/** A stretch ends after so many bytes, keys or steps along the chords, and all of them after so long. */
const STRETCH_BYTES = 256 * KIB;
const STRETCH_KEYS = 2 ** 14;
const STRETCH_STEPS = 2 ** 18;
const MOST_MILLISECONDS = 700;
const STRETCHES = 12;
/** Fewer than any turn of the join holds. */
const TURN_ROWS = CHUNK_BYTES / 20;

/** A point, and about how many rows it has. */
export interface Landmark {
  readonly key: number;
  readonly rows: number;
}

export interface Stretches {
  readonly bytes: Buffer;
  /** The rows that were rendered on the way, and the time for that. */
  readonly rows: number;
  readonly seconds: number;
}

/** The closed form, less the halves that a list or a condition leaves out. */
function* unfoldedHalves(layout: Layout, keys: Range): Generator<HalfBatch> {
  const { problem } = layout;
  const [domain, point] = [domainOf(problem), new Point(layout)];
  for (let key = keys.from, steps = 0; key < keys.to && steps < STRETCH_STEPS; key++) {
    point.locate(key);
    point.face(key % layout.slots);
    const { dm, dn } = point;
    if (point.a === 0 || layout.keyOf(dm, dn) !== key) continue;
    const { stepM, stepN, last } = chordAt(problem, dm, dn);
    const halves: number[] = [];
    for (let t = 0 - last; last >= 0 && t <= last; t += 2, steps++) {
      const [m, n] = [(t * stepM + dm) / 2, (t * stepN + dn) / 2];
      if (!domain.contains(m, n) || !domain.contains(m - dm, n - dn)) continue;
      halves.push(key, layout.placeOf(dm, dn, t * stepM, t * stepN, weightOf(normOf(problem, m, n), problem.root)));
    }
    yield (layout.Type === Int32Array ? Int32Array : Float64Array).from(halves);
  }
}

/** The angle quartets from each landmark on. In a large point, that is a turn from its midst. */
export function angleStretches(
  { layout, keys }: Plan,
  { arena }: Workspace,
  style: RowStyle,
  landmarks: readonly Landmark[],
): Stretches {
  const buffer = new Uint8Array(CHUNK_BYTES);
  const parts: Uint8Array[] = [];
  let [rows, seconds] = [0, 0];
  for (const [i, landmark] of landmarks.entries()) {
    const range = { from: landmark.key, to: Math.min(keys.to, landmark.key + STRETCH_KEYS) };
    const halves = layout.fold > 1 ? direct(layout, [range], arena) : unfoldedHalves(layout, range);
    const index = Math.floor((((i + 0.5) / landmarks.length) * landmark.rows) / TURN_ROWS);
    const start = performance.now();
    for (const chunk of join(layout, halves, range, style, {
      index,
      count: Number.POSITIVE_INFINITY,
      buffer: () => buffer,
    })) {
      if (!chunk) continue;
      parts.push(chunk.bytes.slice(0, STRETCH_BYTES));
      rows += chunk.rows;
      break;
    }
    seconds += (performance.now() - start) / 1000;
  }
  return { bytes: Buffer.concat(parts), rows, seconds };
}

/** The first rows of some units of each search. */
export async function searchStretches(
  { layout, searches, units }: Plan,
  workspace: Workspace,
  style: RowStyle,
): Promise<Buffer[]> {
  const renderer = rowRenderer(style, layout.problem);
  const stretches: Buffer[] = [];
  for (const [i, search] of searches.entries()) {
    const parts: Uint8Array[] = [];
    for (const unit of spreadOver(units[i], STRETCHES)) {
      const deadline = performance.now() + MOST_MILLISECONDS / STRETCHES;
      for await (const chunk of renderBatches(searcherOf(search, workspace).rows(unit), renderer)) {
        if (chunk) parts.push(chunk.bytes.slice(0, STRETCH_BYTES));
        if (chunk || performance.now() > deadline) break;
      }
      parts.push(renderer.take().bytes.slice(0, STRETCH_BYTES));
    }
    stretches.push(Buffer.concat(parts));
  }
  return stretches;
}
