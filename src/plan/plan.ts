// Decides, before any work, where the buckets go and in how many passes. A job past the limits is refused here.

import { tmpdir } from 'node:os';
import { countsRectangles } from '../searches/rectangles.js';
import { searchesOf } from '../searches/choose-searches.js';
import {
  BUCKET_BYTES,
  FREE_DISK_SHARE,
  LEAST_EXTENT_BYTES,
  MAX_MODES,
  MAX_PASSES,
  MAX_SHARDED_MODES,
  MIB,
  MOST_BUCKETS,
  MOST_EXTENT_BYTES,
  PARALLEL_SECONDS,
  PARALLEL_SHARD_SECONDS,
  PASS_SHARE,
} from '../config.js';
import { fail } from '../errors.js';
import type { Search } from '../flow/search.js';
import { Layout } from '../pipeline/layout.js';
import { clamp, iroot } from '../math/integers.js';
import { sumOf } from '../math/sum.js';
import type { Fold } from '../math/symmetry.js';
import { ROSSBY } from '../problem/dispersion.js';
import type { Range } from '../problem/domain.js';
import { domainOf } from '../problem/domains.js';
import { foldOf, hasClassKinds, type Problem, wantsAngles, wantsScale } from '../problem/problem.js';
import { formatBytes, formatCount, parseBytes } from '../problem/quantities.js';
import { whyNoTriads } from '../problem/selection.js';
import { arenaBytesOf, type Budget, type Needs, planBudget } from './budget.js';
import { guessSections } from './guess.js';
import { type Disk, temporaryDisk } from './machine.js';
import { type AngleWork, chooseMethod, type Method, parseMethod } from './method.js';
import type { Resources } from './resources.js';
import { keysOfShard, type Shard, unitsOfShard } from './shard.js';
import { PILOT_SAMPLES, Survey, surveyBytes } from './survey.js';

/** A bucket is planned to fill this share of the room for sorting it; the rest covers the survey's error. */
const BUCKET_SHARE = 0.7;
/** Sampled modes for each bucket. Each brings a dozen halves or more. */
const SAMPLES_PER_BUCKET = 4;
/** The survey of a larger domain may take longer, and be more exact. */
const MODES_PER_SAMPLE = 10_000;
/** Classes whose weights stay below this fit the smallest arena. */
const MOST_LIGHT_WEIGHT = 40;
const MOST_SAMPLES = 2 ** 20;

const NO_KEYS: Range = { from: 0, to: 0 };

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

