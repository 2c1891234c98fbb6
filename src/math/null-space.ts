// The whole solutions of equations Σ ±x = 0, from their eliminations modulo primes. The residues are put together by the
// Chinese remainder theorem, and read as fractions. Nothing is believed until it has been checked in whole numbers.

import { remember } from '../once.js';
import type { Allotment } from './allotment.js';
import { bigAbs, bigGcd, type Fraction, floorRoot } from './big-integers.js';
import { type Echelon, SUMMAND } from './elimination.js';
import { firstIndex, inverseOf } from './integers.js';

/** A sum of six values below this is exact in a double. */
const MOST_SMALL = 2n ** 50n;
/** What a larger value takes in the heap, beside its digits. */
const LARGE_BYTES = 100;

/**
 * The solutions, each of which is named by its free unknown. An entry is the value of one solution at one unknown, where
 * that is not 0. The entries of an unknown go from its start to that of the next.
 */
export class Basis {
  private readonly starts: Int32Array;
  private readonly solutions: Int32Array;
  /** A value that is too large for this is NaN here. */
  private readonly small: Float64Array;
  private readonly large = new Map<number, bigint>();
  private readonly sums: Float64Array;

  constructor(
    unknowns: number,
    entries: number,
    private readonly allotment: Allotment,
  ) {
    // One claim for all, so that a refusal names all that is needed.
    allotment.used = allotment.claim(12 * (unknowns + entries) + 32);
    this.starts = allotment.zeros(Int32Array, unknowns + 1);
    this.sums = allotment.zeros(Float64Array, unknowns);
    this.solutions = allotment.zeros(Int32Array, entries);
    this.small = allotment.zeros(Float64Array, entries);
  }

  /** The unknowns must come in order. */
  set(unknown: number, values: Iterable<readonly [solution: number, value: bigint]>): void {
    let entry = this.starts[unknown];
    for (const [solution, value] of values) {
      const isSmall = bigAbs(value) < MOST_SMALL;
      if (!isSmall) this.allotment.claim(LARGE_BYTES + value.toString(16).length);
      if (!isSmall) this.large.set(entry, value);
      this.solutions[entry] = solution;
      this.small[entry++] = isSmall ? Number(value) : Number.NaN;
    }
    this.starts[unknown + 1] = entry;
  }

  private valueAt(entry: number): bigint {
    return this.large.get(entry) ?? BigInt(this.small[entry]);
  }

  isFree(unknown: number): boolean {
    return this.starts[unknown] < this.starts[unknown + 1] && this.solutions[this.starts[unknown]] === unknown;
  }

  /** A function that gives the unknowns and values of one solution, in order. */
  bySolution(): (solution: number) => [unknown: number, value: bigint][] {
    const { starts, solutions, allotment } = this;
    const unknowns = starts.length - 1;
    // Each entry is linked to the next one of its solution, by that one's number plus 1.
    const [firsts, nexts] = [allotment.zeros(Int32Array, unknowns), allotment.zeros(Int32Array, solutions.length)];
    for (let entry = solutions.length - 1; entry >= 0; entry--) {
      nexts[entry] = firsts[solutions[entry]];
      firsts[solutions[entry]] = entry + 1;
    }
    return (solution) => {
      const values: [number, bigint][] = [];
      for (let entry = firsts[solution] - 1; entry >= 0; entry = nexts[entry] - 1)
        values.push([firstIndex(0, unknowns, (unknown) => starts[unknown + 1] > entry), this.valueAt(entry)]);
      return values;
    };
  }

  /** Whether every solution makes the first `left` of some unknowns add up to the others. */
  solves(unknowns: Int32Array, from: number, to: number, left: number): boolean {
    const { starts, solutions, small, sums } = this;
    for (let at = from; at < to; at++)
      for (let entry = starts[unknowns[at]]; entry < starts[unknowns[at] + 1]; entry++)
        sums[solutions[entry]] += at < from + left ? small[entry] : -small[entry];
    let misses = 0;
    for (let at = from; at < to; at++) {
      for (let entry = starts[unknowns[at]]; entry < starts[unknowns[at] + 1]; entry++) {
        misses += Math.abs(sums[solutions[entry]]);
        sums[solutions[entry]] = 0;
      }
    }
    return Number.isNaN(misses) ? this.solvesLarge(unknowns.subarray(from, to), left) : misses === 0;
  }

