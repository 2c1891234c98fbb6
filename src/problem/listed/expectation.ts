// What the options say of a mode's columns before any list is read. A list without names is read by that.

import { fail } from '../../errors.js';
import { type Column, type Formed, formOf } from '../../math/mode-form.js';
import { BUILT_IN_NAMES, columnNeededBy, splitPlace } from '../formula/names.js';
import type { Lets } from '../formula/scope.js';
import { tokensOf } from '../formula/tokens.js';
import { isRingLaw, isSpaceLaw, isTableLaw } from '../laws/named-laws.js';
import { type GivenBranches, lawsIn } from '../options/branches.js';
import { boundsOf, type Lengths, splitLengths } from '../options/grid.js';
import { splitRatio } from '../options/torus.js';
import type { Problem } from '../problem.js';
import { type Line, lineOf } from '../reaches.js';
import { listIn } from './given-modes.js';

/** The values of an option that may be repeated. */
export type Texts = number | string | readonly (number | string)[];

export interface Hints {
  readonly size?: Lengths;
  readonly grid?: Lengths;
  readonly box?: Lengths;
  readonly aspect?: Lengths;
  readonly branches?: GivenBranches;
  readonly dispersion?: number | string;
  readonly where?: Texts;
  readonly fromWhere?: Texts;
  readonly atWhere?: Texts;
  readonly coupling?: number | string;
  readonly weight?: Texts | Lets;
  readonly damping?: number | string;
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
  /** The names that the formulas would take for further columns of a list. */
  readonly further?: readonly string[];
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

/** The names in some formulas that --let has not taken, each also without a place that it ends in. */
function namesIn(formulas: readonly unknown[], lets: Lets): { name: string; isBare: boolean }[] {
  const names = tokensOf(formulas.join()).flatMap(({ kind, text }) => (kind === 'name' ? text : []));
  const isFree = (name: string) => !Object.hasOwn(lets, name);
  return names.filter(isFree).flatMap((name) => {
    const [base] = splitPlace(name) ?? [];
    return [{ name, isBare: true }, ...(base && isFree(base) ? [{ name: base, isBare: false }] : [])];
  });
}

/** Those that are none of ours. With a place after it, e may be a column too. */
function furtherIn(names: ReturnType<typeof namesIn>): string[] {
  const isOurs = (name: string) => BUILT_IN_NAMES.has(name.toLowerCase()) || name === 'ω';
  const isOurMode = (name: string) => isOurs(name) && !['e', 'E'].includes(name);
  const isFurther = ({ name, isBare }: (typeof names)[number]) =>
    isBare ? !isOurs(name) && !isOurMode(splitPlace(name)?.[0] ?? '') : !isOurMode(name);
  return [...new Set(names.filter(isFurther).map(({ name }) => name))];
}

export function textsIn(given: Texts = []): string[] {
  return [given].flat().map(String);
}

/** As the command line has them. */
export function weightTextsOf({ weight }: Pick<Hints, 'weight'>): string[] {
  const isNamed = typeof weight === 'object' && !Array.isArray(weight);
  return isNamed ? Object.entries(weight).map(([name, text]) => `${name}=${text}`) : textsIn(weight as Texts);
}

/** `NAME=FORMULA`, or a formula alone. */
export function splitWeight(text: string): [name: string | undefined, formula: string] {
  const [, name, formula = text] = /^\s*([\p{L}_][\p{L}\d_]*)\s*=(?!=)(.*)$/su.exec(text) ?? [];
  return [name, formula];
}

/** A list that has been read counts like an option. */
export function expectationOf(hints: Hints): Expectation {
  const { three, two } = optionsBySides(hints);
  const listed = listIn(hints)?.columns;
  const { where, fromWhere, atWhere, coupling, damping, let: lets = {} } = hints;
  const unnamed = weightTextsOf(hints).map((text) => splitWeight(text)[1]);
  const names = namesIn([where, fromWhere, atWhere, coupling, damping, ...unnamed, ...Object.values(lets)], lets);
  const used: (Column | undefined)[] = [...namesIn([hints.dispersion], lets), ...names].map(({ name }) =>
    columnNeededBy(name),
  );
  const need = (column: Column, isGiven: boolean): Need =>
    isGiven || listed?.includes(column) ? 'given' : used.includes(column) ? 'used' : undefined;
  const p = need('p', three !== undefined || hints.rowsHaveP === true || isSpaceLaw(String(hints.dispersion)));
  const isRing = isRingLaw(String(hints.dispersion));
  return {
    p,
    b: need('b', hints.branches !== undefined || lawsIn(hints.dispersion).length > 1),
    flatOption: two,
    line: p === 'given' ? undefined : isRing ? 'm' : lineOf(boundsOf(hints, false, isRing)),
    isTable: isTableLaw(String(hints.dispersion)),
    further: furtherIn(names),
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
