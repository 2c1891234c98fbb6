// Zakharov's kernel T for quartets of gravity waves, in Janssen's (2009) form with g = 1. docs/reference/strength.md has the
// formula. The length of a vector a is q = |a|·tanh(|a|·h) here, which is |a| in deep water. Every term has the
// factor (q1·q2·q3·q4)^−¼, which is taken out, and no other fourth root.

import { bigAbs, type Fraction, floorRoot, parseDecimal, toFixedPoint, toNumber } from '../math/big-integers.js';
import { fixedTanh } from '../math/fixed-functions.js';
import { NEAR } from '../math/labels.js';
import { areCollinear } from '../math/row.js';
import { call, whole } from '../problem/formula/expression.js';
import type { Kernel } from './kernel.js';

// The vectors of a quartet. The first four are its modes.
const SUM = 4;
const MINUS_SUM = 5;
const K1_K3 = 6;
const K2_K4 = 7;
const K1_K4 = 8;
const K2_K3 = 9;
const VECTORS = 10;

/** The six U of W: the sign, the two modes whose lengths multiply, the other two, and two vectors in the bracket. */
const CONTACTS = Int32Array.from(
  [
    [1, 0, 1, 2, 3, K1_K3, K1_K4],
    [1, 2, 3, 0, 1, K1_K3, K1_K4],
    [-1, 1, 2, 0, 3, K1_K3, SUM],
    [-1, 0, 2, 1, 3, K1_K4, SUM],
    [-1, 0, 3, 1, 2, K1_K3, SUM],
    [-1, 1, 3, 0, 2, K1_K4, SUM],
  ].flat(),
);
const CONTACT = 7;

/** The four X and the two parts of S: the sign of V±, the vectors of the two V, and the vector that both exchange. */
const EXCHANGES = Int32Array.from(
  [
    [-1, 0, 2, K1_K3, 3, 1, K1_K3, K1_K3],
    [-1, 1, 3, K2_K4, 2, 0, K2_K4, K2_K4],
    [-1, 1, 2, K2_K3, 3, 0, K2_K3, K2_K3],
    [-1, 0, 3, K1_K4, 2, 1, K1_K4, K1_K4],
    [-1, SUM, 0, 1, SUM, 2, 3, SUM],
    [1, MINUS_SUM, 0, 1, MINUS_SUM, 2, 3, SUM],
  ].flat(),
);
const EXCHANGE = 8;

/** Doubles are enough if their error is below this share of T, or this share of (|k1||k2||k3||k4|)^¾. */
const RELATIVE_ERROR = 2e-10;
const CANCELLED_ERROR = 5e-13;
const ROUNDING = 2 ** -51;
const DEEP_BITS = 128;
/** So many more bits serve an exact decision, of which the decimal places are given. */
const EXACT_BITS = 384n;
const EXACT_PLACES = 100;
/** A sum in fixed point is 0 if it is within so many last bits of that, times the size of its terms. */
const NOISE_BITS = 24n;

