// The groups of modes that quartets connect. All threads unite modes in one shared forest.

import { sharedArray } from '../../math/integers.js';
import { formOf } from '../../math/mode-form.js';
import { Sums } from '../../math/sum.js';
import { once } from '../../once.js';
import { type Job, jobOf } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { countRanks, domainOf, symmetryOf } from '../../problem/domain/domains.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { angleKindsOf } from '../../problem/problem.js';
import { coordinatesOf, nounOf, wavesOf } from '../../problem/process.js';
import { LINKS } from '../../problem/question.js';
import { Run, type RunOptions } from '../../run/run.js';
import { Sweeper } from '../../run/sweeper.js';
import { unfolding, type Visitor } from '../../run/sweeps.js';
import type { Thread } from '../../run/thread.js';
import { type Forest, unitePairs } from '../modes/from-pairs.js';
import { countSlots, eachFolded, HalfSlots, modeCells } from '../modes/per-mode.js';
import { studyOfModes } from '../modes/physical-table.js';
import { TALLY_BYTES } from '../modes/windows.js';
import { tallyAll } from '../statistics/multiplicity.js';
import type { Study, StudyOptions } from '../study.js';

/** The parent of a slot, and its share of the lists of clusters. */
const SLOT_BYTES = 5;

export interface ClusterRow {
  /** From 1, largest first. */
  cluster: number;
  modes: number;
  quartets: bigint;
}

export interface TriadClusterRow extends Omit<ClusterRow, 'quartets'> {
  triads: bigint;
}

export interface MemberRow {
  m: number;
  n: number;
  cluster: number;
}

/**
 * Each slot holds its parent plus 1, or 0 at a root. A parent is always a lower slot, so racing threads can make no
 * cycle, and only the linking of a root needs to be atomic.
 */
function forestOf(parents: Int32Array): Forest {
  function rootOf(start: number): number {
    let slot = start;
    while (parents[slot] !== 0) slot = parents[slot] - 1;
    if (slot !== start && parents[start] !== slot + 1) parents[start] = slot + 1;
    return slot;
  }
  function unite(a: number, b: number): number {
    for (let x = rootOf(a), y = rootOf(b); ; x = rootOf(x), y = rootOf(y)) {
      if (x === y || Atomics.compareExchange(parents, Math.max(x, y), 0, Math.min(x, y) + 1) === 0)
        return Math.min(x, y);
    }
  }
  return { rootOf, unite };
}

export function uniteVisitor(thread: Thread, { parents }: { parents: Int32Array }): Visitor {
  const index = new ModeIndex(thread.problem);
  const slots = new HalfSlots(index);
  const coordinates = coordinatesOf(thread.problem);
  const { twoClass, oneClass } = angleKindsOf(thread.problem);
  const forest = forestOf(parents);
  const { rootOf, unite } = forest;
  /** A slot of the latest row, which is likely to be in the largest cluster, and one of the cluster that counts as closed. */
  let [latest, focus] = [0, 0];

  /** Returns whether its modes were in several trees. */
  function uniteRow(rows: Int32Array, start: number): boolean {
    latest = rootOf(index.slotOf(rows[start], rows[start + 1]));
    let hasUnited = false;
    for (let at = start + 2; at < start + coordinates; at += 2) {
      const root = rootOf(index.slotOf(rows[at], rows[at + 1]));
      if (root === latest) continue;
      latest = unite(latest, root);
      hasUnited = true;
    }
    return hasUnited;
  }

  // All images of a row are united with it, so the forest is as symmetric as the problem. Then the images of a row
  // that unites nothing unite nothing either.
  const [uniteImages, symmetry] = [unfolding(thread.problem, uniteRow), once(() => symmetryOf(thread.problem))];
  function link(rows: Int32Array, start: number): void {
    if (uniteRow(rows, start)) uniteImages(rows, start, symmetry().reflections);
  }

  function uniteHalves(from: number, to: number): void {
    const { left, right } = slots;
    for (let half = from, root = left[from]; half < to; half++) root = unite(unite(root, left[half]), right[half]);
  }
  return {
    point(point) {
      // Two classes at a point connect all its halves. Otherwise only those of one class are connected.
      const { count, classEnd } = point;
      const isWhole = twoClass && classEnd[0] < count;
      if (count < 2 || !(isWhole || oneClass)) return;
      for (const image of point.images) {
        slots.orient(point, image);
        if (isWhole) uniteHalves(0, count);
        else
          for (let half = 0; half < count; half = classEnd[half])
            if (classEnd[half] > half + 1) uniteHalves(half, classEnd[half]);
      }
    },
    pairs: (walk) => unitePairs(walk, index, forest),
    row: link,
    links: {
      isOpen: (m, n) => rootOf(index.slotOf(m, n)) !== rootOf(focus),
      refocus() {
        focus = latest;
      },
      link,
    },
  };
}

