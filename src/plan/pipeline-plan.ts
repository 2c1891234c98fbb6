// For a job with halves: decides, before any work, the method, where the buckets go and in how many passes.

import { tmpdir } from 'node:os';
import { KIB, MAX_PASSES, MIB, MOST_EXTENT_BYTES } from '../config.js';
import { fail } from '../errors.js';
import { clamp } from '../math/integers.js';
import type { Fold } from '../math/modes.js';
import { Layout } from '../pipeline/layout.js';
import type { Range } from '../problem/domain/domain.js';
import { domainOf } from '../problem/domain/domains.js';
import type { Problem } from '../problem/problem.js';
import { formatBytes, formatCount, parseBytes } from '../problem/quantities.js';
import { arenaBytesOf, type Budget } from './budget.js';
import type { Resources } from './job.js';
import { type Disk, temporaryDisk } from './machine.js';
import { type AngleWork, chooseMethod, type Method, parseMethod } from './method.js';
import { keysOfShard, type Shard } from './shard.js';
import { PILOT_SAMPLES, type Survey, surveyBytes } from './survey.js';

/** Smaller buckets sort in the cache; fewer buckets spill faster. */
const BUCKET_BYTES = 2 * MIB;
const MOST_BUCKETS = 2048;
/** Small extents allow more buckets, and so fewer passes. */
const LEAST_EXTENT_BYTES = 8 * KIB;
/** The share of the free disk that a run takes when no --max-disk is given. */
const FREE_DISK_SHARE = 0.8;
/** A pass is planned to fill this share of its room; the rest covers the estimate's error. */
const PASS_SHARE = 0.85;
/** A bucket is planned to fill this share of the room for sorting it; the rest covers the survey's error. */
const BUCKET_SHARE = 0.7;
/** Sampled modes for each bucket. Each brings a dozen halves or more. */
const SAMPLES_PER_BUCKET = 4;
/** The survey of a larger domain may take longer, and be more exact. */
const MODES_PER_SAMPLE = 10_000;
const MOST_SAMPLES = 2 ** 20;

/** Where the buckets of a spill go. */
interface Room {
  readonly arenaBytes: number;
  /** Memory for the buckets. When it is 0 they go to the disk. */
  readonly memoryBytes: number;
  readonly folder: string;
  /** What --max-disk allows, and what the free space allows of that. */
  readonly maxDiskBytes: number;
  readonly diskBytes: number;
  readonly passes: number;
}

export interface Pipeline extends Room, AngleWork {
  readonly method: Method;
  /** The bytes of this run's halves. */
  readonly survey: Survey;
}

export interface Circumstances {
  readonly shard?: Shard;
  readonly fold?: Fold;
  /** The disk of the store, counting what the store holds already as free. */
  readonly store?: Disk;
  /** The keys of the buckets that the store holds or has begun. */
  readonly held?: Range;
  /** Whether the halves are on disk already or come only once, so that there can be no further passes. */
  readonly onePass?: boolean;
}

function mostBuckets(arenaBytes: number): number {
  return Math.min(MOST_BUCKETS, Math.floor(arenaBytes / LEAST_EXTENT_BYTES));
}

function largestBucket(arenaBytes: number): number {
  return (BUCKET_SHARE * arenaBytes) / 2;
}

export function maxDiskOf({ maxDisk }: Resources): number {
  return maxDisk === undefined ? Number.POSITIVE_INFINITY : parseBytes(maxDisk, '--max-disk');
}

