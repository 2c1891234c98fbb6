// Real stretches of a job's output, from all over it.

import { direct } from '../../stages/direct.js';
import { join } from '../../stages/join.js';
import { CHUNK_BYTES, KIB } from '../config.js';
import type { HalfBatch } from '../flow/batches.js';
import { searcherOf, spreadOver, type Workspace } from '../flow/search.js';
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
const MOST_MILLISECONDS = 700;
const STRETCHES = 12;
const MANY_ROWS = 1000;
/** Fewer than any turn of the join holds. */
const TURN_ROWS = CHUNK_BYTES / 20;

/** A point, and about how many rows it has. */
export interface Landmark {
  readonly key: number;
  readonly rows: number;
}

export interface Stretches {
  readonly bytes: Buffer;
  /** To make a row, where there are many. */
  readonly rowSeconds: number;
}

/** Gathers stretches, each of which is timed from the call of `begin`. */
function gatherer() {
  const [parts, paces]: [Uint8Array[], number[]] = [[], []];
  let start = 0;
  return {
    begin(): void {
      start = performance.now();
    },
    add({ bytes, rows }: Chunk): void {
      if (rows > MANY_ROWS) paces.push((performance.now() - start) / 1000 / rows);
      parts.push(bytes.slice(0, STRETCH_BYTES));
    },
    // The early stretches are slow, as V8 has not compiled their loops yet.
    end: (): Stretches => ({
      bytes: Buffer.concat(parts),
      rowSeconds: paces.sort((a, b) => a - b)[paces.length >> 2] ?? 0,
    }),
  };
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

/** The angle quartets from each landmark on. In a large point, that is a turn from its midst, timed after the one before. */
export function angleStretches(
  { layout, keys }: Pipeline,
  { arena }: Workspace,
  style: RowStyle,
  landmarks: readonly Landmark[],
): Stretches {
  const [buffer, stretches] = [new Uint8Array(CHUNK_BYTES), gatherer()];
  for (const [i, landmark] of landmarks.entries()) {
    const range = { from: landmark.key, to: Math.min(keys.to, landmark.key + STRETCH_KEYS) };
    const halves = layout.fold > 1 ? direct(layout, [range], arena) : unfoldedHalves(layout, range);
    const skipped = Math.floor((((i + 0.5) / landmarks.length) * landmark.rows) / TURN_ROWS);
    let taken = 0;
    for (const chunk of join(layout, halves, range, style, { index: 0, count: 1, skipped, buffer: () => buffer })) {
      if (!chunk) continue;
      stretches.add(chunk);
      stretches.begin();
      if (++taken === 2) break;
    }
  }
  return stretches.end();
}

/** The first rows of some units of each search. */
export async function searchStretches(
  { problem, searches, units }: Plan,
  workspace: Workspace,
  style: RowStyle,
  effort: number,
): Promise<Stretches> {
  const [renderer, stretches] = [rowRenderer(style, problem), gatherer()];
  for (const [i, search] of searches.entries()) {
    for (const unit of spreadOver(units[i], 2 + STRETCHES * effort)) {
      const deadline = performance.now() + MOST_MILLISECONDS / STRETCHES;
      let full: Chunk | undefined;
      stretches.begin();
      for await (full of renderBatches(searcherOf(search, workspace).rows(unit), renderer))
        if (full || performance.now() > deadline) break;
      stretches.add(full ?? renderer.take());
    }
  }
  return stretches.end();
}
