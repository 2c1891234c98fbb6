/** No number below 2^26 has more. */
export const MOST_DIVISORS = 768;

/** The divisors of one number a, and gcd(a, b) for a row of b, at about two steps for each. */
export class RowDivisors {
  /** In order, `count` of them. Of a short row, only those that divide one of its b. */
  readonly divisors = new Int32Array(MOST_DIVISORS);
  count = 0;
  /** For each b, the index of gcd(a, b) among the divisors. */
  readonly greatest: Uint16Array;

  constructor(length: number) {
    this.greatest = new Uint16Array(length);
  }

  /** Fills `greatest` below `end`. */
  load(a: number, end: number): void {
    const { divisors, greatest } = this;
    let count = 0;
    const isShort = end * end < a;
    for (let divisor = 1; isShort ? divisor < end : divisor * divisor <= a; divisor++)
      if (a % divisor === 0) divisors[count++] = divisor;
    if (isShort) divisors[count++] = a;
    else for (let i = count - 1; i >= 0; i--) if (divisors[i] * divisors[i] < a) divisors[count++] = a / divisors[i];
    greatest.fill(0, 0, end);
    for (let i = 1; i < count; i++) for (let b = 0, step = divisors[i]; b < end; b += step) greatest[b] = i;
    this.count = count;
  }
}
