// The rectangles that are no scale quartets, in a box of modes whose centre is not (0, 0). Each function is for the
// side g·(p, r), with p ≥ 1 and r ≥ 0 coprime.

import type { Extent } from '../../problem/domain/runs.js';

/** The least and the largest t for which t·step lies between two bounds. */
function multiplesWithin(least: number, most: number, step: number): [number, number] {
  if (step === 0) return least <= 0 && most >= 0 ? [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY] : [1, 0];
  return step > 0 ? [Math.ceil(least / step), Math.floor(most / step)] : multiplesWithin(-most, -least, -step);
}

/** The t of the halves at the point g·(p, r), whose modes are (t·(−r, p) ± g·(p, r))/2. They go in steps of 2. */
function halvesAt({ m, n }: Extent, g: number, p: number, r: number): [first: number, last: number] {
  const [x, y] = [g * Math.abs(p), g * Math.abs(r)];
  const [leastByM, mostByM] = multiplesWithin(2 * m[0] + x, 2 * m[1] - x, -r);
  const [leastByN, mostByN] = multiplesWithin(2 * n[0] + y, 2 * n[1] - y, p);
  const [least, most] = [Math.max(leastByM, leastByN), Math.min(mostByM, mostByN)];
  return [least + ((least ^ g) & 1), most - ((most ^ g) & 1)];
}

function pairsAmong([first, last]: [number, number]): number {
  const halves = Math.max(0, (last - first) / 2 + 1);
  return (halves * (halves - 1)) / 2;
}

/**
 * The angle quartets: any two halves at that side, or at that side turned by a right angle. A rectangle that is centred
 * on (0, 0) has halves at both its sides, so those with t and −t are left out of the first.
 */
export function mirroredIn(box: Extent, g: number, p: number, r: number): number {
  // With an odd g, the modes are whole only if p and r are both odd.
  if ((g & ~(p & r) & 1) !== 0) return 0;
  const own = halvesAt(box, g, p, r);
  const centred = Math.max(0, Math.ceil(Math.min(-own[0], own[1]) / 2));
  return pairsAmong(own) - centred + pairsAmong(halvesAt(box, g, -r, p));
}

/** How often a step can be taken from a mode of the box without leaving it. */
function stepsFrom({ m, n }: Extent, x: number, y: number, dx: number, dy: number): number {
  return Math.min(multiplesWithin(m[0] - x, m[1] - x, dx)[1], multiplesWithin(n[0] - y, n[1] - y, dy)[1]);
}

/** The rectangles with a corner at (0, 0). */
export function corneredIn(box: Extent, g: number, p: number, r: number): number {
  let total = 0;
  for (const along of [g, -g]) {
    const [x, y] = [along * p, along * r];
    if (x < box.m[0] || x > box.m[1] || y < box.n[0] || y > box.n[1]) continue;
    for (const across of [1, -1])
      total += Math.min(stepsFrom(box, 0, 0, -across * r, across * p), stepsFrom(box, x, y, -across * r, across * p));
  }
  return total;
}
