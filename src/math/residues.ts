// Within a class, frequencies are in the ratio of weight^exponent, where the exponent may be large or negative.

import { bigPowerModulo } from './big-integers.js';
import { power } from './integers.js';

/** The largest prime below 2^52, so that a sum of two residues is exact in a double. */
export const MODULUS = 2 ** 52 - 47;

/** weight^exponent modulo MODULUS. Equal sums of frequencies have equal sums of residues. */
export function residueOf(weight: number, exponent: number): number {
  if (exponent > 0 && power(weight, exponent) < MODULUS) return power(weight, exponent);
  const positive = exponent > 0 ? exponent : MODULUS - 1 + exponent;
  return Number(bigPowerModulo(BigInt(weight), BigInt(positive), BigInt(MODULUS)));
}

export function addResidues(a: number, b: number): number {
  return a + b >= MODULUS ? a + b - MODULUS : a + b;
}

/** Whether sums of residues are the sums of frequencies themselves, so that equal ones need no confirmation. */
export function residuesAreExact(largestWeight: number, exponent: number): boolean {
  return exponent > 0 && 2 * power(largestWeight, exponent) < MODULUS;
}

/** Whether w1^exponent + w2^exponent = w3^exponent + w4^exponent, exactly. */
export function weightsBalance(weights: readonly (number | bigint)[], exponent: number): boolean {
  const [a, b, c, d] = weights.map((weight) => BigInt(weight) ** BigInt(Math.abs(exponent)));
  return exponent > 0 ? a + b === c + d : (a + b) * c * d === (c + d) * a * b;
}
