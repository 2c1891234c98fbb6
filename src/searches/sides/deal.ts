// Deals the totals out to units. Stores and shards name units by number, so this rule is part of their formats.
// The cells of a table are numbered line by line, and at its i-th turn the deal gives the cell i·stride (modulo their
// number) to the unit i (modulo theirs). So each unit takes totals from all over, and the units are alike.

import { inverseOf, scatteringStride } from '../../math/integers.js';
import { once } from '../../once.js';

const MOST_UNITS = 8192;
/** Sums of two turns must be exact in a double. */
const MOST_CELLS = 2 ** 52;

export type TableSize = readonly [lines: number, columns: number];

/**
 * The totals are the cells in the middle of the table, numbered line by line among themselves. The cost follows them
 * alone, so a small domain may lie in a huge grid. If `live` gives the only totals that can have rows, it follows those.
 */
export function dealOf([lines, columns]: TableSize, table: TableSize = [lines, columns], live?: () => Float64Array) {
  const cells = Math.min(MOST_CELLS, table[0] * table[1]);
  const units = Math.min(cells, MOST_UNITS);
  const inverse = BigInt(inverseOf(scatteringStride(cells), cells));

  /** The turn of a cell is its number over the stride, which is a part for its line and a part for its column. */
  const turnAlong = (length: number, whole: number, step: number) => (i: number) =>
    Number((BigInt(Math.floor(whole / 2) - Math.floor(length / 2) + i) * BigInt(step) * inverse) % BigInt(cells));
  const [ofLine, ofColumn] = [turnAlong(lines, table[0], table[1]), turnAlong(columns, table[1], 1)];
  let parts: Float64Array[] | undefined;
  function turnOf(total: number): number {
    const [line, column] = [Math.floor(total / columns), total % columns];
    if (!live)
      parts ??= [
        new Float64Array(lines).map((_, i) => ofLine(i)),
        new Float64Array(columns).map((_, i) => ofColumn(i)),
      ];
    const turn = parts ? parts[0][line] + parts[1][column] : ofLine(line) + ofColumn(column);
    return turn < cells ? turn : turn - cells;
  }
  const unitOf = (total: number) => turnOf(total) - units * Math.floor(turnOf(total) / units);

  /** All totals by unit, and where those of each unit start. */
  const gathered = once(() => {
    const listed = live?.();
    const [totals, starts] = [listed?.slice() ?? new Int32Array(lines * columns), new Int32Array(units + 2)];
    const totalAt = (i: number) => (listed ? listed[i] : i);
    for (let i = 0; i < totals.length; i++) starts[unitOf(totalAt(i)) + 2]++;
    for (let unit = 2; unit < starts.length; unit++) starts[unit] += starts[unit - 1];
    for (let i = 0; i < totals.length; i++) totals[starts[unitOf(totalAt(i)) + 1]++] = totalAt(i);
    return { totals, starts };
  });

  /** In the order of their turns. Given a flag for each total, those without it are left out. */
  function totalsOf(unit: number, isWanted?: Uint8Array): Int32Array | Float64Array {
    const { totals, starts } = gathered();
    const own = totals.subarray(starts[unit], starts[unit + 1]);
    return (isWanted ? own.filter((total) => isWanted[total]) : own).sort((a, b) => turnOf(a) - turnOf(b));
  }
  return { units, unitOf, totalsOf };
}

export type Deal = ReturnType<typeof dealOf>;
