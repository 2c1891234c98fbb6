// On the square lattice the half t at the point g·(p, r) has 4·|L|² = (g² + t²)(p² + r²). So whether two halves at a
// point share a class depends on g and their two t alone, and one sieve of g² + t² serves every point with that g.

import { divides, iroot, power } from '../math/integers.js';
import { multiplyModulo, primesThrough, rootOfMinusOne } from '../math/primes.js';

const NONE: readonly number[] = [];

/** The finder gives each t < t′ ≤ most, of the parity of g, that share a class. They are flat, in order of t′. */
export function coincidenceFinder(
  root: number,
  mostG: number,
  mostT: number,
): (g: number, most: number) => readonly number[] {
  if (root === 1) return () => NONE;
  const heaviest = iroot(mostG * mostG + mostT * mostT, root);
  const primes = primesThrough(heaviest).filter((p) => p <= heaviest);
  const powers = Float64Array.from(primes, (p) => power(p, root));
  /** A square root of −1 modulo each power, or 0. */
  const roots = powers.map((modulus, i) => (primes[i] % 4 === 1 ? rootOfMinusOne(primes[i], modulus) : 0));
  const weights = new Int32Array(mostT + 1);
  const heavy = new Int32Array(mostT + 1);
  let count = 0;

  function mark(g: number, most: number, start: number, step: number, i: number): void {
    const stride = step % 2 === 0 ? step : 2 * step;
    for (let t = (start + g) % 2 === 0 ? start : start + step; t <= most && (t + g) % 2 === 0; t += stride) {
      for (let rest = g * g + t * t; divides(powers[i], rest); rest /= powers[i]) {
        if (weights[t] === 0) heavy[count++] = t;
        weights[t] = (weights[t] || 1) * primes[i];
      }
    }
  }

  /** p^root divides g² + t² if half as many p divide both g and t. Otherwise t must be ±g·√−1. */
  function sieve(g: number, most: number): void {
    for (let i = 0; i < primes.length && powers[i] <= g * g + most * most; i++) {
      const p = primes[i];
      const enough = p === 2 ? root >> 1 : (root + 1) >> 1;
      let [shared, common] = [0, 1];
      for (; shared < enough && divides(common * p, g); shared++) common *= p;
      if (shared === enough) mark(g, most, 0, common, i);
      else if (roots[i] > 0) {
        const step = powers[i] / common;
        const start = multiplyModulo(g % powers[i], roots[i], powers[i]) % step;
        if (start <= most) mark(g, most, start, step, i);
        if (step - start <= most) mark(g, most, step - start, step, i);
      }
    }
  }

  return (g, most) => {
    // Two norms of one class differ by a factor over 1 + root/weight, and these differ by at most 1 + (most/g)².
    if (most * most * heaviest <= root * g * g || most < 2) return NONE;
    count = 0;
    sieve(g, most);
    const found: [t: number, heavier: number][] = [];
    for (let i = 0; i < count; i++) {
      const heavier = heavy[i];
      const q = (g * g + heavier * heavier) / power(weights[heavier], root);
      for (let weight = weights[heavier] - 1; weight > 0 && q * power(weight, root) >= g * g; weight--) {
        const t = Math.sqrt(q * power(weight, root) - g * g);
        if (Number.isInteger(t) && (t + g) % 2 === 0) found.push([t | 0, heavier]);
      }
      weights[heavier] = 0;
    }
    return found.length === 0 ? NONE : found.sort((a, b) => a[1] - b[1]).flat();
  };
}
