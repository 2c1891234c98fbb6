// The frequencies of --dispersion table, by mode.

import { fail, type Warn } from '../../errors.js';
import { bitLength, sharedArray } from '../../math/integers.js';
import { type Formed, formOf } from '../../math/mode-form.js';
import { hashOf, type Mode, mOf, nOf, packMode } from '../../math/modes.js';
import type { GivenModes } from './given-modes.js';
import { areEqualAt, exactTextAt, type WrittenNumbers } from './written-numbers.js';

/** It is plain data in shared memory. Its entries are those of the user's list, in their order. */
export interface FrequencyTable {
  readonly numbers: WrittenNumbers;
  /** The packed mode of each entry, or `UNUSED`. */
  readonly modes: Float64Array;
  /** A hash table of the entries by mode. They are numbered from 1 here, and 0 is free. */
  readonly byMode: Int32Array;
  /** For each entry, the first one with exactly its frequency. */
  readonly firstEquals: Int32Array;
  readonly bytes: number;
  /** If its modes are standing, their form. Every wave of such a mode has its entry. */
  readonly standing?: Formed;
}

/** No mode is packed to this. */
const UNUSED = 0;

/** Where in a hash table the entry that fits is, or else the free place where it belongs. */
function probe(hashes: Int32Array, first: number, second: number, fits: (entry: number) => boolean): number {
  let at = hashOf(first, second, hashes.length - 1);
  while (hashes[at] > 0 && !fits(hashes[at] - 1)) at = (at + 1) & (hashes.length - 1);
  return at;
}

/** Crystal codes list both sides of the zone, with frequencies that agree to about 9 digits. The first is kept. */
function areAliases(list: GivenModes, { values }: WrittenNumbers, entry: number, first: number): boolean {
  const isRepeat = JSON.stringify(list.at(entry)) === JSON.stringify(list.at(first));
  return !isRepeat && Math.abs(values[entry] - values[first]) <= 5e-9 * Math.abs(values[first]);
}

/** `modeOf` gives the mode of an entry, unless the problem can have no use for it. A further column is held likewise. */
export function frequencyTableOf(
  list: GivenModes,
  modeOf: (entry: number) => Mode | undefined,
  formed: Formed,
  warn?: Warn,
  column?: string,
): FrequencyTable {
  const { normM, normN, normP, branches, walls } = formed;
  const { numbers, bytes } =
    (column ? list.further.get(column) : list.frequencies) ?? fail('--modes has no column omega', 'add one');
  const modes = sharedArray(Float64Array, list.length);
  const [byMode, firstEquals] = [2 << bitLength(list.length), list.length].map((length) =>
    sharedArray(Int32Array, length),
  );
  const byValue = new Int32Array(byMode.length);
  const words = new Int32Array(numbers.values.buffer);
  let hasRepeats = false;
  for (let entry = 0; entry < list.length; entry++) {
    const mode = modeOf(entry);
    if (!mode) continue;
    const isEqual = (other: number) => areEqualAt(numbers, entry, other);
    modes[entry] = packMode(mode[0], mode[1]);
    const place = probe(byMode, mode[0], mode[1], (other) => modes[other] === modes[entry]);
    if (byMode[place] > 0) {
      if (areAliases(list, numbers, entry, byMode[place] - 1)) continue;
      const cause = `${list.placeOf(entry)}: the mode ${formOf(formed).spell(...mode)} is there twice, first at ${list.placeOf(byMode[place] - 1).replace(/.*, /, '')}`;
      const remedies = ['keep one of the two', 'if they are two waves, tell them apart by a column b'];
      if (!isEqual(byMode[place] - 1))
        fail(`${cause}, with two different ${column ? `values of ${column}` : 'frequencies'}`, ...remedies);
      if (!hasRepeats) warn?.(`${cause}, and counts once`, ...remedies);
      hasRepeats = true;
      continue;
    }
    byMode[place] = entry + 1;
    const equal = probe(byValue, words[2 * entry], words[2 * entry + 1], isEqual);
    byValue[equal] ||= entry + 1;
    firstEquals[entry] = byValue[equal] - 1;
  }
  const allBytes = bytes + modes.byteLength + 4 * (byMode.length + list.length);
  return {
    numbers,
    modes,
    byMode,
    firstEquals,
    bytes: allBytes,
    standing: walls && { normM, normN, normP, branches, walls },
  };
}

const sought = new Int32Array(2);

/** The first entry with the frequency of a mode, which must be in the table. */
export function entryOf(table: FrequencyTable, m: number, n: number): number {
  if (!table.standing) return listedEntryOf(table, m, n);
  sought[0] = m;
  sought[1] = n;
  formOf(table.standing).stand(sought, 0);
  return listedEntryOf(table, sought[0], sought[1]);
}

function listedEntryOf({ modes, byMode, firstEquals }: FrequencyTable, m: number, n: number): number {
  const mode = packMode(m, n);
  let at = hashOf(m, n, byMode.length - 1);
  while (byMode[at] > 0 && modes[byMode[at] - 1] !== mode) at = (at + 1) & (byMode.length - 1);
  if (byMode[at] === 0) throw new Error('the table lacks a mode');
  return firstEquals[byMode[at] - 1];
}

/** The frequency of a mode, as a decimal or a fraction. */
export function exactTextOf(table: FrequencyTable, m: number, n: number): string {
  return exactTextAt(table.numbers, entryOf(table, m, n));
}

export function* modesOfTable({ modes }: FrequencyTable): Generator<Mode> {
  for (const mode of modes) if (mode !== UNUSED) yield [mOf(mode), nOf(mode)];
}
