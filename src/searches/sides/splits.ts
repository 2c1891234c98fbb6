// How the places of a row are dealt to two lists that must have the same total momentum and frequency. A term that
// crosses the equals sign changes its own sign: 4:2 is k1 + k2 + k3 = −k4 + k5 + k6.

import type { Process } from '../../problem/process.js';

/** A list has at most three terms. */
export const MOST_TERMS = 3;

export interface Term {
  readonly place: number;
  readonly sign: number;
  /** A special mode is the one whose partners are sought, or the one outside a starting set. */
  readonly isSpecial: boolean;
  /** Whether its mode may not come before that of the place before, so that each side has one order. */
  readonly follows: boolean;
}

export type Split = readonly [readonly Term[], readonly Term[]];

function termsOf({ left, right }: Process, special = -1): Term[] {
  return Array.from({ length: left + right }, (_, place) => ({
    place,
    sign: place < left ? 1 : -1,
    isSpecial: place === special,
    follows: ![0, left, special, special + 1].includes(place),
  }));
}

const crossed = (terms: readonly Term[]) => terms.map((term) => ({ ...term, sign: -term.sign }));

/** For all rows. */
export function splitOf(process: Process): Split {
  const [terms, first] = [termsOf(process), Math.min(process.left, MOST_TERMS)];
  return [terms.slice(0, first), crossed(terms.slice(first))];
}

/**
 * For the rows with a special mode on one side or on the other. The last term of a list is looked up and costs no loop,
 * so that is the place for a special mode that may be any of many.
 */
export function splitsAround(process: Process, isOneMode: boolean): Split[] {
  const { left, right } = process;
  const places = isOneMode ? [0, left] : [left + right - 1, left - 1];
  return places.slice(0, left === right ? 1 : 2).map((place) => {
    const others = termsOf(process, place);
    const special = others.splice(place, 1);
    const second = others.splice(-Math.floor((left + right) / 2));
    return [isOneMode ? [...special, ...others] : [...others, ...special], crossed(second)];
  });
}

/** About how many sides a list has for one total. A special term that is not last is a single mode. */
export function sidesPerTotal(terms: readonly Term[], modes: number): number {
  return terms.slice(0, -1).reduce((product, { isSpecial }) => product * (isSpecial ? 1 : modes), 1);
}

/** Whether both lists have the same sides, so that each row turns up twice. */
export function areTwins(split: Split): boolean {
  return split[0].length === split[1].length && split.flat().every(({ sign, isSpecial }) => sign === 1 && !isSpecial);
}