/** Also returns what must be said if the spill is chosen. */
function planRoom(
  bytes: number,
  resources: Resources,
  budget: Budget,
  given: Circumstances,
): [Room, check: () => void] {
  const { store } = given;
  const maxDiskBytes = maxDiskOf(resources);
  const mostInMemory = budget.spareBytes - budget.threads * budget.leastArenaBytes;
  const fitsMemory = !store && bytes <= PASS_SHARE * mostInMemory && mostInMemory > MIB;
  // A job that fits in memory should not fail for want of a system folder that it will never use.
  const disk = store ?? (fitsMemory && !resources.tempDir ? undefined : temporaryDisk(resources.tempDir));
  const diskBytes = Math.min(maxDiskBytes, FREE_DISK_SHARE * (disk?.freeBytes ?? Number.POSITIVE_INFINITY));
  const inMemory = fitsMemory || (!store && diskBytes < mostInMemory);
  const memoryBytes = inMemory ? Math.floor(Math.min(mostInMemory, 1.5 * bytes + MIB, 2 ** 31)) : 0;
  const arenaBytes = Math.floor(
    Math.min(Math.max(budget.usefulArenaBytes, bytes / 16), arenaBytesOf(budget, memoryBytes)),
  );

  // A store takes oversized buckets rather than more passes, because it can answer only from the pass that it holds.
  const sortable = store ? Number.POSITIVE_INFINITY : mostBuckets(arenaBytes) * largestBucket(arenaBytes);
  const passBytes = Math.min(sortable, PASS_SHARE * (memoryBytes || diskBytes));
  const passes = given.onePass || bytes === 0 ? 1 : Math.ceil(bytes / passBytes);

  function check(): void {
    if (passes > MAX_PASSES) {
      const sizes = `${formatBytes(bytes)} of halves and room for ${formatBytes(passBytes)} at a time`;
      const remedies = ['give it more disk', 'more --max-disk', 'more --memory', 'split it with --shard'];
      fail(`this job has ${sizes}, which is past the limit of ${formatCount(MAX_PASSES)} passes`, ...remedies);
    }
    if (!disk?.isRam || inMemory || bytes === 0) return;
    const size = formatBytes(bytes / passes);
    resources.onWarning?.(
      `${disk.folder} is in RAM (tmpfs), so ${size} of buckets will take memory beyond --memory`,
      'name a folder on a disk',
    );
  }
  return [{ arenaBytes, memoryBytes, folder: disk?.folder ?? tmpdir(), maxDiskBytes, diskBytes, passes }, check];
}

export function planPipeline(
  problem: Problem,
  onlyCounts: boolean,
  resources: Resources,
  budget: Budget,
  given: Circumstances,
): Pipeline {
  const { shard, held } = given;
  const layout = new Layout(problem, given.fold);
  let asked = parseMethod(problem, resources.method);
  if (asked === 'direct' && problem.rowCondition && layout.fold === 1) {
    const cause = 'the direct method needs a symmetry that the condition on rows lacks, so the spill takes its place';
    resources.onWarning?.(cause, 'leave out --method');
    asked = 'spill';
  }
  const keys = keysOfShard(problem, shard, layout.fold);

  function planWith(samples: number): [Pipeline, check: () => void] {
    const survey = surveyBytes(layout, keys, Math.ceil(samples));
    const [room, check] = planRoom(survey.total, resources, budget, given);
    const [halves, allHalves] = [survey.total, survey.offered].map((bytes) => bytes / layout.halfBytes);
    const work = { layout, keys, halves, allHalves, passes: room.passes, onlyCounts };
    const keepsSpill = given.onePass || (held?.from === keys.from && held.to === keys.to);
    const method = asked ?? (keepsSpill ? 'spill' : chooseMethod(work, (shard?.count ?? 1) > 1));
    return [{ ...room, ...work, method, survey }, check];
  }

  // A pilot sample is enough to choose by. Only the spill needs a better one, to size its buckets.
  const pilot = planWith(PILOT_SAMPLES);
  const forSize = clamp(domainOf(layout.problem).foldedCount / MODES_PER_SAMPLE, PILOT_SAMPLES, 20 * PILOT_SAMPLES);
  const samples = forSize * Math.sqrt(shard?.count ?? 1);
  const [pipeline, check] = pilot[0].method === 'direct' || samples <= PILOT_SAMPLES ? pilot : planWith(samples);
  if (pipeline.method === 'spill') check();
  return pipeline;
}

function resurvey(plan: Pipeline, keys: Range, parts: number): Survey {
  const samples = Math.min(MOST_SAMPLES, Math.ceil(SAMPLES_PER_BUCKET * parts));
  const isSame = keys.from === plan.keys.from && keys.to === plan.keys.to;
  return isSame && samples <= PILOT_SAMPLES
    ? plan.survey
    : surveyBytes(plan.layout, keys, Math.max(PILOT_SAMPLES, samples));
}

/** The ends of the passes, the last of which is the end of the run's keys. */
export function planPasses(plan: Pipeline, passes: number): number[] {
  if (passes === 1) return [plan.keys.to];
  const parts = (64 * passes * plan.survey.offered) / plan.survey.total;
  return resurvey(plan, plan.keys, parts).split(passes).slice(1);
}

/** The edges of the buckets for a range of keys. */
export function planBuckets(plan: Pipeline, keys: Range, passes = 1): number[] {
  const { arenaBytes } = plan;
  const bytes = plan.survey.total / passes;
  const preferred = Math.min(bytes / BUCKET_BYTES, arenaBytes / MOST_EXTENT_BYTES);
  const buckets = Math.ceil(clamp(Math.max(preferred, bytes / largestBucket(arenaBytes)), 1, mostBuckets(arenaBytes)));
  const survey = resurvey(plan, keys, buckets === 1 ? 1 : (buckets * plan.survey.offered) / bytes);
  return [...new Set(survey.split(buckets))];
}
