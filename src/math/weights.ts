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

/** Trying the powers of so many primes is quicker than `weightOf`. */
const MOST_TRIED_POWERS = 100;

/** `weightOf` for many norms up to a limit. */
export function weigher(maxNorm: number, root: number): (norm: number) => number {
  const heaviest = root === 1 ? 1 : iroot(maxNorm, root);
  const primes = primesThrough(Math.min(heaviest, 2 ** 10)).filter((p) => p <= heaviest);
  if (root === 1 || primes.length > MOST_TRIED_POWERS) return (norm) => weightOf(norm, root);
  const powers = Float64Array.from(primes, (p) => power(p, root));
  return (norm) => {
    let weight = 1;
    for (let i = 0, rest = norm; i < powers.length && powers[i] <= rest; i++) {
      for (; divides(powers[i], rest); rest /= powers[i]) weight *= primes[i];
    }
    return weight;
  };
}

export function classOf(norm: number, weight: number, root: number): number {
  return weight === 1 ? norm : norm / power(weight, root);
}

export function findClass(norm: number, root: number): number {
  return classOf(norm, weightOf(norm, root), root);
}

export function normOfShell(q: number, weight: number, root: number): number {
  return weight === 1 ? q : q * power(weight, root);
}

export function isInClass(norm: number, q: number, root: number): boolean {
  return divides(q, norm) && power(iroot(norm / q, root), root) === norm / q;
}

/** A range with more norms than this for each one that is wanted is too sparse to sieve. */
const SIEVED_NORMS_PER_WANTED = 32;

/** The weights of increasing norms: from a segmented sieve where they are dense, and by trial division elsewhere. */
export class WeightSieve {
  private isDense = false;
  private start = 0;
  private end = 0;
  private limit = 0;

  constructor(
    private readonly root: number,
    readonly segment: Int32Array,
  ) {}

  cover(from: number, to: number, wanted: number): void {
    this.isDense = this.root > 1 && to - from <= SIEVED_NORMS_PER_WANTED * wanted;
    this.limit = to;
    if (this.isDense) this.sieveFrom(from);
  }

  of(norm: number): number {
    if (!this.isDense) return weightOf(norm, this.root);
    if (norm >= this.end) this.sieveFrom(norm);
    return this.segment[(norm - this.start) | 0];
  }

  /** The largest weight that divides a norm is written last. */
  private sieveFrom(start: number): void {
    const { segment, root } = this;
    const end = Math.min(this.limit, start + segment.length);
    segment.fill(1, 0, end - start);
    for (let weight = 2, step = power(2, root); step < end; step = power(++weight, root)) {
      for (let norm = Math.ceil(start / step) * step; norm < end; norm += step) segment[norm - start] = weight;
    }
    this.start = start;
    this.end = end;
  }
}
