// Takes a study's table, or the closest rows, to their destination, with a receipt if they are a shard's.

import type { Destination } from '../disk/output.js';
import { writeFound } from '../formats/rows/search-rows.js';
import { fitStyle, type RowStyle } from '../formats/rows/style.js';
import { type Table, type TableChoice, tableFormatOf, writeTable } from '../formats/tables/table-writer.js';
import type { Persistence } from '../plan/job.js';
import { couplingOf } from '../problem/laws/couplings.js';
import { defined } from '../problem/problem.js';
import { nounOf } from '../problem/process.js';
import { formatSome } from '../problem/quantities.js';
import { cargoOf } from '../run/shards/merge-closest.js';
import { type RankedOutput, type TableOutput, writeStudyReceipt } from '../run/shards/receipt.js';
import type { Shortlisting } from '../studies/closest/closest.js';
import type { AdditiveStudy } from '../studies/study.js';
import { shardFileOf } from './deliver.js';

export type TableFlags = TableChoice & { named?: boolean };

export function tableOutputOf(study: AdditiveStudy, flags: TableFlags): TableOutput {
  const { columns, types, summed, title, job } = study;
  const format = tableFormatOf(flags);
  const named = (flags.named && format === 'npy') || undefined;
  return defined({ study: title, box: job.problem.box, table: defined({ columns, types, summed, format, named }) });
}

/** It refuses labels that do not suit the problem. */
export function rankedOutputOf({ job, top, title }: Shortlisting, style: RowStyle): RankedOutput {
  const { problem } = job;
  const { box, dispersion } = problem;
  const { couplingFormula } = fitStyle(style, problem);
  const depth = dispersion.type === 'formula' ? dispersion.depth?.toString() : undefined;
  const coupling = style.labelCoupling ? couplingOf(problem) : undefined;
  const ranked = {
    top,
    style: defined({ ...style, couplingFormula }),
    depth,
    coupling: coupling && 'depth' in coupling ? undefined : coupling,
  };
  return defined({ study: title, box, ranked: defined(ranked) });
}

/** These return what they did, for the closing line. */
export async function deliverTable(
  table: Table | AdditiveStudy,
  destination: Destination,
  flags: TableFlags & Persistence,
): Promise<string> {
  const file = shardFileOf(flags, destination);
  const rows = await writeTable(destination, table, tableFormatOf(flags), flags.named);
  if (file && 'summed' in table) await writeStudyReceipt(file, table.run(), { ...tableOutputOf(table, flags), rows });
  return `wrote a table of ${formatSome(rows, 'rows')}`;
}

export async function deliverClosest(
  shortlisting: Shortlisting,
  style: RowStyle,
  destination: Destination,
  flags: Persistence,
): Promise<string> {
  const { job, run, find } = shortlisting;
  const file = shardFileOf(flags, destination);
  const { rows } = await writeFound(destination, job.problem, style, find);
  if (file) {
    const cargo = cargoOf(job.problem, await find());
    await writeStudyReceipt(file, run(), { ...rankedOutputOf(shortlisting, style), rows, cargo });
  }
  return `wrote ${formatSome(rows, nounOf(job.problem))}`;
}
