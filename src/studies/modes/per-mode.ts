// State that a study keeps for each mode, and its table.

import { fail } from '../../errors.js';
import type { Point } from '../../pipeline/point.js';
import type { Resources } from '../../plan/job.js';
import { pauser } from '../../plan/pauses.js';
import type { Range } from '../../problem/domain/domain.js';
import { countRanks, domainOf } from '../../problem/domain/domains.js';
import type { ModeIndex } from '../../problem/domain/mode-index.js';
import type { Problem } from '../../problem/problem.js';
import { formatBytes } from '../../problem/quantities.js';

/** The slots of a problem, when each holds so many bytes. Slots are numbered with 32-bit integers. */
export function countSlots(problem: Problem, title: string, slotBytes: number): number {
  const slots = countRanks(problem) * domainOf(problem).fold;
  if (slots < 2 ** 31 - 1) return slots;
  fail(
    `${title} needs ${formatBytes(slots * slotBytes)} of memory and is limited to 2^31 modes`,
    'use a smaller domain',
  );
}

/** The slots of the two modes of each half at a point, for one image after another. */
export class HalfSlots {
  left = new Int32Array(0);
  right = new Int32Array(0);

  constructor(private readonly index: ModeIndex) {}

  orient(point: Point, image: number): void {
    if (this.left.length < point.count)
      [this.left, this.right] = [new Int32Array(point.m.length), new Int32Array(point.m.length)];
    point.orient(image);
    const { m, n, dm, dn } = point;
    const { index, left, right } = this;
    for (let half = 0; half < point.count; half++) {
      left[half] = index.slotOf(m[half], n[half]);
      right[half] = index.slotOf(m[half] - dm, n[half] - dn);
    }
  }
}

const MODES_PER_PAUSE = 4096;

/** Visits the folded modes in order of rank, with pauses, as there may be billions. */
export async function eachFolded(
  index: ModeIndex,
  { signal }: Resources,
  visit: (folded: number, rank: number) => void,
  ranks?: Range,
): Promise<void> {
  const pause = pauser(signal);
  let rank = ranks?.from ?? 0;
  for (const folded of index.folded(ranks)) {
    visit(folded, rank++);
    if (rank % MODES_PER_PAUSE === 0) await pause();
  }
}

const ROWS_PER_BATCH = 4096;

/** Rows of a mode's columns and a value, for the modes that have one. Each folded mode is followed by its reflections. */
export async function* modeCells(
  index: ModeIndex,
  { signal }: Resources,
  valueAt: (rank: number, m: number, n: number) => number | undefined,
  ranks?: Range,
): AsyncGenerator<Float64Array> {
  const pause = pauser(signal);
  const width = index.form.columns.length + 1;
  const cells = new Float64Array(width * (ROWS_PER_BATCH + 8));
  let [length, rank] = [0, ranks?.from ?? 0];
  const add = (m: number, n: number) => {
    const value = valueAt(rank, m, n);
    if (value === undefined) return;
    length = index.form.split(m, n, cells, length);
    cells[length++] = value;
  };
  for (const folded of index.folded(ranks)) {
    index.eachImage(folded, add);
    if (++rank % MODES_PER_PAUSE === 0) await pause();
    if (length < width * ROWS_PER_BATCH) continue;
    yield cells.subarray(0, length);
    length = 0;
  }
  yield cells.subarray(0, length);
}
