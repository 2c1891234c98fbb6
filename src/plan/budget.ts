// The one place that turns --memory and --threads into threads and buffer sizes. Each part of a job says what it needs.

import { BATCH_BYTES, KIB, LISTED_MODE_BYTES, MIB } from '../config.js';
import { fail } from '../errors.js';
import type { Search } from '../flow/search.js';
import { clamp } from '../math/integers.js';
import { sumOf } from '../math/sum.js';
import { listingBytesOf } from '../problem/listed/further-columns.js';
import type { Problem } from '../problem/problem.js';
import { formatBytes, parseBytes, parseInteger } from '../problem/quantities.js';
import type { Job, Needs, Resources } from './job.js';
import { freeAddresses, grantedCores, grantedMemory, threadsWithinFileLimit } from './machine.js';

const DEFAULT_MEMORY_BYTES = 256 * MIB;
const LEAST_MEMORY_BYTES = 96 * MIB;
/** Node itself, the program, compiled code and the main thread's heap, at the least. The command line measures its own. */
const PROCESS_BYTES = 70 * MIB;
/** A worker's isolate, compiled code and heap, as a share of that. */
const WORKER_SHARE = 2 / 7;
/** What compiling and the heap add to a process that has just started. */
const WARMING_BYTES = 18 * MIB;
/** The addresses that a worker reserves beside those for its code. Only `ulimit -v` counts them. */
const WORKER_ADDRESS_BYTES = 512 * MIB;
/** The same for the main thread's helpers, which reserve theirs as they start to work. */
const HELPER_ADDRESS_BYTES = 256 * MIB;
/** With less than this for its buckets, a thread costs more than it gives. */
const LEAST_ARENA_BYTES = 6 * MIB;
/** Each thread that renders rows sorts every bucket, and this many already outrun any disk or pipe. */
const MOST_RENDER_THREADS = 4;
/** The batches in flight between a thread's stages, its buffers for tapes and the counters of its sort. */
const STREAM_BYTES = 20 * BATCH_BYTES;
/** Offsets into an arena are 32-bit integers. */
const MOST_ARENA_BYTES = 1024 * MIB;

export interface Budget {
  readonly threads: number;
  /** What is left for the arenas and for buckets in memory, and the least that each arena must get of it. */
  readonly spareBytes: number;
  readonly leastArenaBytes: number;
  /** Allocating much more than is used would start a full collection. Only some parts can use all that there is. */
  readonly usefulArenaBytes: number;
  /** Whether the searches get the memory that they can do without. */
  readonly hasExtras: boolean;
}

/** What a job may still grow by unasked: its heap between two collections, and buffers that it has not yet touched. */
const MARGIN_BYTES = 10 * MIB;

/**
 * With the least buffers, a job stays well over this much below its plan. Without the leeway, a megabyte more at the start
 * of the process would cost some jobs at 128M their second thread.
 */
const THREAD_LEEWAY_BYTES = 3 * MIB;

let processBytes = PROCESS_BYTES;
let ownsProcess = false;

/** For the owner of the process, before any work: from here on, budgets allow for what this Node really costs. */
export function measureProcess(compilerBytes: number): void {
  ownsProcess = true;
  processBytes = Math.max(PROCESS_BYTES, process.memoryUsage.rss() + WARMING_BYTES + compilerBytes);
}

/** Whether the process, as large as it now is, has room for more bytes. A library cannot tell its own from its host's. */
export function hasRoomFor(bytes: number, resources: Resources): boolean {
  return !ownsProcess || process.memoryUsage.rss() + bytes + MARGIN_BYTES <= memoryOf(resources);
}

/** What a budget has beyond the least that a job needs. */
export function surplusOf(resources: Resources): number {
  return Math.max(0, memoryOf(resources) - LEAST_MEMORY_BYTES - (processBytes - PROCESS_BYTES));
}

export function memoryOf({ memory }: Resources): number {
  if (memory === undefined) return clamp(Math.floor(0.9 * grantedMemory()), LEAST_MEMORY_BYTES, DEFAULT_MEMORY_BYTES);
  const bytes = parseBytes(memory, '--memory');
  if (bytes < LEAST_MEMORY_BYTES)
    fail(`--memory must be at least ${formatBytes(LEAST_MEMORY_BYTES)}, but is ${formatBytes(bytes)}`);
  return bytes;
}

/** The most that the modes of a domain may take. */
export function domainBytesOf(resources: Resources): number {
  return memoryOf(resources) - PROCESS_BYTES - STREAM_BYTES - LEAST_ARENA_BYTES;
}

/** The modes that another list may have, beside any list and table of a problem. */
export function mostListedModes(resources: Resources, problem: Partial<Problem> = {}): number {
  return Math.floor(
    (domainBytesOf(resources) - (problem.list?.byteLength ?? 0) - listingBytesOf(problem)) / LISTED_MODE_BYTES,
  );
}

