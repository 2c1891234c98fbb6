// The columns of a table with a header. The header and the first rows settle them once, and every line must then fit.

import { fail } from '../../errors.js';
import { type Entry, mayHaveDecimalComma, vectorIn, withoutEmptyEnd, wordsWithin } from './cells.js';
import {
  canonical,
  type Header,
  headerOf,
  isIndexName,
  isModeName,
  isOurs,
  isRowNumber,
  partsOf,
  placesIn,
  spreadModes,
} from './headers.js';
import { isFraction, isNumeric, isValue, isWholeOrEmpty } from './numbers.js';
import type { Arrangement, Reading } from './reading.js';

type Cells = readonly string[];

/** The cells of a header as names: a unit in brackets belongs to the name before it, and `(m, n)` is two names. */
export function namesIn({ cells, separator }: Entry): string[] {
  const names: string[] = [];
  for (const cell of withoutEmptyEnd(cells)) {
    const words = wordsWithin(cell);
    if (words && words.length > 1 && words.every(isOurs)) {
      if (separator === ' ' && isModeName(names.at(-1) ?? '')) names.pop();
      names.push(...words);
    } else names.push(words && separator === ' ' && names.length > 0 ? `${names.pop()} ${cell}` : cell);
  }
  return names;
}

/** Whether each row starts with a name that has no heading. R quotes it, and pandas prints it to the left of the header. */
export function hasRowNames(heading: Entry, rows: readonly Entry[]): boolean {
  const { text: above = '' } = heading;
  const isQuoted = ({ text = '' }: Entry) => /^"[^"]*"\s|^"\d+".*[,;][^",;]+([,;]|$)/.test(text);
  const isPrinted = ({ text = '', separator }: Entry) =>
    separator === ' ' &&
    (/^\s*\d+\s/.exec(text)?.[0].length ?? Number.POSITIVE_INFINITY) <= above.search(/\S/) &&
    text.trimEnd().length === above.trimEnd().length;
  const hasCellMore = Math.min(...rows.map(({ cells }) => cells.length)) === namesIn(heading).length + 1;
  return rows.length > 0 && ((hasCellMore && rows.every(isQuoted)) || rows.every(isPrinted));
}

/** A line that is one vector has the cells of that. */
function unwrapped(cells: Cells): Cells {
  return (withoutEmptyEnd(cells).length === 1 && vectorIn(cells[0])) || cells;
}

/** A name such as k1 stands for as many columns of a mode as the first row has numbers for it. */
function withModesSpread(names: Cells, first: Cells | undefined, { layouts }: Reading): Cells {
  const [modes, own] = [names.filter(isModeName).length, headerOf(names).names.filter(isOurs).map(canonical)];
  if (modes === 0 || own.some((name) => /^[mn]\d?$/.test(name))) return names;
  const vector = first && vectorIn(first[names.findIndex(isModeName)] ?? '');
  const size = vector?.length ?? (first && 1 + (withoutEmptyEnd(first).length - names.length) / modes);
  const parts = layouts
    .map((layout) => partsOf(layout).filter((part) => !own.some(([letter]) => letter === part)))
    .find(({ length }) => length === (size ?? length));
  return parts && parts.length > 1 ? spreadModes(names, parts) : names;
}

