// The table of the kernel as cells that are set and cleared. Their coarse copies and the extents of their lines follow.

import { isBreathDue } from '../../flow/breath.js';
import type { Hull } from '../../problem/domain/hull.js';
import type { Kernel } from './kernel.js';
import { BAND, COARSE_ABSENT, EXTENT, FIRST_COLUMN, HIGHEST, LAST_COLUMN, LOWEST } from './loops.js';

/** The frequency of a cell without a mode. */
export const ABSENT = Number.POSITIVE_INFINITY;

export class Table {
  readonly values: Float32Array;
  /** From a cell to the same cell of the second layer. */
  readonly layerCells: number;
  /** The coarse steps of the frequency 1. */
  steps = 0;
  /** For each branch of each layer, bounds on its frequencies. */
  readonly lowest: number[] = [];
  readonly highest: number[] = [];

  constructor(
    readonly hull: Hull,
    readonly kernel: Kernel,
  ) {
    this.values = kernel.table;
    this.layerCells = hull.lines * kernel.pitch;
  }

  /** In the first layer. */
  cellOf(m: number, n: number): number {
    const { hull } = this;
    return hull.lineOf(m, n) * this.kernel.pitch + hull.alongOf(m, n) + hull.reaches[0];
  }

  /** Writes the mode of a cell of the first layer. */
  write(cell: number, out: Int32Array, at: number): void {
    const line = (cell / this.kernel.pitch) | 0;
    this.hull.write(line, cell - line * this.kernel.pitch - this.hull.reaches[0], out, at);
  }

  /** Sets a cell, and leaves the extents as they are. */
  put(cell: number, value: number): void {
    const { table, coarse, mirrored } = this.kernel;
    table[cell] = value;
    if (coarse.length === 0) return;
    const steps = value === ABSENT ? COARSE_ABSENT : Math.round(table[cell] * this.steps);
    if (cell < coarse.length) coarse[cell] = steps;
    mirrored[table.length - 1 - cell] = steps;
  }

  /** Clears a cell. If it was the last or the first of its line in any way, the line and its bands shrink. */
  remove(cell: number): void {
    const { extents, ranges, pitch, lines } = this.kernel;
    const [line, column, value] = [Math.floor(cell / pitch), cell % pitch, this.values[cell]];
    if (value === ABSENT) return;
    this.put(cell, ABSENT);
    const at = EXTENT * line;
    const isInner = column > extents[at + FIRST_COLUMN] && column < extents[at + LAST_COLUMN];
    if (isInner && value > ranges[at + LOWEST] && value < ranges[at + HIGHEST]) return;
    this.measureLine(line);
    for (let band = Math.max(0, line - (BAND - 1)); band <= Math.min(line, lines - BAND); band++)
      this.measureBand(band);
  }

  /** Ends any changes that were made to `values` directly. */
  *settle(): Generator<undefined> {
    const { pitch, lines, ranges } = this.kernel;
    const { lowest, highest } = this;
    for (let line = 0; line < lines; line++) {
      for (let cell = line * pitch; cell < (line + 1) * pitch; cell++) this.put(cell, this.values[cell]);
      this.measureLine(line);
      const branch = Math.floor(line / this.hull.branchLines);
      if (line % this.hull.branchLines === 0) [lowest[branch], highest[branch]] = [ABSENT, -ABSENT];
      lowest[branch] = Math.min(lowest[branch], ranges[EXTENT * line + LOWEST]);
      highest[branch] = Math.max(highest[branch], ranges[EXTENT * line + HIGHEST]);
      if (line >= BAND - 1) this.measureBand(line - (BAND - 1));
      if (isBreathDue()) yield;
    }
  }

  private measureLine(line: number): void {
    const { table, extents, ranges, pitch } = this.kernel;
    let first = pitch;
    let last = -pitch;
    let lowest = Number.POSITIVE_INFINITY;
    let highest = Number.NEGATIVE_INFINITY;
    for (let column = 0, cell = line * pitch; column < pitch; column++, cell++) {
      if (table[cell] === ABSENT) continue;
      if (column < first) first = column;
      last = column;
      if (table[cell] < lowest) lowest = table[cell];
      if (table[cell] > highest) highest = table[cell];
    }
    extents[EXTENT * line + FIRST_COLUMN] = first;
    extents[EXTENT * line + LAST_COLUMN] = last;
    ranges[EXTENT * line + LOWEST] = lowest;
    ranges[EXTENT * line + HIGHEST] = highest;
  }

  /** Writes the extent of the band that starts at a line, from those of its lines. */
  private measureBand(line: number): void {
    const { extents, ranges, lines } = this.kernel;
    const band = EXTENT * (lines + line);
    extents.copyWithin(band, EXTENT * line, EXTENT * (line + 1));
    for (let at = EXTENT * (line + 1); at < EXTENT * (line + BAND); at += EXTENT) {
      extents[band + FIRST_COLUMN] = Math.min(extents[band + FIRST_COLUMN], extents[at + FIRST_COLUMN]);
      extents[band + LAST_COLUMN] = Math.max(extents[band + LAST_COLUMN], extents[at + LAST_COLUMN]);
      ranges[band + LOWEST] = Math.min(ranges[band + LOWEST], ranges[at + LOWEST]);
      ranges[band + HIGHEST] = Math.max(ranges[band + HIGHEST], ranges[at + HIGHEST]);
    }
  }
}
