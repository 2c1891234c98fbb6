// Stage 4: halves go to buckets by their deficiency point.

import { MOST_EXTENT_BYTES } from '../src/config.js';
import { cellSize, keysOf } from '../src/disk/buckets.js';
import { bytesOf } from '../src/disk/files.js';
import { type Quota, type Tape, TapeWriter } from '../src/disk/tape.js';
import type { HalfBatch } from '../src/flow/batches.js';
import type { Arena } from '../src/flow/memory.js';
import { Stage } from '../src/flow/stage.js';
import { bitLength } from '../src/math/integers.js';
import { PAIR } from '../src/math/pairs.js';
import type { Layout } from '../src/pipeline/layout.js';

export interface SpillTarget {
  readonly edges: readonly number[];
  readonly tape: Tape;
  readonly quota: Quota;
}

/** Appends halves to a tape, and passes on the number of halves in each batch. The tape is whole once it has ended. */
export function spill(layout: Layout, { edges, tape, quota }: SpillTarget, arena: Arena): Stage<HalfBatch, number> {
  const buckets = edges.length - 1;
  const keys = keysOf({ edges });
  const writer = new TapeWriter(tape, quota);

  // One extent is gathered for each bucket. Its length is a power of two.
  const extents = arena.part<HalfBatch>(layout.Type);
  const extentBytes = Math.min(MOST_EXTENT_BYTES, extents.byteLength / buckets);
  const extentLength = PAIR << (bitLength(extentBytes / layout.halfBytes) - 1);
  const next = new Int32Array(buckets).map((_, bucket) => bucket * extentLength);

  const firstKey = keys.from;
  const cellBits = bitLength(cellSize(keys)) - 1;
  const cellsPerKey = 1 / cellSize(keys);
  const isNarrow = layout.Type === Int32Array;
  const cellOf = (key: number) => (isNarrow ? (key - firstKey) >> cellBits : ((key - firstKey) * cellsPerKey) | 0);
  const bucketOfCell = new Uint16Array(cellOf(keys.to - 1) + 1);
  for (let bucket = 0; bucket < buckets; bucket++)
    bucketOfCell.fill(bucket, cellOf(edges[bucket]), cellOf(edges[bucket + 1] - 1) + 1);

  /**
   * Returns at the half that fills an extent, so that the loop itself has no call in it. Each bucket is looked up one half
   * ahead, as a processor may hold back a read until it knows where the writes before it go.
   */
  function gather(halves: HalfBatch, start: number): number {
    const { length } = halves;
    let ahead = start < length ? bucketOfCell[cellOf(halves[start])] : 0;
    for (let at = start; at < length; at += PAIR) {
      const key = halves[at];
      const value = halves[at + 1];
      const bucket = ahead;
      if (at + PAIR < length) ahead = bucketOfCell[cellOf(halves[at + PAIR])];
      const target = next[bucket];
      next[bucket] = target + PAIR;
      extents[target] = key;
      extents[target + 1] = value;
      if (((target + PAIR) & (extentLength - 1)) === 0) return at;
    }
    return length;
  }

  function write(bucket: number): void {
    const start = bucket * extentLength;
    if (next[bucket] > start) writer.append(bucket, bytesOf(extents.subarray(start, next[bucket])));
    next[bucket] = start;
  }

  return new Stage(
    (halves: HalfBatch) => {
      for (let at = gather(halves, 0); at < halves.length; at = gather(halves, at + PAIR))
        write(bucketOfCell[cellOf(halves[at])]);
      return [halves.length / PAIR];
    },
    () => {
      for (let bucket = 0; bucket < buckets; bucket++) write(bucket);
      writer.flush();
      return [];
    },
  );
}
