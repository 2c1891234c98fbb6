// What the options say of a mode's columns before any list is read. A list without names is read by that.

import { fail } from '../../errors.js';
import { type Column, type Formed, formOf } from '../../math/mode-form.js';
import { columnNeededBy } from '../formula/names.js';
import type { Lets } from '../formula/scope.js';
import { tokensOf } from '../formula/tokens.js';
import { isRingLaw, isTableLaw } from '../laws/named-laws.js';
import { type GivenBranches, lawsIn } from '../options/branches.js';
import { boundsOf, type Lengths, splitLengths } from '../options/grid.js';
import { splitRatio } from '../options/torus.js';
import type { Problem } from '../problem.js';
import { type Line, lineOf } from '../reaches.js';
import { listIn } from './given-modes.js';

export interface Hints {
  readonly size?: Lengths;
  readonly grid?: Lengths;
  readonly box?: Lengths;
  readonly aspect?: Lengths;
  readonly branches?: GivenBranches;
  readonly dispersion?: number | string;
  readonly where?: string;
  readonly fromWhere?: string;
  readonly let?: Lets;
  readonly modes?: unknown;
  /** Whether the rows that the command reads have a third index. */
  readonly rowsHaveP?: boolean;
}

/** An option says that modes have the column, or a formula uses it, or neither. */
export type Need = 'given' | 'used' | undefined;

export interface Expectation {
  readonly p: Need;
  readonly b: Need;
  /** An option with two sides, which rules a third index out. */
  readonly flatOption?: string;
  readonly line?: Line;
  readonly isTable: boolean;
}

/** An option of three sides and one of two, as they were typed. One side stands for any number, except in an aspect. */
function optionsBySides({ size, grid, box, aspect }: Hints): { three?: string; two?: string } {
  const typed = Object.entries({ '-D': size, '--grid': grid, '--box': box })
    .filter(([, sides]) => sides !== undefined)
    .map(([option, sides]) => ({ option, sides: splitLengths(sides as Lengths), mark: 'x' }));
  if (aspect !== undefined) typed.push({ option: '--aspect', sides: splitRatio(aspect), mark: ':' });
  const [three, two] = [3, 2].map((count) => {
    const found = typed.find(({ sides }) => sides.length === count);
    return found && `${found.option} ${found.sides.join(found.mark)}`;
  });
  if (three && two)
    fail(`${three} has three sides, but ${two} has two`, 'give both three for space', 'both two for the plane');
  return { three, two };
}

/** The columns that the formulas and conditions name, unless --let has taken the name. */
function columnsUsedBy({ dispersion, where, fromWhere, let: lets = {} }: Hints): (Column | undefined)[] {
  return [dispersion, where, fromWhere, ...Object.values(lets)]
    .flatMap((text) => tokensOf(String(text ?? '')))
    .map(({ kind, text }) => (kind === 'name' && !Object.hasOwn(lets, text) ? columnNeededBy(text) : undefined));
}

/** A list that has been read counts like an option. */
export function expectationOf(hints: Hints): Expectation {
  const { three, two } = optionsBySides(hints);
  const listed = listIn(hints)?.columns;
  const used = columnsUsedBy(hints);
  const need = (column: Column, isGiven: boolean): Need =>
    isGiven || listed?.includes(column) ? 'given' : used.includes(column) ? 'used' : undefined;
  const p = need('p', three !== undefined || hints.rowsHaveP === true);
  const isRing = isRingLaw(String(hints.dispersion));
  return {
    p,
    b: need('b', hints.branches !== undefined || lawsIn(hints.dispersion).length > 1),
    flatOption: two,
    line: p === 'given' ? undefined : isRing ? 'm' : lineOf(boundsOf(hints, false, isRing)),
    isTable: isTableLaw(String(hints.dispersion)),
  };
}

/** For modes that are given to a problem which is defined already. */
export function expectationIn(problem: Formed & Pick<Problem, 'maxM' | 'maxN' | 'maxP'>): Expectation {
  const { isSpace, hasBranches } = formOf(problem);
  return {
    p: isSpace ? 'given' : undefined,
    b: hasBranches ? 'given' : undefined,
    flatOption: isSpace ? undefined : 'the problem',
    line: lineOf(problem),
    isTable: false,
  };
}

/** The orders of columns that a mode without names may have, the likeliest first. A table has omega after them. */
export function layoutsOf({ p, b, flatOption, line, isTable }: Expectation): Column[][] {
  const vectors: Column[][] = [];
  if (p === 'given' || (p === 'used' && !flatOption)) vectors.push(['m', 'n', 'p']);
  if (p !== 'given') vectors.push(['m', 'n']);
  if (line) vectors.push([line]);
  const branched = vectors.map((vector): Column[] => [...vector, 'b']);
  if (b && isTable) return line || p === 'given' ? branched : [...branched, ['m', 'b']];
  if (b) return [...branched, ...vectors];
  // One more number in a table is its branch, once the sides have said whether there is a p.
  if (isTable && (p === 'given' || flatOption)) return [...vectors, ...branched];
  // Where no option speaks of wave vectors, a table may have none.
  return isTable && !p && !line ? [...vectors, []] : vectors;
}
