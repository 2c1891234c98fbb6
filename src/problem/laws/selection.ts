// Which three modes may be a triad at all, before any frequency is looked at.

import type { AxisRules } from '../../math/axes.js';
import { formOf } from '../../math/mode-form.js';
import { SIDE } from '../../math/row.js';
import { hasMode } from '../domain/domains.js';
import { hasOwnSearches, type Physics, type Problem } from '../problem.js';
import { isTriads } from '../process.js';
import { hasDegrees, rationalLawOf } from './dispersion.js';

/** On the sphere the degree is not conserved. */
export function axisRulesOf(physics: Physics): AxisRules {
  return hasDegrees(physics) ? { unconserved: [1] } : physics;
}

/** Why a power law has no exact triad in any domain, if theory says so. */
export function whyNoTriads(physics: Physics): string | undefined {
  if (!isTriads(physics) || !hasOwnSearches(physics) || physics.dispersion.type !== 'power') return undefined;
  const { exponent, root } = physics.dispersion;
  if (exponent > 0 && 2 * exponent < root) return 'a power of |k| between 0 and 1 always has ω1 + ω2 > ω3';
  const power = Math.abs(exponent);
  return power > 2
    ? `one would solve a^${power} + b^${power} = c^${power} in whole numbers, against Fermat's theorem`
    : undefined;
}

/** For three modes whose momentum holds. No mode may be on both sides, as in k + 0 = k, and on the sphere three degrees must couple. */
export function isProperTriad(physics: Physics, row: ArrayLike<number>): boolean {
  const couples = rationalLawOf(physics)?.couples;
  if (couples) return couples(row[1], row[3], row[5]);
  return (row[0] !== row[4] || row[1] !== row[5]) && (row[2] !== row[4] || row[3] !== row[5]);
}

/**
 * Completes a row that has k1 and one other mode with each mode of the domain that fits its open place, which is that
 * of k2 or k3. It yields true each time.
 */
export function* completions(
  problem: Problem,
  row: Int32Array,
  place: number,
  isWanted: (m: number, n: number) => boolean = () => true,
): Generator<boolean> {
  const [sign, known] = place === SIDE ? [1, 2] : [-1, SIDE];
  const form = formOf(problem);
  const indexAlong = (axis: number) =>
    form.index(axis, row[known], row[known + 1]) + sign * form.index(axis, row[0], row[1]);
  const m = indexAlong(0);
  const p = indexAlong(2);
  let least = indexAlong(1);
  let most = least;
  // On the sphere the degree is not conserved, but lies in a triangle with the other two.
  if (hasDegrees(problem)) {
    least = Math.max(m, Math.abs(row[1] - row[known + 1]));
    most = m > 0 ? Math.min(problem.maxN, row[1] + row[known + 1]) : -1;
  }
  for (let n = least; n <= most; n++) {
    for (let branch = 0; branch < form.branches.length; branch++) {
      form.put(m, n, p, branch, row, place);
      const isMode = isProperTriad(problem, row) && hasMode(problem, row[place], row[place + 1]);
      if (isMode && isWanted(row[place], row[place + 1])) yield true;
    }
  }
}
