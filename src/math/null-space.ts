// The whole solutions of equations Σ ±x = 0, from their eliminations modulo primes. The residues are put together by the
// Chinese remainder theorem, and read as fractions. Nothing is believed until it has been checked in whole numbers.

import { bigAbs, bigGcd, type Fraction, floorRoot } from './big-integers.js';
import type { Elimination } from './elimination.js';
import { inverseOf } from './integers.js';

/** For each unknown, its value in each solution in which that is not 0. A solution is named by its free unknown. */
export type Basis = readonly ReadonlyMap<number, bigint>[];

/** The fraction with both parts at most `bound` that has this residue, if there is one. */
function fractionWith(residue: bigint, modulus: bigint, bound: bigint): Fraction | undefined {
  let [remainder, next, factor, nextFactor] = [modulus, residue, 0n, 1n];
  while (next > bound) {
    const quotient = remainder / next;
    [remainder, next, factor, nextFactor] = [
      next,
      remainder - quotient * next,
      nextFactor,
      factor - quotient * nextFactor,
    ];
  }
  const denominator = bigAbs(nextFactor);
  return denominator <= bound ? { numerator: nextFactor < 0n ? -next : next, denominator } : undefined;
}

/** The solved unknowns of some eliminations, modulo the product of their primes. */
export class Residues {
  private readonly solved: (Map<number, bigint> | undefined)[];
  private modulus = 1n;

  constructor(first: Elimination) {
    this.solved = first.solved.map((combination) => combination && new Map());
    this.add(first);
  }

  /** Returns false if it solved for other unknowns. Then one of the primes divides a minor of the equations. */
  add({ solved, prime }: Elimination): boolean {
    if (solved.some((combination, unknown) => !combination !== !this.solved[unknown])) return false;
    const big = BigInt(prime);
    const inverse = BigInt(inverseOf(Number(this.modulus % big), prime));
    for (const [unknown, known] of this.solved.entries()) {
      if (!known) continue;
      const combination = solved[unknown] ?? [];
      const fresh = new Map<number, number>();
      for (let at = 0; at < combination.length; at += 2) fresh.set(combination[at], combination[at + 1]);
      for (const free of new Set([...known.keys(), ...fresh.keys()])) {
        const old = known.get(free) ?? 0n;
        known.set(free, old + this.modulus * (((BigInt(fresh.get(free) ?? 0) + big - (old % big)) * inverse) % big));
      }
    }
    this.modulus *= big;
    return true;
  }

  /** A guess: each solution is positive at its free unknown, 0 at the other free ones, and has no common factor. */
  basis(): Basis | undefined {
    const bound = floorRoot(this.modulus / 2n, 2);
    const scales = this.solved.map(() => 1n);
    const fractionOf = (residue: bigint) => fractionWith(residue, this.modulus, bound);
    for (const known of this.solved) {
      for (const [free, residue] of known ?? []) {
        const denominator = fractionOf(residue)?.denominator;
        if (denominator === undefined) return undefined;
        scales[free] *= denominator / bigGcd(scales[free], denominator);
      }
    }
    return this.solved.map((known, unknown) => {
      const values = new Map<number, bigint>(known ? [] : [[unknown, scales[unknown]]]);
      for (const [free, residue] of known ?? []) {
        const { numerator, denominator } = fractionOf(residue) as Fraction;
        values.set(free, (numerator * scales[free]) / denominator);
      }
      return values;
    });
  }
}

/** Whether every solution makes the first `left` unknowns add up to the others. */
export function solves(basis: Basis, unknowns: ArrayLike<number>, left: number): boolean {
  const sums = new Map<number, bigint>();
  for (let place = 0; place < unknowns.length; place++)
    for (const [free, value] of basis[unknowns[place]])
      sums.set(free, (sums.get(free) ?? 0n) + (place < left ? value : -value));
  for (const sum of sums.values()) if (sum !== 0n) return false;
  return true;
}
