import type { Range } from '../problem/domain/domain.js';
import type { Tape } from './tape.js';

/** The halves of a range of points. Bucket i holds the keys from edges[i] up to edges[i + 1], spread over the tapes. */
export interface Buckets {
  readonly edges: readonly number[];
  readonly tapes: Tape[];
}

/** A range of keys is cut into at most this many cells, and buckets are whole cells. */
const CELLS = 2 ** 16;

export function keysOf({ edges }: Pick<Buckets, 'edges'>): Range {
  return { from: edges[0], to: edges[edges.length - 1] };
}

/** The keys in one cell: a power of two, so that dividing by it is exact. */
export function cellSize({ from, to }: Range): number {
  let size = 1;
  while (size * CELLS < to - from) size *= 2;
  return size;
}

export function bucketBytes({ tapes }: Buckets, bucket: number): number {
  return tapes.reduce((sum, tape) => sum + tape.bytes[bucket], 0);
}
