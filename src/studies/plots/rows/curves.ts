// The frequency along a line of modes, as a curve for each branch.

import { fail } from '../../../errors.js';
import { frequenciesOf } from '../../../frequency/laws.js';
import { formOf } from '../../../math/mode-form.js';
import { remember } from '../../../once.js';
import { smoothLawOf } from '../../../problem/formula/evaluate.js';
import { parseFormula } from '../../../problem/formula/parse.js';
import { formulaOf } from '../../../problem/laws/dispersion.js';
import { type FrequencyTable, modesOfTable } from '../../../problem/listed/frequency-table.js';
import type { Physics } from '../../../problem/problem.js';

const SAMPLES = 240;
/** A curve reaches so much further than the modes on it. */
const OVERHANG = 1.2;

/** An index along the line, and its frequency. That is NaN where the law has no value. */
export type CurvePoint = readonly [index: number, omega: number];

export interface Curves {
  /** Where the mode with these columns lies. With Umklapp, that is within the grid. */
  pointOf(mode: readonly number[]): CurvePoint;
  /** For modes with indices up to this size: the points of a branch, from left to right. */
  curveOf(b: number, reach: number): CurvePoint[];
  /** The values of b, or just 0. */
  readonly branches: readonly number[];
  /** Whether a curve only joins the modes of a table. */
  readonly isListed: boolean;
}

export function curvesOf(physics: Physics, axis: number): Curves {
  const [form, { table, umklapp }] = [formOf(physics), physics];
  const halfWidthFor = (reach: number) => (umklapp ? umklapp[axis] / 2 : OVERHANG * Math.max(1, reach));

  function findListed(listed: FrequencyTable, branch: number): CurvePoint[] {
    const isOnLine = (m: number, n: number) => form.branchOf(m) === branch && form.index(1 - axis, m, n) === 0;
    return Array.from(modesOfTable(listed))
      .filter((mode) => isOnLine(...mode))
      .map(([m, n]): CurvePoint => [form.index(axis, m, n), frequenciesOf(physics).value(m, n)])
      .sort(([one], [other]) => one - other);
  }

  // Finding them walks the whole table, and every point and panel asks.
  const found = new Map<number, readonly CurvePoint[]>();
  const listedOn = (listed: FrequencyTable, branch: number) =>
    remember(found, branch, () => findListed(listed, branch));

  const smooth = table ? undefined : smoothLawOf(parseFormula(formulaOf(physics.dispersion)), physics);
  const sampleAt = (index: number, branch: number): CurvePoint => [
    index,
    smooth?.([0, 0].with(axis, index), branch) ?? Number.NaN,
  ];

  return {
    branches: form.branches,
    isListed: table !== undefined,
    pointOf(mode) {
      const [index, branch] = [form.wrapped(axis, mode[axis]), form.hasBranches ? form.branchNamed(mode[2]) : 0];
      if (branch < 0) fail(`a row is on the branch ${mode[2]}, which the problem lacks`, 'check --branches');
      return table
        ? (listedOn(table, branch).find(([own]) => own === index) ?? [index, Number.NaN])
        : sampleAt(index, branch);
    },
    curveOf(b, reach) {
      const [branch, half] = [form.branchNamed(b), halfWidthFor(reach)];
      if (table) return listedOn(table, branch).filter(([index]) => Math.abs(index) <= Math.ceil(half));
      return Array.from({ length: SAMPLES + 1 }, (_, i) => sampleAt(half * ((2 * i) / SAMPLES - 1), branch));
    },
  };
}
