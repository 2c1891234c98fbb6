// The bounding box of a domain as a table of cells, in which neighbours in k are neighbours.
// Its lines go along the longest side and lie side by side across the next, in planes. Each branch has its own planes.

import { formOf, type ModeForm } from '../../math/mode-form.js';
import type { Problem } from '../problem.js';

export class Hull {
  /** The axes along a line, across the lines, and from plane to plane. Equal sides go in the order n, m, p. */
  readonly axes: readonly number[];
  /** The largest |index| on each of those, and their numbers of cells. */
  readonly reaches: readonly number[];
  readonly sizes: readonly number[];
  /** The cells of a line, the lines of a plane, and the lines of a branch. */
  readonly width: number;
  readonly height: number;
  readonly branchLines: number;
  readonly lines: number;
  readonly cells: number;
  /** What a step along a line adds to the two integers of a mode. */
  readonly step: readonly [m: number, n: number];
  private readonly form: ModeForm;

  /** Other axes may be given, for another order of the cells. */
  constructor(problem: Problem, axes?: readonly number[]) {
    const reaches = [problem.maxM, problem.maxN, problem.maxP ?? 0];
    const form = formOf(problem);
    this.form = form;
    this.axes = axes ?? [1, 0, 2].sort((a, b) => reaches[b] - reaches[a]);
    this.reaches = this.axes.map((axis) => reaches[axis]);
    this.sizes = this.reaches.map((reach) => 2 * reach + 1);
    [this.width, this.height] = this.sizes;
    this.branchLines = this.height * this.sizes[2];
    this.lines = this.branchLines * form.branches.length;
    this.cells = this.lines * this.width;
    this.step = [+(this.axes[0] === 0), form.innerN(+(this.axes[0] === 1), +(this.axes[0] === 2))];
  }

  /** The index of a mode along its line. */
  alongOf(m: number, n: number): number {
    return this.form.index(this.axes[0], m, n);
  }

  /** The line of a mode within the bounds. */
  lineOf(m: number, n: number): number {
    const { form, axes, reaches } = this;
    const inBranch = (form.index(axes[2], m, n) + reaches[2]) * this.height + form.index(axes[1], m, n) + reaches[1];
    return form.branchOf(m) * this.branchLines + inBranch;
  }

  cellOf(m: number, n: number): number {
    return this.lineOf(m, n) * this.width + this.alongOf(m, n) + this.reaches[0];
  }

  /** Writes the mode of a line whose index along it is u. */
  write(line: number, u: number, out: Int32Array, at: number): void {
    const branch = Math.floor(line / this.branchLines);
    const plane = Math.floor((line - branch * this.branchLines) / this.height);
    const across = line - branch * this.branchLines - plane * this.height;
    this.writeIndices(u, across - this.reaches[1], plane - this.reaches[2], branch, out, at);
  }

  writeCell(cell: number, out: Int32Array, at: number): void {
    const line = Math.floor(cell / this.width);
    this.write(line, cell - line * this.width - this.reaches[0], out, at);
  }

  /** Writes the mode or the sum that has these indices along the hull's three axes. */
  writeIndices(along: number, across: number, up: number, branch: number, out: Int32Array, at: number): void {
    const { form, axes } = this;
    const m = axes[0] === 0 ? along : axes[1] === 0 ? across : up;
    const n = axes[0] === 1 ? along : axes[1] === 1 ? across : up;
    const p = axes[0] === 2 ? along : axes[1] === 2 ? across : up;
    out[at] = form.innerM(m, branch);
    out[at + 1] = form.innerN(n, p);
  }
}
