// Takes a study's table, or the closest rows, to their destination, with a receipt if they are a shard's.

import { formatByName } from '../disk/file-types.js';
import { type Destination, isFile } from '../disk/output.js';
import { fail } from '../errors.js';
import { writeFound } from '../formats/rows/search-rows.js';
import type { Format, RowStyle } from '../formats/rows/style.js';
import { TABLE_FORMATS, type Table, type TableFormat, writeTable } from '../formats/tables/table-writer.js';
import type { Persistence } from '../plan/job.js';
import { parseShard, type Shard } from '../plan/shard.js';
import { defined } from '../problem/problem.js';
import { nounOf } from '../problem/process.js';
import { formatSome } from '../problem/quantities.js';
import { checkReceiptName, type TableOutput, writeStudyReceipt } from '../run/shards/receipt.js';
import type { Shortlisting } from '../studies/closest/closest.js';
import { cargoOf, rankedOutputOf } from '../studies/closest/shards.js';
import type { AdditiveStudy } from '../studies/study.js';
import { destinationOf, type OutputFlags } from './paths.js';

export type TableFlags = OutputFlags & { format?: TableFormat; json?: boolean; named?: boolean };

/** For a command whose --format may be that of rows too. */
export function asTableFlags({ format, ...flags }: Omit<TableFlags, 'format'> & { format?: Format }): TableFlags {
  if (format === 'msgpack') fail('a table cannot be msgpack', `use --format ${TABLE_FORMATS.join(' or ')}`);
  return { ...flags, format };
}

export function tableFormatOf(flags: TableFlags, usual: TableFormat = 'csv'): TableFormat {
  return flags.json ? 'json' : (flags.format ?? formatByName(flags.output, TABLE_FORMATS) ?? usual);
}

export function tableOutputOf(study: AdditiveStudy, flags: TableFlags): TableOutput {
  const { columns, types, summed, title, job } = study;
  const format = tableFormatOf(flags);
  const named = (flags.named && format === 'npy') || undefined;
  return defined({ study: title, box: job.problem.box, table: defined({ columns, types, summed, format, named }) });
}

/** The shard and its file, if there is to be a receipt. */
function shardFileOf({ shard }: Persistence, destination: Destination): { shard: Shard; path: string } | undefined {
  if (shard === undefined || !isFile(destination)) return undefined;
  checkReceiptName(destination);
  return { shard: parseShard(shard), path: destination };
}

/** These return what they did, for the closing line. */
export async function deliverTable(table: Table | AdditiveStudy, flags: TableFlags & Persistence): Promise<string> {
  const destination = destinationOf(flags);
  const file = shardFileOf(flags, destination);
  const rows = await writeTable(destination, table, tableFormatOf(flags), flags.named);
  if (file && 'summed' in table) await writeStudyReceipt(file, table.job, { ...tableOutputOf(table, flags), rows });
  return `wrote a table of ${formatSome(rows, 'rows')}`;
}

export async function deliverClosest(
  shortlisting: Shortlisting,
  style: RowStyle,
  destination: Destination,
  flags: Persistence,
): Promise<string> {
  const { job, find } = shortlisting;
  const file = shardFileOf(flags, destination);

  const { rows } = await writeFound(destination, job.problem, style, find);
  if (file) {
    const cargo = cargoOf(job.problem, await find());
    await writeStudyReceipt(file, job, { ...rankedOutputOf(shortlisting, style), rows, cargo });
  }
  return `wrote ${formatSome(rows, nounOf(job.problem))}`;
}
