import { ROSSBY, SPHERE } from '../problem/dispersion.js';
import type { Problem } from '../problem/problem.js';
import type { Table } from '../tables/table-writer.js';

/** Cells from the centre of a map to its edge. This keeps its file small however large the domain is. */
const MOST_REACH = 125;

/** A value for each square of modes. Rows go from the top, and an empty cell is NaN. */
export interface Grid {
  readonly columns: number;
  readonly rows: number;
  /** The first column and the lowest row, counted from the cell of (0, 0). */
  readonly left: number;
  readonly bottom: number;
  /** The modes along the side of a cell. It is odd, so that the axes run through the middle of cells. */
  readonly side: number;
  readonly values: Float64Array;
}

/** Gathers a table of m, n and a value. */
export async function gridOf({ maxM, maxN, formula }: Problem, table: Table, keep: 'mean' | 'largest'): Promise<Grid> {
  const side = Math.ceil(Math.max(maxM, maxN) / MOST_REACH) | 1;
  const [reachM, reachN] = [Math.round(maxM / side), Math.round(maxN / side)];
  // Rossby waves have no negative m, and on the sphere no negative n.
  const left = formula === ROSSBY || formula === SPHERE ? 0 : -reachM;
  const bottom = formula === SPHERE ? 0 : -reachN;
  const [columns, rows] = [reachM + 1 - left, reachN + 1 - bottom];
  const [values, counts] = [new Float64Array(columns * rows), new Float64Array(columns * rows)];
  for await (const batch of table.cells as AsyncIterable<Float64Array>) {
    for (let at = 0; at < batch.length; at += 3) {
      const cell = (reachN - Math.round(batch[at + 1] / side)) * columns - left + Math.round(batch[at] / side);
      values[cell] = keep === 'mean' ? values[cell] + batch[at + 2] : Math.max(values[cell], batch[at + 2]);
      counts[cell] = keep === 'mean' ? counts[cell] + 1 : 1;
    }
  }
  return { columns, rows, left, bottom, side, values: values.map((value, cell) => value / counts[cell]) };
}
