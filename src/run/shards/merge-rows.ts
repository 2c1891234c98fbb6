// Puts the shards of a list of rows together, into what an unsharded run would have written.

import { bytesOfFile } from '../../disk/input.js';
import type { Destination } from '../../disk/output.js';
import type { Written } from '../../disk/store.js';
import { fail } from '../../errors.js';
import type { Chunk } from '../../flow/turns.js';
import { JSON_COMMA } from '../../formats/rows/encoding.js';
import { headOf, writeRows } from '../../formats/rows/writer.js';
import { sumOf } from '../../math/sum.js';
import { fileOf, type Piece, rangesOf } from './pieces.js';
import type { RowReceipt } from './receipt.js';

/** The angle quartets of every shard, and then the rows of each search from every shard. */
async function* chunksOf(pieces: readonly Piece<RowReceipt>[], written: Written): AsyncGenerator<Chunk> {
  written.rows = sumOf(pieces.map(({ receipt }) => receipt.rows));
  for (const section of rangesOf(pieces[0].receipt).keys()) {
    written.section = section;
    for (const { path, receipt } of pieces) {
      const [before, length = 0] = [sumOf(receipt.bytes.slice(0, section)), receipt.bytes[section]];
      let done = 0;
      for await (const piece of bytesOfFile(path, headOf(fileOf(receipt), receipt.rows).length + before)) {
        const bytes = piece.subarray(0, length - done);
        if (receipt.style.format === 'json' && before + done === 0 && length > 0) bytes[0] = JSON_COMMA;
        yield { bytes, rows: 0 };
        done += bytes.length;
        if (done === length) break;
      }
      if (done < length) fail(`${path} changed during the merge`, 'merge again');
    }
  }
}

export async function mergeRows(pieces: readonly Piece<RowReceipt>[], destination: Destination): Promise<void> {
  const { problem, style } = pieces[0].receipt;
  const count = async () => sumOf(pieces.map(({ receipt }) => receipt.rows));
  await writeRows(destination, { problem, style }, { chunks: (written) => chunksOf(pieces, written), count });
}
