// What goes around the rows in each format, and the writing of both to a destination.

import { crc32 } from 'node:zlib';
import { encode } from '@msgpack/msgpack';
import { type Destination, type DraftKeeper, OutputFile, writeTo } from '../../disk/output.js';
import type { Sink } from '../../disk/sink.js';
import type { Written } from '../../disk/store.js';
import type { Chunk, Drain } from '../../flow/turns.js';
import { sumOf } from '../../math/sum.js';
import { defined } from '../../problem/problem.js';
import { nounOf } from '../../problem/process.js';
import { fromRecord, type ProblemRecord, versionOf } from '../../problem/record.js';
import { JSON_OPENER, npyFieldsOf } from './encoding.js';
import { npyHead, refuseNpyStream } from './npy.js';
import { columnsOf, type RowStyle } from './style.js';

/** What a file of rows is. */
export interface RowFile {
  readonly problem: ProblemRecord;
  readonly style: RowStyle;
  readonly shard?: { readonly index: number; readonly count: number };
}

export interface RowSource {
  /**
   * The chunks from where `written` stands. The source moves its section on. If it is offered a drain, it may send
   * the bytes of its first chunks there instead.
   */
  chunks(written: Written, drain?: Drain): AsyncIterable<Chunk>;
  /** The number of rows, for an npy stream, whose head cannot be filled in afterwards. */
  count?(): Promise<number | bigint>;
  /** For a resumable file: where an earlier run stopped, and how to record where this one is. */
  readonly keeper?: DraftKeeper & { readonly earlier?: Written; isDue(): boolean; keep(written: Written): void };
}

export function headOf({ problem, style, shard }: RowFile, rows: number | bigint): Uint8Array {
  const physics = fromRecord(problem);
  const columns = columnsOf(style, physics);
  if (style.format === 'npy') return npyHead(npyFieldsOf(style, physics), rows, style.named);
  if (style.format === 'msgpack')
    return encode(defined({ wavesieve: nounOf(physics), version: versionOf(problem), problem, columns, shard }));
  const isPlain = style.format === 'ndjson' || style.format === 'json' || !style.header;
  return Buffer.from(isPlain ? '' : `${columns.join(style.format === 'csv' ? ',' : '\t')}\n`);
}

export function tailOf({ style }: RowFile, { rows, crc32 }: Pick<Written, 'rows' | 'crc32'>): Uint8Array {
  if (style.format === 'json') return Buffer.from(rows > 0 ? '\n]\n' : '[]\n');
  return style.format === 'msgpack' ? encode({ wavesieve: 'end', rows, crc32 }) : Buffer.of();
}

/** Returns what was written. Its checksum is computed only where a format, a shard or a store needs it. */
export function writeRows(destination: Destination, file: RowFile, source: RowSource): Promise<Written> {
  const { keeper } = source;
  const produce = async (sink: Sink) => {
    const draft = sink instanceof OutputFile ? sink : undefined;
    const needsCount = file.style.format === 'npy' && !draft;
    if (needsCount && !source.count) refuseNpyStream();
    const head = headOf(file, (needsCount && (await source.count?.())) || 0);
    const signature = JSON.stringify([draft?.path, file]);
    const earlier = keeper?.earlier?.signature === signature ? keeper.earlier : undefined;
    const bytes = sumOf(earlier?.bytes ?? []);
    const resumes = earlier && draft?.holds(head.length, bytes, earlier.crc32);
    const written: Written = resumes
      ? structuredClone(earlier)
      : { signature, section: 0, cursor: 0, rows: 0, bytes: [0, 0], crc32: 0 };
    const sums =
      file.style.format === 'msgpack' || (draft && keeper) || (file.shard && typeof destination === 'string');
    const isJson = file.style.format === 'json';

    if (resumes) draft?.seek(head.length + bytes);
    else draft?.seek(0);
    let unwritten = resumes ? undefined : head;
    const { writeNow } = sink;
    const drain: Drain = (bytes) => {
      if (unwritten) writeNow?.(unwritten);
      unwritten = undefined;
      writeNow?.(bytes);
    };
    for await (const chunk of source.chunks(written, writeNow && !sums && !isJson ? drain : undefined)) {
      // The head waits for the first rows, so that a job that fails early prints nothing at all.
      if (unwritten) await sink.write(unwritten);
      unwritten = undefined;
      if (isJson && chunk.bytes.length > 0 && written.bytes.every((bytes) => bytes === 0)) chunk.bytes[0] = JSON_OPENER;
      const writing = sink.write(chunk.bytes);
      if (sums && chunk.bytes.length > 0) written.crc32 = crc32(chunk.bytes, written.crc32);
      await writing;
      written.rows += chunk.rows;
      while (written.bytes.length <= written.section) written.bytes.push(0);
      written.bytes[written.section] += chunk.bytes.length;
      if (draft && chunk.cursor !== undefined && keeper?.isDue()) {
        await draft.sync();
        keeper.keep(structuredClone({ ...written, cursor: chunk.cursor }));
      }
    }
    await sink.write(Buffer.concat([unwritten ?? Buffer.of(), tailOf(file, written)]));
    draft?.rewriteHead(headOf(file, written.rows));
    return written;
  };
  return writeTo(destination, produce, keeper);
}
