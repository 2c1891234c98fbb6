// π and some functions to many places, in big integers. A number is held times 2^bits.

import { remember } from '../once.js';
import { bigAbs, floorRoot } from './big-integers.js';

const HALVINGS = 16n;

/** The angle of a point other than 0 with x ≥ 0, at any scale. It errs by 2^26 last places, with up to 2000 bits. */
function angleOnRight(givenY: bigint, givenX: bigint, bits: bigint): bigint {
  const y = bigAbs(givenY) << bits;
  let x = givenX << bits;
  // To add its length to x halves the angle of a point.
  for (let i = 0n; i < HALVINGS; i++) x += floorRoot(x * x + y * y, 2);
  const slope = (y << bits) / x;
  let sum = 0n;
  for (let power = slope, i = 1n; power > 0n; i += 2n, power = (power * slope * slope) >> (2n * bits))
    sum += (i % 4n === 1n ? power : -power) / i;
  return (givenY < 0n ? -sum : sum) << HALVINGS;
}

const pis = new Map<bigint, bigint>();

/** To within 2 last places. */
export function fixedPi(bits: bigint): bigint {
  return remember(pis, bits, () => (4n * angleOnRight(1n, 1n, bits + 32n)) >> 32n);
}

/** π·10^places, to the nearest whole number. */
export function scaledPi(places: number): bigint {
  const bits = BigInt(4 * places + 64);
  return (fixedPi(bits) * 10n ** BigInt(places) + (1n << (bits - 1n))) >> bits;
}

/** The angle of (x, y), which is π on the negative axis and 0 at the origin. */
export function fixedAngle(y: bigint, x: bigint, bits: bigint): bigint {
  if (x < 0n) return (y < 0n ? -fixedPi(bits) : fixedPi(bits)) - angleOnRight(y, -x, bits);
  return y === 0n ? y : angleOnRight(y, x, bits);
}

/** sin(x), from its series within one turn of 0. It errs by 2^16 last places, and by four more for each turn of x. */
export function fixedSine(x: bigint, bits: bigint): bigint {
  const angle = bigAbs(x) % (2n * fixedPi(bits));
  const square = (angle * angle) >> bits;
  let sum = 0n;
  for (let term = angle, i = 1n; term > 0n; i += 2n, term = ((term * square) >> bits) / (i * (i - 1n)))
    sum += i % 4n === 1n ? term : -term;
  return x < 0n ? -sum : sum;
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
