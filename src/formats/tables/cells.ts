// One line of a table as people save it: its cells, and the whole number in a cell.

import { fail } from '../../errors.js';
import { parseDecimal } from '../../math/big-integers.js';
import { type Integer, toInteger } from './reading.js';

export interface Cells {
  readonly cells: string[];
  /** A comma, a semicolon, a tab, or a space for any run of blanks. */
  readonly delimiter: string;
  /** If the line is an equation: the modes on each of its sides. */
  readonly sides?: readonly [left: number, right: number];
}

const NUMBER = /^[+-]?(\d[\d.,]*|\.\d+)((?:[edq]|\*\^)[+-]?\d+)?$/i;
/** What numpy, pandas, Julia and Mathematica print in place of rows that they leave out. */
export const ELLIPSIS = /^(\.{2,}|[…⋮⋯⋱]|<<\d+>>)$/;
/** The notation of papers, (…) + (…) = (…) + (…) or 1 + 7 → 9 + 15, once its groups are masked with underscores. */
const TERM = String.raw`(?:_+|-?\d+(?:\.\d+)?)`;
const SUM = String.raw`${TERM}(?:\s*\+\s*${TERM})*`;
const EQUATION = new RegExp(String.raw`^\s*(${SUM})\s*(?:==?|≈|≡|<?->|<=>|[→↔⇄⇌])\s*${SUM}\s*[.,;]?\s*$`);
/** It has so few digits that it is whole if its double is. numpy and pandas write whole floats so. */
const SHORT_NUMBER = /^-?(\d{1,15}(\.0)?|\d\.\d{0,12}0*e\+0\d)$/;
const PLAIN_DECIMALS = /^(?:[-+.e\d,]+|[-+.e\d\t]+|[-+.e\d ]+)$/;
const BRACKETS = /[()[\]{}]/g;
/** Quoted text or a bracketed group, within which delimiters do not count. */
const GROUP = /"(?:[^"]|"")*"|\([^()]*\)|\{[^{}]*\}|\[[^[\]]*\]/g;

export function isNumeric(cell: string): boolean {
  return NUMBER.test(cell);
}

export function isMissingValue(cell: string): boolean {
  return /^([+-]?(nan|inf|infinity)|n\/?a|<na>|null|none|missing|\*{3,}|#[A-Z/\d]+[!?]?)$/i.test(cell);
}

/** Whether a quoted cell runs on into the next line. */
export function isOpen(line: string): boolean {
  return /(^|[,;\t])"(?:[^"]|"")*$/.test(line.replace(/(^|[,;\t])"(?:[^"]|"")*"(?!")/g, '$1'));
}

/** Folds the Unicode minus, wide digits and fixed spaces, and drops invisible marks. */
export function normalise(line: string): string {
  return line
    .normalize('NFKC')
    .replace(/[\u2010-\u2013\u2212]/g, '-')
    .replace(/[\u200b\u200e\u200f\ufeff]|\p{Cc}(?<![\t\n])/gu, '');
}

