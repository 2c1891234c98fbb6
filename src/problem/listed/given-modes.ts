// Modes as users list them, before there is a problem to hold them against.

import { LISTED_MODE_BYTES } from '../../config.js';
import { placed } from '../../errors.js';
import { grown } from '../../math/integers.js';
import type { Column } from '../../math/mode-form.js';
import type { Line } from '../reaches.js';
import { exactTextAt, NumberColumn, type WrittenNumber } from './written-numbers.js';

/** What a mode of a table takes until its problem is defined, with its frequency as it was written. */
const TABLED_MODE_BYTES = 140;

/** And what each further column adds. */
const FURTHER_VALUE_BYTES = 80;

/** One mode of a list. Without `b`, it is that wave vector on every branch. */
export interface ListedMode {
  readonly m: number;
  /** Default 0, as on a line. */
  readonly n?: number;
  readonly p?: number;
  readonly b?: number;
  /** For a table. A number stands for its shortest decimal. */
  readonly omega?: number | string;
}

/** A mode of a table in which only frequency counts. Its indices are 0, and without `b` it is a branch of its own. */
interface LoneFrequency {
  readonly b?: number;
  readonly omega: number | string;
}

/**
 * A mode by name or as its columns in order, which for a table end with its frequency. On a line it may be one number.
 * By name, it may have further numbers for formulas to use.
 */
export type GivenMode =
  number | readonly (number | string)[] | Named | (Named & { readonly [column: string]: unknown });
type Named = ListedMode | LoneFrequency;

/** The digits and the exponent of a double, which `TABLED_MODE_BYTES` allows for. */
const USUAL_TEXT_BYTES = 24;

/** A list is held column by column, as an object for each mode would take ten times the memory. */
export class GivenModes implements Iterable<ListedMode> {
  length = 0;
  /** Only a table has them. */
  readonly frequencies?: NumberColumn;
  readonly further: ReadonlyMap<string, NumberColumn>;
  /** The columns of each mode, and if it has any of those numbers its line too. */
  private cells: Int32Array | Float64Array;
  private readonly stride: number;

  /** `columns` starts with m and n. `source` is what a line of the list is called, before its number. */
  constructor(
    readonly columns: readonly Column[],
    isTable: boolean,
    private readonly source: string,
    Cells: Int32ArrayConstructor | Float64ArrayConstructor = Int32Array,
    further: readonly string[] = [],
  ) {
    this.further = new Map(further.map((name) => [name, new NumberColumn(`value of ${name}`)]));
    if (isTable) this.frequencies = new NumberColumn();
    this.stride = columns.length + (isTable || further.length > 0 ? 1 : 0);
    this.cells = new Cells(256 * this.stride);
  }

  /** The most memory that it takes until its problem is defined. */
  get bytesAtWork(): number {
    const { frequencies, length } = this;
    const further = FURTHER_VALUE_BYTES * this.further.size;
    if (!frequencies) return (LISTED_MODE_BYTES + further) * length;
    return (TABLED_MODE_BYTES + further) * length + Math.max(0, frequencies.textBytes - USUAL_TEXT_BYTES * length);
  }

  /** Only its own columns are taken from the mode. */
  add(
    { m, n = 0, p = 0, b = 0, omega = '' }: Omit<ListedMode, 'omega'> & { omega?: WrittenNumber },
    line: number,
    further: readonly WrittenNumber[] = [],
  ): void {
    const at = this.stride * this.length++;
    if (at === this.cells.length) this.cells = grown(this.cells);
    const { cells, columns, frequencies } = this;
    cells[at] = m;
    cells[at + 1] = n;
    for (let i = 2; i < columns.length; i++) cells[at + i] = columns[i] === 'p' ? p : b;
    if (this.stride === columns.length) return;
    cells[at + columns.length] = line;
    this.about(this.length - 1, () => {
      frequencies?.add(omega);
      if (further.length > 0) for (const [i, column] of [...this.further.values()].entries()) column.add(further[i]);
    });
  }

  at(entry: number): ListedMode {
    const { cells, columns } = this;
    const at = this.stride * entry;
    return {
      m: cells[at],
      n: cells[at + 1],
      p: columns[2] === 'p' ? cells[at + 2] : undefined,
      b: columns[columns.length - 1] === 'b' ? cells[at + columns.length - 1] : undefined,
    };
  }

  /** The line that all its modes lie on, if they do. */
  get line(): Line | undefined {
    const isZero = (column: number) => this.cells.every((cell, at) => cell === 0 || at % this.stride !== column);
    return this.columns.includes('p') ? undefined : isZero(1) ? 'm' : isZero(0) ? 'n' : undefined;
  }

  /** As a file that gives these modes again, whatever the options are. */
  *lines(): Generator<string> {
    const { frequencies, columns, stride, further } = this;
    const names = columns.map((column) => ({ m: 'kx', n: 'ky', p: 'kz', b: 'b' })[column]);
    const reals = new Map([...(frequencies ? [['omega', frequencies] as const] : []), ...further]);
    yield `${[...names, ...reals.keys()]}\n`;
    for (let entry = 0; entry < this.length; entry++) {
      const texts = [...reals.values()].map(({ numbers }) => exactTextAt(numbers, entry));
      yield `${[...this.cells.subarray(stride * entry, stride * entry + columns.length), ...texts]}\n`;
    }
  }

  /** Where an entry of a table was written, such as `basin.csv, line 7`. */
  placeOf(entry: number): string {
    return `${this.source} ${this.cells[this.stride * entry + this.columns.length]}`;
  }

  /** Adds the place of an entry of a table to any refusal. */
  about<T>(entry: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw placed(this.placeOf(entry), error);
    }
  }

  *[Symbol.iterator](): Generator<ListedMode> {
    for (let entry = 0; entry < this.length; entry++) yield this.at(entry);
  }
}

/** The list of some options, which the library and the command line have gathered by now. */
export function listIn({ modes }: { readonly modes?: unknown }): GivenModes | undefined {
  return modes instanceof GivenModes ? modes : undefined;
}
