// What every layout of a user's table is read into.

import { type Advice, adviceOf, fail, type Warn, WavesieveError } from '../../errors.js';

/** A number while it is safe, and a bigint beyond. */
export type Integer = number | bigint;

export interface Row {
  /** The line of a text file, or the row of a binary one, from 1. */
  readonly line: number;
  /** Which row of the file it is, where a line holds several. */
  readonly ordinal?: number;
  readonly values: Integer[];
  /** From a column of that name. Only plots read it. */
  readonly detuning?: number;
}

/** How far from whole a float may be, in its own last places, and in any case. */
const ROUNDED_PLACES = 8;
const MOST_ROUNDING = 1e-3;

/** One file being read: the columns that are wanted of it, and how to speak of a place in it. */
export class Reading {
  unit: 'line' | 'row' = 'line';
  private hasRounded = false;

  constructor(
    readonly name: string,
    readonly columns: readonly string[],
    private readonly onWarning?: Warn,
  ) {}

  warn(line: number, ...[cause, ...remedies]: Advice): void {
    this.onWarning?.(`${this.name}, ${this.unit} ${line}: ${cause}`, ...remedies);
  }

  fail(line: number, ...[cause, ...remedies]: Advice): never {
    fail(`${this.name}, ${this.unit} ${line}: ${cause}`, ...remedies);
  }

  /** Adds the place to any refusal. */
  at<T>(line: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof WavesieveError) this.fail(line, ...adviceOf(error));
      throw error;
    }
  }

  /** The whole number that a float missed by rounding alone, as `N * fftfreq(N)` does. */
  round(line: number, value: number): number | undefined {
    const whole = Math.round(value);
    const lastPlace = Math.abs(whole) * (Math.fround(value) === value ? 2 ** -24 : 2 ** -53);
    const miss = Math.abs(value - whole);
    if (!(miss > 0 && miss <= Math.min(MOST_ROUNDING, ROUNDED_PLACES * lastPlace))) return undefined;
    if (!this.hasRounded) this.warn(line, `${value} is rounded to ${whole}, as are any others that close to whole`);
    this.hasRounded = true;
    return whole;
  }
}

export function toInteger(value: unknown): Integer {
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (typeof value !== 'bigint') {
    const text = typeof value === 'number' ? value : `a value of type ${typeof value}`;
    fail(`${text} is not an exact whole number`, 'give modes as integer indices');
  }
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
