/** An exact sum of any size, of integers up to 2^52 each, at nearly the speed of a double. */
export class Sum {
  private low = 0;
  private high = 0n;

  add(value: number): void {
    this.low += value;
    if (Math.abs(this.low) < 2 ** 52) return;
    this.high += BigInt(this.low);
    this.low = 0;
  }

  get value(): bigint {
    return this.high + BigInt(this.low);
  }

  /** Gives its value, and starts again from 0. */
  take(): bigint {
    const { value } = this;
    [this.low, this.high] = [0, 0n];
    return value;
  }
}

/** Many exact sums of integers that are not negative. Few of them outgrow a double. */
export class Sums {
  private readonly large = new Map<number, bigint>();

  /** `small` starts as zeros, or empty to grow by one sum at a time. */
  constructor(private readonly small: Float64Array | number[] = []) {}

  add(at: number, value: number | bigint): void {
    this.small[at] ??= 0;
    if (typeof value === 'number' && this.small[at] + value <= Number.MAX_SAFE_INTEGER) this.small[at] += value;
    else this.large.set(at, (this.large.get(at) ?? 0n) + BigInt(value));
  }

  at(at: number): number | bigint {
    const large = this.large.get(at);
    return large === undefined ? this.small[at] : large + BigInt(this.small[at]);
  }

  /** Gives a sum, and starts it again from 0. */
  take(at: number): number | bigint {
    const sum = this.at(at);
    this.small[at] = 0;
    this.large.delete(at);
    return sum;
  }
}

export function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
