import { gcd, isqrt } from '../math/integers.js';
import { normOf } from '../math/row.js';
import type { Problem } from '../problem/problem.js';

/** The halves at a point have L + R = ±t·(stepM, stepN), for t = first, first + 2, …, last. */
export interface Chord {
  readonly stepM: number;
  readonly stepN: number;
  readonly first: number;
  readonly last: number;
  readonly halves: number;
}

const NO_CHORD: Chord = { stepM: 0, stepN: 0, first: 1, last: -1, halves: 0 };

/** Every half at the point (dm, dn) that lies within the problem's bounds. It takes no account of a list of modes. */
export function chordAt(problem: Problem, dm: number, dn: number): Chord {
  const common = gcd(problem.normN * dn, problem.normM * dm);
  const stepM = (-problem.normN * dn) / common;
  const stepN = (problem.normM * dm) / common;
  // L is whole when L + R and L − R have the same parities, and the step is never even in both coordinates.
  const parity = (dm | dn) & 1;
  if (parity && (stepM + dm) & 1) return NO_CHORD;
  if (parity && (stepN + dn) & 1) return NO_CHORD;
  const [pointNorm, stepNorm] = [normOf(problem, dm, dn), normOf(problem, stepM, stepN)];
  const shortfall = 4 * problem.minNorm - pointNorm;
  const least = shortfall > 0 ? isqrt((shortfall - 1) / stepNorm) + 1 : 0;
  const within = (max: number, d: number, step: number) => (2 * max - Math.abs(d) + 0.5) / Math.abs(step);
  const byNorm = Math.sqrt((4 * problem.maxNorm - pointNorm) / stepNorm);
  const most = Math.floor(Math.min(byNorm, within(problem.maxM, dm, stepM), within(problem.maxN, dn, stepN)));
  const first = least + ((least + parity) & 1);
  const last = most - ((most + parity) & 1);
  if (!(first <= last)) return NO_CHORD;
  return { stepM, stepN, first, last, halves: last - first + (first === 0 ? 1 : 2) };
}
