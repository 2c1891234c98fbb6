import { isqrt } from './integers.js';
import { factor, powerModulo } from './primes.js';

type Gaussian = readonly [real: number, imaginary: number];

function times(z: Gaussian, w: Gaussian): Gaussian {
  return [z[0] * w[0] - z[1] * w[1], z[0] * w[1] + z[1] * w[0]];
}

/** Hermite and Serret: Euclid's algorithm on p and a root of −1 passes through a side of p = a² + b². */
function splitPrime(p: number): Gaussian {
  let base = 2;
  while (powerModulo(base, (p - 1) / 2, p) === 1) base++;
  let above = p;
  let side = powerModulo(base, (p - 1) / 4, p);
  while (side * side > p) [above, side] = [side, above % side];
  return [side, isqrt(p - side * side)];
}

function intoFirstQuadrant(z: Gaussian): Gaussian {
  const [x, y] = [Math.abs(z[0]), Math.abs(z[1])];
  if (x === 0 || y === 0) return [x + y, 0];
  return z[0] > 0 === z[1] > 0 ? [x, y] : [y, x];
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
    const prime: Gaussian = splits ? splitPrime(p) : p === 2 ? [1, 1] : [p, 0];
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
