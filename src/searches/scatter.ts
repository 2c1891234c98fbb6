// Deals the cells of a table out to units. Stores and shards name units by number, so this rule is part of their formats.
// The i-th turn takes the cell i·stride, and a unit is a range of turns. So it has cells from all over, and units are alike.
import { inverseOf, scatteringStride } from '../math/integers.js';

/** Even a small domain has enough units to share among shards. */
export const LEAST_UNITS = 251;
/** A unit has at least so many cells, of which few may be wanted. */
const LEAST_CELLS = 8;

export function scatterOf(cells: number, wantedUnits: number) {
  const units = Math.ceil(Math.min(cells / LEAST_CELLS, Math.max(LEAST_UNITS, wantedUnits)));
  const stride = scatteringStride(cells);
  return {
    units,
    *cellsOf(unit: number): Iterable<number> {
      const [from, to] = [unit, unit + 1].map((edge) => (BigInt(edge) * BigInt(cells)) / BigInt(units));
      let cell = Number((from * BigInt(stride)) % BigInt(cells));
      for (let left = Number(to - from); left > 0; left--) {
        yield cell;
        cell += cell < cells - stride ? stride : stride - cells;
      }
    },
    unitOf(cell: number): number {
      const turn = (BigInt(cell) * BigInt(inverseOf(stride, cells))) % BigInt(cells);
      return Number(((turn + 1n) * BigInt(units) - 1n) / BigInt(cells));
    },
  };
}
