// Spells numbers and the text between them by copying whole words from tables.

import { sumOf } from '../../math/sum.js';
import { MOST_REAL_BYTES, type RowEncoding } from './encoding.js';

/** Whole words may run this far past the end of what they spell. */
export const OVERRUN_BYTES = 32;
/** The spelling of every number up to this size is kept. It fits two words in every encoding. */
const TABLED = 4096;

function longest(strings: readonly Uint8Array[]): number {
  return Math.max(...strings.map((bytes) => bytes.length));
}

function tableOf(strings: readonly Uint8Array[], stride: number): [words: Int32Array, lengths: Uint8Array] {
  const words = new Int32Array(strings.length * stride);
  for (const [i, bytes] of strings.entries()) new Uint8Array(words.buffer).set(bytes, 4 * i * stride);
  return [words, Uint8Array.from(strings, (bytes) => bytes.length)];
}

/** For modes of so many columns. */
export function sizesOf(
  encoding: RowEncoding,
  reach: number,
  width: number,
): { mostModeBytes: number; mostEndingBytes: number } {
  const numberBytes = Math.max(
    ...[reach, -reach].map((value) => encoding.number(new DataView(new ArrayBuffer(16)), 0, value)),
  );
  const realBytes = sumOf(encoding.afterReals.map((after) => MOST_REAL_BYTES + after.length));
  return {
    mostModeBytes: width * (numberBytes + longest(encoding.before)),
    mostEndingBytes: longest(encoding.endings) + realBytes,
  };
}

/** Functions that write to `view` and return where they ended. No coordinate may be larger than `reach`. */
export function columnSpeller(encoding: RowEncoding, reach: number, view: DataView) {
  const [before, beforeLengths] = tableOf(encoding.before, 2);
  const hasLongBefore = longest(encoding.before) > 4;
  const endingWords = Math.max(1, Math.ceil(longest(encoding.endings) / 4));
  const [endings, endingLengths] = tableOf(encoding.endings, endingWords);
  const tabled = Math.min(reach, TABLED);
  const numbers = new Int32Array(2 * (2 * tabled + 1));
  const numberView = new DataView(numbers.buffer);
  const numberLengths = new Uint8Array(2 * tabled + 1).map(
    (_, i) => encoding.number(numberView, 8 * i, i - tabled) - 8 * i,
  );

  return {
    putNumber(start: number, column: number, value: number): number {
      view.setInt32(start, before[2 * column], true);
      if (hasLongBefore) view.setInt32(start + 4, before[2 * column + 1], true);
      const at = start + beforeLengths[column];
      if (reach > TABLED && Math.abs(value) > TABLED) return encoding.number(view, at, value);
      view.setInt32(at, numbers[2 * (value + tabled)], true);
      view.setInt32(at + 4, numbers[2 * (value + tabled) + 1], true);
      return at + numberLengths[value + tabled];
    },
    putEnding(at: number, label: number): number {
      view.setInt32(at, endings[label * endingWords], true);
      if (endingWords > 1)
        for (let i = 1; i < endingWords; i++) view.setInt32(at + 4 * i, endings[label * endingWords + i], true);
      return at + endingLengths[label];
    },
  };
}
