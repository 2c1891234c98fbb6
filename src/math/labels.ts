import { type Kind, type Metric, SHAPES, type Shape, shapeOf } from './row.js';

/** What a row can be labelled as. Rows carry an index into this. */
export const LABELS: readonly { kind: Kind; shape?: Shape }[] = [
  { kind: 'two-class' },
  { kind: 'one-class-angle' },
  ...SHAPES.map((shape) => ({ kind: 'scale' as const, shape })),
  { kind: 'exact' },
  { kind: 'near' },
];
export const TWO_CLASS = 0;
export const ONE_CLASS_ANGLE = 1;
export const SCALE = 2;
export const EXACT = SCALE + SHAPES.length;
export const NEAR = EXACT + 1;

export function isWantedLabel(
  { kinds, shapes }: { kinds: readonly Kind[]; shapes: readonly Shape[] },
  label: number,
): boolean {
  const { kind, shape } = LABELS[label];
  return kinds.includes(kind) && (!shape || shapes.includes(shape));
}

export function scaleLabel(metric: Metric, quartets: ArrayLike<number>, at: number): number {
  return SCALE + SHAPES.indexOf(shapeOf(metric, quartets, at));
}
