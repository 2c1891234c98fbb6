// Puts shards together, by what they hold.

import { COUNT_FORMATS, formatByName } from '../../disk/file-types.js';
import { type Destination, writeText } from '../../disk/output.js';
import { spareInput } from '../../disk/spare.js';
import { fail } from '../../errors.js';
import { writeFound } from '../../formats/rows/search-rows.js';
import { chooseStyle, FORMATS } from '../../formats/rows/style.js';
import {
  chosenFormat,
  rowsOf,
  type TableChoice,
  tableFormatOf,
  writeTable,
} from '../../formats/tables/table-writer.js';
import { collect } from '../../once.js';
import type { Resources } from '../../plan/job.js';
import { type Counts, countsOf } from '../../problem/problem.js';
import { objectsFrom } from '../objects.js';
import { bestOfShards } from './merge-closest.js';
import { mergeRows } from './merge-rows.js';
import { mergedTable } from './merge-tables.js';
import { checkPiece, gatherPieces, type Piece } from './pieces.js';
import {
  type CountReceipt,
  countText,
  type RankedReceipt,
  RECEIPT_SUFFIX,
  type RowReceipt,
  type TableReceipt,
} from './receipt.js';

export type MergeOptions = Resources & TableChoice & { readonly named?: boolean };

/** What an unsharded run would have given. */
interface Whole {
  write(destination: Destination): Promise<unknown>;
  /** As the library's own call gives it. */
  read(): Promise<Counts | object[]>;
}

function wholeCounts(pieces: Piece<CountReceipt>[], { output, json, format, named }: MergeOptions): Whole {
  if (format || named)
    fail(`${format ? '--format' : '--named'} is for studies, but these shards hold counts`, 'leave it out');
  formatByName(output, COUNT_FORMATS);
  const { problem, json: wasJson } = pieces[0].receipt;
  const counts = countsOf(problem.kinds, (kind) =>
    pieces.reduce((sum, { receipt }) => sum + BigInt(receipt.counts[kind] ?? 0), 0n),
  );
  return {
    write: (destination) => writeText(destination, countText(counts, json ?? wasJson)),
    read: async () => counts,
  };
}

function wholeRows(pieces: Piece<RowReceipt>[], { output, json, format, named }: MergeOptions): Whole {
  const { style } = pieces[0].receipt;
  formatByName(output, [style.format]);
  if (json) fail('--json is for counts, but these shards hold rows', 'leave it out');
  if ((format ?? style.format) !== style.format || (named && !style.named))
    fail(
      `these shards hold rows as ${style.format}, which a merge copies as they are`,
      `leave out ${named ? '--named' : '--format'}`,
    );
  return {
    write: (destination) => mergeRows(pieces, destination),
    read: () =>
      fail(`these shards hold rows as ${style.format}, which a merge copies as they are`, 'name their file with -o'),
  };
}

function wholeTable(pieces: Piece<TableReceipt>[], options: MergeOptions): Whole {
  const { table } = pieces[0].receipt;
  const [format, merged] = [tableFormatOf(options, table.format), mergedTable(pieces, options)];
  // The library gives the counts of `stats detuning` as bigints, however small they are.
  const asCalled = (row: Record<string, number>) =>
    table.summed.includes('near') ? { ...row, total: BigInt(row.total), near: BigInt(row.near) } : row;
  return {
    write: (destination) => writeTable(destination, merged, format, options.named ?? table.named),
    read: async () => (await collect(rowsOf<Record<string, number>>(merged))).map(asCalled),
  };
}

function wholeRanking(pieces: Piece<RankedReceipt>[], options: MergeOptions): Whole {
  const own = pieces[0].receipt.ranked.style;
  const format = chosenFormat(options, FORMATS) ?? own.format;
  const style = chooseStyle({ ...own, format, named: options.named ?? own.named });
  return {
    write(destination) {
      const [problem, rows] = bestOfShards(pieces, options);
      return writeFound(destination, problem, style, async () => rows);
    },
    read() {
      const [problem, rows] = bestOfShards(pieces, options);
      return collect(objectsFrom(problem, [rows], style));
    },
  };
}

/** Checks the options against what the shards hold. All hold the same as the first. */
function wholeOf(pieces: Piece[], options: MergeOptions): Whole {
  const { receipt } = pieces[0];
  if ('counts' in receipt) return wholeCounts(pieces as Piece<CountReceipt>[], options);
  if ('table' in receipt) return wholeTable(pieces as Piece<TableReceipt>[], options);
  if ('ranked' in receipt) return wholeRanking(pieces as Piece<RankedReceipt>[], options);
  return wholeRows(pieces as Piece<RowReceipt>[], options);
}

/** Each shard is checked before any of the whole is given out. */
async function checkedWhole(pieces: Piece[], options: MergeOptions): Promise<Whole> {
  const whole = wholeOf(pieces, options);
  for (const piece of pieces) await checkPiece(piece);
  return whole;
}

/** Writes what an unsharded run would have, and returns the number of shards. */
export async function mergeShards(
  paths: readonly string[],
  destination: Destination,
  options: MergeOptions = {},
): Promise<number> {
  const [pieces, output] = [gatherPieces(paths), typeof destination === 'string' ? destination : undefined];
  await (await checkedWhole(pieces, { ...options, output })).write(destination);
  return pieces.length;
}

export async function mergedValue(paths: readonly string[], resources: Resources): Promise<Counts | object[]> {
  return (await checkedWhole(gatherPieces(paths), resources)).read();
}

/** A path may name a shard or its receipt, and the output must be neither. */
export function spareShards(paths: readonly string[], output: string | number): void {
  for (const path of paths)
    for (const input of [path, path + RECEIPT_SUFFIX, path.replace(/\.receipt$/, '')]) spareInput(input, output);
}