/** A name for each column of some rows. */
function namesOver(heading: Entry, rows: readonly Entry[], reading: Reading): Cells {
  const first = rows.length > 0 ? unwrapped(rows[0].cells) : undefined;
  const lead = hasRowNames(heading, rows) ? [''] : [];
  const words = [...lead, ...namesIn(heading)];
  // Where wide gaps part the columns, a name may have several words.
  const phrases = [...lead, ...(heading.text?.replace(/^[\s#%/]+|\s+$/g, '').split(/\s{2,}/) ?? [])];
  const hasPhrases = heading.separator === ' ' && phrases.length === first?.length && words.length > first.length;
  return withModesSpread(hasPhrases ? phrases : words, first, reading);
}

/** A vector is several cells where it stands under an index. Anywhere else it is one. */
function openUnder(names: Cells, cells: Cells): Cells {
  const all: string[] = [];
  for (const cell of unwrapped(cells)) {
    const vector = vectorIn(cell);
    all.push(...(vector && isIndexName(names[all.length] ?? '') ? vector : [cell]));
  }
  return all;
}

/** The number that the frequency and the next cell would be, if the comma between them were its own. */
function splitNumberIn(cells: Cells, omega: number, { separator }: Entry): string | undefined {
  const joined = cells.slice(omega, omega + 2).join();
  return omega >= 0 && separator === ',' && /^[+-]?\d+,(\d+(e[+-]?\d+)?|\d{3}\.\d*)$/i.test(joined)
    ? joined
    : undefined;
}

/** In columns of fixed width: whether the last cell of a line stands under its name, so that no cell before it is blank. */
function endsUnderName({ text = '', cells, separator }: Entry, heading: Entry): boolean {
  const name = [...(heading.text ?? '').matchAll(/\S+( \S+)*/g)].filter(([words]) => words !== '#')[cells.length - 1];
  if (separator !== ' ' || !name || cells.length === 1) return false;
  const end = text.trimEnd().length;
  return end > name.index && end - cells[cells.length - 1].length < name.index + name[0].length;
}

/** What would mend a line that has too many cells or too few, by the likely cause. */
function remediesFor(entry: Entry, cells: Cells, names: Cells, omega: number): string[] {
  const { separator } = entry;
  if (mayHaveDecimalComma(entry)) return ['if blanks separate the cells, write a point in place of the decimal comma'];
  if (separator === '\t' && withoutEmptyEnd(cells.length > names.length ? cells : names).includes('', 1))
    return ['remove the doubled tab, which makes an empty cell'];
  if (cells.length < names.length)
    return separator === ' '
      ? ['write nan in a cell that is blank', 'join the words of a name with _']
      : ['add the missing cell, even if it is empty'];
  const split = splitNumberIn(cells, omega, entry);
  return [
    ...(split ? [`if ${split} is one number, write it without the comma or with a decimal point`] : []),
    ...(separator === ' ' ? [] : ['quote a cell that holds the separator']),
    'give every column a name, that of row names too',
  ];
}

/**
 * A line fits if it has a cell for each name. Only a note at its end may differ: it may be left out, or have several words.
 * The first rows show where the numbers end and the notes begin.
 */
function fitting(
  heading: Entry,
  { names }: Header,
  lastPlace: number,
  sample: readonly Cells[],
  isSplit: (cells: Cells) => boolean,
) {
  const endOfNumbers = (cells: Cells) => cells.findLastIndex(isNumeric) + 1;
  const longest = Math.max(...sample.map(({ length }) => length));
  // Names that no line reaches, such as "growth rate", do no harm where no strange name can have shifted the wanted ones.
  const isUnshifted = names.slice(0, lastPlace).every((name) => isOurs(name) || isRowNumber(name));
  const width = isUnshifted && longest > lastPlace ? Math.min(names.length, longest) : names.length;

  // A cell more in every line may be the name of its row, and no word of a note.
  const hasLongNotes = sample.some(({ length }) => length !== width + 1);
  const arePadded = sample.every((cells) => withoutEmptyEnd(cells).length <= width) && !sample.every(isSplit);
  const isModel = (cells: Cells) =>
    cells.length > width && (arePadded || (hasLongNotes && endOfNumbers(cells) < width));
  const exact = sample.filter(({ length }) => length === width);
  const models = exact.length > 0 ? exact : sample.filter(isModel);
  const end = Math.max(lastPlace + 1, ...models.map(endOfNumbers));
  // Under an indented header, a cell too many may as well be an index in front.
  const mayGoOn = end < width || (lastPlace === width - 1 && !/^\s/.test(heading.text ?? ''));
  const differsInNote = (cells: Cells) =>
    cells.length >= end &&
    (cells[end - 1] === '' || isValue(cells[end - 1]) || isFraction(cells[end - 1])) &&
    endOfNumbers(cells) <= end &&
    (cells.length < width || exact.length === 0 || !cells.slice(1, lastPlace).includes('')) &&
    cells.slice(width).every((cell) => cell === '' || (mayGoOn && !isValue(cell)));
  return { width, fits: (cells: Cells) => cells.length === width || (longest >= width && differsInNote(cells)) };
}

export interface Naming {
  readonly header: Header;
  /** Whether the first row has just one cell for each name. */
  readonly isExact: boolean;
  /** Unless the header lacks something that is asked for. */
  readonly arrangement?: Arrangement;
}

export function arrangeByName(heading: Entry, rows: readonly Entry[], reading: Reading): Naming {
  const names = namesOver(heading, rows, reading);
  const spelled = headerOf(names).names;
  const sample = rows.map(({ cells }) => openUnder(spelled, cells));
  const isWhole = (at: number) =>
    sample.every((cells) => isWholeOrEmpty(cells[at])) && sample.some((cells) => cells[at]);
  const header = headerOf(names, [...names.keys()].map(isWhole));
  const isExact =
    sample.length > 0 && [sample[0], withoutEmptyEnd(sample[0])].some(({ length }) => length === names.length);
  const columns = reading.columnsUnder(header);
  const places = placesIn(header, columns);
  if (!places) return { header, isExact };

  const omega = places[columns.indexOf('omega')] ?? -1;
  const isSplit = (cells: Cells) => splitNumberIn(cells, omega, rows[0]) !== undefined;
  const lastPlace = Math.max(...places, ...reading.furtherUnder(header));
  const { width, fits } = fitting(heading, header, lastPlace, sample, isSplit);
  function align(entry: Entry): Cells {
    const cells = openUnder(spelled, entry.cells);
    const lacksOnlyEnd = cells.length > lastPlace && cells.length < width && endsUnderName(entry, heading);
    if (fits(cells) || lacksOnlyEnd) return cells;
    const others = width < names.length ? `the first rows have ${width}` : `the header has ${width}`;
    const own = cells.length === 1 ? `the one cell "${cells[0].slice(0, 40)}"` : `${cells.length} cells`;
    fail(`it has ${own}, but ${others}`, ...remediesFor(entry, cells, names.slice(0, width), omega));
  }
  return { header, isExact, arrangement: { columns, places, width, header, align } };
}