  private solvesLarge(unknowns: Int32Array, left: number): boolean {
    const { starts, solutions } = this;
    const sums = new Map<number, bigint>();
    for (const [place, unknown] of unknowns.entries()) {
      for (let entry = starts[unknown]; entry < starts[unknown + 1]; entry++) {
        const value = this.valueAt(entry);
        sums.set(solutions[entry], (sums.get(solutions[entry]) ?? 0n) + (place < left ? value : -value));
      }
    }
    return [...sums.values()].every((sum) => sum === 0n);
  }
}

/** The fraction with both parts at most `bound` that has this residue, if there is one. */
function fractionWith(residue: bigint, modulus: bigint, bound: bigint): Fraction | undefined {
  let [remainder, next, factor, nextFactor] = [modulus, residue, 0n, 1n];
  while (next > bound) {
    const quotient = remainder / next;
    [remainder, next] = [next, remainder - quotient * next];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  const denominator = bigAbs(nextFactor);
  return denominator <= bound ? { numerator: nextFactor < 0n ? -next : next, denominator } : undefined;
}

/** Whether two eliminations solved for the same unknowns. If not, one of their primes divides a minor of the equations. */
export function haveOneShape(unknowns: number, one: Echelon, other: Echelon): boolean {
  for (let unknown = 0; unknown < unknowns; unknown++)
    if (!one.summandsOf(unknown) !== !other.summandsOf(unknown)) return false;
  return true;
}

/** Reads the value of a solved unknown as a fraction of each free one, as far as the primes are enough for that. */
function fractionReader(echelons: readonly Echelon[]): (unknown: number) => [number, Fraction | undefined][] {
  const modulus = echelons.reduce((product, { prime }) => product * BigInt(prime), 1n);
  const bound = floorRoot(modulus / 2n, 2);
  // Each weight is 1 modulo its own prime, and 0 modulo the others.
  const weights = echelons.map(({ prime }) => {
    const others = modulus / BigInt(prime);
    return others * BigInt(inverseOf(Number(others % BigInt(prime)), prime));
  });
  const known = new Map<bigint, Fraction | undefined>();
  return (unknown) => {
    const sums = new Map<number, bigint>();
    for (const [i, echelon] of echelons.entries()) {
      const summands = echelon.summandsOf(unknown) ?? [];
      for (let at = 0; at < summands.length; at += SUMMAND)
        sums.set(summands[at], (sums.get(summands[at]) ?? 0n) + weights[i] * BigInt(summands[at + 1]));
    }
    return [...sums].map(([free, sum]) => [
      free,
      remember(known, sum, () => fractionWith(sum % modulus, modulus, bound)),
    ]);
  };
}

/**
 * A guess: each solution is positive at its free unknown, 0 at the other free ones, and has no common factor. There is
 * none if the primes are too few. It yields the share that is done.
 */
export function* basisOf(
  unknowns: number,
  echelons: readonly Echelon[],
  allotment: Allotment,
): Generator<number, Basis | undefined> {
  const fractionsOf = fractionReader(echelons);
  const isFree = (unknown: number) => !echelons[0].summandsOf(unknown);
  const scales = Array<bigint>(unknowns).fill(1n);
  let entries = 0;
  for (let unknown = 0; unknown < unknowns; unknown++) {
    if (isFree(unknown)) entries++;
    for (const [free, fraction] of fractionsOf(unknown)) {
      if (!fraction) return undefined;
      if (fraction.denominator > 1n) scales[free] *= fraction.denominator / bigGcd(scales[free], fraction.denominator);
      entries++;
    }
    yield unknown / unknowns / 2;
  }
  const basis = new Basis(unknowns, entries, allotment);
  for (let unknown = 0; unknown < unknowns; unknown++) {
    const values = (fractionsOf(unknown) as [number, Fraction][]).map(
      ([free, { numerator, denominator }]) => [free, (numerator * scales[free]) / denominator] as const,
    );
    basis.set(unknown, isFree(unknown) ? [[unknown, scales[unknown]]] : values);
    yield (1 + unknown / unknowns) / 2;
  }
  return basis;
}
