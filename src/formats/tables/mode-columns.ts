// Which columns a list of modes or a table of frequencies has: by its header, or else by the options and its width.

import { fail, type Warn } from '../../errors.js';
import { type Expectation, layoutsOf } from '../../problem/listed/expectation.js';
import {
  type Columns,
  canonical,
  type Header,
  headerOf,
  isIndexName,
  isModeName,
  isRowNumber,
  thirdIn,
} from './headers.js';

export interface ListExpectation extends Expectation {
  /** Whether a column omega that is not used is likely to be a slip. */
  readonly mayMeanTable?: boolean;
}

/** A name that a wave vector might have, such as q, k2 or qx. */
const WAVE_VECTOR = /^[qk]([a-cx-z1-3]|points?|vec(tor)?)?$/;

/** The orders of columns that a file without a header may have, the likeliest first. */
export function unnamedLayoutsOf(expectation: Expectation): Columns[] {
  return layoutsOf(expectation).map((columns) => (expectation.isTable ? [...columns, 'omega'] : columns));
}

/** Whether frequencies are all that a header offers, apart from their branches and from numbers that can be no index. */
function hasNoVector({ cells, names, isWhole }: Header): boolean {
  const mayBeIndex = (name: string, at: number) =>
    isModeName(name) || WAVE_VECTOR.test(name) || (isWhole[at] && !['b', 'omega'].includes(name) && !isRowNumber(name));
  return !names.some(mayBeIndex) && !headerOf(cells).names.some(isIndexName);
}

/** The columns that a file with this header must have. */
export function columnsUnder(header: Header, { isTable, line, p, b }: Expectation): Columns {
  const [names, third] = [header.names.map(canonical), thirdIn(header, '')];
  const hasB = names.includes('b') && (isTable || b !== undefined);
  const named = ['m', 'n'].filter((index) => names.includes(index));
  function vector(): Columns {
    if (p === 'given' || third === 'sure' || (third && (isTable || p))) return ['m', 'n', 'p'];
    if (named.length > 0 && (isTable || hasB)) return named;
    if (line && named.length < 2) return [line];
    return isTable && hasNoVector(header) ? [] : ['m', 'n'];
  }
  return [...vector(), ...(hasB ? ['b'] : []), ...(isTable ? ['omega'] : [])];
}

/** Warns of the columns with our names that are not read, and refuses a header that lacks an index. */
export function checkHeader(
  header: Header,
  columns: Columns,
  expectation: ListExpectation,
  name: string,
  warn?: Warn,
): void {
  const names = header.names.map(canonical);
  const remedies = {
    p: 'if it is a third index, call it kz, or give -D three sides',
    b: 'if it is the branch, add --branches',
    omega: expectation.mayMeanTable && 'to take the frequencies from it, add --dispersion table',
  };
  if (columns.includes('p') && !names.includes('p'))
    fail(`the problem is in space, but ${name} has no column p or kz`, 'add one');
  if (columns.includes('p') && !(names.includes('m') && names.includes('n')))
    fail(`${name} has a third component, but only one of kx and ky`, 'add the other', 'for a vertical plane call kz n');
  for (const [column, remedy] of Object.entries(remedies))
    if (remedy && names.includes(column) && !columns.includes(column))
      warn?.(`${name}: the column ${header.cells[names.indexOf(column)]} is not used`, remedy);
}

/** The options may leave open what the columns before omega are. */
export function warnOfUnnamed(columns: Columns, { isTable, p, b }: Expectation, name: string, warn?: Warn): void {
  if (!isTable || columns.length === 2 || p === 'given' || b) return;
  warn?.(
    `${name} does not name its columns, so they are taken as ${columns}`,
    'name them, as in m,b,omega',
    ...(columns.length > 1 ? ['if the last before omega is the branch, add --branches'] : []),
  );
}
