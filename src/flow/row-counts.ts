// Counts rows that have been listed.

import { labelIn, reflectionsIn } from '../math/images.js';
import { LABELS, NEAR } from '../math/labels.js';
import type { Kind } from '../math/row.js';
import type { Problem } from '../problem/problem.js';
import { coordinatesOf } from '../problem/process.js';
import { recycle } from './batches.js';
import type { Flow, Limit, RowBatch } from './search.js';

/** For each batch, the rows of each kind, with `near` last, and then those within each of some lower limits. */
export async function* countBatches(
  batches: Flow<RowBatch>,
  problem: Problem,
  kinds: readonly Kind[],
  lowerLimits: readonly Limit[] = [],
): AsyncGenerator<number[]> {
  const [coordinates, counters] = [coordinatesOf(problem), LABELS.map(({ kind }) => kinds.indexOf(kind))];
  const row = new Int32Array(coordinates);

  function countsOf(rows: RowBatch): number[] {
    const counts = Array<number>(kinds.length + lowerLimits.length).fill(0);
    for (let at = 0; at < rows.length; at += coordinates + 1) {
      const label = labelIn(rows[at + coordinates]);
      const images = reflectionsIn(rows[at + coordinates]).length;
      counts[counters[label]] += images;
      if (label !== NEAR || lowerLimits.length === 0) continue;
      for (let column = 0; column < coordinates; column++) row[column] = rows[at + column];
      for (let i = 0; lowerLimits[i]?.admits(row); i++) counts[kinds.length + i] += images;
    }
    return counts;
  }

  for await (const rows of batches) {
    yield countsOf(rows);
    recycle(rows);
  }
}
