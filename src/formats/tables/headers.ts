// The names that people give to the columns of modes.

import { hasDegrees } from '../../problem/dispersion.js';
import type { Physics } from '../../problem/problem.js';

const MODE = /^(?:k|mode|wavevector)(\d?)$/;

function plain(cell: string): string {
  return cell.toLowerCase().replace(/[^a-z\d]/g, '');
}

/** `M_1`, `kx1` and `k1x` all name the column m1. */
function canonical(cell: string): string {
  const [, before, axis, after] = /^k?(\d?)([xy])(\d?)$/.exec(plain(cell)) ?? [];
  return axis ? `${axis === 'x' ? 'm' : 'n'}${before}${after}` : plain(cell);
}

/** On the sphere the degree n is usually called l. A reader that asks for these columns takes either name. */
export function columnsToRead(columns: readonly string[], physics: Pick<Physics, 'dispersion'>): readonly string[] {
  return hasDegrees(physics) ? columns.map((name) => name.replace('n', 'l')) : columns;
}

/** The cells of a header in our spelling. A column that is called m beats one that is called x. */
export function namesOf(cells: readonly string[], columns: readonly string[]): string[] {
  const names = cells.map(plain);
  if (columns.every((column) => names.includes(column))) return names;
  // On a line, k1 is one number.
  if (columns.every(([index]) => index === columns[0][0]))
    return cells.map((cell) => canonical(cell).replace(/^k(?=\d?$)/, columns[0][0]));
  const wantsDegrees = columns[1].startsWith('l');
  return cells.map((cell) => (wantsDegrees ? canonical(cell).replace(/^(n|ell)(\d?)$/, 'l$2') : canonical(cell)));
}

/** A name such as `k1` stands for the two columns of a mode. */
export function spreadModes(cells: readonly string[]): string[] {
  return cells.flatMap((cell) => {
    const index = MODE.exec(plain(cell))?.[1];
    return index === undefined ? [cell] : [`m${index}`, `n${index}`];
  });
}

export interface Header {
  /** Where each wanted column is. */
  readonly indices: readonly number[];
  readonly width: number;
  /** Where a column of that name is. */
  readonly detuning?: number;
}

/** The header that these cells are, if they name each wanted column once. */
export function headerOf(cells: readonly string[], columns: readonly string[]): Header | undefined {
  const names = namesOf(cells, columns);
  const indices = columns.map((column) => names.indexOf(column));
  const isSound = indices.every((index, i) => index >= 0 && names.lastIndexOf(columns[i]) === index);
  const detuning = names.includes('detuning') ? names.indexOf('detuning') : undefined;
  return isSound ? { indices, width: cells.length, detuning } : undefined;
}

/** Why cells that name some of the wanted columns are no header. */
export function flawOfHeader(cells: readonly string[], columns: readonly string[]): string | undefined {
  const names = namesOf(cells, columns);
  const missing = columns.filter((column) => !names.includes(column));
  const repeated = columns.find((column) => names.indexOf(column) !== names.lastIndexOf(column));
  if (missing.length === 0 && repeated) return `the header is ambiguous, as it names ${repeated} twice; rename one`;
  if (String(missing) === 'm4,n4') return 'the header has no column m4, n4; add them, or for triads add --waves 3';
  if (missing.length === 0 || missing.length === columns.length || cells.length !== columns.length) return undefined;
  return `the header has no column ${missing.join(', ')}; name the columns ${columns.join(',')}`;
}
