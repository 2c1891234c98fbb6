// What is asked of a user's table, and what every format of one is read into.

import { type Advice, fail, onceEach, placed, type Warn } from '../../errors.js';
import type { WrittenNumber } from '../../problem/listed/written-numbers.js';
import type { Process } from '../../problem/process.js';
import type { Line } from '../../problem/reaches.js';
import type { ProblemRecord } from '../../problem/record.js';
import type { Entry } from './cells.js';
import { type Columns, furtherIn, type Header, headerOf, partsOf, placesIn } from './headers.js';
import { type Integer, nearestWhole } from './numbers.js';

export interface Row {
  /** The line of a text file, or the row of a binary one, from 1. */
  readonly line: number;
  /** Which row of the file it is, where a line holds several. */
  readonly ordinal?: number;
  /** One for each of the `columns` of the request. */
  readonly values: Integer[];
  readonly omega?: WrittenNumber;
  /** One for each further column that the request names and the table has. */
  readonly further?: readonly WrittenNumber[];
  /** From a column of that name. Only plots read it. */
  readonly detuning?: number;
}

export interface Request {
  /** The whole numbers of a row. One that the table does not have is 0. */
  readonly columns: Columns;
  /** The columns that a table without names may have, in order, and the likeliest first. Its width chooses. */
  readonly layouts: readonly Columns[];
  /** The names of further columns of numbers, which are read if a header has them. */
  readonly further?: readonly string[];
  /** Those that a table with this header must have. By default they are the first layout that it names. */
  columnsUnder?(header: Header): Columns;
  /** Is told the choice, and may refuse it. That happens before the first row, and after each further header. */
  onChoice?(columns: Columns, header?: Header): void;
}

/** Asks for some columns. On a line, a table may leave out the index across it. */
export function requestFor(columns: Columns, line?: Line): Request {
  return { columns, layouts: line ? [columns, columns.filter(([part]) => part === line || part === 'b')] : [columns] };
}

export interface TableHooks {
  readonly onWarning?: Warn;
  /** Called with the problem that a file says it was made for. */
  readonly onProblem?: (problem: ProblemRecord) => void;
  /** If the modes lie on a line, a table may have only their index along it. */
  readonly line?: Line;
  /** Whether (0, 0) is a mode. */
  readonly keepsZero?: boolean;
  /** That of the rows, against which an equation is checked. */
  readonly process?: Process;
}

export const IN_SPACE = 'if the modes are in space, give the domain three sides';
export const ON_A_LINE = 'if the modes lie on a line, give the domain as -D Nx0 or --grid Nx1';

/** Where the wanted columns are in the lines of a table. */
export interface Arrangement {
  readonly columns: Columns;
  /** The cell of each of them. */
  readonly places: readonly number[];
  /** A line of so many cells, none of them a vector, needs no aligning. */
  readonly width: number;
  readonly header?: Header;
  /** The cells of any other line in their places. It refuses a line that does not fit. */
  align(entry: Entry): readonly string[];
}

/** One file being read: what is asked of it, and how to speak of a place in it. */
export class Reading {
  unit: 'line' | 'row' = 'line';
  readonly layouts: readonly Columns[];
  /** The layout in which a mode is one number, so that all modes may stand side by side in a flat list. */
  readonly single?: Columns;
  readonly hasOmega: boolean;
  private readonly onWarning?: Warn;
  private hasRounded = false;

  constructor(
    readonly name: string,
    readonly request: Request,
    readonly hooks: TableHooks,
  ) {
    this.layouts = request.layouts;
    this.hasOmega = this.layouts[0].includes('omega');
    this.single = this.hasOmega ? undefined : this.layouts.find(({ length }) => length === 1);
    this.onWarning = hooks.onWarning && onceEach(hooks.onWarning);
  }

  layoutOfWidth(width: number): Columns | undefined {
    return this.layouts.find(({ length }) => length === width);
  }

  columnsUnder(header: Header): Columns {
    const { request, layouts } = this;
    return request.columnsUnder?.(header) ?? layouts.find((layout) => placesIn(header, layout)) ?? layouts[0];
  }

  /** The cell of each further column that is read under a header. */
  furtherUnder(header?: Header): number[] {
    return header ? [...furtherIn(header, this.request.further).values()] : [];
  }

  /** The columns that some names give, if those are all that is asked for. Otherwise none. */
  columnsNamedBy(names: readonly string[]): Columns {
    const header = headerOf(names);
    const columns = this.columnsUnder(header);
    return placesIn(header, columns) ? columns : [];
  }

  /** Whether so many numbers in brackets of their own may be one mode of a row, or several. */
  isPart(numbers: number): boolean {
    return this.layouts.some(
      (layout) => numbers < layout.length && numbers % Math.max(2, partsOf(layout).length) === 0,
    );
  }

  /** Two numbers that are all of a file are two modes of a line, as in [1, -1], unless they are the m and n of one. */
  layoutOfPair(m: number, n: number): Columns | undefined {
    const [layout, { line, keepsZero }] = [this.layoutOfWidth(2), this.hooks];
    if (!this.single || String(layout) !== 'm,n') return layout;
    if ((line === 'm' ? n : m) !== 0) return this.single;
    if (keepsZero)
      this.warnOfFile(
        `${m}, ${n} is read as the m and n of one mode`,
        'if they are two modes, put each on a line of its own',
      );
    return layout;
  }

  placeOf(line: number): string {
    return `${this.name}, ${this.unit} ${line}`;
  }

  warnOfFile(...[cause, ...remedies]: Advice): void {
    this.onWarning?.(`${this.name}: ${cause}`, ...remedies);
  }

  warn(line: number, ...[cause, ...remedies]: Advice): void {
    this.onWarning?.(`${this.placeOf(line)}: ${cause}`, ...remedies);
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

  /** The whole number that a float has missed by rounding alone. */
  round(line: number, value: number): number | undefined {
    const whole = nearestWhole(value);
    if (whole === undefined || whole === value) return undefined;
    if (!this.hasRounded) this.warn(line, `${value} is rounded to ${whole}, as are any others that close to whole`);
    this.hasRounded = true;
    return whole;
  }
}
