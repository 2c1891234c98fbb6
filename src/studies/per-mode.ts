import { fail } from '../errors.js';
import type { Point } from '../pipeline/point.js';
import { countRanks, domainOf } from '../problem/domains.js';
import type { ModeIndex } from '../problem/mode-index.js';
import type { Problem } from '../problem/problem.js';
import { formatBytes } from '../problem/quantities.js';

/** The slots of a problem, when each holds so many bytes. Slots are numbered with 32-bit integers. */
export function countSlots(problem: Problem, job: string, slotBytes: number): number {
  const slots = countRanks(problem) * domainOf(problem).fold;
  if (slots < 2 ** 31 - 1) return slots;
  fail(`${job} needs ${formatBytes(slots * slotBytes)} of memory and is limited to 2^31 modes; use a smaller domain`);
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