function refuseMemory({ title = 'this job', remedy }: Needs, bytes: number, memory: number): never {
  const cause = `${title} needs --memory ${formatBytes(Math.ceil(bytes / MIB) * MIB)} or more, but has ${formatBytes(memory)}`;
  fail(cause, 'raise it', remedy, 'use a smaller domain');
}

/** What one part of a job needs in each thread. */
export type Part = Pick<Search, 'name' | 'arenaBytes' | 'threadBytes' | 'extraBytes' | 'fillsArena'> & {
  /** Whether it is long enough for more threads to pay. */
  readonly isLong: boolean;
  /** Whether it has buckets, for which some of the spare memory is kept. */
  readonly hasBuckets?: boolean;
};

function wantedThreads(parts: readonly Part[], needs: Needs, { threads }: Resources): number {
  const usual = parts.some(({ isLong }) => isLong) ? Math.max(1, grantedCores() - (needs.feedsPipe ? 1 : 0)) : 1;
  const asked = threads === undefined ? usual : parseInteger(threads, '--threads', 1);
  const addressable =
    1 + Math.floor((freeAddresses() - HELPER_ADDRESS_BYTES - LEAST_MEMORY_BYTES) / WORKER_ADDRESS_BYTES);
  const most = needs.renders ? MOST_RENDER_THREADS : asked;
  return Math.min(asked, threadsWithinFileLimit(), Math.max(1, addressable), most);
}

export function planBudget({ problem, needs }: Job, parts: readonly Part[], resources: Resources): Budget {
  const leastArenaBytes = Math.max(LEAST_ARENA_BYTES, ...parts.map((part) => part.arenaBytes ?? 0));
  const threadBytes = STREAM_BYTES + sumOf(parts.map((part) => part.threadBytes ?? 0)) + (needs.threadBytes ?? 0);
  const needed = (threads: number, ownBytes = processBytes) =>
    ownBytes * (1 + (threads - 1) * WORKER_SHARE) +
    (needs.sharedBytes ?? 0) +
    listingBytesOf(problem) +
    threads * (threadBytes + leastArenaBytes);
  const memory = memoryOf(resources);
  const largest = parts.find(({ arenaBytes = 0 }) => arenaBytes > MOST_ARENA_BYTES);
  if (largest)
    fail(
      `this domain is too large for any budget, as the ${largest.name} would hold a part of it of ${formatBytes(leastArenaBytes)}`,
      'use a smaller domain',
    );
  // The same jobs are refused on every Node. Where Node costs more, they run with the least buffers and a lean V8.
  if (needed(1, PROCESS_BYTES) > memory) refuseMemory(needs, needed(1, PROCESS_BYTES), memory);
  let threads = wantedThreads(parts, needs, resources);
  while (threads > 1 && needed(threads) > memory + THREAD_LEEWAY_BYTES) threads--;
  const addresses = freeAddresses() - HELPER_ADDRESS_BYTES - (threads - 1) * WORKER_ADDRESS_BYTES;
  if (addresses < 0)
    fail(
      '`ulimit -v` leaves Node too few addresses for this job',
      `raise it by ${Math.ceil((HELPER_ADDRESS_BYTES - addresses) / KIB)} or more`,
    );
  const freeBytes = Math.max(0, Math.min(memory - needed(threads), addresses / 2));
  // The extras are WebAssembly's memory, for which V8 reserves gigabytes of addresses. A job that writes no rows has next
  // to no batches in flight, so their room serves first. Of the rest, a fifth is left for any buckets.
  const lentBytes = needs.renders ? 0 : STREAM_BYTES;
  const extraBytes = threads * Math.max(0, sumOf(parts.map((part) => part.extraBytes ?? 0)) - lentBytes);
  const mostExtraBytes = freeBytes * (parts.some((part) => part.hasBuckets) ? 0.8 : 1);
  const hasExtras = addresses === Number.POSITIVE_INFINITY && extraBytes <= mostExtraBytes;
  const wantsAll = parts.some((part) => part.fillsArena === 'all');
  const usefulArenaBytes = wantsAll ? Number.POSITIVE_INFINITY : 2 * leastArenaBytes;
  const spareBytes = threads * leastArenaBytes + freeBytes - (hasExtras ? extraBytes : 0);
  return { threads, spareBytes, leastArenaBytes, usefulArenaBytes, hasExtras };
}

/** Each thread's arena, when so many bytes of the spare memory hold buckets. */
export function arenaBytesOf({ threads, spareBytes }: Budget, bucketBytes = 0): number {
  return Math.min(MOST_ARENA_BYTES, Math.floor((spareBytes - bucketBytes) / threads));
}
