// The one place that turns --memory and --threads into threads and buffer sizes.

import {
  BATCH_BYTES,
  CHUNK_BYTES,
  CHUNKS_AHEAD,
  DEFAULT_MEMORY_BYTES,
  EXPANDED_HALF_BYTES,
  HELPER_ADDRESS_BYTES,
  KIB,
  LEAST_ARENA_BYTES,
  LEAST_MEMORY_BYTES,
  LISTED_MODE_BYTES,
  MIB,
  MOST_RENDER_THREADS,
  PARALLEL_MODES,
  PARALLEL_SECONDS,
  PROCESS_BYTES,
  WARMING_BYTES,
  WORKER_ADDRESS_BYTES,
  WORKER_SHARE,
} from '../config.js';
import { fail } from '../errors.js';
import type { Search } from '../flow/search.js';
import { clamp, iroot } from '../math/integers.js';
import { isPlanar } from '../math/mode-form.js';
import { sumOf } from '../math/sum.js';
import { mostHalvesAtPoint } from '../pipeline/layout.js';
import { domainOf, planeDomainOf } from '../problem/domain/domains.js';
import { powerOf } from '../problem/laws/dispersion.js';
import { narrowed } from '../problem/options/cuts.js';
import type { Problem } from '../problem/problem.js';
import { formatBytes, parseBytes, parseInteger } from '../problem/quantities.js';
import { ALL_ROWS, isLocal, wantsAngles, wantsScale } from '../problem/question.js';
import { searchesOf } from '../searches/choose-searches.js';
import { type Job, jobOf, type Needs, type Resources } from './job.js';
import { freeAddresses, grantedCores, grantedMemory, threadsWithinFileLimit } from './machine.js';

/** The batches in flight between a thread's stages, its buffers for tapes and the counters of its sort. */
const STREAM_BYTES = 20 * BATCH_BYTES;
/** Two stages each hold a window, as pairs of doubles with room to sort them. */
const WINDOW_MODE_BYTES = 72;
/** Classes whose weights stay below this fit the smallest arena. */
const MOST_LIGHT_WEIGHT = 40;
/** Offsets into an arena are 32-bit integers. */
const MOST_ARENA_BYTES = 1024 * MIB;

