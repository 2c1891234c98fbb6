// The shards of a table have the same rows, and some of their columns add up to those of the whole.

import { TableCursor } from '../../formats/tables/table-cursor.js';
import type { Cell, Table } from '../../formats/tables/table-writer.js';
import { roundReal } from '../../math/rounding.js';
import { Sums } from '../../math/sum.js';
import { domainBytesOf } from '../../plan/budget.js';
import type { Resources } from '../../plan/job.js';
import type { Piece } from './pieces.js';
import type { TableReceipt } from './receipt.js';

/** Like `Sums`, for columns of real numbers. */
function realSums(sums: Float64Array): Pick<Sums, 'add' | 'take'> {
  return {
    add(at, value) {
      sums[at] += Number(value);
    },
    take(at) {
      const sum = roundReal(sums[at]);
      sums[at] = 0;
      return sum;
    },
  };
}

/** The share of the free memory that the sums take. */
const SUMS_SHARE = 1 / 3;

/** The rows are added up so many at a time as fit the budget. The other columns come from the first shard. */
export function mergedTable([first, ...others]: readonly Piece<TableReceipt>[], resources: Resources): Table {
  const { table, rows } = first.receipt;
  const { columns, types, summed } = table;
  const places = summed.map((name) => columns.indexOf(name));
  const mostSums = (SUMS_SHARE * domainBytesOf(resources)) / Float64Array.BYTES_PER_ELEMENT;
  const height = Math.min(rows, Math.floor(mostSums / summed.length));

  async function* cells(): AsyncGenerator<Cell[]> {
    const room = new Float64Array(height * summed.length);
    const sums = types?.[summed[0]] ? realSums(room) : new Sums(room);
    const leader = new TableCursor(first.path, table);
    const cursors = others.map(({ path }) => new TableCursor(path, table, summed));
    for (let done = 0; done < rows; done += height) {
      const count = Math.min(height, rows - done);
      for (const cursor of cursors) {
        let at = 0;
        for await (const batch of cursor.take(count)) for (const cell of batch) sums.add(at++, cell as number | bigint);
      }
      let at = 0;
      for await (const batch of leader.take(count)) {
        for (let row = 0; row < batch.length; row += columns.length) {
          for (const place of places) {
            sums.add(at, batch[row + place] as number | bigint);
            batch[row + place] = sums.take(at++);
          }
        }
        yield batch;
      }
    }
  }
  return { columns, types, cells: cells() };
}
