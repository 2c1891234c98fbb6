// Which three modes may be a triad at all, before any frequency is looked at.

import { SIDE } from '../math/row.js';
import { hasDegrees, rationalLawOf } from './dispersion.js';
import { hasMode } from './domains.js';
import type { Physics, Problem } from './problem.js';
import { isTriads } from './process.js';

/** Why a power law has no exact triad in any domain, if theory says so. */
export function whyNoTriads(physics: Physics): string | undefined {
  if (!isTriads(physics) || physics.umklapp || physics.dispersion.type !== 'power') return undefined;
  const { exponent, root } = physics.dispersion;
  if (exponent > 0 && 2 * exponent < root) return 'a power of |k| between 0 and 1 always has ω1 + ω2 > ω3';
  const power = Math.abs(exponent);
  return power > 2
    ? `one would solve a^${power} + b^${power} = c^${power} in whole numbers, against Fermat's theorem`
    : undefined;
}

/** For three modes whose momentum holds. k + 0 = k is trivial, and on the sphere three degrees must couple. */
export function isProperTriad(physics: Physics, row: ArrayLike<number>): boolean {
  const couples = rationalLawOf(physics)?.couples;
  return couples ? couples(row[1], row[3], row[5]) : (row[0] !== 0 || row[1] !== 0) && (row[2] !== 0 || row[3] !== 0);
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
  const m = row[known] + sign * row[0];
  let least = row[known + 1] + sign * row[1];
  let most = least;
  // On the sphere the degree is not conserved, but lies in a triangle with the other two.
  if (hasDegrees(problem)) {
    least = Math.max(m, Math.abs(row[1] - row[known + 1]));
    most = m > 0 ? Math.min(problem.maxN, row[1] + row[known + 1]) : -1;
  }
  row[place] = m;
  for (let n = least; n <= most; n++) {
    row[place + 1] = n;
    if (isProperTriad(problem, row) && hasMode(problem, m, n) && isWanted(m, n)) yield true;
  }
}
