// Two radii, as bounds on the modes between them.

import type { Fraction } from '../../math/big-integers.js';
import { constantOf } from '../formula/evaluate.js';
import { parseFormula } from '../formula/parse.js';
import type { Physics } from '../problem.js';
import { parseNonNegative } from '../quantities.js';
import { weightTextsOf } from '../wave-numbers.js';

/** A radius as it was given, with the option that gave it. */
type Radius = readonly [option: string, given?: number | string];

/** The modes with inner < |k| ≤ outer. A whole norm says which they are, and without one a condition does. */
export interface Ring {
  /** Whether the inner radius is more than 0. Otherwise k = 0 lies within the ring. */
  readonly isHollow: boolean;
  /** Apart from k = 0, its norms are above the first and at most the second. */
  readonly innerNorm: number;
  readonly maxNorm: number;
  /** The largest |index| along each axis that it may have. */
  readonly reaches: readonly number[];
  readonly conditions: readonly string[];
}

const ANY = Number.POSITIVE_INFINITY;

export function parseRing(physics: Physics, ...radii: [inner: Radius, outer: Radius]): Ring {
  const [inner, outer] = radii.map(([option, given]) =>
    given === undefined ? undefined : parseNonNegative(given, option),
  );
  const isHollow = inner !== undefined && inner.numerator > 0n;
  const [step, weights] = [physics.box?.stepFormula ?? '1', weightTextsOf(physics)];
  const textOf = (radius: Fraction) => `${radius.numerator}/${radius.denominator}`;
  const floorOf = (formula: string) => constantOf(parseFormula(`floor(${formula})`));

  if (!physics.longWeights) {
    const normAt = (radius: Fraction) =>
      physics.box
        ? floorOf(`${physics.normM}*(${textOf(radius)}/(${step}))^2`)
        : Number((radius.numerator ** 2n * BigInt(physics.normM)) / radius.denominator ** 2n);
    const [innerNorm, maxNorm] = [isHollow ? normAt(inner) : 0, outer ? normAt(outer) : ANY];
    return { isHollow, innerNorm, maxNorm, reaches: weights.map(() => ANY), conditions: [] };
  }
  const reachAlong = (weight: string) =>
    outer ? floorOf(`${textOf(outer)}/(${step})*sqrt(${weights[0]}/(${weight}))`) : ANY;
  const conditions = [
    ...(isHollow ? [`${step}*k>${textOf(inner)}`] : []),
    ...(outer ? [`${step}*k<=${textOf(outer)}`] : []),
  ];
  return { isHollow, innerNorm: 0, maxNorm: ANY, reaches: weights.map(reachAlong), conditions };
}
