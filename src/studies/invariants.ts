// The quadratic invariants Σ φ(k)·|a(k)|² of each cluster: the φ that add up across every row. A rank modulo a prime may
// be too low, which gives too many. So the basis is checked against every row, and that proves their number too.

import { MAX_INVARIANT_MODES, MIB } from '../config.js';
import { fail } from '../errors.js';
import { Elimination, MOST_PRIME } from '../math/elimination.js';
import type { Mode } from '../math/modes.js';
import { type Basis, Residues, solves } from '../math/null-space.js';
import { factor } from '../math/primes.js';
import { normOf } from '../math/row.js';
import { surplusOf } from '../plan/budget.js';
import { type Job, jobOf } from '../plan/job.js';
import { pauser } from '../plan/pauses.js';
import type { Problem } from '../problem/problem.js';
import { wavesOf } from '../problem/process.js';
import { formatCount } from '../problem/quantities.js';
import { integerRows, LISTING } from '../run/objects.js';
import { Run, type RunOptions } from '../run/run.js';
import { type Clusters, clusterJob, findClusters } from './clusters.js';
import type { Study, StudyOptions } from './study.js';

/** So many rows are kept for the check, and more are found again. */
const MOST_HELD_ROWS = 200_000;
const ROWS_PER_PAUSE = 16;
/** What each mode in a row takes, and each number of the elimination, by the time that the basis is made. */
const MODE_BYTES = 700;
const NUMBER_BYTES = 12;
const ENTRY_BYTES = 70;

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

/** An unknown is φ at a mode. They go by cluster, and then by norm, m and n. */
interface Unknown {
  readonly cluster: number;
  readonly mode: Mode;
}

function unknownsOf(problem: Problem, { index, of }: Clusters): Unknown[] {
  const unknowns: Unknown[] = [];
  for (const mode of index.modes()) {
    const cluster = of(index.slotOf(...mode));
    if (cluster !== undefined) unknowns.push({ cluster, mode });
  }
  const order = (a: Mode, b: Mode) => normOf(problem, ...a) - normOf(problem, ...b) || a[0] - b[0] || a[1] - b[1];
  return unknowns.sort((a, b) => a.cluster - b.cluster || order(a.mode, b.mode));
}

/** Visits the unknowns of each row, until the visit returns false. Returns whether it never did. */
type Equations = (visit: (unknowns: Int32Array) => boolean) => Promise<boolean>;

function equationsIn(
  batches: () => AsyncIterable<Int32Array> | Int32Array[],
  waves: number,
  { signal }: RunOptions,
): Equations {
  const pause = pauser(signal);
  return async (visit) => {
    for await (const batch of batches()) {
      for (let at = 0; at < batch.length; at += waves) {
        if (!visit(batch.subarray(at, at + waves))) return false;
        if (at % (ROWS_PER_PAUSE * waves) === 0) await pause();
      }
    }
    return true;
  };
}

function equationsOf(
  job: Job,
  options: RunOptions,
  { index, count, row }: Clusters,
  unknowns: readonly Unknown[],
): Equations {
  const { problem } = job;
  const bySlot = new Map(unknowns.map(({ mode }, unknown) => [index.slotOf(...mode), unknown]));
  let rows = 0n;
  for (let cluster = 1; cluster <= count; cluster++) rows += row(cluster).quartets;
  let held: Int32Array[] | undefined;
  async function* found(): AsyncGenerator<Int32Array> {
    const all: Int32Array[] = [];
    const listing = jobOf(problem, { ...LISTING, title: job.needs.title, sharedBytes: job.needs.sharedBytes });
    for await (const batch of Run.open(listing, { ...options, store: undefined, threads: 1 }).stream(integerRows)) {
      const equations = new Int32Array(batch.length / 2).map(
        (_, i) => bySlot.get(index.slotOf(batch[2 * i], batch[2 * i + 1])) as number,
      );
      if (rows <= MOST_HELD_ROWS) all.push(equations);
      yield equations;
    }
    if (rows <= MOST_HELD_ROWS) held = all;
  }
  return equationsIn(() => held ?? found(), wavesOf(problem), options);
}

