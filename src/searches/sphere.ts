// The triads of planetary waves on a sphere, where ω = m / (n(n + 1)). With the three degrees fixed, the detuning is
// Δ = α·m1 + β·m2, for α = 1/N1 − 1/N3, β = 1/N2 − 1/N3 and N = n(n + 1). Doubles find candidates, with a wide margin.

import { isBreathDue } from '../flow/breath.js';
import type { Search, Workspace } from '../flow/search.js';
import { scatteringStride } from '../math/integers.js';
import type { Kind } from '../math/row.js';
import { hasMode } from '../problem/domain/domains.js';
import type { Problem } from '../problem/problem.js';
import { type Candidates, sieveSearch, type Trial } from './sieve.js';

const MARGIN = 1e-7;

/** The m2 of the fraction m1/m2 with m1 + m2 ≤ most that a ratio nearly is, or 0. It is a convergent of the ratio. */
function denominatorOf(ratio: number, most: number): number {
  let [above, below, lastAbove, lastBelow] = [1, 0, 0, 1];
  for (let rest = ratio; ; ) {
    const whole = Math.floor(rest);
    const nextAbove = whole * above + lastAbove;
    const nextBelow = whole * below + lastBelow;
    if (nextAbove + nextBelow > most) return 0;
    if (Math.abs(nextAbove - ratio * nextBelow) < 1e-13 * nextAbove) return nextBelow;
    lastAbove = above;
    lastBelow = below;
    above = nextAbove;
    below = nextBelow;
    rest = 1 / (rest - whole);
  }
}

/** Each unit is one degree n3. An exact triad has n1 < n3 < n2, and three degrees fix its ratio m1 : m2. */
export function sphereSearch(problem: Problem, kind: Kind, lowerLimits?: readonly string[]): Search {
  const { maxN: units } = problem;
  const stride = scatteringStride(units);
  const seconds = kind === 'exact' ? 1.5e-9 * units ** 3 : 1.5e-10 * units ** 4;

  function candidates({ row, bound, limit, takeNear }: Trial, { gauge }: Workspace): Candidates {
    function isInside(m1: number, n1: number, m2: number, n2: number, n3: number): boolean {
      row[0] = m1;
      row[1] = n1;
      row[2] = m2;
      row[3] = n2;
      row[4] = m1 + m2;
      row[5] = n3;
      return hasMode(problem, m1, n1) && hasMode(problem, m2, n2) && hasMode(problem, m1 + m2, n3);
    }

    /** −β/α, in factors that are exact. */
    const ratioOf = (n1: number, n2: number, n3: number) =>
      (n1 * (n1 + 1) * ((n2 - n3) * (n2 + n3 + 1))) / (n2 * (n2 + 1) * ((n3 - n1) * (n3 + n1 + 1)));

    function* exact(n3: number): Generator<boolean> {
      for (let n1 = 1; n1 < n3; n1++) {
        for (let n2 = n3 + 1 + (n1 & 1); n2 <= Math.min(units, n1 + n3); n2 += 2) {
          const ratio = ratioOf(n1, n2, n3);
          const step = denominatorOf(ratio, n3);
          for (let m2 = step; step > 0 && m2 + Math.round(ratio * m2) <= n3; m2 += step)
            yield isInside(Math.round(ratio * m2), n1, m2, n2, n3);
        }
        yield false;
      }
    }

    function* near(n3: number): Generator<boolean> {
      const slopeOf = (n: number) => ((n3 - n) * (n3 + n + 1)) / (n * (n + 1) * n3 * (n3 + 1));
      for (let n1 = 1; n1 <= units; n1++) {
        gauge.share = (n1 - 1) / units;
        for (let n2 = Math.max(n1 + 1, n3 - n1); n1 !== n3 && n2 <= Math.min(units, n1 + n3); n2++) {
          if (n2 === n3 || (n1 + n2 + n3) % 2 === 0) continue;
          const ratio = -slopeOf(n1) / slopeOf(n2);
          const width = (1 + MARGIN) * Math.abs(bound(1 / (n3 + 1)) / slopeOf(n2)) + MARGIN;
          const sure = limit && !limit.relative ? (1 - MARGIN) * Math.abs(limit.value / slopeOf(n2)) : 0;
          for (let m1 = 1; m1 <= n1 && m1 < n3; m1++) {
            const last = Math.min(n2, n3 - m1, ratio * m1 + width);
            for (let m2 = Math.max(1, Math.ceil(ratio * m1 - width)); m2 <= last; m2++) {
              if (!isInside(m1, n1, m2, n2, n3)) continue;
              const miss = Math.abs(m2 - ratio * m1);
              const doubt = MARGIN * (m2 + miss);
              if (miss <= doubt || miss >= sure - doubt) yield true;
              else if (takeNear()) yield false;
            }
          }
          if (isBreathDue()) yield false;
        }
        yield false;
      }
    }

    return (unit) => (kind === 'exact' ? exact : near)(1 + ((unit * stride) % units));
  }

  return sieveSearch('sphere', problem, [kind], { units, seconds }, candidates, lowerLimits);
}
