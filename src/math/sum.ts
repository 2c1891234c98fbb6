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

export function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
