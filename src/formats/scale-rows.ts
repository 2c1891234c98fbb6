import { type QuartetBatch, recycle } from '../flow/batches.js';
import type { Chunk } from '../flow/turns.js';
import { type Metric, QUARTET, SHAPES, shapeOf } from '../math/quartet.js';
import { SCALE } from './row-encoding.js';
import type { RowRenderer } from './row-renderer.js';

export function scaleLabel(metric: Metric, quartets: ArrayLike<number>, at: number): number {
  return SCALE + SHAPES.indexOf(shapeOf(metric, quartets, at));
}

/** Renders scale quartets, and yields the chunks that fill up on the way. After each batch it yields nothing. */
export async function* renderScale(
  metric: Metric,
  batches: AsyncIterable<QuartetBatch>,
  renderer: RowRenderer,
): AsyncGenerator<Chunk | undefined> {
  for await (const quartets of batches) {
    for (let at = 0; at < quartets.length; at += QUARTET) {
      while (!renderer.quartet(quartets, at, scaleLabel(metric, quartets, at))) yield renderer.take();
    }
    recycle(quartets);
    yield;
  }
}
