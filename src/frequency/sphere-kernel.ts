// The coupling of planetary waves on a sphere. docs/reference/strength.md defines it by an integral Z over three
// Legendre functions. With Wigner's 3j symbols and N = n(n + 1), that integral is
//
//   Z = (−1)^m3 · √((2n1 + 1)(2n2 + 1)(2n3 + 1)·N1·N2) · (n1 n2 n3; m1 m2 −m3) · (n1 n2 n3; −1 1 0)
//
// The square of a 3j symbol is a fraction, so that of the coupling is one too, and is 0 exactly where it vanishes.

import { bigAbs, type Fraction, toNumber } from '../math/big-integers.js';
import { remember } from '../once.js';
import { call, whole } from '../problem/formula/expression.js';
import type { Kernel } from './kernel.js';

const MOST_FACTORIALS = 512;
const factorials = new Map<number, bigint>();

function productUpTo(from: number, to: number): bigint {
  if (to <= from) return BigInt(to < from ? 1 : to);
  const middle = (from + to) >> 1;
  return productUpTo(from, middle) * productUpTo(middle + 1, to);
}

const factorial = (n: number) => remember(factorials, n, () => productUpTo(2, n), MOST_FACTORIALS);
const binomial = (n: number, k: number) => factorial(n) / (factorial(k) * factorial(n - k));
const signOfPower = (exponent: number) => (exponent & 1 ? -1n : 1n);

/** x·|x| for the 3j symbol x = (n1 n2 n3; m1 m2 −m1−m2), by Racah's sum. */
function signedSquare([n1, n2, n3]: readonly number[], m1: number, m2: number): Fraction {
  const [a, b, c, m3] = [n1 + n2 - n3, n1 - n2 + n3, n2 + n3 - n1, m1 + m2];
  // The term k is (−1)^k · C(a, k) · C(b, x − k) · C(c, y − k).
  const [x, y] = [n1 - m1, n2 + m2];
  const [first, last] = [Math.max(0, x - b, y - c), Math.min(a, x, y)];
  let term = signOfPower(first) * binomial(a, first) * binomial(b, x - first) * binomial(c, y - first);
  let sum = term;
  for (let k = first; k < last; k++, sum += term)
    term =
      (-term * BigInt(a - k) * BigInt((x - k) * (y - k))) / (BigInt(k + 1) * BigInt((b - x + k + 1) * (c - y + k + 1)));
  const productOf = (...numbers: number[]) => numbers.reduce((product, n) => product * factorial(n), 1n);
  return {
    numerator: signOfPower(n1 - n2 + m3) * sum * bigAbs(sum) * productOf(n1 + m1, x, y, n2 - m2, n3 + m3, n3 - m3),
    denominator: productOf(n1 + n2 + n3 + 1, a, b, c),
  };
}

/** C·|C|, where C = Z·(N1 − N2)·√(m1·m2/m3)/(N1·N2). */
function signedSquareAt(rows: Int32Array, at: number): Fraction {
  const [m1, n1, m2, n2, m3, n3] = rows.subarray(at, at + 6);
  const [ofOrders, ofDegrees] = [signedSquare([n1, n2, n3], m1, m2), signedSquare([n1, n2, n3], -1, 1)];
  const [first, second] = [n1, n2].map((n) => BigInt(n * (n + 1)));
  const factors = [2 * n1 + 1, 2 * n2 + 1, 2 * n3 + 1, m1, m2].reduce((product, each) => product * BigInt(each), 1n);
  return {
    numerator:
      signOfPower(m3) * factors * (first - second) * bigAbs(first - second) * ofOrders.numerator * ofDegrees.numerator,
    denominator: BigInt(m3) * first * second * ofOrders.denominator * ofDegrees.denominator,
  };
}

export function sphereKernel(): Kernel {
  return {
    error: 0,
    value(rows, at) {
      const exact = signedSquareAt(rows, at);
      const square = toNumber(exact);
      const value = Math.sign(square) * Math.sqrt(Math.abs(square));
      // The square of a very small coupling is too small for a double.
      this.error = exact.numerator === 0n ? 0 : 2 ** -50 * Math.abs(value) + 1e-150;
      return value;
    },
    exactly(rows, at) {
      const { numerator, denominator } = signedSquareAt(rows, at);
      const size = call('sqrt', call('/', whole(bigAbs(numerator)), whole(denominator)));
      return numerator < 0n ? call('negate', size) : size;
    },
  };
}
