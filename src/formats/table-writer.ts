import { type Destination, writeTo } from '../disk/output.js';
import { writeDecimal } from './row-encoding.js';

export type Cell = number | bigint | string | null;

/** The answer of an analysis. Nothing is computed until its cells are read. */
export interface Table {
  readonly columns: readonly string[];
  /** Whole rows, end to end. A batch lasts until the next is asked for. */
  readonly cells: AsyncIterable<ArrayLike<Cell>>;
}

const BUFFER_BYTES = 256 * 1024;
const MOST_ROW_BYTES = 4096;

function spell(cell: Cell, json: boolean): string {
  if (typeof cell !== 'string') return cell === null && !json ? '' : String(cell);
  if (json) return JSON.stringify(cell);
  return /[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

/** Writes CSV, or a JSON array with one object on each line. */
export function writeTable(destination: Destination, { columns, cells }: Table, json = false): Promise<void> {
  const bytes = Buffer.alloc(BUFFER_BYTES);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // Each row starts with the end of the one before, so that the last needs no comma.
  const before = columns.map((name, i) =>
    Buffer.from(json ? `${i === 0 ? '},\n{' : ','}"${name}":` : i === 0 ? '\n' : ','),
  );
  let length = bytes.write(json ? '[' : columns.join(','));
  let rows = 0;

  function fill(batch: ArrayLike<Cell>, start: number): number {
    let at = start;
    let end = length;
    for (; at < batch.length && end < BUFFER_BYTES - MOST_ROW_BYTES; rows++) {
      for (let column = 0; column < before.length; column++) {
        const piece = before[column];
        for (let i = json && rows + column === 0 ? 2 : 0; i < piece.length; i++) bytes[end++] = piece[i];
        const cell = batch[at++];
        end =
          typeof cell === 'number' && cell === (cell | 0)
            ? writeDecimal(view, end, cell | 0)
            : end + bytes.write(spell(cell, json), end);
      }
    }
    length = end;
    return at;
  }

  return writeTo(destination, async (sink) => {
    for await (const batch of cells) {
      for (let at = fill(batch, 0); at < batch.length; at = fill(batch, at)) {
        await sink.write(bytes.subarray(0, length));
        length = 0;
      }
    }
    length += bytes.write(json ? `${rows > 0 ? '}\n' : ''}]\n` : '\n', length);
    await sink.write(bytes.subarray(0, length));
  });
}

/** The rows as objects. */
export async function* rowsOf<Row>({ columns, cells }: Table): AsyncGenerator<Row> {
  for await (const batch of cells) {
    for (let at = 0; at < batch.length; at += columns.length) {
      yield Object.fromEntries(columns.map((name, column) => [name, batch[at + column]])) as Row;
    }
  }
}

export async function allRowsOf<Row>(table: Table): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of rowsOf<Row>(table)) rows.push(row);
  return rows;
}
