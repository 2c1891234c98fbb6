// The names that people give to the columns of modes.

import { fail } from '../../errors.js';
import { formOf, INDICES } from '../../math/mode-form.js';
import { hasDegrees } from '../../problem/laws/dispersion.js';
import type { Physics } from '../../problem/problem.js';
import { columnNamesOf } from '../../problem/process.js';

/** Some of our names, such as m, n and omega, or m1, n1, m2 and so on. */
export type Columns = readonly string[];

export interface Header {
  /** As they were written. */
  readonly cells: readonly string[];
  /** In small letters and digits, and with our word in place of another for the same thing. */
  readonly names: readonly string[];
  /** Whether each column has whole numbers and no others, as far as it has been seen. */
  readonly isWhole: readonly boolean[];
}

/** It stands for all the columns of a mode. */
const MODE = /^(?:k|mode|wavevector)(\d?)$/;
const OURS = /^([mnpbl]\d?|ell\d?|omega|detuning)$/;
const WITH_UNIT = /^(.*?\S)\s*[([](.*)[)\]]$/;
/** No index has these units, so `p (Pa)` and `b (T)` are something else. */
const PHYSICAL_UNIT = /^[GMkcmμun]?(m|g|s|Pa|bar|T|K|V|W|J)$/;
/** The columns by which pandas and R number their rows. */
const ROW_NUMBER = /^(|index|unnamed\d+|level\d+)$/;
/** What our own tables have beside the modes. */
const OUR_LABEL =
  /^(k[xyz]\d?|omega\d?|(relative)?detuning|coupling|multiplicity|generation|cluster|invariant|coefficient)$/;

function plain(cell: string): string {
  return cell
    .toLowerCase()
    .replace('ω', 'omega')
    .replace(/[^a-z\d]/g, '')
    .replace(/^branch(?=\d?$)/, 'b');
}

/** `M_1`, `kx1` and `k1x` all name the column m1. */
export function canonical(cell: string): string {
  const [, before, axis, after] = /^k?(\d?)([xyz])(\d?)$/.exec(plain(cell)) ?? [];
  return axis ? `${INDICES['xyz'.indexOf(axis)]}${before}${after}` : plain(cell);
}

const isComponent = (name: string) => canonical(name) !== name;
export const isOurs = (cell: string) => OURS.test(canonical(cell));
export const isModeName = (cell: string) => MODE.test(plain(cell)) || MODE.test(looseName(cell));
export const isIndexName = (cell: string) => /^([mnpl]|ell)\d?$/.test(canonical(cell));
export const isRowNumber = (name: string) => ROW_NUMBER.test(name);
export const isOurLabel = (name: string) => OUR_LABEL.test(name);

/** The name without its unit, and with our words for a band and a frequency. */
function looseName(cell: string): string {
  const [, name = cell, unit = ''] = WITH_UNIT.exec(cell) ?? [];
  const bare = plain(name)
    .replace(/^band(?=\d?$)/, 'b')
    .replace(/^freq(uency)?$/, 'omega');
  return bare !== 'omega' && PHYSICAL_UNIT.test(unit.trim()) ? plain(cell) : bare;
}

/** A loose name counts where no column has that name outright, and for an index only over whole numbers. */
export function headerOf(cells: readonly string[], isWhole: readonly boolean[] = cells.map(() => true)): Header {
  const [outright, loose] = [cells.map(plain), cells.map(looseName)];
  const isTaken = (name: string) => outright.some((other) => canonical(other) === canonical(name));
  // Beside m, a column kx (1/m) is a true wave number, and then so are ky and kz.
  const hasWaveNumbers = loose.some((name, i) => name !== outright[i] && isComponent(name) && isTaken(name));
  const names = loose.map((name, i) => {
    const isSound = name === 'omega' || (isWhole[i] && !(hasWaveNumbers && isComponent(name)));
    const counts = (isOurs(name) || MODE.test(name)) && isSound && !isTaken(name);
    return counts && !isOurs(cells[i]) && !MODE.test(outright[i]) ? name : outright[i];
  });
  return { cells, names, isWhole };
}

/** On the sphere the degree n is usually called l. A reader that asks for these columns takes either name. */
export function rowColumnsOf(physics: Physics): Columns {
  const columns = columnNamesOf(physics, formOf(physics).columns);
  return hasDegrees(physics) ? columns.map((name) => name.replace('n', 'l')) : columns;
}