function* primes(): Generator<number, never> {
  for (let candidate = MOST_PRIME - 1; ; candidate -= 2) if (factor(candidate).length === 1) yield candidate;
}

async function provedBasis(
  problem: Problem,
  unknowns: number,
  all: Equations,
  options: RunOptions,
  checkRoom: (bytes: number) => void,
): Promise<Basis> {
  const { left } = problem.process;
  const supply = primes();
  async function eliminate(equations: Equations, onNew?: (row: Int32Array) => void): Promise<Elimination> {
    const elimination = new Elimination(unknowns, supply.next().value);
    await equations((row) => {
      if (elimination.add(row, left)) onNew?.(row);
      checkRoom(NUMBER_BYTES * elimination.size);
      return true;
    });
    checkRoom(ENTRY_BYTES * elimination.size);
    return elimination;
  }
  // A second round is needed only if the first prime was unlucky.
  for (;;) {
    const kept: number[] = [];
    const residues = new Residues(await eliminate(all, (row) => kept.push(...row)));
    const independent = equationsIn(() => [Int32Array.from(kept)], wavesOf(problem), options);
    // Each further prime allows longer coefficients.
    do {
      const basis = residues.basis();
      if (!basis || !(await independent((row) => solves(basis, row, left)))) continue;
      if (await all((row) => solves(basis, row, left))) return basis;
      break;
    } while (residues.add(await eliminate(independent)));
  }
}

async function findInvariants(job: Job, options: RunOptions) {
  const { problem } = job;
  const clusters = await findClusters(job, options, (largest) => {
    if (largest <= MAX_INVARIANT_MODES) return;
    fail(
      `the largest cluster has ${formatCount(largest)} modes, past the limit of ${formatCount(MAX_INVARIANT_MODES)} for invariants`,
      'use a smaller domain',
      ...(problem.detuning ? ['a smaller detuning'] : []),
    );
  });
  let modes = 0;
  for (let cluster = 1; cluster <= clusters.count; cluster++) modes += clusters.row(cluster).modes;
  const room = 20 * MIB + surplusOf(options) - MODE_BYTES * modes;
  function checkRoom(bytes: number): void {
    if (bytes > room)
      fail('these invariants need more memory than the budget has', 'raise --memory', 'use a smaller domain');
  }
  checkRoom(0);
  const unknowns = unknownsOf(problem, clusters);
  const basis = await provedBasis(problem, modes, equationsOf(job, options, clusters, unknowns), options, checkRoom);
  return { clusters, unknowns, basis };
}

export async function invariants(options: StudyOptions): Promise<Study> {
  const job = await clusterJob(options);
  async function* cells() {
    const { clusters, unknowns, basis } = await findInvariants(job, options);
    const counts = new Int32Array(clusters.count + 1);
    for (const [unknown, { cluster }] of unknowns.entries()) if (basis[unknown].has(unknown)) counts[cluster]++;
    for (let cluster = 1; cluster <= clusters.count; cluster++)
      yield [cluster, clusters.row(cluster).modes, counts[cluster]];
  }
  return { job, columns: ['cluster', 'modes', 'invariants'], cells: cells() };
}

export async function invariantBasis(options: StudyOptions): Promise<Study> {
  const job = await clusterJob(options);
  async function* cells() {
    const { unknowns, basis } = await findInvariants(job, options);
    const supports = new Map<number, number[]>();
    for (const [unknown, values] of basis.entries()) {
      if (values.has(unknown)) supports.set(unknown, []);
      for (const free of values.keys()) supports.get(free)?.push(unknown);
    }
    let [lastCluster, invariant] = [0, 0];
    for (const [free, support] of supports) {
      const { cluster } = unknowns[free];
      [lastCluster, invariant] = [cluster, cluster === lastCluster ? invariant + 1 : 1];
      yield support.flatMap((unknown) => [
        cluster,
        invariant,
        ...unknowns[unknown].mode,
        basis[unknown].get(free) as bigint,
      ]);
    }
  }
  return { job, columns: ['cluster', 'invariant', 'm', 'n', 'coefficient'], cells: cells() };
}
