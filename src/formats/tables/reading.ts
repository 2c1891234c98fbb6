// What every layout of a user's table is read into.

import { type Advice, fail, placed, type Warn } from '../../errors.js';
import type { WrittenNumber } from '../../problem/listed/written-numbers.js';
import type { Process } from '../../problem/process.js';
import type { Line } from '../../problem/reaches.js';
import type { ProblemRecord } from '../../problem/record.js';
import { partsOf } from './headers.js';

/** A number while it is safe, and a bigint beyond. */
export type Integer = number | bigint;

export interface Row {
  /** The line of a text file, or the row of a binary one, from 1. */
  readonly line: number;
  /** Which row of the file it is, where a line holds several. */
  readonly ordinal?: number;
  readonly values: Integer[];
  /** If that is the last of the wanted columns. It is then not among the values. */
  readonly omega?: WrittenNumber;
  /** Whether it is one number of a flat list. */
  readonly isInList?: boolean;
  /** From a column of that name. Only plots read it. */
  readonly detuning?: number;
}

export interface TableHooks {
  readonly onWarning?: Warn;
  /** Called with the problem that a file says it was made for. */
  readonly onProblem?: (problem: ProblemRecord) => void;
  /** Called with the cells of a header that names the wanted columns. */
  readonly onHeader?: (cells: readonly string[]) => void;
  /** If the modes lie on a line, a table may have only their index along it. */
  readonly line?: Line;
  /** Whether (0, 0) is a mode. */
  readonly keepsZero?: boolean;
  /** That of the rows, against which an equation is checked. */
  readonly process?: Process;
}

export const IN_SPACE = 'if the modes are in space, give the domain three sides';
export const ON_A_LINE = 'if the modes lie on a line, give the domain as -D Nx0 or --grid Nx1';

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
    readonly hooks: TableHooks,
  ) {}

  /** Whether a row is a single number, so that all rows may stand side by side in one flat list. */
  get isSingle(): boolean {
    return this.columns.length === 1;
  }

  get hasOmega(): boolean {
    return this.columns[this.columns.length - 1] === 'omega';
  }

  /** The numbers of one mode in brackets of its own. */
  get modeWidth(): number {
    return Math.max(2, partsOf(this.columns).length);
  }

  private placeOf(line: number): string {
    return `${this.name}, ${this.unit} ${line}`;
  }

  warn(line: number, ...[cause, ...remedies]: Advice): void {
    this.hooks.onWarning?.(`${this.placeOf(line)}: ${cause}`, ...remedies);
  }

  fail(line: number, ...[cause, ...remedies]: Advice): never {
    fail(`${this.placeOf(line)}: ${cause}`, ...remedies);
  }

  /** Adds the place to any refusal. */
  at<T>(line: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw placed(this.placeOf(line), error);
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