export interface Budget {
  readonly threads: number;
  /** What is left for the arenas and for buckets in memory, and the least that each arena must get of it. */
  readonly spareBytes: number;
  readonly leastArenaBytes: number;
  /** Allocating much more than is used would start a full collection. Only a heavy class may need all that there is. */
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
export function mostListedModes(resources: Resources, { list, table }: Partial<Problem> = {}): number {
  return Math.floor((domainBytesOf(resources) - (list?.byteLength ?? 0) - (table?.bytes ?? 0)) / LISTED_MODE_BYTES);
}

function refuseMemory({ title = 'this job', remedy }: Needs, bytes: number, memory: number): never {
  const cause = `${title} needs --memory ${formatBytes(Math.ceil(bytes / MIB) * MIB)} or more, but has ${formatBytes(memory)}`;
  fail(cause, 'raise it', ...(remedy ? [remedy] : []), 'use a smaller domain');
}

/** A job, with the searches that it takes. */
export type Load = Job & { readonly searches: readonly Search[] };

function defaultThreads({ problem, question, needs, searches }: Load): number {
  // Against a plain count, how much more work each mode makes.
  const effort = needs.renders ? 8 : needs.expands ? 4 : 1;
  const isLong = searches.some(({ seconds }) => seconds * (problem.detuning ? effort : 1) > PARALLEL_SECONDS);
  const modes = wantsAngles(problem, question) || wantsScale(problem, question) ? domainOf(problem).foldedCount : 0;
  if (!isLong && modes * effort < PARALLEL_MODES) return 1;
  return Math.max(1, grantedCores() - (needs.feedsPipe ? 1 : 0));
}

function wantedThreads(load: Load, { threads }: Resources): number {
  const asked = threads === undefined ? defaultThreads(load) : parseInteger(threads, '--threads', 1);
  const addressable =
    1 + Math.floor((freeAddresses() - HELPER_ADDRESS_BYTES - LEAST_MEMORY_BYTES) / WORKER_ADDRESS_BYTES);
  return Math.min(
    asked,
    threadsWithinFileLimit(),
    Math.max(1, addressable),
    load.needs.renders ? MOST_RENDER_THREADS : asked,
  );
}

export function planBudget(load: Load, resources: Resources): Budget {
  const { problem, question, needs, searches } = load;
  const held =
    question.type === 'escape' ? question.start : isLocal(problem, question) ? narrowed(problem, 0) : problem;
  const domain = domainOf(held);
  const windowModes = isPlanar(held) && !held.table ? Math.min(planeDomainOf(held).windowModes, domain.foldedCount) : 0;
  const halves = wantsAngles(problem, question) ? mostHalvesAtPoint(problem) : 0;
  const leastArenaBytes = Math.max(LEAST_ARENA_BYTES, 20 * halves, ...searches.map((search) => search.arenaBytes));
  const threadBytes =
    STREAM_BYTES +
    WINDOW_MODE_BYTES * windowModes +
    (needs.expands || needs.renders || domain.fold === 1 ? EXPANDED_HALF_BYTES * halves : 0) +
    (needs.renders ? (CHUNKS_AHEAD + 1) * CHUNK_BYTES : 0) +
    domain.bytes +
    searches.reduce((sum, search) => sum + search.threadBytes, 0) +
    (needs.threadBytes ?? 0);
  const needed = (threads: number, ownBytes = processBytes) =>
    ownBytes * (1 + (threads - 1) * WORKER_SHARE) +
    (needs.sharedBytes ?? 0) +
    (problem.table?.bytes ?? 0) +
    threads * (threadBytes + leastArenaBytes);
  const memory = memoryOf(resources);
  if (leastArenaBytes > MOST_ARENA_BYTES) {
    const search = searches.find(({ arenaBytes }) => arenaBytes === leastArenaBytes);
    const part = search ? `the ${search.name} search would hold a part of it` : 'one deficiency point has halves';
    fail(
      `this domain is too large for any budget, as ${part} of ${formatBytes(leastArenaBytes)}`,
      'use a smaller domain',
    );
  }
  // The same jobs are refused on every Node. Where Node costs more, they run with the least buffers and a lean V8.
  if (needed(1, PROCESS_BYTES) > memory) refuseMemory(needs, needed(1, PROCESS_BYTES), memory);
  let threads = wantedThreads(load, resources);
  while (threads > 1 && needed(threads) > memory + THREAD_LEEWAY_BYTES) threads--;
  const addresses = freeAddresses() - HELPER_ADDRESS_BYTES - (threads - 1) * WORKER_ADDRESS_BYTES;
  if (addresses < 0)
    fail(
      '`ulimit -v` leaves Node too few addresses for this job',
      `raise it by ${Math.ceil((HELPER_ADDRESS_BYTES - addresses) / KIB)} or more`,
    );
  const freeBytes = Math.max(0, Math.min(memory - needed(threads), addresses / 2));
  // The extras are WebAssembly's memory, for which V8 reserves gigabytes of addresses. A search that writes no rows has
  // next to no batches in flight, so their room serves first. Of the rest, a fifth is left for any halves.
  const lentBytes = needs.renders ? 0 : STREAM_BYTES;
  const extraBytes = threads * Math.max(0, sumOf(searches.map((search) => search.extraBytes ?? 0)) - lentBytes);
  const hasExtras = addresses === Number.POSITIVE_INFINITY && extraBytes <= freeBytes * (halves > 0 ? 0.8 : 1);
  const hasHeavyClass =
    wantsScale(problem, question) && iroot(problem.maxNorm, powerOf(problem).root) > MOST_LIGHT_WEIGHT;
  const usefulArenaBytes = hasHeavyClass ? Number.POSITIVE_INFINITY : 2 * leastArenaBytes;
  const spareBytes = threads * leastArenaBytes + freeBytes - (hasExtras ? extraBytes : 0);
  return { threads, spareBytes, leastArenaBytes, usefulArenaBytes, hasExtras };
}

/** Each thread's arena, when so many bytes of the spare memory hold buckets. */
export function arenaBytesOf({ threads, spareBytes }: Budget, bucketBytes = 0): number {
  return Math.min(MOST_ARENA_BYTES, Math.floor((spareBytes - bucketBytes) / threads));
}

/** What a job in one thread leaves of the budget. */
export function spareBytesOf(job: Job, resources: Resources): number {
  const load = {
    ...job,
    searches: searchesOf(job.problem, job.question, false).map((search) => ({ ...search, extraBytes: 0 })),
  };
  const { spareBytes, leastArenaBytes } = planBudget(load, { ...resources, threads: 1 });
  return Math.floor(spareBytes - leastArenaBytes);
}

/** The arena of the scale stage alone, which one stream keeps to one thread. */
export function scaleArenaBytes(problem: Problem, resources: Resources, needs: Needs): number {
  const load = { ...jobOf(problem, needs), searches: searchesOf(problem, ALL_ROWS, false) };
  return arenaBytesOf(planBudget(load, { ...resources, threads: 1 }));
}
