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

/** A trident has two parallel or antiparallel modes on one side and two of equal norm on the other. */
export function shapeOf(metric: Metric, rows: ArrayLike<number>, at: number): Shape {
  const parallel = (i: number, j: number) => rows[at + i] * rows[at + j + 1] === rows[at + i + 1] * rows[at + j];
  const norm = (i: number) => normOf(metric, rows[at + i], rows[at + i + 1]);
  // The zero mode is parallel to everything, so no single mode can stand for the line.
  if (parallel(0, 2) && parallel(0, 4) && parallel(2, 4) && parallel(4, 6)) return 'collinear';
  return (parallel(0, 2) && norm(4) === norm(6)) || (parallel(4, 6) && norm(0) === norm(2)) ? 'trident' : 'other';
}
