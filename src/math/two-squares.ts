import { isqrt } from './integers.js';
import { factor, rootOfMinusOne } from './primes.js';

type Gaussian = readonly [real: number, imaginary: number];

function times(z: Gaussian, w: Gaussian): Gaussian {
  return [z[0] * w[0] - z[1] * w[1], z[0] * w[1] + z[1] * w[0]];
}

/** Hermite and Serret: Euclid's algorithm on p and a root of −1 passes through a side of p = a² + b². */
function splitPrime(p: number): Gaussian {
  let above = p;
  let side = rootOfMinusOne(p);
  while (side * side > p) [above, side] = [side, above % side];
  return [side, isqrt(p - side * side)];
}

function intoFirstQuadrant(z: Gaussian): Gaussian {
  const [x, y] = [Math.abs(z[0]), Math.abs(z[1])];
  if (x === 0 || y === 0) return [x + y, 0];
  return z[0] > 0 === z[1] > 0 ? [x, y] : [y, x];
}

/** Small primes divide many norms, so their factors are kept. */
const KEPT_PRIMES = 4096;
const kept = Array<Gaussian | undefined>(KEPT_PRIMES).fill(undefined);

/** The a + bi of a prime 4j + 1 = a² + b². */
export function gaussianPrime(p: number): Gaussian {
  if (p >= KEPT_PRIMES) return splitPrime(p);
  kept[p] ??= splitPrime(p);
  return kept[p];
}

/** Every (x, y) with x > 0, y ≥ 0 and x² + y² = norm, as products of Gaussian primes. */
export function twoSquares(norm: number): Gaussian[] {
  const factors = factor(norm);
  let products: Gaussian[] = [[1, 0]];
  for (let at = 0; at < factors.length; ) {
    const p = factors[at];
    const exponent = factors.lastIndexOf(p) + 1 - at;
    at += exponent;
    const splits = p % 4 === 1;
    if (p % 4 === 3 && exponent % 2 === 1) return [];
    const prime: Gaussian = splits ? gaussianPrime(p) : p === 2 ? [1, 1] : [p, 0];
    const conjugate: Gaussian = [prime[0], -prime[1]];
    const copies = p % 4 === 3 ? exponent / 2 : exponent;
    const extended: Gaussian[] = [];
    for (let conjugates = 0; conjugates <= (splits ? exponent : 0); conjugates++) {
      let part: Gaussian = [1, 0];
      for (let copy = 0; copy < copies; copy++) part = times(part, copy < conjugates ? conjugate : prime);
      for (const product of products) extended.push(times(product, part));
    }
    products = extended;
  }
  return products.map(intoFirstQuadrant);
}
