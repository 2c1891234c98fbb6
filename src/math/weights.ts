// A norm is weight^root · q with q free of root-th powers. q is its class.
import { divides, iroot, power } from './integers.js';
import { primesThrough } from './primes.js';

/** Once the primes up to the (root + 1)-th root are gone, what is left holds a root-th power only by being one. */
export function weightOf(norm: number, root: number): number {
  if (root === 1) return norm;
  const limit = iroot(norm, root + 1);
  const primes = primesThrough(limit);
  let weight = 1;
  let rest = norm;
  for (let i = 0; i < primes.length && primes[i] <= limit; i++) {
    const p = primes[i];
    for (let exponent = 1; divides(p, rest); exponent++) {
      rest /= p;
      if (exponent % root === 0) weight *= p;
    }
  }
  const last = iroot(rest, root);
  return power(last, root) === rest ? weight * last : weight;
}

export function classOf(norm: number, weight: number, root: number): number {
  return weight === 1 ? norm : norm / power(weight, root);
}

export function normOfShell(q: number, weight: number, root: number): number {
  return weight === 1 ? q : q * power(weight, root);
}

export function isInClass(norm: number, q: number, root: number): boolean {
  return divides(q, norm) && power(iroot(norm / q, root), root) === norm / q;
}

/** Fills `weights` with the weight of each norm from `start` on. The largest weight that divides is written last. */
export function sieveWeights(weights: Int32Array, start: number, root: number): void {
  const end = start + weights.length;
  weights.fill(1);
  for (let weight = 2, step = power(2, root); step < end; step = power(++weight, root)) {
    for (let norm = Math.ceil(start / step) * step; norm < end; norm += step) weights[norm - start] = weight;
  }
}
