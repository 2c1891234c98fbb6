// The shards of a table have the same rows, and some of their columns add up to those of the whole.

import { TableCursor } from '../../formats/tables/table-cursor.js';
import type { Cell, Table } from '../../formats/tables/table-writer.js';
import { domainBytesOf } from '../../plan/budget.js';
import type { Resources } from '../../plan/job.js';
import type { Piece } from './pieces.js';
import type { TableReceipt } from './receipt.js';

/** The share of the free memory that the sums take. */
const SUMS_SHARE = 1 / 3;

/** Exact sums of whole numbers. Few of them outgrow a double. */
class Sums {
  private readonly small: Float64Array;
  private readonly large = new Map<number, bigint>();

  constructor(length: number) {
    this.small = new Float64Array(length);
  }

  add(at: number, cell: Cell): void {
    if (typeof cell === 'number' && this.small[at] + cell <= Number.MAX_SAFE_INTEGER) this.small[at] += cell;
    else this.large.set(at, (this.large.get(at) ?? 0n) + BigInt(cell ?? 0));
  }

  /** Gives a sum, and starts it again. */
  take(at: number): Cell {
    const [small, large] = [this.small[at], this.large.get(at)];
    this.small[at] = 0;
    return large === undefined || !this.large.delete(at) ? small : large + BigInt(small);
  }
}

/** The rows are added up so many at a time as fit the budget. The other columns come from the first shard. */
export function mergedTable([first, ...others]: readonly Piece<TableReceipt>[], resources: Resources): Table {
  const { table, rows } = first.receipt;
  const { columns, types, summed } = table;
  const places = summed.map((name) => columns.indexOf(name));
  const mostSums = (SUMS_SHARE * domainBytesOf(resources)) / Float64Array.BYTES_PER_ELEMENT;
  const height = Math.min(rows, Math.floor(mostSums / summed.length));

  async function* cells(): AsyncGenerator<Cell[]> {
    const sums = new Sums(height * summed.length);
    const leader = new TableCursor(first.path, table);
    const cursors = others.map(({ path }) => new TableCursor(path, table, summed));
    for (let done = 0; done < rows; done += height) {
      const count = Math.min(height, rows - done);
      for (const cursor of cursors) {
        let at = 0;
        for await (const batch of cursor.take(count)) for (const cell of batch) sums.add(at++, cell);
      }
      let at = 0;
      for await (const batch of leader.take(count)) {
        for (let row = 0; row < batch.length; row += columns.length) {
          for (const place of places) {
            sums.add(at, batch[row + place]);
            batch[row + place] = sums.take(at++);
          }
        }
        yield batch;
      }
    }
  }
  return { columns, types, cells: cells() };
}