function words(text: string): string[] {
  return text.split(/[\s,;"']+/).filter((word) => word !== '');
}

/** A cell such as `(1, 2)` or `(m, n)` is several cells. */
function ungroup(cell: string): string[] {
  const text = cell
    .trim()
    .replace(/^(["'])(.*)\1$/s, '$2')
    .trim();
  const inner = /^[([{].*[)\]}]$/.test(text) ? words(text.replace(BRACKETS, ' ')) : [];
  return inner.length > 1 && inner.every((word) => isNumeric(word) || word.length <= 3) ? inner : [text];
}

function equationIn(line: string, masked: string): Cells | undefined {
  const leftSide = EQUATION.exec(masked)?.[1];
  if (leftSide === undefined || !masked.includes('+')) return undefined;
  const terms = Array.from(masked.matchAll(new RegExp(TERM, 'g')), ({ 0: term, index }) =>
    // In a sum, parentheses only set off a negative number.
    ungroup(line.slice(index, index + term.length).replace(/^\(\s*(-\d+)\s*\)$/, '$1')),
  );
  const left = leftSide.split('+').length;
  const right = terms.length - left;
  // A row has its larger side first.
  const ordered = left < right ? [...terms.slice(left), ...terms.slice(0, left)] : terms;
  return { cells: ordered.flat(), delimiter: ' ', sides: [Math.max(left, right), Math.min(left, right)] };
}

export function splitCells(line: string): Cells {
  const loose = words(line.replace(BRACKETS, ' '));
  // One number alone in parentheses may be an accountant's negative, so it is left to be refused.
  const [opened, closed] = [/[([{]/g, /[)\]}]/g].map((brackets) => line.match(brackets)?.length ?? 0);
  if (closed > 0 && opened <= closed && loose.every(isNumeric) && !/\(\s*[\d.]+\s*\)/.test(line))
    return { cells: loose, delimiter: ' ' };
  const masked = line.replace(GROUP, (group) => '_'.repeat(group.length));
  const equation = equationIn(line, masked);
  if (equation) return equation;
  const comment = masked.search(/\s#(\s|$)/);
  const bare = (comment < 0 ? masked : masked.slice(0, comment)).replace(/[\s;,]+$/, '');
  // A tab beside a comma is only padding, and so is one that indents a line. Only decimal commas can outnumber a delimiter.
  const tight = bare.trim().replace(/\s*,\s*/g, ',');
  const count = (mark: string) => tight.split(mark).length - 1;
  const delimiter =
    [';', '\t'].find((mark) => count(mark) > 0 && count(mark) + 1 >= count(',')) ?? (count(',') > 0 ? ',' : ' ');
  const cells: string[] = [];
  if (delimiter === ' ') {
    for (const { 0: word, index } of bare.matchAll(/\S+/g))
      cells.push(...ungroup(line.slice(index, index + word.length)));
  } else {
    let start = 0;
    for (const piece of bare.split(delimiter)) {
      cells.push(...ungroup(line.slice(start, start + piece.length)));
      start += piece.length + 1;
    }
  }
  while (cells.at(-1) === '') cells.pop();
  return { cells, delimiter };
}

/** Fortran writes its exponents with D or Q, and Mathematica with *^. */
const withPointAndE = (cell: string) => cell.replace(',', '.').replace(/[dq]|\*\^/i, 'e');

/** A number with a point and an e. Any other cell stays as it was written. */
export function asDecimal(cell: string): string {
  return /[,dq*]/i.test(cell) && isNumeric(cell) ? withPointAndE(cell) : cell;
}

/** `round` may accept a float that is not quite whole. */
export function parseCell(cell: string, delimiter: string, round: (value: number) => number | undefined): Integer {
  if (SHORT_NUMBER.test(cell) && Number.isInteger(Number(cell))) return Number(cell) + 0;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell) || (delimiter === ';' && /^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(cell))) {
    fail(`"${cell}" is ambiguous, as the mark may group thousands or start decimals`, 'write plain digits');
  }
  const decimal = withPointAndE(cell);
  const exact = parseDecimal(decimal);
  if (!exact)
    fail(
      cell === ''
        ? 'a cell is empty; fill it in or remove the row'
        : `"${cell.slice(0, 40)}" is not a number; correct it, or start the line with #`,
    );
  if (exact.denominator === 1n) return toInteger(exact.numerator);
  return (
    round(Number(decimal)) ??
    fail(`${cell.slice(0, 40)} is a fraction, not a whole number`, 'give modes as integer indices')
  );
}

/** The numbers of a line that has nothing but short integers between commas, or between tabs. Most lines are so. */
export function plainIntegers(line: string): number[] | undefined {
  const delimiter = line.includes('\t') ? 0x09 : 0x2c;
  const values: number[] = [];
  for (let at = 0; at <= line.length; at++) {
    const isNegative = at < line.length && line.charCodeAt(at) === 0x2d;
    const start = isNegative ? ++at : at;
    let value = 0;
    for (; at < line.length && line.charCodeAt(at) !== delimiter; at++) {
      const digit = line.charCodeAt(at) - 0x30;
      if (digit < 0 || digit > 9) return undefined;
      value = 10 * value + digit;
    }
    if (at === start || at - start > 15) return undefined;
    values.push(isNegative ? 0 - value : value);
  }
  return values;
}

/** The cells of a line that has nothing but the characters of decimals, with one comma, tab or space between them. */
export function plainDecimals(line: string): Cells | undefined {
  if (!PLAIN_DECIMALS.test(line)) return undefined;
  const delimiter = line.includes(',') ? ',' : line.includes('\t') ? '\t' : ' ';
  const cells = line.split(delimiter);
  return cells.length > 1 && !cells.includes('') ? { cells, delimiter } : undefined;
}
