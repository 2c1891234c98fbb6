// Cuts a line of text into cells. Nothing here knows what a column means.

import { isValue } from './numbers.js';

/** A space stands for any run of blanks. */
export type Separator = ',' | ';' | '\t' | ' ';

/** A line of a table, an innermost bracket, or an object. */
export interface Entry {
  readonly line: number;
  /** Which row of the file it is, where a line holds several. */
  readonly ordinal?: number;
  /** Without their quotes. A vector such as `(1, 2)` is one cell. */
  readonly cells: readonly string[];
  readonly separator: Separator;
  /** A line as it was written. Brackets and objects have none. */
  readonly text?: string;
  readonly isComment?: boolean;
  /** Those of an object, one for each cell. */
  readonly keys?: readonly string[];
  /** Whether it is a list within a list. */
  readonly isEnclosed?: boolean;
  /** If the line is an equation: the modes on each of its sides. */
  readonly sides?: readonly [left: number, right: number];
}

/** What numpy, pandas, Julia and Mathematica print in place of rows that they leave out. */
export const ELLIPSIS = /^(\.{2,}|[…⋮⋯⋱]|<<\d+>>)$/;

const QUOTED = '"(?:[^"]|"")*"';
const BRACKETED = String.raw`\([^()]*\)|\{[^{}]*\}|\[[^[\]]*\]`;
/** Separators do not count within these. A quote within a word, as in 5" pipe, opens nothing. */
const GROUP = new RegExp(`(?<![^\\s,;])${QUOTED}|${BRACKETED}`, 'g');
/** The notation of papers, (…) + (…) = (…) + (…) or 1 + 7 → 9 + 15, once its groups are masked. */
const TERM = String.raw`(?:_+|-?\d+(?:\.\d+)?)`;
const SUM = String.raw`${TERM}(?:\s*\+\s*${TERM})*`;
const EQUATION = new RegExp(String.raw`^\s*(${SUM})\s*(?:==?|≈|≡|<?->|<=>|[→↔⇄⇌])\s*${SUM}\s*[.,;]?\s*$`);
const PLAIN_LINES: Record<Separator, RegExp> = {
  ',': /^[-+.\deE,]+$/,
  ';': /^[-+.\deE,;]+$/,
  '\t': /^[-+.\deE,\t]+$/,
  ' ': /^[-+.\deE ]+$/,
};

/** Folds the Unicode minus, wide digits and fixed spaces, and drops invisible marks. */
export function normalise(line: string): string {
  if (!/[^\t\n -~]/.test(line)) return line;
  return line
    .normalize('NFKC')
    .replace(/[\u2010-\u2013\u2212]/g, '-')
    .replace(/[\u200b\u200e\u200f\ufeff]|\p{Cc}(?<![\t\n])/gu, '');
}

/** Whether a quoted cell runs on into the next line. */
export function isOpen(line: string): boolean {
  return line.includes('"') && /(^|[,;\t])"(?:[^"]|"")*$/.test(line.replace(/(^|[,;\t])"(?:[^"]|"")*"(?!")/g, '$1'));
}

