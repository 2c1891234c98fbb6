// The pairs of a domain that fills much of its bounding box, from a table of that box. The table has lines of cells
// along the longer side, and the cells of two modes with one sum add up to a constant.

import { bitLength, inverseOf, scatteringStride } from '../../math/integers.js';
import { PAIR } from '../../math/pairs.js';
import type { Problem } from '../../problem/problem.js';
import { LEAST_UNITS, PAIRS_PER_UNIT, type PairPlan, type PairSource } from './pair-source.js';
import { MOST_GAP, type Ticks } from './ticks.js';

/** The tick of a cell without a mode. Any pair with it is negative. */
const ABSENT = -(2 ** 30);
/** A unit has at least so many sums, of which few may be wanted. */
const LEAST_SUMS = 8;
/** Times a pace of at most 2^16, this still fits a 32-bit integer. */
const MOST_STEPS = 2 ** 15 - 1;

export function gridPairs({ maxM, maxN }: Problem, foldedPairs: number): PairPlan {
  const upright = maxN >= maxM;
  const [reach, length] = upright ? [maxM, maxN] : [maxN, maxM];
  const [lines, width] = [2 * reach + 1, 2 * length + 1];
  const allSums = (2 * lines - 1) * (2 * width - 1);
  const units = Math.ceil(Math.min(allSums / LEAST_SUMS, Math.max(LEAST_UNITS, foldedPairs / PAIRS_PER_UNIT)));
  // Each unit takes sums from all over the plane, so that the units are alike.
  const stride = scatteringStride(allSums);

  const cellOf = (m: number, n: number) => ((upright ? m : n) + reach) * width + (upright ? n : m) + length;

  function* open(ticks: Ticks): Generator<number, PairSource> {
    const table = new Int32Array(lines * width).fill(ABSENT);
    yield* ticks.each((m, n, tick) => {
      table[cellOf(m, n)] = tick;
    });
    return sourceOf(table);
  }

  function sourceOf(table: Int32Array): PairSource {
    /** For each line, its first and last mode, and the most that the tick changes from cell to cell. */
    const firsts = new Int32Array(lines).fill(width);
    const lasts = new Int32Array(lines).fill(-width);
    const slopes = new Float64Array(lines);
    const sum = new Int32Array(2);
    /** The sum of the two lines and of the two columns in them. */
    const both = new Int32Array(2);

    for (let line = 0; line < lines; line++) {
      for (let column = 0, at = line * width; column < width; column++, at++) {
        if (table[at] === ABSENT) continue;
        const gap = column - lasts[line];
        if (firsts[line] === width) firsts[line] = column;
        else slopes[line] = Math.max(slopes[line], Math.abs(table[at] - table[at - gap]) / gap);
        lasts[line] = column;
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
          const tick = (table[cell] + table[total - cell]) | 0;
          if (tick < 0) continue;
          out[at] = tick;
          out[at + 1] = cell;
          at += PAIR;
        }
      }
      return at;
    }

    /** A tick that is far from those wanted cannot come near within the next few cells, so most cells are never read. */
    function findInLine(line: number, low: number, high: number, out: number[]): void {
      const total = (both[0] * width + both[1]) | 0;
      const last = lastCell(line) | 0;
      // The tick changes by at most `slope` from cell to cell, so distance/slope cells can be skipped. To spare a
      // division, that is ((distance >> shift)·pace) >> 16, with pace = 2^(16 + shift)/slope.
      const slope = slopes[line] + slopes[both[0] - line] + 1;
      const shift = Math.max(0, bitLength(slope) - 4);
      const pace = ((2 ** 16 * (1 << shift)) / slope) | 0;
      for (let cell = firstCell(line) | 0; cell <= last; cell++) {
        const tick = (table[cell] + table[total - cell]) | 0;
        if (tick < 0) continue;
        if (tick >= low && tick <= high) out.push(cell);
        else cell += Math.imul(Math.min((tick < low ? low - tick : tick - high) >> shift, MOST_STEPS), pace) >> 16;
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

    function eachLine(visit: (total: number, first: number, last: number) => void): void {
      const total = (both[0] * width + both[1]) | 0;
      for (let line = firstLine(); 2 * line <= both[0]; line++) visit(total, firstCell(line) | 0, lastCell(line) | 0);
    }

    function eachMode(visit: (cell: number, m: number, n: number) => void): void {
      for (let line = 0 - reach, cell = 0; line <= reach; line++)
        for (let u = 0 - length; u <= length; u++, cell++)
          if (table[cell] !== ABSENT) visit(cell, upright ? line : u, upright ? u : line);
    }

    return {
      sums,
      sum,
      fill,
      find,
      write,
      grid: { table, eachLine },
      countPairs: () => ((lines - Math.abs(both[0] - 2 * reach)) * (width - Math.abs(both[1] - 2 * length)) + 1) >> 1,
      firstTick: (cell) => table[cell],
      secondOf: (cell) => (both[0] * width + both[1] - cell) | 0,
      eachMode,
    };
  }

  const numbers = lines * width;
  // The sum 0 is the middle one, and comes at the turn that the stride takes to it.
  const zeroTurn = (BigInt((allSums - 1) / 2) * BigInt(inverseOf(stride, allSums))) % BigInt(allSums);
  const zeroUnit = Number(((zeroTurn + 1n) * BigInt(units) - 1n) / BigInt(allSums));
  const bytes = Int32Array.BYTES_PER_ELEMENT * numbers;
  return { units, numbers, bytes, nanosecondsPerPair: 10, skips: true, zeroUnit, open };
}
