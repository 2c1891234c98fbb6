import { closeSync, openSync, readFileSync, statSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { CHUNK_BYTES } from '../config.js';
import { readAt, withFile } from '../disk/files.js';
import { checksumOf, type Destination, DRAFT_SUFFIX, writeText } from '../disk/output.js';
import type { Written } from '../disk/store.js';
import { attempt, fail } from '../errors.js';
import { noteGarbage } from '../flow/memory.js';
import type { Chunk } from '../flow/turns.js';
import { chooseStyle } from '../formats/row-encoding.js';
import { headOf, type RowFile, tailOf, writeRows } from '../formats/row-writer.js';
import { describe } from '../problem/problem.js';
import { countsOf } from '../runner/count.js';
import { type CountReceipt, countText, RECEIPT_SUFFIX, type Receipt, type RowReceipt, readReceipt } from './receipt.js';

export interface Piece<R extends Receipt = Receipt> {
  readonly path: string;
  readonly receipt: R;
}

function fileOf({ problem, style, index, count }: RowReceipt): RowFile {
  return { problem, style, shard: { index, count } };
}

function holdsRows(path: string, receipt: RowReceipt): boolean {
  const [head, tail] = [headOf(fileOf(receipt), receipt.rows), tailOf(fileOf(receipt), receipt)];
  const bytes = receipt.bytes[0] + receipt.bytes[1];
  noteGarbage(CHUNK_BYTES);
  return (
    statSync(path).size === head.length + bytes + tail.length &&
    withFile(path, 'r', (fd) => {
      const holds = (start: number, part: Uint8Array) =>
        part.length === 0 || checksumOf(fd, start, part.length) === crc32(part);
      return holds(0, head) && holds(head.length + bytes, tail) && checksumOf(fd, head.length, bytes) === receipt.crc32;
    })
  );
}

function holdsCounts(path: string, receipt: CountReceipt): boolean {
  const counts = countsOf(receipt.problem.kinds, (kind) => BigInt(receipt.counts[kind] ?? 0));
  return readFileSync(path, 'utf8').replace(/\s/g, '') === countText(counts, receipt.json, receipt).replace(/\s/g, '');
}

/** Checks every byte of a shard against its receipt. */
export function checkPiece({ path, receipt }: Piece): void {
  const isWhole = attempt(`read ${path}`, () =>
    'style' in receipt ? holdsRows(path, receipt) : holdsCounts(path, receipt),
  );
  if (!isWhole)
    fail(
      `${path} is unfinished or damaged: it does not match its receipt; run shard ${receipt.index}/${receipt.count} again`,
    );
}

/** What all shards of one job have in common. */
export function jobOf(receipt: Pick<Receipt, 'problem' | 'count'> & Partial<Pick<RowReceipt, 'style'>>): string {
  const { problem, count, style } = receipt;
  const flags = style && [
    !style.header && 'no header',
    style.label && 'kinds labelled',
    style.labelShape && 'shapes labelled',
  ];
  const output = style ? [style.format, ...(flags ?? [])].filter(Boolean).join(', ') : 'counts';
  return `${describe(problem)}; kinds ${problem.kinds}; shapes ${problem.shapes}; ${output}; ${count} shards`;
}

function gather(given: readonly string[]): Piece[] {
  // A glob brings the receipts along.
  const paths = given
    .filter((path) => !(path.endsWith(RECEIPT_SUFFIX) && given.includes(path.slice(0, -RECEIPT_SUFFIX.length))))
    .map((path) => (path.endsWith(RECEIPT_SUFFIX) ? path.slice(0, -RECEIPT_SUFFIX.length) : path))
    .filter((path) => !path.endsWith(DRAFT_SUFFIX));
  if (paths.length === 0) fail('no finished shard was given; name the files that the shards wrote');
  const pieces: Piece[] = [];
  let first: Piece | undefined;
  for (const path of paths) {
    const piece = { path, receipt: readReceipt(path) };
    const { index, count } = piece.receipt;
    first ??= piece;
    if (jobOf(piece.receipt) !== jobOf(first.receipt)) {
      fail(
        `${path} is from another problem (${jobOf(piece.receipt)}) than ${first.path} (${jobOf(first.receipt)}); merge one job at a time`,
      );
    }
    if (pieces[index]) fail(`shard ${index}/${count} is repeated, in ${pieces[index].path} and ${path}; name it once`);
    pieces[index] = piece;
  }
  const { count } = (first as Piece).receipt;
  const missing = Array.from({ length: count }, (_, index) => index).filter((index) => !pieces[index]);
  if (missing.length > 0) {
    fail(
      `${missing.length} of ${count} shards are missing (${missing.slice(0, 20).join(', ')}${missing.length > 20 ? ', …' : ''}); run them and merge again`,
    );
  }
  pieces.forEach(({ path, receipt }, index) => {
    const before = pieces[index - 1]?.receipt;
    if (receipt.keys.from === (before?.keys.to ?? 0) && receipt.units.from === (before?.units.to ?? 0)) return;
    fail(`${path} does not start where the shard before it ends; run all shards with one release of wavesieve`);
  });
  pieces.forEach(checkPiece);
  return pieces;
}

/** The angle quartets of every shard, and then the scale quartets of every shard. */
async function* chunksOf(pieces: readonly Piece<RowReceipt>[], written: Written): AsyncGenerator<Chunk> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  for (const section of [0, 1]) {
    written.section = section;
    for (const { path, receipt } of pieces) {
      const start = headOf(fileOf(receipt), receipt.rows).length + section * receipt.bytes[0];
      const fd = attempt(`read ${path}`, () => openSync(path, 'r'));
      try {
        for (let done = 0; done < receipt.bytes[section]; done += buffer.length) {
          const bytes = buffer.subarray(0, receipt.bytes[section] - done);
          if (readAt(fd, bytes, start + done) < bytes.length) fail(`${path} changed during the merge; merge again`);
          yield { bytes, rows: 0 };
        }
      } finally {
        closeSync(fd);
      }
      if (section === 1) written.rows += receipt.rows;
    }
  }
}

/** Writes what an unsharded run would have written. Every shard is checked before the first byte goes out. */
export async function mergeShards(paths: readonly string[], destination: Destination, json?: boolean): Promise<void> {
  const pieces = gather(paths);
  const { receipt } = pieces[0];
  if ('counts' in receipt) {
    const all = pieces.map((piece) => (piece.receipt as CountReceipt).counts);
    const counts = countsOf(receipt.problem.kinds, (kind) =>
      all.reduce((sum, part) => sum + BigInt(part[kind] ?? 0), 0n),
    );
    return writeText(destination, countText(counts, json ?? receipt.json));
  }
  const { problem, style } = receipt;
  if (json) fail('--json is for counts, but these shards hold rows; leave it out');
  if (
    typeof destination === 'string' &&
    /\.(npy|msgpack)$/i.test(destination) &&
    chooseStyle({}, destination).format !== style.format
  ) {
    fail(`the shards are ${style.format}, and merge does not convert; name the output *.${style.format}`);
  }
  const parts = pieces as Piece<RowReceipt>[];
  const count = async () => parts.reduce((sum, piece) => sum + piece.receipt.rows, 0);
  await writeRows(destination, { problem, style }, { chunks: (written) => chunksOf(parts, written), count });
}
