// The shape of a row: so many waves on the left turn into so many on the right.

import { fail } from '../errors.js';
import { packMode } from '../math/modes.js';

export interface Process {
  /** The left side is never the smaller. */
  readonly left: number;
  readonly right: number;
}

export const QUARTETS: Process = { left: 2, right: 2 };

export const MOST_WAVES = 6;

/** `P:Q`, or a number of waves, which are then split as evenly as can be. */
export function parseWaves(given: number | string): Process {
  const [, first, second] = /^(\d)(?:\s*:\s*(\d))?$/.exec(String(given).trim())?.map(Number) ?? [];
  const [a, b] = Number.isNaN(second) ? [Math.ceil(first / 2), Math.floor(first / 2)] : [first, second];
  if (a >= 1 && b >= 1 && a + b >= 3 && a + b <= MOST_WAVES) return { left: Math.max(a, b), right: Math.min(a, b) };
  fail(`--waves must be 3, 4, 5, 6, or two sides such as 3:1 with 3 to 6 waves in all, but is "${given}"`);
}

interface OfProcess {
  readonly process: Process;
}

export function isQuartets({ process }: OfProcess): boolean {
  return process.left === 2 && process.right === 2;
}

export function isTriads({ process }: OfProcess): boolean {
  return process.left === 2 && process.right === 1;
}

export function wavesOf({ process }: OfProcess): number {
  return process.left + process.right;
}

/** The integers of a row inside: two for each of its modes. */
export function coordinatesOf(shaped: OfProcess): number {
  return 2 * wavesOf(shaped);
}

/** The columns of a row: m1, n1, m2 and so on, with those that a mode has. */
export function columnNamesOf(shaped: OfProcess, columns: readonly string[]): string[] {
  return Array.from({ length: wavesOf(shaped) }, (_, place) => columns.map((column) => column + (place + 1))).flat();
}

/** What the rows are called. */
export function nounOf(shaped: OfProcess): string {
  return ['triads', 'quartets', 'quintets', 'sextets'][wavesOf(shaped) - 3];
}

/** The packed modes of a row, in an order that is the same however its sides and their modes were ordered. */
export function normalOrderOf(
  { process }: OfProcess,
  values: ArrayLike<number>,
  start = 0,
  modes: number[] = [],
): number[] {
  const { left, right } = process;
  for (let place = 0; place < left + right; place++) {
    const mode = packMode(values[start + 2 * place], values[start + 2 * place + 1]);
    let at = place;
    for (; at > 0 && at !== left && modes[at - 1] > mode; at--) modes[at] = modes[at - 1];
    modes[at] = mode;
  }
  if (left !== right || modes[0] <= modes[left]) return modes;
  for (let place = 0; place < left; place++) {
    const mode = modes[place];
    modes[place] = modes[left + place];
    modes[left + place] = mode;
  }
  return modes;
}

/** An arrangement of a row: for each place, from 0, the place that its mode comes from. */
export type Order = readonly number[];

function permutationsOf(places: readonly number[]): number[][] {
  if (places.length === 1) return [[...places]];
  return places.flatMap((first, i) => permutationsOf(places.toSpliced(i, 1)).map((rest) => [first, ...rest]));
}

/** The places within each side in any order, and equal sides exchanged. The first leaves a row as it is. */
export function ordersOf({ process: { left, right } }: OfProcess): Order[] {
  const places = Array.from({ length: left + right }, (_, place) => place);
  const [lefts, rights] = [places.slice(0, left), places.slice(left)].map(permutationsOf);
  const joined = (firsts: number[][], seconds: number[][]) =>
    firsts.flatMap((first) => seconds.map((second) => [...first, ...second]));
  return [...joined(lefts, rights), ...(left === right ? joined(rights, lefts) : [])];
}
