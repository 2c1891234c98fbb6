// The shards that are given to a merge: whether each is whole, and whether together they are one job.

import { crc32 } from 'node:zlib';
import { CHUNK_BYTES } from '../../config.js';
import { bytesOfFile } from '../../disk/input.js';
import { DRAFT_SUFFIX } from '../../disk/output-path.js';
import { fail } from '../../errors.js';
import type { RowStyle } from '../../formats/rows/style.js';
import { headOf, type RowFile, tailOf } from '../../formats/rows/writer.js';
import { sumOf } from '../../math/sum.js';
import { keysOfShard, unitsOfShard } from '../../plan/shard.js';
import type { Range } from '../../problem/domain/domain.js';
import { lacksRuns } from '../../problem/domain/domains.js';
import { countsOf } from '../../problem/problem.js';
import { ALL_ROWS, TALLIES } from '../../problem/question.js';
import { describeRows, fromRecord } from '../../problem/record.js';
import { searchesOf } from '../../searches/choose-searches.js';
import {
  type CountReceipt,
  checksumsOf,
  countText,
  type RankedOutput,
  RECEIPT_SUFFIX,
  type Receipt,
  type RowReceipt,
  readReceipt,
  type TableOutput,
} from './receipt.js';

export interface Piece<R extends Receipt = Receipt> {
  readonly path: string;
  readonly receipt: R;
}

export function fileOf({ problem, style, index, count }: RowReceipt): RowFile {
  return { problem, style, shard: { index, count } };
}

async function holdsRows(path: string, receipt: RowReceipt): Promise<boolean> {
  const [head, tail] = [headOf(fileOf(receipt), receipt.rows), tailOf(fileOf(receipt), receipt)];
  const bodyEnd = head.length + sumOf(receipt.bytes);
  const { size, sums } = await checksumsOf(path, [head.length, bodyEnd]);
  return size === bodyEnd + tail.length && String(sums) === String([crc32(head), receipt.crc32, crc32(tail)]);
}

async function holdsCounts(path: string, receipt: CountReceipt): Promise<boolean> {
  const counts = countsOf(receipt.problem.kinds, (kind) => BigInt(receipt.counts[kind] ?? 0));
  let text = '';
  for await (const bytes of bytesOfFile(path)) if (text.length < CHUNK_BYTES) text += Buffer.from(bytes);
  return text.replace(/\s/g, '') === countText(counts, receipt.json, receipt).replace(/\s/g, '');
}

async function isWhole({ path, receipt }: Piece): Promise<boolean> {
  if ('counts' in receipt) return holdsCounts(path, receipt);
  if ('style' in receipt) return holdsRows(path, receipt);
  const { size, sums } = await checksumsOf(path);
  return size === receipt.size && sums[0] === receipt.crc32;
}

/** Checks every byte of a shard against its receipt. */
export async function checkPiece(piece: Piece): Promise<void> {
  const { path, receipt } = piece;
  if (await isWhole(piece)) return;
  fail(
    `${path} is unfinished or damaged: it does not match its receipt`,
    `run shard ${receipt.index}/${receipt.count} again`,
  );
}

/** What the shards of a job write. Counts need no word. */
export type ShardOutput = { readonly style?: RowStyle } | TableOutput | RankedOutput;

function describeStyle(style: RowStyle): string {
  const words = [
    style.format,
    !style.header && 'no header',
    style.label && 'kinds labelled',
    style.labelShape && 'shapes labelled',
    style.labelDetuning && 'detunings labelled',
    style.labelCoupling && `couplings${style.couplingFormula ? ` ${style.couplingFormula}` : ''} labelled`,
    style.physical && `physical columns${style.step ? ` with kx = ${style.step}·m` : ''}`,
    style.named && 'named fields',
  ];
  return words.filter(Boolean).join(', ');
}

function describeOutput(output: ShardOutput): string {
  if (!('study' in output)) return output.style ? describeStyle(output.style) : 'counts';
  const study = `${output.study}${output.box ? `, with kx = ${output.box.step}·m` : ''}`;
  if ('ranked' in output) return `${study}; ${describeStyle(output.ranked.style)}`;
  const { format, columns, named } = output.table;
  return `${study}; ${format} of ${columns}${named ? ', named fields' : ''}`;
}