export interface Clusters {
  readonly index: ModeIndex;
  readonly count: number;
  row(cluster: number): ClusterRow;
  /** The cluster of a slot, unless its mode is in no quartet. */
  of(slot: number): number | undefined;
}

export async function clusterJob(options: StudyOptions): Promise<Job> {
  const problem = await openProblem(options);
  const title = 'finding these clusters';
  const sharedBytes = SLOT_BYTES * countSlots(problem, title, SLOT_BYTES);
  const threadBytes = domainOf(problem).ranksBytes + TALLY_BYTES * countRanks(problem);
  return jobOf(problem, { title, expands: true, sweeps: 2, sharedBytes, threadBytes }, LINKS);
}

/** The modes of the largest cluster, or 1. */
function largestTreeOf(parents: Int32Array): number {
  const { rootOf } = forestOf(parents);
  const sizes = new Map<number, number>();
  let largest = 1;
  for (let slot = 0; slot < parents.length; slot++) {
    if (parents[slot] === 0) continue;
    const size = (sizes.get(rootOf(slot)) ?? 1) + 1;
    sizes.set(rootOf(slot), size);
    largest = Math.max(largest, size);
  }
  return largest;
}

/** `onLargest` is told the modes of the largest cluster before any row is counted. */
export function findClusters(job: Job, options: RunOptions, onLargest?: (modes: number) => void): Promise<Clusters> {
  const { problem } = job;
  return Run.open(job, options).use(async (run) => {
    const index = new ModeIndex(problem);
    const parents = sharedArray(Int32Array, index.count * index.fold);
    const sweeper = new Sweeper(run, 'clusters');
    sweeper.recall(({ read }) => read([parents]));
    await sweeper.sweep(uniteVisitor, () => ({ parents }), { arrays: () => [parents] });
    onLargest?.(largestTreeOf(parents));
    // All the places of a row are in one cluster. Each slot's parent is replaced by its cluster, negated.
    const modes: number[] = [];
    const places = new Sums();
    const values = await tallyAll(run, index, 'places in clusters', true);
    const label = (m: number, n: number, rank: number) => {
      const slot = index.slotAt(rank, m, n);
      const id = parents[slot] === 0 ? modes.length : ~parents[parents[slot] - 1];
      parents[slot] = ~id;
      modes[id] = (modes[id] ?? 0) + 1;
      places.add(id, values[rank]);
    };
    await eachFolded(index, options, (folded, rank) => {
      if (values[rank] > 0) index.eachImage(folded, (m, n) => label(m, n, rank));
    });
    const byPlaces = (a: number, b: number) => Number(places.at(b)) - Number(places.at(a));
    const order = Int32Array.from(modes.keys()).sort((a, b) => modes[b] - modes[a] || byPlaces(a, b) || a - b);
    const numbers = new Int32Array(order.length);
    for (const [position, id] of order.entries()) numbers[id] = position + 1;
    return {
      index,
      count: order.length,
      row(cluster) {
        const id = order[cluster - 1];
        return { cluster, modes: modes[id], quartets: BigInt(places.at(id)) / BigInt(wavesOf(problem)) };
      },
      of: (slot) => (parents[slot] < 0 ? numbers[~parents[slot]] : undefined),
    };
  });
}

export async function clusters(options: StudyOptions): Promise<Study> {
  const job = await clusterJob(options);
  async function* cells() {
    const found = await findClusters(job, options);
    for (let cluster = 1; cluster <= found.count; cluster++) yield Object.values(found.row(cluster));
  }
  return { job, columns: ['cluster', 'modes', nounOf(job.problem)], cells: cells() };
}

export async function members(options: StudyOptions): Promise<Study> {
  const job = await clusterJob(options);
  async function* cells() {
    const { index, of } = await findClusters(job, options);
    yield* modeCells(index, options, (rank, m, n) => of(index.slotAt(rank, m, n)));
  }
  return studyOfModes({ job, columns: [...formOf(job.problem).columns, 'cluster'], cells: cells() }, options);
}
