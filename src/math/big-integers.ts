// Integers and fractions of any size.

export interface Fraction {
  numerator: bigint;
  denominator: bigint;
}

export function bigAbs(x: bigint): bigint {
  return x < 0n ? -x : x;
}

export function bigGcd(a: bigint, b: bigint): bigint {
  let [x, y] = [bigAbs(a), bigAbs(b)];
  while (y !== 0n) [x, y] = [y, x % y];
  return x;
}

export function fraction(numerator: bigint, denominator: bigint): Fraction {
  const common = bigGcd(numerator, denominator) * (denominator < 0n ? -1n : 1n);
  return { numerator: numerator / common, denominator: denominator / common };
}

/** The exact value of a decimal such as `-1.5` or `3e+04`. */
export function parseDecimal(text: string): Fraction | undefined {
  const match = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, decimals = '', exponent = '0'] = match;
  if (whole + decimals === '') return undefined;
  const digits = BigInt(sign + whole + decimals);
  const shift = BigInt(Number(exponent) - decimals.length);
  return shift >= 0n ? fraction(digits * 10n ** shift, 1n) : fraction(digits, 10n ** -shift);
}

/** The exact quotient of two decimals, the second of them optional: `3/2`, `1.5` or `4:3`. */
export function parseRatio(text: string, separator: RegExp): Fraction | undefined {
  const [first, second = '1', ...rest] = text.split(separator);
  const [above, below] = [parseDecimal(first.trim()), parseDecimal(second.trim())];
  if (!above || !below || below.numerator === 0n || rest.length > 0) return undefined;
  return fraction(above.numerator * below.denominator, above.denominator * below.numerator);
}

/** The double for a fraction, to its last place or two, however large its parts are. */
export function toNumber({ numerator, denominator }: Fraction): number {
  const [above, below] = [Number(numerator), Number(denominator)];
  if (Number.isFinite(above) && Number.isFinite(below)) return above / below;
  const shift = 4 * (denominator.toString(16).length - bigAbs(numerator).toString(16).length + 16);
  return Number((numerator << BigInt(shift)) / denominator) * 2 ** -(shift >> 1) * 2 ** -(shift >> 1);
}

/** A fraction times 2^bits, rounded towards 0. */
export function toFixedPoint({ numerator, denominator }: Fraction, bits: number): bigint {
  return (numerator << BigInt(bits)) / denominator;
}

/** The largest integer whose `degree`-th power is at most x, by Newton's method from above. */
export function floorRoot(x: bigint, degree: number): bigint {
  if (x <= 1n || degree === 1) return x;
  const bits = 4 * x.toString(16).length;
  if (degree >= bits) return 1n;
  // The root of the leading digits is right to 40 bits, and is raised by as much.
  const [n, shift] = [BigInt(degree), Math.max(0, Math.floor((bits - 48 * degree) / degree))];
  const dropped = Math.max(0, bits - 64);
  const log = (Math.log2(Number(x >> BigInt(dropped))) + (dropped - shift * degree)) / degree;
  let root = BigInt(Math.ceil(2 ** log * (1 + 2 ** -40)) + 1) << BigInt(shift);
  for (;;) {
    const next = degree === 2 ? (root + x / root) >> 1n : ((n - 1n) * root + x / root ** (n - 1n)) / n;
    if (next >= root) return root;
    root = next;
  }
}

/** The `degree`-th root of x when that is an integer. */
export function exactRoot(x: bigint, degree: number): bigint | undefined {
  const root = floorRoot(x, degree);
  return (root <= 1n ? root : root ** BigInt(degree)) === x ? root : undefined;
}

export function bigPowerModulo(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (let square = base % modulus, left = exponent; left > 0n; left >>= 1n) {
    if (left & 1n) result = (result * square) % modulus;
    square = (square * square) % modulus;
  }
  return result;
}