/** What each mode has among the columns of a row or a list, such as m, n and b. */
export function partsOf(columns: Columns): string[] {
  return [...new Set(columns.filter((column) => column !== 'omega').map(([letter]) => letter))];
}

/** Each name such as `k1` as the columns of its mode. */
export function spreadModes(cells: readonly string[], parts: readonly string[]): string[] {
  return cells.flatMap((cell) => {
    const place = (MODE.exec(plain(cell)) ?? MODE.exec(looseName(cell)))?.[1];
    return place === undefined ? [cell] : parts.map((part) => part + place);
  });
}

/** Where a mode has both m and kx, or both n and ky, its indices are m and n. Its components are then no names for them. */
function withoutComponents(names: readonly string[]): string[] {
  const placeOf = (name: string) => canonical(name).slice(1);
  const doubled = names.filter(
    (name) => isComponent(name) && /^[mn]/.test(canonical(name)) && names.includes(canonical(name)),
  );
  const places = doubled.map(placeOf);
  return names.map((name) => (isComponent(name) && places.includes(placeOf(name)) ? '' : name));
}

/** The names of a header in the spelling of some wanted columns. A column that is called m beats one that is called x. */
export function namesFor({ names: all }: Header, columns: Columns): readonly string[] {
  if (columns.every((column) => all.includes(column))) return all;
  const names = withoutComponents(all);
  const indices = partsOf(columns).filter((part) => part !== 'b');
  // On a line, k1 is one number.
  if (indices.length === 1 && !names.some((name) => canonical(name)[0] === indices[0] && isIndexName(name)))
    return names.map((name) => name.replace(/^k(?=\d?$)/, indices[0]));
  // Beside kz, a column p is something else.
  const isTaken = (name: string) =>
    /^p\d?$/.test(name) && names.some((other) => other !== name && canonical(other) === name);
  const spelled = names.map((name) => (isTaken(name) ? '' : canonical(name)));
  return indices[1] === 'l' ? spelled.map((name) => name.replace(/^(n|ell)(\d?)$/, 'l$2')) : spelled;
}

/** Where each of some columns is, if the header names each of them once. */
export function placesIn(header: Header, columns: Columns): number[] | undefined {
  const names = namesFor(header, columns);
  const places = columns.map((column) => names.indexOf(column));
  return places.every((place, i) => place >= 0 && names.lastIndexOf(columns[i]) === place) ? places : undefined;
}

/**
 * Whether a header names a third component of the mode with this number. It surely does with kz, and with z beside x.
 * A column p, or z beside m, may be a phase or a height.
 */
export function thirdIn({ names }: Header, place: '' | '1'): 'sure' | 'doubtful' | undefined {
  const thirds = names.filter((name) => canonical(name) === `p${place}`);
  const isSure = (name: string) => name[0] === 'k' || (name.includes('z') && !names.includes(`m${place}`));
  return thirds.some(isSure) ? 'sure' : thirds.length > 0 ? 'doubtful' : undefined;
}

/** Why a header does not give some columns. */
export function flawOf(header: Header, columns: Columns): string {
  const names = namesFor(header, columns);
  const missing = columns.filter((column) => !names.includes(column));
  const repeated = columns.find((column) => names.indexOf(column) !== names.lastIndexOf(column));
  if (missing.length === 0) return `the header is ambiguous, as it names ${repeated} twice; rename one`;
  const lack = `the header has no column ${missing.join(', ')}`;
  if (String(missing) === 'omega') return `${lack}, from which a table takes its frequencies; name that column so`;
  if (String(withoutComponents(header.names)) !== String(header.names))
    return `${lack}; add it, as beside m or n the components of k are no indices`;
  if (missing.length === partsOf(columns).length && missing.every((name) => name.endsWith('4')))
    return `${lack}; add them, or for triads add --waves 3`;
  return `${lack}; name the columns ${columns.join(',')}`;
}

/** Those of some names that a header has, as they were written and perhaps with a unit, each with its cell. */
export function furtherIn({ cells }: Header, wanted: readonly string[] = []): Map<string, number> {
  const names = cells.map((cell) => (WITH_UNIT.exec(cell)?.[1] ?? cell).trim());
  const repeated = wanted.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
  if (repeated) fail(`the header is ambiguous, as it names ${repeated} twice`, 'rename one');
  return new Map(wanted.filter((name) => names.includes(name)).map((name) => [name, names.indexOf(name)]));
}
