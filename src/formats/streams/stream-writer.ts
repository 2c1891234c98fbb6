// A stream between two stages: a header, the list of modes if there is one, the batches and a trailer.

import { crc32 } from 'node:zlib';
import { Encoder, encode } from '@msgpack/msgpack';
import { BATCH_BYTES } from '../../config.js';
import { bytesOf } from '../../disk/files.js';
import type { Sink } from '../../disk/sink.js';
import { type Batch, recycle } from '../../flow/batches.js';
import { noteGarbage } from '../../flow/memory.js';
import { mOf, nOf } from '../../math/modes.js';
import { recordOf, versionOf } from '../../problem/record.js';
import { type StreamHeader, toRecords } from './records.js';

export const STREAM_FORMATS = ['msgpack', 'ndjson'] as const;
export type StreamFormat = (typeof STREAM_FORMATS)[number];

const MODES_PER_LINE = 2048;
const TEXT_BYTES = 32 * 1024;

function* parts(list: Float64Array | undefined, length: number): Generator<Float64Array> {
  for (let at = 0; list && at < list.length; at += length) yield list.subarray(at, at + length);
}

function openingOf({ content, problem }: StreamHeader): object {
  const listed = problem.list && { listLength: problem.list.length };
  return { wavesieve: content, version: versionOf(recordOf(problem)), problem: recordOf(problem), ...listed };
}

/** Each checksum continues the one before it, so a frame that is lost, repeated or moved is noticed too. */
async function writeFrames(sink: Sink, header: StreamHeader, batches: AsyncIterable<Batch>): Promise<void> {
  const encoder = new Encoder();
  const opening = encode({ ...openingOf(header), fold: header.fold, filtered: header.filtered });
  let checksum = crc32(opening);
  const writeFrame = (batch: Batch) => {
    checksum = crc32(batch, checksum);
    return sink.write(encoder.encodeSharedRef([checksum, bytesOf(batch)]));
  };
  await sink.write(opening);
  for (const part of parts(header.problem.list, BATCH_BYTES / 8)) await writeFrame(part);
  for await (const batch of batches) {
    await writeFrame(batch);
    recycle(batch);
  }
  await sink.write(encode({ wavesieve: 'end', crc32: checksum }));
}

async function writeLines(sink: Sink, header: StreamHeader, batches: AsyncIterable<Batch>): Promise<void> {
  const write = async (records: Iterable<object>) => {
    let text = '';
    for (const record of records) {
      text += `${JSON.stringify(record)}\n`;
      if (text.length < TEXT_BYTES) continue;
      noteGarbage(text.length);
      await sink.write(Buffer.from(text));
      text = '';
    }
    await sink.write(Buffer.from(text));
  };
  const records = toRecords(header);
  await write([openingOf(header)]);
  for (const part of parts(header.problem.list, MODES_PER_LINE))
    await write([{ wavesieve: 'list', modes: Array.from(part, (mode) => [mOf(mode), nOf(mode)]) }]);
  for await (const batch of batches) {
    await write(records.add(batch));
    recycle(batch);
  }
  await write([...records.end(), { wavesieve: 'end' }]);
}

/** The trailer is written only if the batches end without an error. */
export function writeStream(
  sink: Sink,
  format: StreamFormat,
  header: StreamHeader,
  batches: AsyncIterable<Batch>,
): Promise<void> {
  return (format === 'msgpack' ? writeFrames : writeLines)(sink, header, batches);
}