export interface Plan extends Room, AngleWork {
  readonly method: Method;
  readonly searches: readonly Search[];
  /** The units of each search that belong to this run, as the keys do. */
  readonly units: readonly Range[];
  readonly threads: number;
  /** The bytes of this run's halves. */
  readonly survey: Survey;
  readonly needs: Needs;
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

/** Whether `partners` answers at any size, as it looks at one shell and one class, or near one Rossby mode. */
function hasLocalPartners(problem: Problem): boolean {
  return (hasClassKinds(problem) && !problem.detuning) || (problem.formula === ROSSBY && !problem.list);
}

export function checkSize(problem: Problem, isSharded = false): void {
  const isAnchored = problem.start || (problem.through && hasLocalPartners(problem));
  if (isAnchored || (whyNoTriads(problem) && !problem.detuning)) return;
  const modes = domainOf(problem).foldedCount * domainOf(problem).fold;
  const most = isSharded ? MAX_SHARDED_MODES : MAX_MODES;
  if (modes <= most) return;
  const remedies = [
    'use a smaller domain or a ring',
    ...(modes <= MAX_SHARDED_MODES && !problem.detuning ? ['split the job with --shard'] : []),
    ...(hasLocalPartners(problem) ? ['ask about single modes with `wavesieve partners`'] : []),
  ];
  fail(
    `this domain has about ${modes.toPrecision(2)} modes, past the limit of ${most.toPrecision(1)}; ${remedies.join(', or ')}`,
  );
}

function mostBuckets(arenaBytes: number): number {
  return Math.min(MOST_BUCKETS, Math.floor(arenaBytes / LEAST_EXTENT_BYTES));
}

function largestBucket(arenaBytes: number): number {
  return (BUCKET_SHARE * arenaBytes) / 2;
}

function planRoom(problem: Problem, bytes: number, resources: Resources, budget: Budget, given: Circumstances) {
  const { store } = given;
  const maxDiskBytes =
    resources.maxDisk === undefined ? Number.POSITIVE_INFINITY : parseBytes(resources.maxDisk, '--max-disk');
  const mostInMemory = budget.spareBytes - budget.threads * budget.leastArenaBytes;
  const fitsMemory = !store && (!wantsAngles(problem) || (bytes <= PASS_SHARE * mostInMemory && mostInMemory > MIB));
  // A job that fits in memory should not fail for want of a system folder that it will never use.
  const disk = store ?? (fitsMemory && !resources.tempDir ? undefined : temporaryDisk(resources.tempDir));
  const diskBytes = Math.min(maxDiskBytes, FREE_DISK_SHARE * (disk?.freeBytes ?? Number.POSITIVE_INFINITY));
  const inMemory = fitsMemory || (!store && diskBytes < mostInMemory);
  const memoryBytes = inMemory
    ? Math.floor(Math.min(mostInMemory, wantsAngles(problem) ? 1.5 * bytes + MIB : 0, 2 ** 31))
    : 0;
  // Allocating much more than is used would start a full collection. Only a heavy class may need all that there is.
  const hasHeavyClass = wantsScale(problem) && iroot(problem.maxNorm, problem.root) > MOST_LIGHT_WEIGHT;
  const usable = hasHeavyClass ? Number.POSITIVE_INFINITY : Math.max(2 * budget.leastArenaBytes, bytes / 16);
  const arenaBytes = Math.floor(Math.min(usable, arenaBytesOf(budget, memoryBytes)));

  // A store takes oversized buckets rather than more passes, because it can answer only from the pass that it holds.
  const sortable = store ? Number.POSITIVE_INFINITY : mostBuckets(arenaBytes) * largestBucket(arenaBytes);
  const passBytes = Math.min(sortable, PASS_SHARE * (memoryBytes || diskBytes));
  const passes = given.onePass || bytes === 0 ? 1 : Math.ceil(bytes / passBytes);
  const room: Room = { arenaBytes, memoryBytes, folder: disk?.folder ?? tmpdir(), maxDiskBytes, diskBytes, passes };

  /** What must be said if the spill is chosen. */
  function check(): void {
    if (passes > MAX_PASSES) {
      fail(
        `this job has ${formatBytes(bytes)} of halves and room for ${formatBytes(passBytes)} at a time, which is past the ` +
          `limit of ${formatCount(MAX_PASSES)} passes; give it more disk, or more --max-disk, or more --memory, or split it with --shard`,
      );
    }
    if (!disk?.isRam || inMemory || bytes === 0) return;
    const size = formatBytes(bytes / passes);
    resources.onWarning?.(
      `${disk.folder} is in RAM (tmpfs), so ${size} of buckets will take memory beyond --memory; name a folder on a disk`,
    );
  }
  return { room, check };
}

export function planRun(whole: Problem, resources: Resources, needs: Needs, given: Circumstances): Plan {
  const { shard, held } = given;
  const onlyCounts = !needs.renders && !needs.expands;
  const problem = onlyCounts && !shard && countsRectangles(whole) ? { ...whole, countsWhole: true } : whole;
  const asked = parseMethod(problem, resources.method);
  const budget = planBudget(problem, resources, needs);
  const layout = new Layout(problem, given.fold ?? foldOf(problem));
  const keys = hasClassKinds(problem) ? (shard ? keysOfShard(problem, shard) : layout.keys) : NO_KEYS;
  const searches = searchesOf(problem);
  const units = searches.map((search) => unitsOfShard(search.units, shard));
  const modes = wantsAngles(problem) ? domainOf(problem).foldedCount : 0;
  const forSize = clamp(modes / MODES_PER_SAMPLE, PILOT_SAMPLES, 20 * PILOT_SAMPLES);
  const surveyWith = (samples: number) =>
    wantsAngles(problem) ? surveyBytes(layout, keys, Math.ceil(samples)) : new Survey(NO_KEYS);

  function planWith(survey: Survey): [Plan, check: () => void] {
    const { room, check } = planRoom(problem, survey.total, resources, budget, given);
    const [halves, allHalves] = [survey.total, survey.offered].map((bytes) => bytes / layout.halfBytes);
    const work = { layout, keys, halves, allHalves, passes: room.passes, onlyCounts };
    const keepsSpill = !wantsAngles(problem) || (held?.from === keys.from && held.to === keys.to);
    const method = asked ?? (keepsSpill || given.onePass ? 'spill' : chooseMethod(work, (shard?.count ?? 1) > 1));
    return [{ ...room, ...work, method, searches, units, threads: budget.threads, survey, needs }, check];
  }

  // A pilot sample is enough to choose by. Only the spill needs a better one, to size its buckets.
  const [pilot, checkPilot] = planWith(surveyWith(PILOT_SAMPLES));
  const samples = forSize * Math.sqrt(shard?.count ?? 1);
  const [plan, check] =
    pilot.method === 'direct' || samples <= PILOT_SAMPLES ? [pilot, checkPilot] : planWith(surveyWith(samples));
  if (plan.method === 'spill') check();
  if (plan.method === 'spill' || !wantsAngles(problem)) return plan;
  const isShort =
    resources.threads === undefined && sumOf(guessSections(plan)) < (shard ? PARALLEL_SHARD_SECONDS : PARALLEL_SECONDS);
  return { ...plan, threads: isShort ? 1 : plan.threads };
}

function resurvey(plan: Plan, keys: Range, parts: number): Survey {
  const samples = Math.min(MOST_SAMPLES, Math.ceil(SAMPLES_PER_BUCKET * parts));
  const isSame = keys.from === plan.keys.from && keys.to === plan.keys.to;
  return isSame && samples <= PILOT_SAMPLES
    ? plan.survey
    : surveyBytes(plan.layout, keys, Math.max(PILOT_SAMPLES, samples));
}

/** The ends of the passes, the last of which is the end of the run's keys. */
export function planPasses(plan: Plan, passes: number): number[] {
  if (passes === 1) return [plan.keys.to];
  const parts = (64 * passes * plan.survey.offered) / plan.survey.total;
  return resurvey(plan, plan.keys, parts).split(passes).slice(1);
}

/** The edges of the buckets for a range of keys. */
export function planBuckets(plan: Plan, keys: Range, passes = 1): number[] {
  const { arenaBytes } = plan;
  const bytes = plan.survey.total / passes;
  const preferred = Math.min(bytes / BUCKET_BYTES, arenaBytes / MOST_EXTENT_BYTES);
  const buckets = Math.ceil(clamp(Math.max(preferred, bytes / largestBucket(arenaBytes)), 1, mostBuckets(arenaBytes)));
  const survey = resurvey(plan, keys, buckets === 1 ? 1 : (buckets * plan.survey.offered) / bytes);
  return [...new Set(survey.split(buckets))];
}
