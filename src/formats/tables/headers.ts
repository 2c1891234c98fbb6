// The names that people give to the columns of modes.

import { formOf, INDICES } from '../../math/mode-form.js';
import { hasDegrees } from '../../problem/laws/dispersion.js';
import type { Physics } from '../../problem/problem.js';
import { columnNamesOf } from '../../problem/process.js';

const MODE = /^(?:k|mode|wavevector)(\d?)$/;

/** Our names for what is no index. The unit may follow omega in brackets. */
function plain(cell: string): string {
  const lower = cell.toLowerCase().replace('ω', 'omega');
  if (/^\\?omega\s*[([].*[)\]]$/.test(lower)) return 'omega';
  return lower.replace(/[^a-z\d]/g, '').replace(/^branch(?=\d?$)/, 'b');
}

/** `M_1`, `kx1` and `k1x` all name the column m1. */
export function canonical(cell: string): string {
  const [, before, axis, after] = /^k?(\d?)([xyz])(\d?)$/.exec(plain(cell)) ?? [];
  return axis ? `${INDICES['xyz'.indexOf(axis)]}${before}${after}` : plain(cell);
}

/** On the sphere the degree n is usually called l. A reader that asks for these columns takes either name. */
export function rowColumnsOf(physics: Physics): readonly string[] {
  const columns = columnNamesOf(physics, formOf(physics).columns);
  return hasDegrees(physics) ? columns.map((name) => name.replace('n', 'l')) : columns;
}

/** What each mode has among the columns of a row or a list, such as m, n and b. */
export function partsOf(columns: readonly string[]): string[] {
  return [...new Set(columns.filter((column) => column !== 'omega').map(([letter]) => letter))];
}

/** Where a mode has both m and kx, or both n and ky, its indices are m and n. Its components are then no names for them. */
function withoutComponents(names: readonly string[]): string[] {
  const placeOf = (name: string) => canonical(name).slice(1);
  const isComponent = (name: string) => canonical(name) !== name;
  const doubled = names.filter(
    (name) => isComponent(name) && /^[mn]/.test(canonical(name)) && names.includes(canonical(name)),
  );
  const places = doubled.map(placeOf);
  return names.map((name) => (isComponent(name) && places.includes(placeOf(name)) ? '' : name));
}

/** The cells of a header in our spelling. A column that is called m beats one that is called x. */
export function namesOf(cells: readonly string[], columns: readonly string[]): string[] {
  const all = cells.map(plain);
  if (columns.every((column) => all.includes(column))) return all;
  const names = withoutComponents(all);
  const indices = partsOf(columns).filter((part) => part !== 'b');
  // On a line, k1 is one number.
  if (indices.length === 1) return names.map((name) => canonical(name).replace(/^k(?=\d?$)/, indices[0]));
  // Beside kz, a column p is something else.
  const isTaken = (name: string) =>
    /^p\d?$/.test(name) && names.some((other) => other !== name && canonical(other) === name);
  const spelled = names.map((name) => (isTaken(name) ? '' : canonical(name)));
  return indices[1] === 'l' ? spelled.map((name) => name.replace(/^(n|ell)(\d?)$/, 'l$2')) : spelled;
}

/**
 * Whether a header names a third component of the mode with this number. It surely does with kz, and with z beside x.
 * A column p, or z beside m, may be a phase or a height.
 */
export function thirdIn(cells: readonly string[], place: '' | '1'): 'sure' | 'doubtful' | undefined {
  const names = cells.map(plain);
  const thirds = names.filter((name) => canonical(name) === `p${place}`);
  const isSure = (name: string) => name[0] === 'k' || (name.includes('z') && !names.includes(`m${place}`));
  return thirds.some(isSure) ? 'sure' : thirds.length > 0 ? 'doubtful' : undefined;
}

/** A name such as `k1` stands for all that a mode has among the wanted columns, and on a line for m and n. */
export function spreadModes(cells: readonly string[], columns: readonly string[]): string[] {
  const parts = partsOf(columns).length > 1 ? partsOf(columns) : ['m', 'n'];
  return cells.flatMap((cell) => {
    const index = MODE.exec(plain(cell))?.[1];
    return index === undefined ? [cell] : parts.map((part) => part + index);
  });
}

export interface Header {
  /** Where each wanted column is. */
  readonly indices: readonly number[];
  readonly width: number;
  /** All its cells, unless it has none of our names. */
  readonly cells?: readonly string[];
  /** Where a column of that name is. */
  readonly detuning?: number;
}

/** The header that these cells are, if they name each wanted column once. */
export function headerOf(cells: readonly string[], columns: readonly string[]): Header | undefined {
  const names = namesOf(cells, columns);
  const indices = columns.map((column) => names.indexOf(column));
  const isSound = indices.every((index, i) => index >= 0 && names.lastIndexOf(columns[i]) === index);
  const detuning = names.includes('detuning') ? names.indexOf('detuning') : undefined;
  return isSound ? { indices, width: cells.length, cells, detuning } : undefined;
}

/** Why cells that name some of the wanted columns are no header. */
export function flawOfHeader(cells: readonly string[], columns: readonly string[]): string | undefined {
  const names = namesOf(cells, columns);
  const missing = columns.filter((column) => !names.includes(column));
  const repeated = columns.find((column) => names.indexOf(column) !== names.lastIndexOf(column));
  if (missing.length === 0 && repeated) return `the header is ambiguous, as it names ${repeated} twice; rename one`;
  if (missing.length > 0 && String(withoutComponents(cells.map(plain))) !== String(cells.map(plain)))
    return `the header has no column ${missing.join(', ')}; add it, as beside m or n the components of k are no indices`;
  if (missing.length > 1 && missing.length === partsOf(columns).length && missing.every((name) => name.endsWith('4')))
    return `the header has no column ${missing.join(', ')}; add them, or for triads add --waves 3`;
  if (missing.length === 0 || missing.length === columns.length || cells.length !== columns.length) return undefined;
  return `the header has no column ${missing.join(', ')}; name the columns ${columns.join(',')}`;
}
