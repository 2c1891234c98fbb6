// A tape is one thread's share of all buckets: a run of extents, in memory or as checksummed MessagePack in a file.
// Each extent points back to the last one of its bucket, so the index in memory has one entry for each bucket.

import { crc32 } from 'node:zlib';
import { Decoder, Encoder } from '@msgpack/msgpack';
import { KIB, MOST_EXTENT_BYTES } from '../config.js';
import { attempt, fail, WavesieveError, withAdvice } from '../errors.js';
import { sharedArray } from '../math/integers.js';
import { readAt, writeAt } from './files.js';

/** Extents are gathered into writes of this size. */
const WRITE_BYTES = 256 * KIB;

/** Where an extent lies. A size of 0 ends the chain. */
export type Link = [offset: number, size: number];

/** In memory an extent is its link as two doubles, and then its halves. */
const LINK_BYTES = 16;

export interface TapeIndex {
  length: number;
  /** For each bucket, its last extent and the bytes of its halves. */
  last: Link[];
  bytes: number[];
}

export type Medium = { readonly path: string; readonly fd: number } | { readonly memory: SharedArrayBuffer };

export interface Tape extends TapeIndex {
  readonly medium: Medium;
}

/** The bytes that all threads together have used, and may use. */
export interface Quota {
  readonly used: BigInt64Array;
  readonly limit: number;
}

export function newQuota(limit: number, used = 0): Quota {
  return { used: sharedArray(BigInt64Array, 1).fill(BigInt(used)), limit };
}

export class QuotaError extends WavesieveError {
  constructor() {
    super();
    const remedies = ['raise --max-disk', 'free some space', 'split the job with --shard'];
    withAdvice(this, 'the buckets do not fit in the disk allowed', ...remedies);
  }
}

/** Takes bytes from a quota and returns how many were taken before. */
export function charge(quota: Quota, bytes: number): number {
  const before = Number(Atomics.add(quota.used, 0, BigInt(bytes)));
  if (bytes > 0 && before + bytes > quota.limit) throw new QuotaError();
  return before;
}

export function totalLength(tapes: readonly TapeIndex[]): number {
  return tapes.reduce((sum, tape) => sum + tape.length, 0);
}

export function emptyTape(medium: Medium, buckets: number): Tape {
  return { medium, length: 0, last: Array.from({ length: buckets }, () => [0, 0]), bytes: Array(buckets).fill(0) };
}

/** Seeding the checksum makes it cover the link and the bucket too. */
function checksum(halves: Uint8Array, bucket: number, [offset, size]: Link): number {
  return crc32(halves, (offset ^ (size << 12) ^ (bucket << 20)) >>> 0);
}

export class TapeWriter {
  private readonly encoder = new Encoder();
  private readonly pending = new Uint8Array(WRITE_BYTES);
  private pendingBytes = 0;

  constructor(
    private readonly tape: Tape,
    private readonly quota: Quota,
  ) {}

  append(bucket: number, halves: Uint8Array): void {
    const { tape } = this;
    const previous = tape.last[bucket];
    const link =
      'memory' in tape.medium ? this.keep(tape.medium.memory, previous, halves) : this.frame(bucket, previous, halves);
    // A new link would live long enough to become old garbage.
    previous[0] = link[0];
    previous[1] = link[1];
    tape.bytes[bucket] += halves.length;
  }

  flush(): void {
    const { medium, length } = this.tape;
    if ('memory' in medium) return;
    const bytes = this.pending.subarray(0, this.pendingBytes);
    charge(this.quota, bytes.length);
    attempt(`write ${medium.path}`, () => writeAt(medium.fd, bytes, length - bytes.length));
    this.pendingBytes = 0;
  }

  private keep(memory: SharedArrayBuffer, previous: Link, halves: Uint8Array): Link {
    const offset = charge(this.quota, LINK_BYTES + halves.length);
    new Float64Array(memory, offset, 2).set(previous);
    new Uint8Array(memory, offset + LINK_BYTES).set(halves);
    return [offset, halves.length];
  }

  private frame(bucket: number, previous: Link, halves: Uint8Array): Link {
    const extent = this.encoder.encodeSharedRef([previous[0], previous[1], checksum(halves, bucket, previous), halves]);
    if (this.pendingBytes + extent.length > WRITE_BYTES) this.flush();
    this.pending.set(extent, this.pendingBytes);
    this.pendingBytes += extent.length;
    this.tape.length += extent.length;
    return [this.tape.length - extent.length, extent.length];
  }
}

export class TapeReader {
  private readonly decoder = new Decoder({ maxArrayLength: 4, maxMapLength: 0, maxBinLength: MOST_EXTENT_BYTES });
  private readonly buffer = new Uint8Array(MOST_EXTENT_BYTES + 64);

  /** Visits the extents of a bucket from the last to the first. The bytes last only as long as the visit. */
  walk(tape: Tape, bucket: number, visit: (halves: Uint8Array, link: Link) => void): void {
    let left = tape.bytes[bucket];
    for (let link = tape.last[bucket]; link[1] > 0; ) {
      const { halves, previous } = this.read(tape, bucket, link);
      left -= halves.length;
      if (left < 0) break;
      visit(halves, link);
      link = previous;
    }
    if (left !== 0) this.refuse(tape, `bucket ${bucket} has the wrong size`);
  }

  read(tape: Tape, bucket: number, [offset, size]: Link): { halves: Uint8Array; previous: Link } {
    const { medium } = tape;
    if ('memory' in medium) {
      const link = new Float64Array(medium.memory, offset, 2);
      return { halves: new Uint8Array(medium.memory, offset + LINK_BYTES, size), previous: [link[0], link[1]] };
    }
    const bytes = this.buffer.subarray(0, size);
    const read = attempt(`read ${medium.path}`, () => readAt(medium.fd, bytes, offset));
    if (read < size) this.refuse(tape, 'it is cut short');
    try {
      const [previousOffset, previousSize, sum, halves] = this.decoder.decode(bytes) as [...Link, number, Uint8Array];
      const previous: Link = [previousOffset, previousSize];
      if (halves instanceof Uint8Array && sum === checksum(halves, bucket, previous)) return { halves, previous };
    } catch {
      // Bytes that do not decode are damaged just as those that fail the checksum.
    }
    this.refuse(tape, `the checksum at byte ${offset} is wrong`);
  }

  private refuse({ medium }: Tape, reason: string): never {
    fail(
      `${'path' in medium ? medium.path : 'memory'} is damaged: ${reason}`,
      'remove its folder and run the job again',
    );
  }
}
