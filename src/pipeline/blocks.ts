// The angle quartets at one image of a deficiency point.

import { ONE_CLASS_ANGLE, TWO_CLASS } from '../math/labels.js';
import { QUARTET } from '../math/row.js';
import type { Problem } from '../problem/problem.js';
import type { Point } from './point.js';

// A block pairs one half with a run of the halves before it. Its fields:
export const HALF = 0;
export const FROM = 1;
export const TO = 2;
export const LABEL = 3;
export const BLOCK = 4;

/** Lists the quartets of an oriented point as blocks. This fixes the order of the rows. */
export class Blocks {
  values = new Int32Array(0);
  /** The first block that is not rendered yet. */
  start = 0;
  length = 0;
  private readonly twoClass: boolean;
  private readonly oneClass: boolean;

  constructor({ kinds }: Problem) {
    this.twoClass = kinds.includes('two-class');
    this.oneClass = kinds.includes('one-class-angle');
  }

  list(point: Point): void {
    this.clear(point);
    this.addOthers(point);
    this.addAntipodals(point);
  }

  /** Shows a function each quartet of the blocks. */
  each(point: Point, visit: (quartet: Int32Array, label: number) => void): void {
    const [{ values }, quartet] = [this, new Int32Array(QUARTET)];
    for (let at = this.start; at < this.length; at += BLOCK) {
      for (let partner = values[at + FROM]; partner < values[at + TO]; partner++) {
        point.writeQuartet(values[at + HALF], partner, quartet);
        visit(quartet, values[at + LABEL]);
      }
    }
  }

  clear(point: Point): void {
    if (this.values.length < 3 * BLOCK * point.m.length) this.values = new Int32Array(3 * BLOCK * point.m.length);
    this.start = 0;
    this.length = 0;
  }

  addOthers(point: Point): void {
    // Halves of one sign are spelled almost alike, which the renderer turns into speed.
    for (let sign = 0; sign < 2; sign++) {
      for (let half = 0; this.twoClass && half < point.count; half++) {
        if (+(point.across[half] >= 0) === sign) this.add(half, 0, point.classStart[half], TWO_CLASS);
      }
      for (let half = 0; this.oneClass && half < point.count; half++) {
        if (+(point.across[half] >= 0) !== sign) continue;
        this.add(half, point.classStart[half], point.shellStart[half], ONE_CLASS_ANGLE);
      }
    }
  }

  addAntipodals(point: Point): void {
    for (let half = 0; this.oneClass && half < point.countWithWitnesses; half++) {
      if (point.endsPair(half) && point.owns(half)) this.add(half, half - 1, half, ONE_CLASS_ANGLE);
    }
  }

  private add(half: number, from: number, to: number, label: number): void {
    if (from === to) return;
    const { values, length } = this;
    values[length + HALF] = half;
    values[length + FROM] = from;
    values[length + TO] = to;
    values[length + LABEL] = label;
    this.length += BLOCK;
  }
}
