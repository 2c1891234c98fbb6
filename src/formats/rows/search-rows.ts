// Batches of rows from a search, on their way to a renderer.

import type { Destination } from '../../disk/output.js';
import type { Written } from '../../disk/store.js';
import { recycle } from '../../flow/batches.js';
import { isBreathDue } from '../../flow/breath.js';
import type { Flow, RowBatch } from '../../flow/search.js';
import type { Chunk } from '../../flow/turns.js';
import type { Problem } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';
import { recordOf } from '../../problem/record.js';
import { type RowRenderer, rowRenderer } from './renderer.js';
import type { RowStyle } from './style.js';
import { type RowSource, writeRows } from './writer.js';

/** Yields the chunks that fill up on the way. For a breath, and after each batch, it yields nothing. */
export async function* renderBatches(
  batches: Flow<RowBatch>,
  renderer: RowRenderer,
): AsyncGenerator<Chunk | undefined> {
  for await (const rows of batches) {
    for (let at = 0, next = 0; at < rows.length; at = next) {
      next = renderer.someRows(rows, at);
      if (next === at) yield renderer.take();
      else if (isBreathDue()) yield;
    }
    recycle(rows);
    yield;
  }
}

/** Writes rows that come from no run. */
export function writeBatches(
  destination: Destination,
  problem: Problem,
  style: RowStyle,
  batches: Flow<RowBatch>,
  count?: RowSource['count'],
): Promise<Written> {
  const renderer = rowRenderer(style, problem);
  async function* chunks() {
    for await (const chunk of renderBatches(batches, renderer)) if (chunk) yield chunk;
    yield renderer.take();
  }
  return writeRows(destination, { problem: recordOf(problem), style }, { chunks, count });
}

/** Writes rows that are found all at once. They are asked for only when the destination has proved writable, and maybe twice. */
export function writeFound(
  destination: Destination,
  problem: Problem,
  style: RowStyle,
  rows: () => Promise<RowBatch>,
): Promise<Written> {
  async function* batches() {
    yield await rows();
  }
  const count = async () => (await rows()).length / (coordinatesOf(problem) + 1);
  return writeBatches(destination, problem, style, batches(), count);
}
