// How each output format spells a row. In all of them a row is its pieces end to end, with no state between rows.

import { encode } from '@msgpack/msgpack';
import { bytesOf } from '../../disk/files.js';
import { COMPONENTS } from '../../math/axes.js';
import { LABELS, NEAR } from '../../math/labels.js';
import { REAL_DIGITS, roundReal, TENS } from '../../math/rounding.js';
import { sumOf } from '../../math/sum.js';
import type { Physics } from '../../problem/problem.js';
import { waveNumbersOf } from '../../problem/wave-numbers.js';
import type { NpyField } from './npy.js';
import { columnsOf, modeColumnsOf, type RowStyle, type Shaped } from './style.js';

/** Each row of a JSON array starts with a comma. In the first, that byte becomes the opening bracket. */
export const JSON_COMMA = 0x2c;
export const JSON_OPENER = 0x5b;
/** A real number, once it is rounded, takes at most so many bytes in any format. */
export const MOST_REAL_BYTES = 24;

/** Writes a number and returns its end. */
type Speller = (view: DataView, at: number, value: number) => number;

export interface RowEncoding {
  /** What comes before each coordinate, at most 8 bytes. */
  readonly before: readonly Uint8Array[];
  readonly number: Speller;
  /** What follows the coordinates, for each label. Without real columns it ends the row. */
  readonly endings: readonly Uint8Array[];
  /** What follows each real column. */
  readonly afterReals: readonly Uint8Array[];
  readonly real: Speller;
}

export function writeDecimal(view: DataView, start: number, value: number): number {
  if (value < 0) view.setUint8(start, 0x2d);
  const first = value < 0 ? start + 1 : start;
  let rest = Math.abs(value) | 0;
  let end = first + 1;
  for (let limit = 10; rest >= limit; limit *= 10) end++;
  for (let at = end - 1; at >= first; at--) {
    const next = (rest / 10) | 0;
    view.setUint8(at, 0x30 + rest - 10 * next);
    rest = next;
  }
  return end;
}

/** MessagePack's fixint, int 16 or int 32. */
function writePacked(view: DataView, at: number, value: number): number {
  if (value >= -32 && value < 128) {
    view.setInt8(at, value);
    return at + 1;
  }
  const isShort = value >= -0x8000 && value < 0x8000;
  view.setUint8(at, isShort ? 0xd1 : 0xd2);
  if (isShort) view.setInt16(at + 1, value);
  else view.setInt32(at + 1, value);
  return at + (isShort ? 3 : 5);
}

/** MessagePack's fixarray or array 16. */
export function packedArrayHead(length: number): Buffer {
  return length < 16 ? Buffer.of(0x90 + length) : Buffer.of(0xdc, 0, length);
}

function writeInt32(view: DataView, at: number, value: number): number {
  view.setInt32(at, value, true);
  return at + 4;
}

/** As JavaScript prints it. The usual sizes are spelled from two halves of six digits, which is much quicker. */
function writeRealText(view: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  const whole = Math.floor(Math.log10(size || 1)) + 1;
  const digits = whole > 0 && whole < REAL_DIGITS ? Math.round(size * TENS[REAL_DIGITS - whole]) : 0;
  if (digits < TENS[REAL_DIGITS - 1] || digits >= TENS[REAL_DIGITS]) return writeAnyReal(view, at, value);
  if (value < 0) view.setUint8(at, 0x2d);
  const first = value < 0 ? at + 1 : at;
  const high = (digits / 1e6) | 0;
  let end = first + whole;
  for (let place = REAL_DIGITS - 1, rest = (digits - 1e6 * high) | 0; place >= 0; place--) {
    const next = (rest / 10) | 0;
    if (place >= whole && rest !== 10 * next) end = Math.max(end, first + place + 2);
    view.setUint8(first + place + (place < whole ? 0 : 1), 0x30 + rest - 10 * next);
    rest = place === REAL_DIGITS / 2 ? high : next;
  }
  view.setUint8(first + whole, 0x2e);
  return end;
}