/** For modes k = step·(m, n·Lx/Ly), and a depth in the unit of the box. The weights are as 1/Lx² : 1/Ly². */
export function zakharovKernel(
  [normM, normN]: readonly bigint[],
  trueDepth = Number.POSITIVE_INFINITY,
  step = 1,
): Kernel {
  const [depth, cube] = [trueDepth * step, step ** 3];
  /** `bends` are |a|²/q, which U has beside the lengths. */
  const [ms, ns, lengths, omegas, bends] = [0, 1, 2, 3, 4].map(() => new Float64Array(VECTORS));
  const isDeep = depth > 1e100;
  // In shallow water the terms are high powers of the depth, and cancel further.
  const usualBits = BigInt(isDeep ? DEEP_BITS : 2 * DEEP_BITS + 10 * Math.max(0, Math.ceil(-Math.log2(depth))));
  const stretch = toNumber({ numerator: normN, denominator: normM });
  /** The sum of the sizes of the terms of the last V. */
  const last = new Float64Array(1);

  function put(vector: number, m: number, n: number): void {
    ms[vector] = m;
    ns[vector] = n;
    const size = Math.sqrt(m * m + stretch * n * n);
    const share = isDeep ? 1 : Math.tanh(size * depth);
    lengths[vector] = size * share;
    bends[vector] = size / share;
    omegas[vector] = Math.sqrt(lengths[vector]);
  }

  function putOpposite(vector: number, of: number): void {
    ms[vector] = -ms[of];
    ns[vector] = -ns[of];
    lengths[vector] = lengths[of];
    omegas[vector] = omegas[of];
  }

  const dot = (a: number, b: number) => ms[a] * ms[b] + stretch * ns[a] * ns[b];

  function vertex(sign: number, a: number, b: number, c: number): number {
    const ab = lengths[a] * lengths[b];
    const ac = lengths[a] * lengths[c];
    const bc = lengths[b] * lengths[c];
    last[0] = 2 * (ab * omegas[c] + ac * omegas[b] + bc * omegas[a]);
    return (dot(a, b) + sign * ab) * omegas[c] + (dot(a, c) + sign * ac) * omegas[b] + (dot(b, c) + bc) * omegas[a];
  }

  /** The same sum in fixed point, for modes of such different lengths that doubles lose it. Its terms have about the size `scale`. */
  function precisely(bits: bigint, scale: number): { total: bigint; volume: bigint } {
    const dot = (a: number, b: number) =>
      ((normM * BigInt(ms[a]) * BigInt(ms[b]) + normN * BigInt(ns[a]) * BigInt(ns[b])) << bits) / normM;
    const product = (...factors: bigint[]) => factors.reduce((x, y) => (x * y) >> bits);
    const size = Array.from(ms, (_, a) => floorRoot(dot(a, a) << bits, 2));
    const h = isDeep ? 0n : toFixedPoint(parseDecimal(String(depth)) as Fraction, Number(bits));
    const share = size.map((x) => (isDeep ? 1n << bits : fixedTanh(product(x, h), bits)));
    const length = size.map((x, a) => product(x, share[a]));
    const bend = (a: number) => (size[a] << bits) / share[a];
    const omega = length.map((x) => floorRoot(x << bits, 2));
    const part = (sign: number, a: number, b: number, c: number) =>
      product(dot(a, b) + BigInt(sign) * product(length[a], length[b]), omega[c]);
    const vertex = (sign: number, a: number, b: number, c: number) =>
      part(sign, a, b, c) + part(sign, a, c, b) + part(1, b, c, a);
    let total = 0n;
    for (let at = 0; at < CONTACTS.length; at += CONTACT) {
      const [sign, a, b, c, d, p, q] = CONTACTS.slice(at);
      total +=
        (BigInt(sign) * product(length[a], length[b], omega[c], omega[d], bend(a) + bend(b) - length[p] - length[q])) /
        8n;
    }
    for (let at = 0; at < EXCHANGES.length; at += EXCHANGE) {
      const [sign, a, b, c, d, e, f, p] = EXCHANGES.slice(at);
      if (omega[p] === 0n) continue;
      const both = (product(vertex(sign, a, b, c), vertex(sign, d, e, f)) << bits) / omega[p] / 32n;
      const gapOf = (x: number, y: number, z: number) =>
        (omega[y] + omega[z] + BigInt(sign) * omega[x]) * (p === SUM && sign < 0 ? -1n : 1n);
      total -= (both << bits) / gapOf(a, b, c) + (both << bits) / gapOf(d, e, f);
    }
    const noise = BigInt(Math.ceil(Math.min(1e300, scale) || 1)) << (NOISE_BITS + (usualBits - BigInt(DEEP_BITS)) / 2n);
    return { total: bigAbs(total) <= noise ? 0n : total, volume: product(...length.slice(0, 4)) };
  }

  /** The sum of the sizes of the terms of the last T. */
  const sizes = new Float64Array(1);

  function valueAt(rows: Int32Array, start: number, label: number, isRough = false): number {
    kernel.error = 0;
    if (isDeep && label !== NEAR && areCollinear(rows, start)) return 0;
    for (let mode = 0; mode < 4; mode++) put(mode, rows[start + 2 * mode], rows[start + 2 * mode + 1]);
    const volume = lengths[0] * lengths[1] * lengths[2] * lengths[3];
    if (volume === 0) return 0;
    put(SUM, ms[0] + ms[1], ns[0] + ns[1]);
    put(K1_K3, ms[0] - ms[2], ns[0] - ns[2]);
    put(K1_K4, ms[0] - ms[3], ns[0] - ns[3]);
    putOpposite(MINUS_SUM, SUM);
    putOpposite(K2_K4, K1_K3);
    putOpposite(K2_K3, K1_K4);
    let total = 0;
    let size = 0;
    for (let at = 0; at < CONTACTS.length; at += CONTACT) {
      const first = lengths[CONTACTS[at + 1]];
      const second = lengths[CONTACTS[at + 2]];
      const factor = (first * second * omegas[CONTACTS[at + 3]] * omegas[CONTACTS[at + 4]]) / 8;
      const across = lengths[CONTACTS[at + 5]] + lengths[CONTACTS[at + 6]];
      const along = bends[CONTACTS[at + 1]] + bends[CONTACTS[at + 2]];
      total += CONTACTS[at] * factor * (along - across);
      size += factor * (along + across);
    }
    for (let at = 0; at < EXCHANGES.length; at += EXCHANGE) {
      const sign = EXCHANGES[at];
      const p = EXCHANGES[at + 7];
      // A term that exchanges the zero vector has the limit 0.
      if (omegas[p] === 0) continue;
      const one = vertex(sign, EXCHANGES[at + 1], EXCHANGES[at + 2], EXCHANGES[at + 3]);
      const oneSize = last[0];
      const other = vertex(sign, EXCHANGES[at + 4], EXCHANGES[at + 5], EXCHANGES[at + 6]);
      const bothSize = Math.abs(one) * last[0] + Math.abs(other) * oneSize + ROUNDING * oneSize * last[0];
      for (let side = at + 1; side < at + 7; side += 3) {
        const outer = omegas[EXCHANGES[side + 1]] + omegas[EXCHANGES[side + 2]];
        const inner = omegas[EXCHANGES[side]];
        const over = 1 / (outer + sign * inner);
        const weight = over / (32 * omegas[p]);
        total -= (p === SUM && sign < 0 ? -weight : weight) * one * other;
        size += weight * (bothSize + Math.abs(one * other) * (outer + inner) * over);
      }
    }
    const error = (isDeep ? 1 : 4) * ROUNDING * size;
    if (isRough) {
      const factor = cube / Math.sqrt(Math.sqrt(volume));
      kernel.error = factor * error;
      return factor * total;
    }
    const isClear =
      error < Math.abs(total) && error <= Math.max(RELATIVE_ERROR * Math.abs(total), CANCELLED_ERROR * volume);
    if (!isClear) total = toNumber({ numerator: precisely(usualBits, size).total, denominator: 1n << usualBits });
    const value = cube * (total / Math.sqrt(Math.sqrt(volume)));
    sizes[0] = size;
    kernel.error = Math.abs(value) * (RELATIVE_ERROR + (isClear ? error / Math.abs(total) : 0));
    return value;
  }

  const kernel: Kernel = {
    error: 0,
    value: valueAt,
    exactly(rows, start, label) {
      if (valueAt(rows, start, label) === 0) return whole(0);
      const bits = usualBits + EXACT_BITS;
      const { total, volume } = precisely(bits, sizes[0]);
      const root = floorRoot(volume << (3n * bits), 4);
      const rounded = ((2n * total * 10n ** BigInt(EXACT_PLACES)) / root + (total < 0n ? -1n : 1n)) / 2n;
      return call('*', { number: `${rounded}e-${EXACT_PLACES}` }, { number: String(cube) });
    },
  };
  return kernel;
}
