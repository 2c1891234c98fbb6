// Stage 4: halves go to buckets by their deficiency point.
import { MOST_EXTENT_BYTES } from '../src/config.js';
import { cellSize, keysOf } from '../src/disk/buckets.js';
import { bytesOf } from '../src/disk/files.js';
import { type Quota, type Tape, TapeWriter } from '../src/disk/tape.js';
import type { HalfBatch } from '../src/flow/batches.js';
import type { Arena } from '../src/flow/memory.js';
import { Stage } from '../src/flow/stage.js';
import { PAIR } from '../src/math/pair-sort.js';
import type { Layout } from '../src/problem/layout.js';

export interface SpillTarget {
  readonly edges: readonly number[];
  readonly tape: Tape;
  readonly quota: Quota;
}

/** Appends halves to a tape, and passes on the number of halves in each batch. The tape is whole once it has ended. */
export function spill(layout: Layout, target: SpillTarget, arena: Arena): Stage<HalfBatch, number> {
  const spiller = new Spiller(layout, target, arena);
  return new Stage(
    (halves: HalfBatch) => {
      spiller.add(halves);
      return [halves.length / PAIR];
    },
    () => {
      spiller.end();
      return [];
    },
  );
}

/** Gathers one extent for each bucket, and writes it when it is full. */
class Spiller {
  private readonly writer: TapeWriter;
  private readonly extents: HalfBatch;
  private readonly extentLength: number;
  private readonly filled: Int32Array;
  private readonly bucketOfCell: Uint16Array;
  private readonly firstKey: number;
  private readonly cellsPerKey: number;

  constructor(layout: Layout, { edges, tape, quota }: SpillTarget, arena: Arena) {
    const buckets = edges.length - 1;
    const keys = keysOf({ edges });
    this.writer = new TapeWriter(tape, quota);
    this.extents = arena.part<HalfBatch>(layout.Type);
    const extentBytes = Math.min(MOST_EXTENT_BYTES, this.extents.byteLength / buckets);
    this.extentLength = PAIR * Math.floor(extentBytes / layout.halfBytes);
    this.filled = new Int32Array(buckets);
    this.firstKey = keys.from;
    this.cellsPerKey = 1 / cellSize(keys);
    const cellOf = (key: number) => Math.ceil((key - keys.from) * this.cellsPerKey);
    this.bucketOfCell = new Uint16Array(cellOf(keys.to));
    for (let i = 0; i < buckets; i++) this.bucketOfCell.fill(i, cellOf(edges[i]), cellOf(edges[i + 1]));
  }

  add(halves: HalfBatch): void {
    const { extents, extentLength, filled, bucketOfCell, firstKey, cellsPerKey } = this;
    for (let at = 0; at < halves.length; at += PAIR) {
      const key = halves[at];
      const bucket = bucketOfCell[((key - firstKey) * cellsPerKey) | 0];
      const length = filled[bucket];
      const place = bucket * extentLength + length;
      extents[place] = key;
      extents[place + 1] = halves[at + 1];
      filled[bucket] = length + PAIR;
      if (length + PAIR === extentLength) this.write(bucket);
    }
  }

  end(): void {
    for (let bucket = 0; bucket < this.filled.length; bucket++) if (this.filled[bucket] > 0) this.write(bucket);
    this.writer.flush();
  }

  private write(bucket: number): void {
    const start = bucket * this.extentLength;
    this.writer.append(bucket, bytesOf(this.extents.subarray(start, start + this.filled[bucket])));
    this.filled[bucket] = 0;
  }
}
