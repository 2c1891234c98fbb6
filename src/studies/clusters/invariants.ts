// The quadratic invariants Σ φ(k)·|a(k)|² of each cluster: the φ that add up across every row. A rank modulo a prime may
// be too low, which gives too many. So the basis is checked against every row, and that proves their number too.

import { MAX_INVARIANT_MODES, MIB } from '../../config.js';
import { fail } from '../../errors.js';
import { isBreathDue } from '../../flow/breath.js';
import { limitHeap, releaseBuffers } from '../../flow/memory.js';
import { Allotment, OutOfRoom } from '../../math/allotment.js';
import { type Echelon, Elimination, MOST_PRIME, mostPoolBytes } from '../../math/elimination.js';
import { formOf } from '../../math/mode-form.js';
import { type Basis, basisOf, haveOneShape } from '../../math/null-space.js';
import { factor } from '../../math/primes.js';
import { hasRoomFor, memoryOf } from '../../plan/budget.js';
import { type Job, jobOf } from '../../plan/job.js';
import { loneArenaOf } from '../../plan/parts.js';
import { pauser, prepare } from '../../plan/pauses.js';
import { domainOf } from '../../problem/domain/domains.js';
import type { Process } from '../../problem/process.js';
import { formatBytes, formatCount } from '../../problem/quantities.js';
import { waveNumbersOf } from '../../problem/wave-numbers.js';
import { LISTING } from '../../run/objects.js';
import { Run, type RunOptions } from '../../run/run.js';
import { studyOfModes } from '../modes/physical-table.js';
import type { Study, StudyOptions } from '../study.js';
import { type Clusters, clusterJob, findClusters } from './clusters.js';
import { type Equations, equationsOf, type Unknowns, unknownsOf } from './equations.js';

/** What each mode in a row takes outside the allotment. */
const MODE_BYTES = 160;
/** What the listing keeps of the spare memory, so that a few halves need no disk. */
const LISTING_BYTES = 2 * MIB;
/** Of the buffers that every job is planned with, a listing of a few thousand modes leaves so much untouched. */
const IDLE_BYTES = 8 * MIB;
/** Places in the allotment are 32-bit integers. */
const MOST_ALLOTTED_BYTES = 4000 * MIB;
/** Rows that fit in this share of the allotment, and in so many bytes, are kept for the check. Others are found again. */
const HELD_SHARE = 1 / 8;
const MOST_HELD_BYTES = 16 * MIB;
/** To find a row twice, for the elimination and for the check, on the benchmark's machine. */
const ROW_SECONDS = 0.6e-6;

export interface InvariantsRow {
  /** As in `clusters`. */
  cluster: number;
  modes: number;
  invariants: number;
}

export interface CoefficientRow {
  cluster: number;
  /** From 1 within its cluster. */
  invariant: number;
  m: number;
  n: number;
  coefficient: bigint;
}

function* primes(): Generator<number, never> {
  for (let candidate = MOST_PRIME - 1; ; candidate -= 2) if (factor(candidate).length === 1) yield candidate;
}

async function provedBasis(
  { left, right }: Process,
  unknowns: number,
  all: Equations,
  allotment: Allotment,
  options: RunOptions,
): Promise<Basis> {
  const [waves, supply, pause] = [left + right, primes(), pauser(options.signal)];

  async function eliminate(equations: Equations, onNew?: (row: Int32Array) => void): Promise<Echelon> {
    const elimination = new Elimination(unknowns, supply.next().value, allotment);
    for await (const batch of equations()) {
      for (let at = 0; at < batch.length; at += waves) {
        for (let place = at; place < at + waves; place++) while (!elimination.settle(batch[place])) await pause();
        if (elimination.add(batch, at, at + waves, left)) onNew?.(batch.subarray(at, at + waves));
        if (isBreathDue()) await pause();
      }
    }
    return prepare('elimination', elimination.finish(), options);
  }

  async function holds(basis: Basis, equations: Equations): Promise<boolean> {
    for await (const batch of equations()) {
      for (let at = 0; at < batch.length; at += waves) {
        if (!basis.solves(batch, at, at + waves, left)) return false;
        if (isBreathDue()) await pause();
      }
    }
    return true;
  }

  const kept = allotment.zeros(Int32Array, waves * unknowns);
  // A second round is needed only if the first prime was unlucky.
  for (const empty = allotment.used; ; allotment.used = empty) {
    let rank = 0;
    const echelons = [await eliminate(all, (row) => kept.set(row, waves * rank++))];
    const independent = () => [kept.subarray(0, waves * rank)];
    // Each further prime allows longer coefficients.
    while (haveOneShape(unknowns, echelons[0], echelons[echelons.length - 1])) {
      const before = allotment.used;
      const basis = await prepare('basis', basisOf(unknowns, echelons, allotment), options);
      if (basis && (await holds(basis, independent))) {
        if (await holds(basis, all)) return basis;
        break;
      }
      allotment.used = before;
      echelons.push(await eliminate(independent));
    }
  }
}

