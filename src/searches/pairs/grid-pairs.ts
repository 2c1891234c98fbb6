// The pairs of a domain that fills much of its bounding box, from a table of that box. The table has lines of cells
// along the longer side, and the cells of two modes with one sum add up to a constant.

import { bitLength, scatteringStride } from '../../math/integers.js';
import { PAIR } from '../../math/pairs.js';
import type { Problem } from '../../problem/problem.js';
import { type Keys, MOST_GAP } from './ticks.js';
import { LEAST_UNITS, PAIRS_PER_UNIT, type PairPlan, type PairSource } from './pair-source.js';

/** The key of a cell without a mode. Any pair with it is negative. */
const ABSENT = -(2 ** 30);
/** A unit has at least so many sums, of which few may be wanted. */
const LEAST_SUMS = 8;
/** Keeps a product of 16 and 15 bits. */
const MOST_STEPS = 2 ** 15 - 1;

export function gridPairs({ maxM, maxN }: Problem, foldedPairs: number): PairPlan {
  const upright = maxN >= maxM;
  const [reach, length] = upright ? [maxM, maxN] : [maxN, maxM];
  const [lines, width] = [2 * reach + 1, 2 * length + 1];
  const allSums = (2 * lines - 1) * (2 * width - 1);
  const units = Math.ceil(Math.min(allSums / LEAST_SUMS, Math.max(LEAST_UNITS, foldedPairs / PAIRS_PER_UNIT)));
  // Each unit takes sums from all over the plane, so that the units are alike.
  const stride = scatteringStride(allSums);

  function open(keys: Keys): PairSource {
    const table = new Int32Array(lines * width).fill(ABSENT);
    /** For each line, its first and last mode, and the most that the key changes from cell to cell. */
    const firsts = new Int32Array(lines).fill(width);
    const lasts = new Int32Array(lines).fill(-width);
    const slopes = new Float64Array(lines);
    const sum = new Int32Array(2);
    /** The sum of the two lines and of the two places in them. */
    const both = new Int32Array(2);

    keys.each((m, n, key) => {
      table[((upright ? m : n) + reach) * width + (upright ? n : m) + length] = key;
    });
    for (let line = 0; line < lines; line++) {
      for (let place = 0, at = line * width; place < width; place++, at++) {
        if (table[at] === ABSENT) continue;
        const gap = place - lasts[line];
        if (firsts[line] === width) firsts[line] = place;
        else slopes[line] = Math.max(slopes[line], Math.abs(table[at] - table[at - gap]) / gap);
        lasts[line] = place;
      }
    }

    const firstLine = () => Math.max(0, both[0] - lines + 1);
    const firstCell = (line: number) => line * width + Math.max(firsts[line], both[1] - lasts[both[0] - line]);
    const lastCell = (line: number) =>
      line * width +
      Math.min(lasts[line], both[1] - firsts[both[0] - line], 2 * line === both[0] ? both[1] >> 1 : width);

    function fill(out: Int32Array): number {
      const total = (both[0] * width + both[1]) | 0;
      let at = 0;
      for (let line = firstLine(); 2 * line <= both[0]; line++) {
        const last = lastCell(line) | 0;
        for (let cell = firstCell(line) | 0; cell <= last; cell++) {
          const key = (table[cell] + table[total - cell]) | 0;
          if (key < 0) continue;
          out[at] = key;
          out[at + 1] = cell;
          at += PAIR;
        }
      }
      return at;
    }

    /** A key that is far from those wanted cannot come near within the next few cells, so most cells are never read. */
    function findInLine(line: number, low: number, high: number, out: number[]): void {
      const total = (both[0] * width + both[1]) | 0;
      const last = lastCell(line) | 0;
      // The cells for each key are a fraction of 16 bits, by which the top bits of a distance are multiplied.
      const slope = slopes[line] + slopes[both[0] - line] + 1;
      const shift = Math.max(0, bitLength(slope) - 4);
      const pace = ((2 ** 16 * (1 << shift)) / slope) | 0;
      for (let cell = firstCell(line) | 0; cell <= last; cell++) {
        const key = (table[cell] + table[total - cell]) | 0;
        if (key < 0) continue;
        if (key >= low && key <= high) out.push(cell);
        else cell += Math.imul(Math.min((key < low ? low - key : key - high) >> shift, MOST_STEPS), pace) >> 16;
      }
    }

    function find(target: number, gap: number): number[] {
      const out: number[] = [];
      const [low, high] = [Math.max(0, Math.ceil(target - gap)), Math.min(MOST_GAP, Math.floor(target + gap))];
      for (let line = firstLine(); low <= high && 2 * line <= both[0]; line++) findInLine(line, low | 0, high | 0, out);
      return out;
    }

    function write(cell: number, row: Int32Array, at: number): void {
      const line = (cell / width) | 0;
      row[upright ? at : at + 1] = line - reach;
      row[upright ? at + 1 : at] = cell - line * width - length;
      row[at + 2] = sum[0] - row[at];
      row[at + 3] = sum[1] - row[at + 1];
    }

    function* sums(unit: number, isWanted: (x: number, y: number) => boolean): Generator<void> {
      const [from, to] = [unit, unit + 1].map((edge) => (BigInt(edge) * BigInt(allSums)) / BigInt(units));
      let index = Number((from * BigInt(stride)) % BigInt(allSums));
      for (let left = Number(to - from); left > 0; left--, index = (index + stride) % allSums) {
        both[0] = Math.floor(index / (2 * width - 1));
        both[1] = index - both[0] * (2 * width - 1);
        sum[upright ? 0 : 1] = both[0] - 2 * reach;
        sum[upright ? 1 : 0] = both[1] - 2 * length;
        if (isWanted(sum[0], sum[1])) yield;
      }
    }

    return { sums, sum, fill, find, write, firstKey: (cell) => table[cell] };
  }

  return { units, bytes: Int32Array.BYTES_PER_ELEMENT * lines * width, nanosecondsPerPair: 10, skips: true, open };
}
