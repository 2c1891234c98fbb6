// Spells numbers and the text between them by copying whole words from tables.

import type { RowImages } from '../../math/images.js';
import { sumOf } from '../../math/sum.js';
import { MOST_REAL_BYTES, type RowEncoding } from './encoding.js';

/** Whole words may run this far past the end of what they spell. */
export const OVERRUN_BYTES = 32;
/** The spellings of the smallest numbers are kept, each with the text before its column: about so many in all. */
const MOST_TABLED = 2 ** 14;
/** An encoding writes at most so many bytes for an integer. */
const NUMBER_BYTES = 16;

function longest(strings: readonly Uint8Array[]): number {
  return Math.max(...strings.map((bytes) => bytes.length));
}

/** Strings in entries of so many words each. */
interface Table {
  readonly stride: number;
  readonly words: Int32Array;
  readonly lengths: Uint8Array;
}

/** `write` spells one entry, and returns its end. */
function tableOf(
  count: number,
  mostBytes: number,
  write: (view: DataView, at: number, entry: number) => number,
): Table {
  const stride = Math.max(1, Math.ceil(mostBytes / 4));
  const words = new Int32Array(count * stride);
  const view = new DataView(words.buffer);
  const lengths = new Uint8Array(count).map((_, entry) => write(view, 4 * stride * entry, entry) - 4 * stride * entry);
  return { stride, words, lengths };
}

function putEntry(view: DataView, at: number, { stride, words, lengths }: Table, entry: number): number {
  view.setInt32(at, words[entry * stride], true);
  for (let word = 1; word < stride; word++) view.setInt32(at + 4 * word, words[entry * stride + word], true);
  return at + lengths[entry];
}

function putBytes(view: DataView, at: number, bytes: Uint8Array): number {
  for (let i = 0; i < bytes.length; i++) view.setUint8(at + i, bytes[i]);
  return at + bytes.length;
}

function numberBytesOf(encoding: RowEncoding, reach: number): number {
  const view = new DataView(new ArrayBuffer(NUMBER_BYTES));
  return Math.max(encoding.number(view, 0, reach), encoding.number(view, 0, -reach));
}

/** For modes of so many columns. */
export function sizesOf(
  encoding: RowEncoding,
  reach: number,
  width: number,
): { mostModeBytes: number; mostEndingBytes: number } {
  const realBytes = sumOf(encoding.afterReals.map((after) => MOST_REAL_BYTES + after.length));
  return {
    mostModeBytes: width * (numberBytesOf(encoding, reach) + longest(encoding.before)),
    mostEndingBytes: longest(encoding.endings) + realBytes,
  };
}

/** Functions that write to `view` and return where they ended. No coordinate may be larger than `reach`. */
export function columnSpeller(encoding: RowEncoding, reach: number, view: DataView) {
  const { before, endings, number } = encoding;
  // Columns with the same text before them share their part of the table.
  const names = before.map(String);
  const distinct = [...new Set(names)];
  const tabled = Math.min(reach, Math.floor(MOST_TABLED / distinct.length / 2));
  const span = 2 * tabled + 1;
  /** For each column, the entry of the number 0. */
  const zeros = Int32Array.from(names, (name) => distinct.indexOf(name) * span + tabled);
  const texts = distinct.map((name) => before[names.indexOf(name)]);
  const numbers = tableOf(texts.length * span, longest(before) + numberBytesOf(encoding, tabled), (out, at, entry) =>
    number(out, putBytes(out, at, texts[Math.floor(entry / span)]), (entry % span) - tabled),
  );
  const endingTable = tableOf(endings.length, longest(endings), (out, at, label) => putBytes(out, at, endings[label]));

  function putNumber(at: number, column: number, value: number): number {
    if (Math.abs(value) > tabled) return number(view, putBytes(view, at, before[column]), value);
    return putEntry(view, at, numbers, zeros[column] + value);
  }

  const putEnding = (at: number, label: number) => putEntry(view, at, endingTable, label);

  function putLargeImages(
    start: number,
    { parts, choices }: RowImages,
    reflections: readonly number[],
    label: number,
  ): number {
    let at = start;
    for (const reflection of reflections) {
      for (let column = 0; column < zeros.length; column++)
        at = putNumber(at, column, parts[choices[reflection * zeros.length + column]]);
      at = putEnding(at, label);
    }
    return at;
  }

  /** For numbers whose spellings are kept in at most three words. A job has several spellers, so V8 knows their tables only as locals. */
  function putSmallImages(
    start: number,
    { parts, choices }: RowImages,
    reflections: readonly number[],
    label: number,
  ): number {
    const out = view;
    const { stride, words, lengths } = numbers;
    const origins = zeros;
    const columns = origins.length | 0;
    let at = start | 0;
    for (let i = 0; i < reflections.length; i++) {
      const first = Math.imul(reflections[i], columns);
      for (let column = 0; column < columns; column++) {
        const entry = (origins[column] + parts[choices[(first + column) | 0]]) | 0;
        if (stride === 1) out.setInt32(at, words[entry], true);
        else {
          const word = Math.imul(entry, stride);
          out.setInt32(at, words[word], true);
          out.setInt32((at + 4) | 0, words[(word + 1) | 0], true);
          if (stride > 2) out.setInt32((at + 8) | 0, words[(word + 2) | 0], true);
        }
        at = (at + lengths[entry]) | 0;
      }
      at = putEntry(out, at, endingTable, label) | 0;
    }
    return at;
  }

  /** Writes the images of a row, each with its ending. */
  function putImages(
    at: number,
    images: RowImages,
    rows: Int32Array,
    start: number,
    reflections: readonly number[],
    label: number,
  ): number {
    const isSmall = images.load(rows, start) <= tabled && numbers.stride <= 3;
    return isSmall ? putSmallImages(at, images, reflections, label) : putLargeImages(at, images, reflections, label);
  }

  return { putNumber, putImages, putEnding };
}
