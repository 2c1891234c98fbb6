import type { Range } from '../problem/domain.js';
import type { ModeIndex } from '../problem/mode-index.js';

const ROWS_PER_BATCH = 4096;
const ROW = 3;

/** Rows of m, n and a value, for the modes that have one. Each folded mode is followed by its reflections. */
export function* modeCells(
  index: ModeIndex,
  valueAt: (rank: number, m: number, n: number) => number | undefined,
  ranks?: Range,
): Generator<Float64Array> {
  const cells = new Float64Array(ROW * (ROWS_PER_BATCH + 8));
  let [length, rank] = [0, ranks?.from ?? 0];
  const add = (m: number, n: number) => {
    const value = valueAt(rank, m, n);
    if (value === undefined) return;
    cells[length++] = m;
    cells[length++] = n;
    cells[length++] = value;
  };
  for (const folded of index.folded(ranks)) {
    index.eachImage(folded, add);
    rank++;
    if (length < ROW * ROWS_PER_BATCH) continue;
    yield cells.subarray(0, length);
    length = 0;
  }
  yield cells.subarray(0, length);
}