/** The line without a comment at its end, and with underscores in place of each group. */
function masked(text: string): string {
  return text.replace(GROUP, (group) => '_'.repeat(group.length)).replace(/\s#(\s.*)?$/s, '');
}

/** The same without padding: blanks at its ends or beside a comma, and the mark that ends a row in MATLAB or Python. */
function tightened(text: string): string {
  return masked(text)
    .replace(/^\s+|[\s;,]+$/g, '')
    .replace(/\s*,\s*/g, ',');
}

/** The separator that a line has, when it is seen alone. */
function separatorOf(text: string): Separator {
  const tight = tightened(text);
  const count = (mark: string) => tight.split(mark).length - 1;
  // Beside semicolons or tabs, each cell may have a decimal comma.
  const stronger = ([';', '\t'] as const).find((mark) => count(mark) > 0 && count(mark) + 1 >= count(','));
  return stronger ?? (count(',') > 0 ? ',' : ' ');
}

function unquoted(cell: string): string {
  return cell
    .trim()
    .replace(/^(["'])(.*)\1$/s, '$2')
    .trim();
}

function cut(text: string, separator: Separator): string[] {
  const mask = masked(text).replace(separator === ' ' ? /[\s,;]+$/ : separator === ';' ? /[\s,]+$/ : /[ ;]+$/, '');
  let start = 0;
  const cells = mask.split(separator === ' ' ? /\s/ : separator).flatMap(({ length }) => {
    start += length + 1;
    return separator === ' ' && length === 0 ? [] : [unquoted(text.slice(start - length - 1, start - 1))];
  });
  return cells.some((cell) => /[^\s()[\]{}]/.test(cell)) ? cells : [];
}

function equationIn(text: string): Pick<Entry, 'cells' | 'sides'> | undefined {
  const mask = masked(text);
  const leftSide = mask.includes('+') ? EQUATION.exec(mask)?.[1] : undefined;
  if (leftSide === undefined) return undefined;
  const terms = Array.from(mask.matchAll(new RegExp(TERM, 'g')), ({ 0: term, index }) =>
    text.slice(index, index + term.length),
  );
  const left = leftSide.split('+').length;
  const right = terms.length - left;
  // A row has its larger side first.
  const ordered = left < right ? [...terms.slice(left), ...terms.slice(0, left)] : terms;
  return { cells: opened(ordered), sides: [Math.max(left, right), Math.min(left, right)] };
}

/** The entry of a line that has nothing but decimals and the separator, as most lines do. It needs no closer look. */
export function plainEntryOf(text: string, line: number, separator: Separator): Entry | undefined {
  if (!PLAIN_LINES[separator].test(text)) return undefined;
  const cells = separator === ' ' ? text.trim().split(/ +/) : text.split(separator);
  return cells[0] !== '' && (cells.length > 1 || separator === ' ') ? { line, cells, separator, text } : undefined;
}

/** Cuts a line at the separator of its table. A line that has none of that, or stands above the table, has its own. */
export function entryOf(text: string, line: number, ofTable?: Separator): Entry {
  const equation = equationIn(text);
  if (equation) return { line, separator: ' ', text, ...equation };
  const isOfTable =
    ofTable && (ofTable === ' ' ? /\s/.test(tightened(text)) : masked(text).trimStart().includes(ofTable));
  const separator = isOfTable ? ofTable : separatorOf(text);
  return { line, cells: cut(text, separator), separator, text };
}

/** The same for a line that has been cut already, perhaps at another separator. */
export function cutAt(separator: Separator, entry: Entry): Entry {
  return entry.text === undefined || entry.separator === separator ? entry : entryOf(entry.text, entry.line, separator);
}

/** What stands between the brackets of a cell such as `(1, 2)` or `(m, n)`. */
export function wordsWithin(cell: string): string[] | undefined {
  if (!/^[([{].*[)\]}]$/s.test(cell)) return undefined;
  return cell.split(/[\s,;"'()[\]{}]+/).filter((word) => word !== '');
}

/** The numbers of a vector. One number alone in parentheses may be an accountant's negative, so it is none. */
export function vectorIn(cell: string): string[] | undefined {
  const words = wordsWithin(cell);
  if (!words?.some(isValue) || /^\(\s*[\d.]+\s*\)$/.test(cell)) return undefined;
  return words.every((word) => isValue(word) || word.length <= 3) ? words : undefined;
}

/** Some cells with each vector as several. */
export function opened(cells: readonly string[]): string[] {
  return cells.flatMap((cell) => vectorIn(cell) ?? cell);
}

export function withoutEmptyEnd(cells: readonly string[]): readonly string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

/** All that a line holds, number by number. */
export function contentsOf({ cells }: Entry): string[] {
  return opened(withoutEmptyEnd(cells));
}

/** Whether it was cut at a comma, though blanks stand between its numbers too, as in `1 0 950,5`. */
export function mayHaveDecimalComma({ cells, separator }: Entry): boolean {
  return separator === ',' && cells.some((cell) => /^[-+\d.]+(\s+[-+\d.]+)+$/.test(cell));
}
