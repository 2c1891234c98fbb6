// What the stage subcommands share: reading the stream before them and writing the one after.

import type { Duplex, Readable } from 'node:stream';
import { type Command, Option } from 'commander';
import { formatByName } from '../disk/extensions.js';
import { writeTo } from '../disk/output.js';
import type { Batch } from '../flow/batches.js';
import { chain } from '../flow/chain.js';
import { mostListedModes } from '../plan/budget.js';
import type { Resources } from '../plan/resources.js';
import type { Content, StreamHeader } from '../formats/streams/records.js';
import { readStream, type StageStream } from '../formats/streams/stream-reader.js';
import { STREAM_FORMATS, type StreamFormat, writeStream } from '../formats/streams/stream-writer.js';
import { destinationOf, type OutputFlags, openInput } from './paths.js';
import { OUTPUT } from './flags.js';
import { terminal } from './terminal.js';

export type StreamFlags = Resources & OutputFlags & { format?: StreamFormat };

export function STREAM_OUTPUT(command: Command): void {
  OUTPUT(command);
  const format = new Option('--format <format>', 'default: ndjson on a terminal, otherwise msgpack');
  command.addOption(format.choices(STREAM_FORMATS).helpGroup('Output:'));
}

export function readUpstream(content: Content, flags: Resources & OutputFlags): Promise<StageStream> {
  return readStream(openInput('-', `a stream of ${content}`, flags), content, mostListedModes(flags));
}

export function writeDownstream(
  flags: StreamFlags,
  header: StreamHeader,
  source: Readable,
  ...stages: Duplex[]
): Promise<void> {
  const isReadable = !flags.output && terminal.showsData;
  const format = flags.format ?? formatByName(flags.output, STREAM_FORMATS) ?? (isReadable ? 'ndjson' : 'msgpack');
  return writeTo(destinationOf(flags), (sink) => writeStream(sink, format, header, chain<Batch>(source, ...stages)));
}
