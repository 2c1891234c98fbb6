// An outline is a rectangle without its place: the sides (u, v) and (−x, y), at a right angle. It stands for its mirror
// image too, so x ≤ u. In a square it also stands for its transpose, so v and y are at most u as well.

import { RowDivisors } from '../../math/divisors.js';
import { gcd } from '../../math/integers.js';
import type { Extent } from '../../problem/domain/runs.js';
import type { Problem } from '../../problem/problem.js';

/** A box of modes. */
export interface ModeBox extends Extent {
  readonly width: number;
  readonly height: number;
  /** Whether m and n can change places. */
  readonly isSquare: boolean;
}

export function modeBoxOf({ normM, normN }: Problem, extent: Extent): ModeBox {
  const [width, height] = [extent.m, extent.n].map(([least, most]) => most + 1 - least);
  return { ...extent, width, height, isSquare: width === height && normM === normN };
}

/** The fields of an outline in a batch, whose outlines all have one u. */
export const V = 0;
export const X = 1;
export const Y = 2;
export const QUARTERS = 3;
export const OUTLINE = 4;
/** An outline that is its own mirror image or its own transpose counts by halves, so all are counted in quarters. */
export const WHOLE = 4;
const BATCH_OUTLINES = 4096;

export function outlineBytesOf({ height }: ModeBox): number {
  return Int32Array.BYTES_PER_ELEMENT * OUTLINE * (BATCH_OUTLINES + height) + Uint16Array.BYTES_PER_ELEMENT * height;
}

/** Gives the outlines with one u, in one batch that is filled again and again. */
export function outlineLister({ normM, normN }: Problem, box: ModeBox): (u: number) => Generator<Int32Array> {
  const { width, height, isSquare } = box;
  const row = new RowDivisors(height);
  const outlines = new Int32Array(OUTLINE * (BATCH_OUTLINES + height));

  /** Writes the outlines with the side (u, v) from a place on, and returns their end. */
  function addSide(u: number, v: number, start: number): number {
    // Two sides are at a right angle if normM·u·x = normN·v·y.
    const common = normM === normN ? normM * row.divisors[row.greatest[v]] : gcd(normM * u, normN * v);
    const stepX = (normN * v) / common;
    const stepY = (normM * u) / common;
    const mostX = Math.min(u, width - 1 - u);
    const mostY = Math.min(isSquare ? u : height, height - 1 - v);
    let at = start;
    for (let x = stepX, y = stepY; x <= mostX && y <= mostY; x += stepX, y += stepY, at += OUTLINE) {
      const halvings = (x === u || x === 0 ? 1 : 0) + (isSquare && (v === u || y === u) ? 1 : 0);
      outlines[at + V] = v;
      outlines[at + X] = x;
      outlines[at + Y] = y;
      outlines[at + QUARTERS] = WHOLE >> halvings;
    }
    return at;
  }

  const batch = { next: 0, end: 0 };
  function fill(u: number, sides: number): void {
    let [v, end] = [batch.next, 0];
    for (; v < sides && end < OUTLINE * BATCH_OUTLINES; v++) end = addSide(u, v, end);
    [batch.next, batch.end] = [v, end];
  }

  return function* (u) {
    const sides = isSquare ? u + 1 : height;
    row.load(u, sides);
    for (batch.next = 0; batch.next < sides; yield outlines.subarray(0, batch.end)) fill(u, sides);
  };
}