function writeAnyReal(view: DataView, at: number, value: number): number {
  const text = String(roundReal(value));
  for (let i = 0; i < text.length; i++) view.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

function writePackedReal(view: DataView, at: number, value: number): number {
  view.setUint8(at, 0xcb);
  view.setFloat64(at + 1, roundReal(value));
  return at + 9;
}

function writeFloat64(view: DataView, at: number, value: number): number {
  view.setFloat64(at, roundReal(value), true);
  return at + 8;
}

/** The letters that npy keeps for each column of words, at 4 bytes a letter. */
const LETTERS: Record<string, number> = { kind: 15, shape: 9 };

export function npyFieldsOf(style: RowStyle, physics: Shaped): NpyField[] {
  const coordinates = modeColumnsOf(style, physics).length;
  return columnsOf(style, physics).map((name, i) => [
    name,
    i < coordinates ? '<i4' : name in LETTERS ? `<U${LETTERS[name]}` : '<f8',
  ]);
}

/** What a format puts before a column, after a row, and for a word. */
function syntaxOf({ format }: RowStyle, columns: readonly string[]) {
  const nothing = Buffer.of();
  switch (format) {
    case 'csv':
    case 'tsv':
      return {
        before: (column: number) => Buffer.from(column === 0 ? '' : format === 'csv' ? ',' : '\t'),
        end: Buffer.from('\n'),
        word: (word: string | null) => Buffer.from(word ?? ''),
        number: writeDecimal,
        real: writeRealText,
      };
    case 'json':
    case 'ndjson':
      return {
        before: (column: number) =>
          Buffer.from(`${column > 0 ? ',' : format === 'json' ? ',\n{' : '{'}"${columns[column]}":`),
        end: Buffer.from(format === 'json' ? '}' : '}\n'),
        word: (word: string | null) => Buffer.from(JSON.stringify(word)),
        number: writeDecimal,
        real: writeRealText,
      };
    case 'msgpack':
      return {
        before: (column: number) => (column === 0 ? packedArrayHead(columns.length) : nothing),
        end: nothing,
        word: (word: string | null) => encode(word),
        number: writePacked,
        real: writePackedReal,
      };
    case 'npy':
      return {
        before: () => nothing,
        end: nothing,
        word: (word: string | null, name: string) =>
          bytesOf(Int32Array.from({ length: LETTERS[name] }, (_, i) => word?.charCodeAt(i) || 0)),
        number: writeInt32,
        real: writeFloat64,
      };
  }
}

export function encodingOf(style: RowStyle, physics: Shaped): RowEncoding {
  const coordinates = modeColumnsOf(style, physics).length;
  const columns = columnsOf(style, physics);
  const { before, end, word, number, real } = syntaxOf(style, columns);
  const words = columns.filter((name): name is 'kind' | 'shape' => name in LETTERS);
  const firstReal = coordinates + words.length;
  const after = (column: number) => (column + 1 < columns.length ? before(column + 1) : end);
  const endingOf = (label: (typeof LABELS)[number], index: number) =>
    style.indexed
      ? bytesOf(Int32Array.of(index))
      : Buffer.concat([
          after(coordinates - 1),
          ...words.flatMap((name, i) => [word(label[name] ?? null, name), after(coordinates + i)]),
        ]);
  return {
    before: columns.slice(0, coordinates).map((_, column) => before(column)),
    number,
    endings: LABELS.map(endingOf),
    afterReals: columns.slice(firstReal).map((_, i) => after(firstReal + i)),
    real,
  };
}

/** The bytes of the real columns of a typical row with a label. */
export function realBytesOf(style: RowStyle, problem: Physics, label: number): number {
  const { afterReals, real } = encodingOf(style, problem);
  const scratch = new DataView(new ArrayBuffer(MOST_REAL_BYTES));
  const names = columnsOf(style, problem).slice(-afterReals.length);
  function typical(name: string): number {
    if (name === 'detuning') return label === NEAR ? Math.PI / 1e4 : 0;
    const axis = COMPONENTS.findIndex((component) => name.startsWith(component));
    return axis < 0 ? 1e4 * Math.PI : 11 * waveNumbersOf(problem).steps[axis];
  }
  return sumOf(afterReals.map((after, i) => after.length + real(scratch, 0, typical(names[i]))));
}
