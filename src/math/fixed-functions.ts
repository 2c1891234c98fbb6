// π and three functions to many places, in big integers. A number is held times 2^bits.

import { Decimal } from 'decimal.js';
import { remember } from '../once.js';
import { bigAbs } from './big-integers.js';

const HALVINGS = 16n;

/** π·10^places, to within 1. */
export function scaledPi(places: number): bigint {
  const pi = Decimal.clone({ precision: places + 10 }).acos(-1);
  return BigInt(pi.times(`1e${places}`).toFixed(0));
}

/**
 * exp(x) for |x| up to a few thousand, from the series of exp(x / 2^HALVINGS) squared so often. Each term errs by two last
 * places, and each squaring doubles that. So with up to 2000 bits, the error is below 2^28 last places of 1 or of the result.
 */
export function fixedExp(x: bigint, bits: bigint): bigint {
  let sum = 1n << bits;
  for (let term = sum, i = 1n; term > 0n; i++) {
    term = ((bigAbs(x) * term) >> (bits + HALVINGS)) / i;
    sum += x < 0n && i % 2n === 1n ? -term : term;
  }
  for (let i = 0n; i < HALVINGS; i++) sum = (sum * sum) >> bits;
  return sum;
}

/** tanh(x) for x ≥ 0. */
export function fixedTanh(x: bigint, bits: bigint): bigint {
  const one = 1n << bits;
  if (x > bits * one) return one;
  const decay = fixedExp(-2n * x, bits);
  return ((one - decay) << bits) / (one + decay);
}

/** log(x) for x from 1 to 2. Each of Halley's steps triples the 50 bits of the double that it starts from. */
function logNearOne(x: bigint, bits: bigint): bigint {
  let log = BigInt(Math.round(Math.log(Number(x >> (bits - 52n)) / 2 ** 52) * 2 ** 52)) << (bits - 52n);
  for (let known = 50n; known < bits; known *= 3n) {
    const power = fixedExp(log, bits);
    log += ((x - power) << (bits + 1n)) / (x + power);
  }
  return log;
}

const logsOfTwo = new Map<bigint, bigint>();

/** The logarithm of a positive whole number. It errs by 2^30 last places for each binary digit of that. */
export function fixedLogOfWhole(whole: bigint, bits: bigint): bigint {
  const doublings = BigInt(whole.toString(2).length - 1);
  const logOfTwo = remember(logsOfTwo, bits, () => logNearOne(2n << bits, bits));
  return logNearOne((whole << bits) >> doublings, bits) + doublings * logOfTwo;
}
