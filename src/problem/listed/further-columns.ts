// The further columns of numbers in a list of modes. Only those that a formula names are read.

import { type Formed, formOf } from '../../math/mode-form.js';
import { mOf, nOf } from '../../math/modes.js';
import { columnOf, type Variable } from '../formula/expression.js';
import { entryOf, type FrequencyTable } from './frequency-table.js';
import { checksumAt, type WrittenNumbers } from './written-numbers.js';

/** They are held as the frequencies of a table are. */
export interface FurtherColumns {
  readonly tables: Readonly<Record<string, FrequencyTable>>;
  /** Whether the list has no branches. Then the value of a wave vector is that of its mode on the first branch. */
  readonly areShared: boolean;
}

/** The numbers that came with the modes of a problem. */
export interface Listing {
  /** The frequencies of a table. */
  readonly table?: FrequencyTable;
  readonly further?: FurtherColumns;
}

export interface ListedValues {
  readonly variable: Variable;
  readonly numbers: WrittenNumbers;
  /** Where in those the value of a mode is. Equal values have one entry. */
  entryOf(m: number, n: number): number;
}

/** The values of a variable, if a list gives them. */
export function listedValuesOf(subject: Formed & Listing, variable: Variable): ListedValues | undefined {
  const [{ further }, column, form] = [subject, columnOf(variable), formOf(subject)];
  const table = variable === 'omega' ? subject.table : column && further?.tables[column];
  if (!table) return undefined;
  const isShared = column && further?.areShared;
  return { variable, numbers: table.numbers, entryOf: (m, n) => entryOf(table, isShared ? form.index(0, m, n) : m, n) };
}

export function listingBytesOf({ table, further }: Listing): number {
  return [table, ...Object.values(further?.tables ?? {})].reduce((sum, each) => sum + (each?.bytes ?? 0), 0);
}

/** What a checksum needs to know of a problem. */
type Listed = Formed & Listing & { readonly list?: Float64Array; readonly zeroMode?: true };

/** Of the values of such a variable at the modes of a problem. */
export function checksumOfListed(problem: Listed, variable: Variable): string {
  const { numbers, entryOf } = listedValuesOf(problem, variable) as ListedValues;
  function* entries(): Generator<number> {
    if (problem.zeroMode && formOf(problem).isPlanar) yield entryOf(0, 0);
    for (const mode of problem.list ?? []) yield entryOf(mOf(mode), nOf(mode));
  }
  return checksumAt(numbers, entries()).toString(16);
}

/** The same of some further columns. It is empty if they are none. */
export function checksumOfColumns(problem: Listed, names: readonly string[]): string {
  return names.map((name) => checksumOfListed(problem, `${name}_`)).join('-');
}
