// A quartet is eight numbers, m1, n1, …, m4, n4, with k1 + k2 = k3 + k4.

export const QUARTET = 8;
/** A triad is the first six, with k1 + k2 = k3. */
export const TRIAD = 6;
/** The numbers of the first side, k1 and k2. */
export const SIDE = 4;

export const ANGLE_KINDS = ['two-class', 'one-class-angle'] as const;
export const CLASS_KINDS = [...ANGLE_KINDS, 'scale'] as const;
/** `exact` is for rows that no classes tell apart. */
export const KINDS = [...CLASS_KINDS, 'exact', 'near'] as const;
export type Kind = (typeof KINDS)[number];

export const SHAPES = ['collinear', 'trident', 'other'] as const;
export type Shape = (typeof SHAPES)[number];

export interface Metric {
  /** The norm of (m, n) is normM·m² + normN·n². */
  readonly normM: number;
  readonly normN: number;
}

export function normOf(metric: Metric, m: number, n: number): number {
  return metric.normM * m * m + metric.normN * n * n;
}

/** For the modes at two places. */
function areParallel(rows: ArrayLike<number>, one: number, other: number): boolean {
  return rows[one] * rows[other + 1] === rows[one + 1] * rows[other];
}

/** For the two modes of the side at a place. */
function areEquallyLong(metric: Metric, rows: ArrayLike<number>, side: number): boolean {
  return normOf(metric, rows[side], rows[side + 1]) === normOf(metric, rows[side + 2], rows[side + 3]);
}

/** Whether the modes of a quartet lie on one line. The zero mode is parallel to everything, so no single mode can stand for that. */
export function areCollinear(rows: ArrayLike<number>, at: number): boolean {
  const right = at + SIDE;
  return (
    areParallel(rows, at, at + 2) &&
    areParallel(rows, right, right + 2) &&
    areParallel(rows, at, right) &&
    areParallel(rows, at + 2, right)
  );
}

/** A trident has two parallel or antiparallel modes on one side and two of equal norm on the other. */
export function shapeOf(metric: Metric, rows: ArrayLike<number>, at: number): Shape {
  if (areCollinear(rows, at)) return 'collinear';
  const right = at + SIDE;
  const isLeftParallel = areParallel(rows, at, at + 2);
  const isRightParallel = areParallel(rows, right, right + 2);
  const isTrident =
    (isLeftParallel && areEquallyLong(metric, rows, right)) || (isRightParallel && areEquallyLong(metric, rows, at));
  return isTrident ? 'trident' : 'other';
}
