import type { Command } from 'commander';
import { COUNT_FORMATS, formatByName } from '../../disk/file-types.js';
import type { Destination } from '../../disk/output.js';
import { fail } from '../../errors.js';
import { writeFound } from '../../formats/rows/search-rows.js';
import { chooseStyle, FORMATS, type Format } from '../../formats/rows/style.js';
import { writeTable } from '../../formats/tables/table-writer.js';
import type { Resources } from '../../plan/job.js';
import { formatSome } from '../../problem/quantities.js';
import { mergeCounts, mergeRows } from '../../run/shards/merge.js';
import { mergedTable } from '../../run/shards/merge-tables.js';
import { checkPiece, gatherPieces, type Piece } from '../../run/shards/pieces.js';
import {
  type CountReceipt,
  type RankedReceipt,
  RECEIPT_SUFFIX,
  type RowReceipt,
  type TableReceipt,
} from '../../run/shards/receipt.js';
import { bestOfShards } from '../../studies/closest/shards.js';
import { define } from '../flags.js';
import { destinationOf, expand, type OutputFlags, refuseToOverwrite } from '../paths.js';
import { asTableFlags, tableFormatOf } from '../study-output.js';
import { terminal } from '../terminal.js';

type Flags = OutputFlags & Resources & { json?: boolean; format?: Format; named?: boolean };
type Merger = (destination: Destination) => Promise<unknown>;

function countMerger(pieces: Piece<CountReceipt>[], { output, json, format, named }: Flags): Merger {
  if (format || named)
    fail(`${format ? '--format' : '--named'} is for studies, but these shards hold counts`, 'leave it out');
  formatByName(output, COUNT_FORMATS);
  return (destination) => mergeCounts(pieces, destination, json ?? pieces[0].receipt.json);
}

function rowMerger(pieces: Piece<RowReceipt>[], { output, json, format, named }: Flags): Merger {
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

function tableMerger(pieces: Piece<TableReceipt>[], flags: Flags): Merger {
  const { table } = pieces[0].receipt;
  const format = tableFormatOf(asTableFlags(flags), table.format);
  return (destination) => writeTable(destination, mergedTable(pieces, flags), format, flags.named ?? table.named);
}

function closestMerger(pieces: Piece<RankedReceipt>[], flags: Flags): Merger {
  const own = pieces[0].receipt.ranked.style;
  const format = flags.json ? 'json' : (flags.format ?? formatByName(flags.output, FORMATS) ?? own.format);
  const style = chooseStyle({ ...own, format, named: flags.named ?? own.named });
  return (destination) => {
    const [problem, rows] = bestOfShards(pieces, flags);
    return writeFound(destination, problem, style, async () => rows);
  };
}

/** Checks the options against what the shards hold. All hold the same as the first. */
function mergerOf(pieces: Piece[], flags: Flags): Merger {
  const { receipt } = pieces[0];
  if ('counts' in receipt) return countMerger(pieces as Piece<CountReceipt>[], flags);
  if ('table' in receipt) return tableMerger(pieces as Piece<TableReceipt>[], flags);
  if ('ranked' in receipt) return closestMerger(pieces as Piece<RankedReceipt>[], flags);
  return rowMerger(pieces as Piece<RowReceipt>[], flags);
}

export function addMerge(program: Command): void {
  define(
    program,
    'merge <shards...>',
    'put the rows, counts or studies of all shards together',

    'wavesieve solve -D 50 --shard 0/2 -o part-0.csv',
    'wavesieve solve -D 50 --shard 1/2 -o part-1.csv',
    'wavesieve merge part-*.csv -o whole.csv',
  ).action(async (patterns: string[], flags: Flags) => {
    const paths = patterns.flatMap(expand);
    for (const path of paths) {
      for (const input of [path, path + RECEIPT_SUFFIX, path.replace(/\.receipt$/, '')])
        refuseToOverwrite(input, flags);
    }
    const pieces = gatherPieces(paths);
    const merge = mergerOf(pieces, flags);
    // No byte goes out before every shard has been checked.
    for (const piece of pieces) await checkPiece(piece);
    await merge(destinationOf(flags));
    terminal.summarise(`merged ${formatSome(pieces.length, 'shards')}`);
  });
}