/** What all shards of one job have in common. */
export function describeJob(job: Pick<Receipt, 'problem' | 'count'> & ShardOutput, asTyped = false): string {
  return `${describeRows(job.problem, asTyped)}; ${describeOutput(job)}; ${job.count} shards`;
}

export function rangesOf({ keys, units, laterUnits = [] }: Receipt): Range[] {
  return [keys, units, ...laterUnits];
}

/** The last shard must end at the last point and the last unit, of which all shards have their even shares. */
function checkEnd(pieces: readonly Piece[]): void {
  const { path, receipt } = pieces[pieces.length - 1];
  const [problem, [keys, ...units]] = [fromRecord(receipt.problem), rangesOf(receipt)];
  const question = 'study' in receipt && receipt.study === 'multiplicity' ? TALLIES : ALL_ROWS;
  // The searches of a list or a condition depend on its modes, which no receipt has. Such shards can only agree.
  // So do those of the sums at some modes.
  const isOfSome = 'study' in receipt && / at \d+ modes/.test(receipt.study);
  const isKnown = !receipt.problem.listed && !isOfSome && !lacksRuns(problem);
  const totals = isKnown ? searchesOf(problem, question, false).map(({ units }) => units) : units.map(({ to }) => to);
  const isEven = ({ receipt }: Piece) =>
    totals.every((total, i) => rangesOf(receipt)[i + 1]?.to === unitsOfShard(total, receipt).to);
  if (!pieces.every(isEven) || (isKnown && keys.to > 0 && keys.to !== keysOfShard(problem).to))
    fail(
      `${path} is the last shard, but does not end where the job does`,
      'run all shards with one release of wavesieve',
    );
}

/** In the order of their numbers. It reads only their receipts. */
export function gatherPieces(given: readonly string[]): Piece[] {
  // A glob brings the receipts along.
  const named = new Set(given);
  const paths = given
    .filter((path) => !(path.endsWith(RECEIPT_SUFFIX) && named.has(path.slice(0, -RECEIPT_SUFFIX.length))))
    .map((path) => (path.endsWith(RECEIPT_SUFFIX) ? path.slice(0, -RECEIPT_SUFFIX.length) : path))
    .filter((path) => !path.endsWith(DRAFT_SUFFIX));
  if (paths.length === 0) fail('no finished shard was given', 'name the files that the shards wrote');
  const pieces: Piece[] = [];
  let first: Piece | undefined;
  for (const path of paths) {
    const receipt = readReceipt(path);
    // The cargoes of all shards might not fit in memory together.
    const piece = { path, receipt: 'cargo' in receipt ? { ...receipt, cargo: undefined } : receipt };
    const { index, count } = piece.receipt;
    first ??= piece;
    if (describeJob(piece.receipt) !== describeJob(first.receipt))
      fail(
        `${path} is from another problem (${describeJob(piece.receipt)}) than ${first.path} (${describeJob(first.receipt)})`,
        'merge one job at a time',
      );
    if (pieces[index])
      fail(`shard ${index}/${count} is repeated, in ${pieces[index].path} and ${path}`, 'name it once');
    pieces[index] = piece;
  }
  const { count } = (first as Piece).receipt;
  const missing = Array.from({ length: count }, (_, index) => index).filter((index) => !pieces[index]);
  if (missing.length > 0)
    fail(
      `${missing.length} of ${count} shards are missing (${missing.slice(0, 20).join(', ')}${missing.length > 20 ? ', …' : ''})`,
      'run them and merge again',
    );
  pieces.forEach(({ path, receipt }, index) => {
    const before = index > 0 ? rangesOf(pieces[index - 1].receipt) : [];
    if (rangesOf(receipt).every(({ from }, i) => from === (before[i]?.to ?? 0))) return;
    fail(`${path} does not start where the shard before it ends`, 'run all shards with one release of wavesieve');
  });
  checkEnd(pieces);
  return pieces;
}