async function invariantsJob(options: StudyOptions): Promise<Job> {
  const job = await clusterJob(options);
  return { ...job, needs: { ...job.needs, rowSeconds: ROW_SECONDS, isOpenEnded: true } };
}

function checkLargest({ problem }: Job, modes: number): void {
  if (modes <= MAX_INVARIANT_MODES) return;
  fail(
    `the largest cluster has ${formatCount(modes)} modes, past the limit of ${formatCount(MAX_INVARIANT_MODES)} for invariants`,
    'use a smaller domain',
    problem.detuning && 'a smaller detuning',
  );
}

function sumOverClusters({ count, row }: Clusters, amountOf: (modes: number) => number): number {
  let sum = 0;
  for (let cluster = 1; cluster <= count; cluster++) sum += amountOf(row(cluster).modes);
  return sum;
}

/** Finds the proved basis within the budget, and gives what `use` makes of it. That may take more of the allotment. */
async function withInvariants<Result>(
  job: Job,
  options: RunOptions,
  use: (found: { unknowns: Unknowns; basis: Basis }) => Result,
): Promise<Result> {
  const { problem, needs } = job;
  if (options.store !== undefined)
    options.onWarning?.(
      'the store keeps only the clusters, so after a crash the elimination for their invariants starts again',
    );
  const clusters = await findClusters(job, options, (modes) => checkLargest(job, modes));
  await releaseBuffers();
  const heldBytes = (needs.sharedBytes ?? 0) + domainOf(problem).ranksBytes;
  const listingWith = (bytes: number) =>
    jobOf(problem, { ...LISTING, isStudy: true, title: needs.title, sharedBytes: heldBytes + bytes });
  const spareBytes = Math.max(0, loneArenaOf(listingWith(0), options).spareBytes - LISTING_BYTES);
  const modeBytes = sumOverClusters(clusters, (modes) => MODE_BYTES * modes);
  const allottedBytes = Math.min(MOST_ALLOTTED_BYTES, IDLE_BYTES + spareBytes - modeBytes);
  try {
    if (allottedBytes < 0) throw new OutOfRoom();
    const allotment = new Allotment(allottedBytes, (bytes) => hasRoomFor(bytes, options));
    const unknowns = await unknownsOf(clusters, waveNumbersOf(problem), options);
    const rowBytes = Math.min(MOST_HELD_BYTES, HELD_SHARE * allottedBytes);
    const basis = await Run.open(listingWith(spareBytes), { ...options, store: undefined, threads: 1 }).use(
      (listing) => {
        const equations = equationsOf(listing, clusters, unknowns, allotment, rowBytes);
        return provedBasis(problem.process, unknowns.count, equations, allotment, options);
      },
    );
    return use({ unknowns, basis });
  } catch (error) {
    if (!(error instanceof OutOfRoom)) throw error;
    // After a step whose size is known, another as large may follow. The size of an elimination can only be bounded.
    const enough = error.bytes ? 2 * error.bytes : 2 * modeBytes + sumOverClusters(clusters, mostPoolBytes);
    const memory = memoryOf(options) + Math.max(0, enough - allottedBytes) + MOST_HELD_BYTES + 2 * IDLE_BYTES;
    fail(
      `finding these invariants needs up to --memory ${formatBytes(memory)}, but has ${formatBytes(memoryOf(options))}`,
      allottedBytes < MOST_ALLOTTED_BYTES && 'raise it',
      'use a smaller domain',
    );
  }
}

export async function invariants(options: StudyOptions): Promise<Study> {
  const job = await invariantsJob(options);
  async function* cells() {
    const { unknowns, basis } = await withInvariants(job, options, (found) => found);
    const { firsts } = unknowns;
    for (let cluster = 1; cluster + 1 < firsts.length; cluster++) {
      let free = 0;
      for (let unknown = firsts[cluster]; unknown < firsts[cluster + 1]; unknown++) if (basis.isFree(unknown)) free++;
      yield [cluster, firsts[cluster + 1] - firsts[cluster], free];
    }
  }
  return { job, columns: ['cluster', 'modes', 'invariants'], cells: cells() };
}

export async function invariantBasis(options: StudyOptions): Promise<Study> {
  const job = await invariantsJob(options);
  const form = formOf(job.problem);
  async function* cells() {
    const { unknowns, valuesOf, basis } = await withInvariants(job, options, (found) => ({
      ...found,
      valuesOf: found.basis.bySolution(),
    }));
    const { firsts } = unknowns;
    for (let cluster = 1; cluster + 1 < firsts.length; cluster++) {
      for (let free = firsts[cluster], invariant = 0; free < firsts[cluster + 1]; free++) {
        if (!basis.isFree(free)) continue;
        invariant++;
        limitHeap();
        const columnsOf = (unknown: number) => form.columnsOf(unknowns.modeOf(unknown));
        yield valuesOf(free).flatMap(([unknown, value]) => [cluster, invariant, ...columnsOf(unknown), value]);
      }
    }
  }
  return studyOfModes(
    { job, columns: ['cluster', 'invariant', ...form.columns, 'coefficient'], cells: cells() },
    options,
  );
}
