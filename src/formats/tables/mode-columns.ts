// Chooses the columns of a list of modes or a table of frequencies: by its header, or else by the options and its width.

import type { Input } from '../../disk/input.js';
import type { Warn } from '../../errors.js';
import { fail } from '../../errors.js';
import type { Column } from '../../math/mode-form.js';
import { INDICES } from '../../math/mode-form.js';
import type { Expectation } from '../../problem/listed/expectation.js';
import { layoutsOf } from '../../problem/listed/expectation.js';
import { canonical, thirdIn } from './headers.js';
import { Trials } from './trials.js';

export interface ListExpectation extends Expectation {
  /** Whether a column omega that is not used is likely to be a slip. */
  readonly mayMeanTable?: boolean;
}

/** The columns of a list that has nothing but m and n, which on a line may be one number. */
export const PLAIN_COLUMNS: readonly Column[] = ['m', 'n'];

function byHeader(
  header: readonly string[],
  expectation: ListExpectation,
  name: string,
  warn?: Warn,
): readonly Column[] {
  const { isTable, line, mayMeanTable } = expectation;
  const [names, third] = [header.map(canonical), thirdIn(header, '')];
  const hasP = third === 'sure' || (third !== undefined && (isTable || expectation.p !== undefined));
  const hasB = names.includes('b') && (isTable || expectation.b !== undefined);
  const unused = (column: string, remedy: string) => warn?.(`${name}: the column ${column} is not used`, remedy);
  if (third && !hasP) unused(header[names.indexOf('p')], 'if it is a third index, call it kz, or give -D three sides');
  if (names.includes('b') && !hasB) unused(header[names.indexOf('b')], 'if it is the branch, add --branches');
  if (names.includes('omega') && mayMeanTable)
    unused('omega', 'to take the frequencies from it, add --dispersion table');

  if (isTable && !names.includes('omega'))
    fail(`${name} has no column omega, from which --dispersion table takes its frequencies`, 'name that column so');
  if (!hasP && expectation.p === 'given') fail(`the problem is in space, but ${name} has no column p or kz`, 'add one');
  if (hasP && !(names.includes('m') && names.includes('n')))
    fail(`${name} has a third component, but only one of kx and ky`, 'add the other', 'for a vertical plane call kz n');
  if (!hasP && !hasB && !isTable) return PLAIN_COLUMNS;
  const indices = INDICES.filter((index) => (index === 'p' ? hasP : names.includes(index)));
  return [...(indices.length > 0 ? indices : [line ?? 'm']), ...(hasB ? ['b' as const] : [])];
}

/** The columns that make a mode, in the order in which a file without a header has them. */
export async function modeColumnsIn(
  input: Input,
  expectation: ListExpectation,
  warn?: Warn,
): Promise<readonly Column[]> {
  const { isTable, p, b } = expectation;
  const trials = await Trials.of(input);
  const header = await trials.header(['m', 'n'], ['m'], ['n']);
  // A column k is an index only where the options make a line.
  if (header && (expectation.line || header.some((cell) => /^[mn]$/.test(canonical(cell)))))
    return byHeader(header, expectation, input.name, warn);
  if (!isTable && !p && !b) return PLAIN_COLUMNS;
  const layouts = layoutsOf(expectation);
  for (const columns of layouts) {
    const all = isTable ? [...columns, 'omega'] : columns;
    if (!(await trials.fits(all))) continue;
    if (isTable && columns.length > 1 && p !== 'given' && !b)
      warn?.(
        `${input.name} does not name its columns, so they are taken as ${all}`,
        'name them, as in m,b,omega',
        'if the last before omega is the branch, add --branches',
      );
    return isTable || columns.length > 2 || columns.includes('b') ? columns : PLAIN_COLUMNS;
  }
  return layouts[0];
}
