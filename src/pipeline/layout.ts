import { bitLength, iroot } from '../math/integers.js';
import type { Fold } from '../math/modes.js';
import type { Pairs } from '../math/pairs.js';
import { coverOf } from '../problem/cover.js';
import type { Range } from '../problem/domain/domain.js';
import { powerOf } from '../problem/laws/dispersion.js';
import type { Problem } from '../problem/problem.js';
import { foldOf } from '../problem/symmetry.js';

/** The bits of an image, which tell the four points (a, b), (a, −b), (b, a) and (b, −a) apart. */
export const FLIPPED = 1;
export const TRANSPOSED = 2;

/** The flags of an unfolded half. */
export const POSITIVE = 1;
export const WITNESS = 2;
export const FLAG_SPAN = 4;

export type PairsType = {
  new (buffer: ArrayBuffer, offset?: number, length?: number): Pairs;
  readonly BYTES_PER_ELEMENT: number;
};

/**
 * How a half (L, R) is stored as a pair of numbers. docs/reference/byte-layouts.md gives the formulas, and
 * stores depend on them.
 *
 * The first number is the key of the point L − R, which has the larger coordinate a and the smaller one b. The second
 * is its position on the line of halves at that point: `across`, the coordinate of L + R along the axis of b, and the
 * weight. A folded half stands for all its reflections, so it has neither their images nor the sign of `across`.
 */
export class Layout {
  /** The problem whose halves these are. It is the cover of the one that was asked. */
  readonly problem: Problem;
  readonly width: number;
  /** That of the power law, whose classes the halves belong to. */
  readonly root: number;
  /** The keys of the four images (a, ±b) and (b, ±a): 1 at fold 8, 2 at fold 4, and 4 where nothing is folded. */
  readonly orbitKeys: number;
  /** A power of two that leaves room for every weight. With one class only, no weight is stored. */
  readonly weightSpan: number;
  readonly keys: Range;
  readonly Type: PairsType;
  readonly halfBytes: number;

  constructor(
    readonly asked: Problem,
    readonly fold: Fold = foldOf(coverOf(asked)),
  ) {
    const problem = coverOf(asked);
    this.problem = problem;
    const reach = 2 * Math.max(problem.maxM, problem.maxN) + 1;
    this.width = 2 * Math.min(problem.maxM, problem.maxN) + 1;
    this.orbitKeys = fold === 1 ? 4 : 8 / fold;
    this.root = powerOf(problem).root;
    const heaviest = this.root === 1 ? 1 : Math.max(1, iroot(problem.maxNorm, this.root));
    this.weightSpan = 1 << bitLength(heaviest - 1);
    this.keys = { from: 0, to: reach * this.width * this.orbitKeys };
    const positions = reach * this.weightSpan * (fold === 1 ? FLAG_SPAN : 1);
    this.Type = Math.max(this.keys.to, positions) < 2 ** 31 ? Int32Array : Float64Array;
    this.halfBytes = 2 * this.Type.BYTES_PER_ELEMENT;
  }

  /** The key of a point, or of its opposite. */
  keyOf(dm: number, dn: number): number {
    const transposed = Math.abs(dn) > Math.abs(dm);
    const orbit = transposed ? Math.abs(dn) * this.width + Math.abs(dm) : Math.abs(dm) * this.width + Math.abs(dn);
    const image = (transposed ? TRANSPOSED : 0) | (dm * dn < 0 ? FLIPPED : 0);
    return orbit * this.orbitKeys + ((image * this.orbitKeys) >> 2);
  }

  weightCode(weight: number): number {
    return this.root === 1 ? 0 : weight - 1;
  }

  /** The position of an unfolded half with L − R = ±(dm, dn) and L + R = (sm, sn). */
  positionOf(dm: number, dn: number, sm: number, sn: number, weight: number): number {
    const across = Math.abs(dn) > Math.abs(dm) ? sm : sn;
    return (Math.abs(across) * this.weightSpan + this.weightCode(weight)) * FLAG_SPAN + (across > 0 ? POSITIVE : 0);
  }

  /** Whether the two modes of every half at a point are one standing mode. That is so along an axis with walls. */
  isMirrorAt(dm: number, dn: number): boolean {
    const { walls } = this.asked;
    return walls !== undefined && dm * dn === 0 && walls.includes(dn === 0 ? 0 : 1);
  }

  /** The number of points that the key of (a, b) stands for. */
  imagesOf(a: number, b: number): number {
    if (this.fold === 1) return 1;
    return (b === 0 ? 1 : 2) * (this.fold === 8 && a !== b ? 2 : 1);
  }
}

/** An upper bound on the halves at one point, which lie on one chord of the domain. */
export function mostHalvesAtPoint(asked: Problem): number {
  const problem = coverOf(asked);
  const { maxM, maxN, minNorm, maxNorm } = problem;
  if (Math.min(maxM, maxN) === 0) return 1;
  const chord = Math.min(2 * Math.max(maxM, maxN), 2 * Math.sqrt(Math.max(0, maxNorm - minNorm))) + 2;
  return Math.ceil(Math.min(chord, problem.list?.length ?? problem.runs?.firstRanks.at(-1) ?? chord));
}
