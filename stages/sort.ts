// Stage 5: each bucket sorted by deficiency point, in memory when it fits and by runs and a merge when it does not.

import { type Buckets, bucketBytes } from '../src/disk/buckets.js';
import { ExternalSort } from '../src/disk/external-sort.js';
import { bytesOf } from '../src/disk/files.js';
import { type Link, type Quota, TapeReader } from '../src/disk/tape.js';
import { fail } from '../src/errors.js';
import type { HalfBatch } from '../src/flow/batches.js';
import type { Arena } from '../src/flow/memory.js';
import { PAIR } from '../src/math/pairs.js';
import { keySorter } from '../src/math/radix-sort.js';
import type { Layout } from '../src/pipeline/layout.js';

export interface SortSource extends Buckets {
  /** Where the runs of an oversized bucket go, and the quota that they count against. */
  readonly folder: string;
  readonly quota: Quota;
}

/**
 * Yields the halves of the chosen buckets in batches of whole points. The sort is stable, so the halves of a class
 * stay together at each point. A batch lies in the arena and lasts until the next is asked for, which is why the join
 * pulls from this stage directly instead of through a buffering stream.
 */
export function* sort(
  layout: Layout,
  source: SortSource,
  chosen: Iterable<number>,
  arena: Arena,
): Generator<HalfBatch> {
  const reader = new TapeReader();
  const halves = arena.part<HalfBatch>(layout.Type, 0, 0.5);
  const sortHalves = keySorter(arena.part<HalfBatch>(layout.Type));
  for (const bucket of chosen) {
    const bytes = bucketBytes(source, bucket);
    if (bytes > halves.byteLength) {
      yield* sortOversized(source, bucket, reader, halves, arena.part(Float64Array, 0.5, 1));
    } else if (bytes > 0) {
      load(source, bucket, reader, bytesOf(halves).subarray(0, bytes));
      yield sortHalves(bytes / halves.BYTES_PER_ELEMENT, source.edges[bucket], source.edges[bucket + 1]);
    }
  }
}

/** Chains run backwards, so filling from the end restores the order of writing. */
function load({ tapes }: Buckets, bucket: number, reader: TapeReader, into: Uint8Array): void {
  let end = into.length;
  for (const tape of tapes)
    reader.walk(tape, bucket, (extent) => {
      end -= extent.length;
      into.set(extent, end);
    });
}

function* sortOversized(
  source: SortSource,
  bucket: number,
  reader: TapeReader,
  halves: HalfBatch,
  memory: Float64Array,
): Generator<HalfBatch> {
  const sorter = new ExternalSort(PAIR, 1, { memory, folder: source.folder, quota: source.quota });
  try {
    for (const tape of source.tapes) {
      const links: Link[] = [];
      reader.walk(tape, bucket, (_, link) => links.push(link));
      for (const link of links.reverse()) {
        const extent = reader.read(tape, bucket, link).halves;
        bytesOf(halves).set(extent);
        for (let at = 0; at < extent.length / halves.BYTES_PER_ELEMENT; at += PAIR) sorter.add(halves, at);
      }
    }
    yield* wholePoints(sorter.sorted(), halves);
  } finally {
    sorter.close();
  }
}

function* wholePoints(blocks: Iterable<Float64Array>, halves: HalfBatch): Generator<HalfBatch> {
  let length = 0;
  for (const block of blocks) {
    if (length + block.length > halves.length) {
      let cut = length;
      while (cut > 0 && halves[cut - PAIR] === block[0]) cut -= PAIR;
      if (cut > 0) yield halves.subarray(0, cut);
      halves.copyWithin(0, cut, length);
      length -= cut;
      if (length + block.length > halves.length)
        fail('one point has more halves than the budget holds', 'raise --memory');
    }
    halves.set(block, length);
    length += block.length;
  }
  yield halves.subarray(0, length);
}
