import { crc32 } from 'node:zlib';
import { CHUNK_BYTES } from '../../config.js';
import { COUNT_FORMATS, formatByName } from '../../disk/file-types.js';
import { bytesOfFile } from '../../disk/input.js';
import { type Destination, writeText } from '../../disk/output.js';
import { DRAFT_SUFFIX } from '../../disk/output-path.js';
import type { Written } from '../../disk/store.js';
import { fail } from '../../errors.js';
import type { Chunk } from '../../flow/turns.js';
import { JSON_COMMA } from '../../formats/rows/encoding.js';
import { headOf, type RowFile, tailOf, writeRows } from '../../formats/rows/writer.js';
import { sumOf } from '../../math/sum.js';
import type { Range } from '../../problem/domain/domain.js';
import { countsOf } from '../../problem/problem.js';
import { describeRows } from '../../problem/record.js';
import { type CountReceipt, countText, RECEIPT_SUFFIX, type Receipt, type RowReceipt, readReceipt } from './receipt.js';

export interface Piece<R extends Receipt = Receipt> {
  readonly path: string;
  readonly receipt: R;
}

function fileOf({ problem, style, index, count }: RowReceipt): RowFile {
  return { problem, style, shard: { index, count } };
}

async function holdsRows(path: string, receipt: RowReceipt): Promise<boolean> {
  const [head, tail] = [headOf(fileOf(receipt), receipt.rows), tailOf(fileOf(receipt), receipt)];
  const bodyEnd = head.length + sumOf(receipt.bytes);
  const edges = [0, head.length, bodyEnd, bodyEnd + tail.length];
  const sums = [0, 0, 0];
  let at = 0;
  for await (const bytes of bytesOfFile(path)) {
    for (const part of sums.keys()) {
      const piece = bytes.subarray(Math.max(0, edges[part] - at), Math.max(0, edges[part + 1] - at));
      if (piece.length > 0) sums[part] = crc32(piece, sums[part]);
    }
    at += bytes.length;
  }
  return at === edges[3] && String(sums) === String([crc32(head), receipt.crc32, crc32(tail)]);
}

async function holdsCounts(path: string, receipt: CountReceipt): Promise<boolean> {
  const counts = countsOf(receipt.problem.kinds, (kind) => BigInt(receipt.counts[kind] ?? 0));
  let text = '';
  for await (const bytes of bytesOfFile(path)) if (text.length < CHUNK_BYTES) text += Buffer.from(bytes);
  return text.replace(/\s/g, '') === countText(counts, receipt.json, receipt).replace(/\s/g, '');
}

/** Checks every byte of a shard against its receipt. */
export async function checkPiece({ path, receipt }: Piece): Promise<void> {
  const isWhole = await ('style' in receipt ? holdsRows(path, receipt) : holdsCounts(path, receipt));
  if (!isWhole)
    fail(
      `${path} is unfinished or damaged: it does not match its receipt`,
      `run shard ${receipt.index}/${receipt.count} again`,
    );
}

/** What all shards of one job have in common. */
export function describeJob(
  receipt: Pick<Receipt, 'problem' | 'count'> & Partial<Pick<RowReceipt, 'style'>>,
  asTyped = false,
): string {
  const { problem, count, style } = receipt;
  const flags = style && [
    !style.header && 'no header',
    style.label && 'kinds labelled',
    style.labelShape && 'shapes labelled',
    style.labelDetuning && 'detunings labelled',
    style.labelCoupling && 'couplings labelled',
    style.physical && `physical columns${style.step ? ` with kx = ${style.step}·m` : ''}`,
    style.named && 'named fields',
  ];
  const output = style ? [style.format, ...(flags ?? [])].filter(Boolean).join(', ') : 'counts';
  return `${describeRows(problem, asTyped)}; ${output}; ${count} shards`;
}

function rangesOf({ keys, units, laterUnits = [] }: Receipt): Range[] {
  return [keys, units, ...laterUnits];
}

function gather(given: readonly string[]): Piece[] {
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
    const piece = { path, receipt: readReceipt(path) };
    const { index, count } = piece.receipt;
    first ??= piece;
    if (describeJob(piece.receipt) !== describeJob(first.receipt)) {
      fail(
        `${path} is from another problem (${describeJob(piece.receipt)}) than ${first.path} (${describeJob(first.receipt)})`,
        'merge one job at a time',
      );
    }
    if (pieces[index])
      fail(`shard ${index}/${count} is repeated, in ${pieces[index].path} and ${path}`, 'name it once');
    pieces[index] = piece;
  }
  const { count } = (first as Piece).receipt;
  const missing = Array.from({ length: count }, (_, index) => index).filter((index) => !pieces[index]);
  if (missing.length > 0) {
    fail(
      `${missing.length} of ${count} shards are missing (${missing.slice(0, 20).join(', ')}${missing.length > 20 ? ', …' : ''})`,
      'run them and merge again',
    );
  }
  pieces.forEach(({ path, receipt }, index) => {
    const before = index > 0 ? rangesOf(pieces[index - 1].receipt) : [];
    if (rangesOf(receipt).every(({ from }, i) => from === (before[i]?.to ?? 0))) return;
    fail(`${path} does not start where the shard before it ends`, 'run all shards with one release of wavesieve');
  });
  return pieces;
}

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

/** Writes what an unsharded run would have, and returns the number of shards. Each is checked before any byte goes out. */
export async function mergeShards(paths: readonly string[], destination: Destination, json?: boolean): Promise<number> {
  const pieces = gather(paths);
  const { receipt } = pieces[0];
  if (typeof destination === 'string')
    formatByName(destination, 'style' in receipt ? [receipt.style.format] : COUNT_FORMATS);
  for (const piece of pieces) await checkPiece(piece);
  if ('counts' in receipt) {
    const all = pieces.map((piece) => (piece.receipt as CountReceipt).counts);
    const counts = countsOf(receipt.problem.kinds, (kind) =>
      all.reduce((sum, part) => sum + BigInt(part[kind] ?? 0), 0n),
    );
    await writeText(destination, countText(counts, json ?? receipt.json));
    return pieces.length;
  }
  const { problem, style } = receipt;
  if (json) fail('--json is for counts, but these shards hold rows', 'leave it out');
  const parts = pieces as Piece<RowReceipt>[];
  const count = async () => parts.reduce((sum, piece) => sum + piece.receipt.rows, 0);
  await writeRows(destination, { problem, style }, { chunks: (written) => chunksOf(parts, written), count });
  return pieces.length;
}
