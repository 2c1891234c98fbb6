// The rows of a problem as equations for φ, which has an unknown at each mode that is in a row.

import type { Allotment } from '../../math/allotment.js';
import { type Mode, mOf, nOf, packMode } from '../../math/modes.js';
import type { Resources } from '../../plan/job.js';
import { pauser } from '../../plan/pauses.js';
import { wavesOf } from '../../problem/process.js';
import type { WaveNumbers } from '../../problem/wave-numbers.js';
import { integerRows } from '../../run/objects.js';
import type { Run } from '../../run/run.js';
import { eachFolded } from '../modes/per-mode.js';
import type { Clusters } from './clusters.js';

/** The unknowns go by cluster, and then by |k| and by their columns. */
export interface Unknowns {
  readonly count: number;
  /** The first unknown of each cluster, from cluster 1 to one past the last. */
  readonly firsts: Int32Array;
  modeOf(unknown: number): Mode;
}

/** The unknowns of each row, end to end. A batch lasts until the next is asked for. */
export type Equations = () => AsyncIterable<Int32Array> | Iterable<Int32Array>;

export async function unknownsOf(
  clusters: Clusters,
  waveNumbers: WaveNumbers,
  resources: Resources,
): Promise<Unknowns> {
  const { index, count, row, of } = clusters;
  const firsts = new Int32Array(count + 2);
  for (let cluster = 1; cluster <= count; cluster++) firsts[cluster + 1] = firsts[cluster] + row(cluster).modes;
  const [modes, next] = [new Float64Array(firsts[count + 1]), firsts.slice()];
  await eachFolded(index, resources, (folded, rank) =>
    index.eachImage(folded, (m, n) => {
      const cluster = of(index.slotAt(rank, m, n));
      if (cluster !== undefined) modes[next[cluster]++] = packMode(m, n);
    }),
  );

  const pause = pauser(resources.signal);
  for (let cluster = 1; cluster <= count; cluster++) {
    waveNumbers.sort(modes.subarray(firsts[cluster], firsts[cluster + 1]));
    await pause();
  }
  return { count: modes.length, firsts, modeOf: (unknown) => [mOf(modes[unknown]), nOf(modes[unknown])] };
}

/** Has a run list the rows each time that they are read, unless they fit in so many bytes of the allotment. */
export function equationsOf(
  listing: Run,
  { index, count, row }: Clusters,
  unknowns: Unknowns,
  allotment: Allotment,
  mostBytes: number,
): Equations {
  const bySlot = new Map<number, number>();
  for (let unknown = 0; unknown < unknowns.count; unknown++)
    bySlot.set(index.slotOf(...unknowns.modeOf(unknown)), unknown);
  let places = 0;
  for (let cluster = 1; cluster <= count; cluster++) places += wavesOf(listing.problem) * Number(row(cluster).quartets);
  const held = Int32Array.BYTES_PER_ELEMENT * places <= mostBytes ? allotment.zeros(Int32Array, places) : undefined;
  let isHeld = false;

  async function* found(): AsyncGenerator<Int32Array> {
    let end = 0;
    for await (const rows of integerRows(listing, { isInner: true })) {
      // Each unknown takes the place of a mode that has already been read.
      const equations = rows.subarray(0, rows.length / 2);
      for (let place = 0; place < equations.length; place++)
        equations[place] = bySlot.get(index.slotOf(rows[2 * place], rows[2 * place + 1])) as number;
      held?.set(equations, end);
      end += equations.length;
      yield equations;
    }
    isHeld = true;
  }
  return () => (held && isHeld ? [held] : found());
}
