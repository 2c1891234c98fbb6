// Deals the totals out to units. Stores and shards name units by number, so this rule is part of their formats.
// The cells of a table are numbered line by line, and at its i-th turn the deal gives the cell i·stride (modulo their
// number) to the unit i (modulo theirs). So each unit takes totals from all over, and the units are alike.

import { inverseOf, scatteringStride } from '../../math/integers.js';

const MOST_UNITS = 8192;
/** Sums of two turns must be exact in a double. */
const MOST_CELLS = 2 ** 52;

export type TableSize = readonly [lines: number, columns: number];

export interface Deal {
  readonly units: number;
  unitOf(total: number): number;
  /** In the order of their turns. */
  totalsOf(unit: number): Int32Array;
}

/**
 * The totals are the cells in the middle of the table, numbered line by line among themselves. The cost follows them
 * alone, so a small domain may lie in a huge grid.
 */
export function dealOf([lines, columns]: TableSize, table: TableSize = [lines, columns]): Deal {
  const cells = Math.min(MOST_CELLS, table[0] * table[1]);
  const units = Math.min(cells, MOST_UNITS);
  const inverse = BigInt(inverseOf(scatteringStride(cells), cells));

  /** The turn of a cell is its number over the stride, which is a part for its line and a part for its column. */
  function turnsAlong(length: number, whole: number, step: number): Float64Array {
    const first = Math.floor(whole / 2) - Math.floor(length / 2);
    const turnAt = (i: number) => Number((BigInt(first + i) * BigInt(step) * inverse) % BigInt(cells));
    return new Float64Array(length).map((_, i) => turnAt(i));
  }
  let parts: Float64Array[] | undefined;
  function turnOf(total: number): number {
    parts ??= [turnsAlong(lines, table[0], table[1]), turnsAlong(columns, table[1], 1)];
    const turn = parts[0][Math.floor(total / columns)] + parts[1][total % columns];
    return turn < cells ? turn : turn - cells;
  }
  const unitOf = (total: number) => turnOf(total) - units * Math.floor(turnOf(total) / units);

  /** All totals by unit, and where those of each unit start. */
  function gather() {
    const [totals, starts] = [new Int32Array(lines * columns), new Int32Array(units + 2)];
    for (let total = 0; total < totals.length; total++) starts[unitOf(total) + 2]++;
    for (let unit = 2; unit < starts.length; unit++) starts[unit] += starts[unit - 1];
    for (let total = 0; total < totals.length; total++) totals[starts[unitOf(total) + 1]++] = total;
    return { totals, starts };
  }
  let gathered: ReturnType<typeof gather> | undefined;

  return {
    units,
    unitOf,
    totalsOf(unit) {
      gathered ??= gather();
      const { totals, starts } = gathered;
      return totals.subarray(starts[unit], starts[unit + 1]).sort((a, b) => turnOf(a) - turnOf(b));
    },
  };
}
