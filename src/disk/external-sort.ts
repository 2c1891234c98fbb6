import { closeSync } from 'node:fs';
import { KIB } from '../config.js';
import { attempt, fail } from '../errors.js';
import { Heap } from '../math/heap.js';
import { PAIR } from '../math/pairs.js';
import { sortByKey } from '../math/radix-sort.js';
import type { Range } from '../problem/domain/domain.js';
import { bytesOf, openNameless, readAt, writeAt } from './files.js';
import { charge, type Quota } from './tape.js';

/** The least that the external sort reads from one run at a time. */
const MERGE_READ_BYTES = 32 * KIB;
const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

export interface SortRoom {
  readonly memory: Float64Array;
  readonly folder: string;
  readonly quota: Quota;
}

/**
 * A stable sort of any number of records, each `width` whole doubles of which the first `keys` decide the order.
 * Sorted runs go to one nameless file and are merged from there, so it needs one descriptor and leaves nothing.
 */
export class ExternalSort {
  private readonly records: Float64Array;
  private readonly order: Float64Array;
  private readonly spare: Float64Array;
  private readonly block: Float64Array;
  private length = 0;
  /** In doubles from the start of the file. */
  private runs: Range[] = [];
  private written = 0;
  private fd?: number;

  constructor(
    private readonly width: number,
    private readonly keys: number,
    private readonly room: SortRoom,
  ) {
    const { memory } = room;
    const blockLength = width * Math.max(1, Math.floor(Math.min(MERGE_READ_BYTES / DOUBLE, memory.length / 8) / width));
    const capacity = Math.floor((memory.length - blockLength) / (width + 2 * PAIR));
    this.records = memory.subarray(0, capacity * width);
    this.order = memory.subarray(capacity * width, capacity * (width + PAIR));
    this.spare = memory.subarray(capacity * (width + PAIR), capacity * (width + 2 * PAIR));
    this.block = memory.subarray(memory.length - blockLength);
  }

  add(values: ArrayLike<number>, start = 0): void {
    if (this.length === this.records.length) this.runs.push(this.writeRun(this.sortInMemory()));
    for (let field = 0; field < this.width; field++) this.records[this.length++] = values[start + field];
  }

  /** The records in order, in blocks that each last until the next is asked for. */
  *sorted(): Generator<Float64Array> {
    if (this.runs.length === 0) return yield* this.sortInMemory();
    this.runs.push(this.writeRun(this.sortInMemory()));
    const fanIn = Math.max(2, Math.floor(this.room.memory.length / this.block.length) - 1);
    while (this.runs.length > fanIn) {
      const merged: Range[] = [];
      for (let at = 0; at < this.runs.length; at += fanIn)
        merged.push(this.writeRun(this.merge(this.runs.slice(at, at + fanIn))));
      this.runs = merged;
    }
    yield* this.merge(this.runs);
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
    charge(this.room.quota, -this.written * DOUBLE);
    this.written = 0;
  }

  private *sortInMemory(): Generator<Float64Array> {
    const { records, width, block } = this;
    const length = (PAIR * this.length) / width;
    this.length = 0;
    let order = this.order;
    for (let at = 0; at < length; at += PAIR) order[at + 1] = (at / PAIR) * width;
    for (let key = this.keys - 1; key >= 0 && length > 0; key--) {
      let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      for (let at = 0; at < length; at += PAIR) {
        order[at] = records[order[at + 1] + key];
        least = Math.min(least, order[at]);
        most = Math.max(most, order[at]);
      }
      order = sortByKey(order, order === this.order ? this.spare : this.order, length, least, most + 1);
    }
    for (let at = 0; at < length; ) {
      let filled = 0;
      for (; at < length && filled < block.length; at += PAIR) {
        for (let field = 0; field < width; field++) block[filled++] = records[order[at + 1] + field];
      }
      yield block.subarray(0, filled);
    }
  }

  private writeRun(blocks: Iterable<Float64Array>): Range {
    const from = this.written;
    attempt(`write to the temporary folder ${this.room.folder}`, () => {
      this.fd ??= openNameless(this.room.folder);
      for (const block of blocks) {
        this.written += block.length;
        charge(this.room.quota, block.byteLength);
        writeAt(this.fd, bytesOf(block), (this.written - block.length) * DOUBLE);
      }
    });
    return { from, to: this.written };
  }

  private *merge(runs: readonly Range[]): Generator<Float64Array> {
    const { width, keys, block } = this;
    const { memory } = this.room;
    const share = width * Math.floor((memory.length - block.length) / runs.length / width);
    const unread = runs.map((run) => run.from);
    const [heads, ends] = [new Int32Array(runs.length), new Int32Array(runs.length)];
    const refill = (run: number): boolean => {
      const buffer = memory.subarray(run * share, run * share + Math.min(share, runs[run].to - unread[run]));
      if (readAt(this.fd as number, bytesOf(buffer), unread[run] * DOUBLE) < buffer.byteLength)
        fail(`a temporary file in ${this.room.folder} was cut short`, 'check the disk and run the job again');
      unread[run] += buffer.length;
      heads[run] = run * share;
      ends[run] = run * share + buffer.length;
      return buffer.length > 0;
    };
    const live = Int32Array.from(runs.keys()).filter(refill);
    const heap = new Heap(live, live.length, (a, b) => {
      for (let key = 0; key < keys; key++) {
        if (memory[heads[a] + key] !== memory[heads[b] + key]) return memory[heads[a] + key] < memory[heads[b] + key];
      }
      return a < b;
    });
    while (heap.size > 0) {
      let filled = 0;
      while (heap.size > 0 && filled < block.length) {
        const run = heap.top;
        for (let field = 0; field < width; field++) block[filled++] = memory[heads[run]++];
        heap.advance(heads[run] === ends[run] && !refill(run));
      }
      yield block.subarray(0, filled);
    }
  }
}
