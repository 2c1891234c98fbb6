// Integer arithmetic in doubles, exact for values up to 2^52.

export function gcd(a: number, b: number): number {
  let x = Math.abs(a);
  let y = Math.abs(b);
  while (y !== 0) {
    const rest = x % y;
    x = y;
    y = rest;
  }
  return x;
}

/** A correctly rounded square root cannot cross an integer below 2^52. */
export function isqrt(x: number): number {
  return Math.floor(Math.sqrt(x));
}

/** Exact while the result is below 2^53; past that it is merely large. Math.pow promises neither. */
export function power(base: number, exponent: number): number {
  let result = 1;
  for (let left = Math.min(exponent, 64); left > 0; left--) result *= base;
  return result;
}

/** The largest integer whose `degree`-th power is at most x. */
export function iroot(x: number, degree: number): number {
  if (degree === 1) return Math.floor(x);
  let root = Math.round(x ** (1 / degree));
  while (power(root, degree) > x) root--;
  return root;
}

export function divides(divisor: number, x: number): boolean {
  const quotient = x / divisor;
  return quotient === Math.floor(quotient);
}

export function bitLength(x: number): number {
  return x < 2 ** 32 ? 32 - Math.clz32(x) : 64 - Math.clz32(x / 2 ** 32);
}

export function clamp(x: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, x));
}

/** The least index in [from, to) that passes a test which never fails again once passed; `to` if there is none. */
export function firstIndex(from: number, to: number, passes: (index: number) => boolean): number {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function isSquare(x: number): boolean {
  return isqrt(x) ** 2 === x;
}

type SharedType<T> = { new (buffer: SharedArrayBuffer): T; readonly BYTES_PER_ELEMENT: number };

/** Zeros in memory that threads can share. */
export function sharedArray<T>(Type: SharedType<T>, length: number): T {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}

/** A copy with more room, in the same kind of memory. */
export function grown<T extends Uint8Array | Int32Array | Float64Array>(full: T, factor = 2): T {
  const Memory = full.buffer instanceof SharedArrayBuffer ? SharedArrayBuffer : ArrayBuffer;
  const larger = new (full.constructor as new (buffer: ArrayBufferLike) => T)(new Memory(factor * full.byteLength));
  larger.set(full);
  return larger;
}

/** Multiplying by this, modulo the count, visits every number once and puts neighbours far apart. */
export function scatteringStride(count: number, share = 0.6180339887): number {
  let stride = Math.round(share * count);
  while (count > 0 && gcd(stride, count) !== 1) stride++;
  return stride;
}

/** The inverse of a value that is coprime to the modulus, by Euclid's algorithm, which keeps remainder ≡ factor·value. */
export function inverseOf(value: number, modulus: number): number {
  let [remainder, next, factor, nextFactor] = [modulus, value, 0, 1];
  while (next !== 0) {
    const quotient = Math.floor(remainder / next);
    [remainder, next] = [next, remainder - quotient * next];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  return (factor + modulus) % modulus;
}
