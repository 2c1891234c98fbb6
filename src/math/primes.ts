// Factoring up to 2^48.

import { divides, gcd, isqrt, isSquare } from './integers.js';

const LIMB = 2 ** 24;
const TRIAL_LIMIT = 2048;
/** No composite below 3.4e14 is a strong probable prime to all of these bases (Jaeschke, 1993). */
const WITNESSES = [2, 3, 5, 7, 11, 13, 17];

let sieved = 0;
let primes = new Int32Array(0);

/** The primes in order, at least as far as `limit`. */
export function primesThrough(limit: number): Int32Array {
  if (limit <= sieved) return primes;
  sieved = Math.max(2 * limit, TRIAL_LIMIT);
  const composite = new Uint8Array(sieved + 1);
  const found: number[] = [];
  for (let p = 2; p <= sieved; p++) {
    if (composite[p]) continue;
    found.push(p);
    for (let multiple = p * p; multiple <= sieved; multiple += p) composite[multiple] = 1;
  }
  primes = Int32Array.from(found);
  return primes;
}

/** a·b − k·n is small, so it can be summed exactly from 24-bit limbs even though a·b cannot. */
export function multiplyModulo(a: number, b: number, n: number): number {
  const k = Math.floor((a * b) / n);
  const a1 = Math.floor(a / LIMB);
  const b1 = Math.floor(b / LIMB);
  const k1 = Math.floor(k / LIMB);
  const n1 = Math.floor(n / LIMB);
  const a0 = a - a1 * LIMB;
  const b0 = b - b1 * LIMB;
  const k0 = k - k1 * LIMB;
  const n0 = n - n1 * LIMB;
  const high = (a1 * b1 - k1 * n1) * LIMB + (a1 * b0 + a0 * b1 - k1 * n0 - k0 * n1);
  const rest = high * LIMB + (a0 * b0 - k0 * n0);
  return rest < 0 ? rest + n : rest >= n ? rest - n : rest;
}

function powerModulo(base: number, exponent: number, n: number): number {
  let result = 1;
  for (let square = base, left = exponent; left > 0; left = Math.floor(left / 2)) {
    if (left & 1) result = multiplyModulo(result, square, n);
    square = multiplyModulo(square, square, n);
  }
  return result;
}

/** A square root of −1 modulo a power of a prime 4j + 1. */
export function rootOfMinusOne(p: number, modulus = p): number {
  let base = 2;
  while (powerModulo(base, (p - 1) / 2, p) === 1) base++;
  return powerModulo(base, ((modulus / p) * (p - 1)) / 4, modulus);
}

/** Miller and Rabin's test, for an odd n above the witnesses. */
function isPrime(n: number): boolean {
  let odd = n - 1;
  while ((odd & 1) === 0) odd /= 2;
  return WITNESSES.every((witness) => {
    let x = powerModulo(witness, odd, n);
    if (x === 1) return true;
    for (let exponent = odd; exponent < n - 1; exponent *= 2) {
      if (x === n - 1) return true;
      x = multiplyModulo(x, x, n);
    }
    return false;
  });
}

/** Pollard's rho: a proper divisor of a composite n. */
function divisorOf(n: number): number {
  if (isSquare(n)) return isqrt(n);
  for (let shift = 1; ; shift++) {
    const step = (x: number) => {
      const next = multiplyModulo(x, x, n) + shift;
      return next >= n ? next - n : next;
    };
    let divisor = 1;
    for (let slow = 2, fast = 2; divisor === 1; divisor = gcd(n, divisor)) {
      for (let round = 0; round < 16; round++) {
        slow = step(slow);
        fast = step(step(fast));
        divisor = multiplyModulo(divisor, Math.abs(slow - fast), n);
      }
    }
    if (divisor < n) return divisor;
  }
}

function largeFactors(n: number): number[] {
  if (n < TRIAL_LIMIT * TRIAL_LIMIT || isPrime(n)) return [n];
  const divisor = divisorOf(n);
  return [...largeFactors(divisor), ...largeFactors(n / divisor)].sort((a, b) => a - b);
}

/** The prime factors of n in order, with repetition. */
export function factor(n: number): number[] {
  const factors: number[] = [];
  const small = primesThrough(TRIAL_LIMIT);
  let rest = n;
  for (let i = 0; i < small.length && small[i] < TRIAL_LIMIT && small[i] * small[i] <= rest; i++) {
    for (const p = small[i]; divides(p, rest); rest /= p) factors.push(p);
  }
  if (rest > 1) factors.push(...largeFactors(rest));
  return factors;
}
