// The direct method and the join in one, for counts on the square lattice: constant work at each point, and no halves.
// At (a, b) = g·(p, r), the halves have L + R = ±t·(−r, p) for t = first, first + 2, …, last, of the parity of g.

import { MAX_NORM } from '../config.js';
import { MOST_DIVISORS, RowDivisors } from '../math/divisors.js';
import { isqrt } from '../math/integers.js';
import { normOf } from '../math/row.js';
import { Sum } from '../math/sum.js';
import { powerOf } from '../problem/laws/dispersion.js';
import type { Problem } from '../problem/problem.js';
import { coincidenceFinder } from './coincidences.js';
import type { Layout } from './layout.js';

export function canCountDirectly({ normM, normN, maxM, maxN }: Problem): boolean {
  return normM === normN && 4 * (maxM * maxM + maxN * maxN) <= MAX_NORM;
}

export function directCounter(layout: Layout) {
  const { problem, fold, width, orbitKeys } = layout;
  const { minNorm, maxNorm } = problem;
  const { root } = powerOf(problem);
  const reach = 2 * Math.max(problem.maxM, problem.maxN);
  const isRound = maxNorm < normOf(problem, problem.maxM, problem.maxN);
  const findCoincidences = coincidenceFinder(root, reach, reach);
  const [twoClass, oneClass] = [new Sum(), new Sum()];
  const row = new RowDivisors(width);
  /** For each divisor g of the row: 1/g, 1/p, the least t′ of its coincidences, and those. */
  const [overG, overP, leastHeavy] = [0, 1, 2].map(() => new Float64Array(MOST_DIVISORS));
  const coincidences: (readonly number[])[] = [];
  const { divisors, greatest } = row;

  /** The pairs of halves at a point that share a class. The half with t = 0 has no mirror. */
  function countSharing(shared: readonly number[], first: number, last: number): number {
    let pairs = 0;
    for (let at = 0; at < shared.length && shared[at + 1] <= last; at += 2)
      if (shared[at] >= first) pairs += shared[at] === 0 ? 2 : 4;
    return pairs;
  }

  /** `roomA` and `roomB` are twice the bounds along the axes of a and of b. */
  function addPoints(
    a: number,
    from: number,
    to: number,
    roomA: number,
    roomB: number,
    images: number,
    tiedImages: number,
  ): void {
    let pairs = 0;
    let sharing = 0;
    let owned = 0;
    let tied = 0;
    for (let b = from; b < to; b++) {
      const index = greatest[b];
      const g = divisors[index];
      const r = (b * overG[index] + 0.5) | 0;
      // With an odd g, L is whole only if p and r are both odd.
      if ((g & ~(a & r) & 1) !== 0) continue;
      // L and R stay in the box while t·p ≤ roomB − b and t·r ≤ roomA − a.
      let most = ((roomB - b + 0.5) * overP[index]) | 0;
      if (most * r > roomA - a) most = ((roomA - a) / r) | 0;
      let first = g & 1;
      if (isRound || minNorm > 1) {
        const stepNorm = (a * a + b * b) / (g * g);
        if (4 * maxNorm < a * a + b * b) break;
        most = Math.min(most, isqrt((4 * maxNorm - a * a - b * b) / stepNorm));
        const shortfall = 4 * minNorm - a * a - b * b;
        if (shortfall > 0) first = isqrt((shortfall - 1) / stepNorm) + 1;
        first += (first ^ g) & 1;
      }
      // t has the parity of g.
      const last = most - ((most ^ g) & 1);
      if (last < first) continue;
      const mirrors = ((last - first) >> 1) + (first === 0 ? 0 : 1);
      // A mirror pair is one antipodal quartet, which the point owns if t > g. Any other two halves are one quartet.
      pairs += 2 * mirrors * (mirrors - (first === 0 ? 0 : 1));
      if (last >= leastHeavy[index]) sharing += countSharing(coincidences[index], first, last);
      if (last < g) continue;
      owned += first > g ? mirrors : (last - g) >> 1;
      if (first <= g) tied++;
    }
    if (root === 1) sharing = pairs;
    twoClass.add(images * (pairs - sharing));
    oneClass.add(images * (sharing + owned) + tiedImages * tied);
  }

  function loadRow(a: number, end: number, roomB: number): void {
    row.load(a, end);
    for (let index = 0; index < row.count; index++) {
      const g = divisors[index];
      overG[index] = 1 / g;
      overP[index] = g / a;
      coincidences[index] = findCoincidences(g, Math.floor(roomB / (a / g)));
      leastHeavy[index] = coincidences[index].length > 0 ? coincidences[index][1] : Number.POSITIVE_INFINITY;
    }
  }

  /** Counts the points from a key up to the end of its row or to another key, and returns the next key. */
  function addRow(from: number, to: number): number {
    const a = Math.floor(from / orbitKeys / width);
    const next = Math.min(to, (a + 1) * width * orbitKeys);
    for (let transposed = 0; a > 0 && transposed < orbitKeys; transposed++) {
      const roomA = 2 * (transposed ? problem.maxN : problem.maxM);
      const roomB = 2 * (transposed ? problem.maxM : problem.maxN);
      const start = Math.ceil((from - transposed) / orbitKeys) - a * width;
      const end = Math.min(Math.ceil((next - transposed) / orbitKeys) - a * width, roomB + 1, a + 1 - transposed);
      if (a > roomA || start >= end) continue;
      loadRow(a, end, roomB);
      // The points on the axis (b = 0) and on the diagonal (b = a) have fewer images, and fewer in the first quadrant.
      addPoints(a, start, Math.min(end, 1), roomA, roomB, layout.imagesOf(a, 0), transposed ? 0 : 1);
      addPoints(a, Math.max(start, 1), Math.min(end, a), roomA, roomB, layout.imagesOf(a, 1), fold === 8 ? 2 : 1);
      if (end > a) addPoints(a, Math.max(start, a), end, roomA, roomB, layout.imagesOf(a, a), 1);
    }
    return next;
  }

  return { addRow, counts: (): [twoClass: bigint, oneClass: bigint] => [twoClass.value, oneClass.value] };
}
