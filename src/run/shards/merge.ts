// Puts shards together, by what they hold.

import { COUNT_FORMATS, formatByName } from '../../disk/file-types.js';
import { type Destination, writeText } from '../../disk/output.js';
import { fail } from '../../errors.js';
import { writeFound } from '../../formats/rows/search-rows.js';
import { chooseStyle, FORMATS } from '../../formats/rows/style.js';
import { chosenFormat, type TableChoice, tableFormatOf, writeTable } from '../../formats/tables/table-writer.js';
import type { Resources } from '../../plan/job.js';
import { countsOf } from '../../problem/problem.js';
import { bestOfShards } from './merge-closest.js';
import { mergeRows } from './merge-rows.js';
import { mergedTable } from './merge-tables.js';
import { checkPiece, gatherPieces, type Piece } from './pieces.js';
import { type CountReceipt, countText, type RankedReceipt, type RowReceipt, type TableReceipt } from './receipt.js';

export type MergeOptions = Resources & TableChoice & { readonly named?: boolean };
type Merger = (destination: Destination) => Promise<unknown>;

function countMerger(pieces: Piece<CountReceipt>[], { output, json, format, named }: MergeOptions): Merger {
  if (format || named)
    fail(`${format ? '--format' : '--named'} is for studies, but these shards hold counts`, 'leave it out');
  formatByName(output, COUNT_FORMATS);
  const { problem, json: wasJson } = pieces[0].receipt;
  const counts = countsOf(problem.kinds, (kind) =>
    pieces.reduce((sum, { receipt }) => sum + BigInt(receipt.counts[kind] ?? 0), 0n),
  );
  return (destination) => writeText(destination, countText(counts, json ?? wasJson));
}

function rowMerger(pieces: Piece<RowReceipt>[], { output, json, format, named }: MergeOptions): Merger {
  const { style } = pieces[0].receipt;
  formatByName(output, [style.format]);
  if (json) fail('--json is for counts, but these shards hold rows', 'leave it out');
  if ((format ?? style.format) !== style.format || (named && !style.named))
    fail(
      `these shards hold rows as ${style.format}, which a merge copies as they are`,
      `leave out ${named ? '--named' : '--format'}`,
    );
  return (destination) => mergeRows(pieces, destination);
}

function tableMerger(pieces: Piece<TableReceipt>[], options: MergeOptions): Merger {
  const { table } = pieces[0].receipt;
  const format = tableFormatOf(options, table.format);
  return (destination) => writeTable(destination, mergedTable(pieces, options), format, options.named ?? table.named);
}

function closestMerger(pieces: Piece<RankedReceipt>[], options: MergeOptions): Merger {
  const own = pieces[0].receipt.ranked.style;
  const format = chosenFormat(options, FORMATS) ?? own.format;
  const style = chooseStyle({ ...own, format, named: options.named ?? own.named });
  return (destination) => {
    const [problem, rows] = bestOfShards(pieces, options);
    return writeFound(destination, problem, style, async () => rows);
  };
}

/** Checks the options against what the shards hold. All hold the same as the first. */
function mergerOf(pieces: Piece[], options: MergeOptions): Merger {
  const { receipt } = pieces[0];
  if ('counts' in receipt) return countMerger(pieces as Piece<CountReceipt>[], options);
  if ('table' in receipt) return tableMerger(pieces as Piece<TableReceipt>[], options);
  if ('ranked' in receipt) return closestMerger(pieces as Piece<RankedReceipt>[], options);
  return rowMerger(pieces as Piece<RowReceipt>[], options);
}

/** Writes what an unsharded run would have, and returns the number of shards. Each is checked before any byte goes out. */
export async function mergeShards(
  paths: readonly string[],
  destination: Destination,
  options: MergeOptions = {},
): Promise<number> {
  const pieces = gatherPieces(paths);
  const merge = mergerOf(pieces, { ...options, output: typeof destination === 'string' ? destination : undefined });
  for (const piece of pieces) await checkPiece(piece);
  await merge(destination);
  return pieces.length;
}
