// The pairs of a domain that fills much of its bounding box, from a table of its hull. In that table the cells of two
// modes with one sum add up to a constant, and so do their lines.

import { bitLength } from '../../math/integers.js';
import { PAIR } from '../../math/pairs.js';
import { SIDE } from '../../math/row.js';
import { Hull } from '../../problem/domain/hull.js';
import type { Problem } from '../../problem/problem.js';
import { scatterOf } from '../scatter.js';
import { PAIRS_PER_UNIT, type PairPlan, type PairSource } from './pair-source.js';
import { MOST_GAP, type Ticks } from './ticks.js';

/** The tick of a cell without a mode. Any pair with it is negative. */
const ABSENT = -(2 ** 30);
/** Times a pace of at most 2^16, this still fits a 32-bit integer. */
const MOST_STEPS = 2 ** 15 - 1;

/** What is kept for each line. A plane has too few for that to count. */
const LINE_BYTES = 24;

export function gridPairs(problem: Problem, foldedPairs: number): PairPlan {
  const hull = new Hull(problem);
  const { lines, width, height, reaches } = hull;
  const depth = lines / height;
  const [sumWidth, sumHeight, sumDepth] = hull.sizes.map((size) => 2 * size - 1);
  const allSums = sumWidth * sumHeight * sumDepth;
  const scatter = scatterOf(allSums, foldedPairs / PAIRS_PER_UNIT);

  function* open(ticks: Ticks): Generator<number, PairSource> {
    const table = new Int32Array(lines * width).fill(ABSENT);
    yield* ticks.each((m, n, tick) => {
      table[hull.cellOf(m, n)] = tick;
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
    /** Of the lines that have a partner: the first, and the number in each plane. And how many planes have any. */
    const paired = { first: 0, lines: 0, planes: 0 };
    /** For each line, the two integers that a mode in its column 0 has. */
    const origins = new Int32Array(2 * lines);
    const [stepM, stepN] = hull.step;

    for (let line = 0; line < lines; line++) {
      hull.writeCell(line * width, origins, 2 * line);
      for (let column = 0, at = line * width; column < width; column++, at++) {
        if (table[at] === ABSENT) continue;
        const gap = column - lasts[line];
        if (firsts[line] === width) firsts[line] = column;
        else slopes[line] = Math.max(slopes[line], Math.abs(table[at] - table[at - gap]) / gap);
        lasts[line] = column;
      }
    }

    const nextLine = (line: number) =>
      depth > 1 && (line + 1 - paired.first) % height === paired.lines ? line + 1 + height - paired.lines : line + 1;
    const firstCell = (line: number) => line * width + Math.max(firsts[line], both[1] - lasts[both[0] - line]);
    const lastCell = (line: number) =>
      line * width +
      Math.min(lasts[line], both[1] - firsts[both[0] - line], 2 * line === both[0] ? both[1] >> 1 : width);

    function fill(out: Int32Array): number {
      const total = (both[0] * width + both[1]) | 0;
      let at = 0;
      for (let line = paired.first; 2 * line <= both[0]; line = nextLine(line)) {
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
      for (let line = paired.first; low <= high && 2 * line <= both[0]; line = nextLine(line))
        findInLine(line, low | 0, high | 0, out);
      return out;
    }

    function write(cell: number, row: Int32Array, at: number): void {
      const line = (cell / width) | 0;
      row[at] = origins[2 * line] + stepM * (cell - line * width);
      row[at + 1] = origins[2 * line + 1] + stepN * (cell - line * width);
      row[at + 2] = sum[0] - row[at];
      row[at + 3] = sum[1] - row[at + 1];
    }

    function* sums(unit: number, isWanted: (x: number, y: number) => boolean): Generator<void> {
      for (const index of scatter.cellsOf(unit)) {
        const line = Math.floor(index / sumWidth);
        const up = Math.floor(line / sumHeight);
        const across = line - up * sumHeight;
        const along = index - line * sumWidth;
        hull.writeIndices(along - 2 * reaches[0], across - 2 * reaches[1], up - 2 * reaches[2], 0, sum, 0);
        if (!isWanted(sum[0], sum[1])) continue;
        both[0] = up * height + across;
        both[1] = along;
        paired.first = Math.max(0, up - depth + 1) * height + Math.max(0, across - height + 1);
        paired.lines = height - Math.abs(across - 2 * reaches[1]);
        paired.planes = depth - Math.abs(up - 2 * reaches[2]);
        yield;
      }
    }

    function eachLine(visit: (total: number, first: number, last: number) => void): void {
      const total = (both[0] * width + both[1]) | 0;
      for (let line = paired.first; 2 * line <= both[0]; line = nextLine(line))
        visit(total, firstCell(line) | 0, lastCell(line) | 0);
    }

    function eachMode(visit: (cell: number, m: number, n: number) => void): void {
      const mode = new Int32Array(SIDE);
      for (let cell = 0; cell < table.length; cell++) {
        if (table[cell] === ABSENT) continue;
        write(cell, mode, 0);
        visit(cell, mode[0], mode[1]);
      }
    }

    return {
      sums,
      sum,
      fill,
      find,
      write,
      grid: { table, eachLine },
      countPairs: () => (paired.planes * paired.lines * (width - Math.abs(both[1] - 2 * reaches[0])) + 1) >> 1,
      firstTick: (cell) => table[cell],
      secondOf: (cell) => (both[0] * width + both[1] - cell) | 0,
      eachMode,
    };
  }

  const numbers = lines * width;
  // The sum 0 is the middle one.
  const zeroUnit = scatter.unitOf((allSums - 1) / 2);
  const bytes = Int32Array.BYTES_PER_ELEMENT * numbers + (depth > 1 ? LINE_BYTES * lines : 0);
  return { units: scatter.units, numbers, bytes, nanosecondsPerPair: 10, skips: true, zeroUnit, open };
}
