import { crc32 } from 'node:zlib';
import { encode } from '@msgpack/msgpack';
import { BATCH_BYTES } from '../../config.js';
import { bytesOf } from '../../disk/files.js';
import type { Input } from '../../disk/input.js';
import { fail, placed } from '../../errors.js';
import { type Batch, newBatch } from '../../flow/batches.js';
import { noteGarbage } from '../../flow/memory.js';
import { sharedArray } from '../../math/integers.js';
import { type Fold, packMode } from '../../math/modes.js';
import { Layout } from '../../pipeline/layout.js';
import { checkVersion, problemOf } from '../../problem/record.js';
import { foldOf } from '../../problem/symmetry.js';
import { toBatches } from './record-checks.js';
import type { Content, StreamHeader } from './records.js';

export interface StageStream {
  readonly header: StreamHeader;
  /** It ends without an error only after the trailer. */
  readonly batches: AsyncGenerator<Batch>;
}

type Fields = Record<string, unknown>;

const PRODUCERS: Record<Content, string> = { classes: 'classes', modes: 'decompose', halves: 'deficiency' };
const KEEP_MARKED = 'a filter must keep the lines with "wavesieve", as in jq -c \'select(.wavesieve or …)\'';

/** Checks the header, and returns room for the list of modes if one follows. */
function open(opening: Fields, content: Content, name: string, mostModes: number): Float64Array | undefined {
  const remedy = `pipe in the output of \`wavesieve ${PRODUCERS[content]}\``;
  if (opening.wavesieve === undefined) fail(`${name} has no wavesieve header; ${remedy}`, KEEP_MARKED);
  if (opening.wavesieve !== content)
    fail(`${name} is from the wrong stage: it holds ${opening.wavesieve}, not ${content}`, remedy);
  checkVersion(opening.version, name, Object(opening.problem));
  if (opening.listLength === undefined) return undefined;
  const length = Number(opening.listLength);
  if (!(length >= 0 && length <= mostModes))
    fail(`${name} lists ${length} modes, more than the budget holds`, 'raise --memory');
  return sharedArray(Float64Array, length);
}

function truncated(name: string, hint = ''): never {
  fail(`${name} is truncated: it ends before its trailer, so the stage before this one failed or was stopped${hint}`);
}

function trailing(name: string): never {
  fail(`${name} goes on after its trailer`, 'give each stream a pipeline of its own');
}

async function readFrames(input: Input, content: Content, mostModes: number): Promise<StageStream> {
  const { name } = input;
  const objects = input.objects();
  const next = async () => (await objects.next()).value ?? truncated(name, '; run it again');
  const corrupt = () => fail(`${name} is corrupt: a checksum is wrong`, 'make it again, and filter only NDJSON');
  const opening = (await next()) as Fields;
  const list = open(opening, content, name, mostModes);
  let checksum = crc32(encode(opening));

  const nextFrame = async (): Promise<Uint8Array | undefined> => {
    const frame = await next();
    if (!Array.isArray(frame)) return frame.wavesieve === 'end' && frame.crc32 === checksum ? undefined : corrupt();
    if (!(frame[1] instanceof Uint8Array) || frame[1].length > BATCH_BYTES) corrupt();
    checksum = crc32(frame[1], checksum);
    // The decoder joins the pieces of a frame by copying them again and again.
    noteGarbage(2 * frame[1].length);
    return frame[0] === checksum ? frame[1] : corrupt();
  };

  for (let at = 0; list && at < list.byteLength; ) {
    const frame = (await nextFrame()) ?? corrupt();
    bytesOf(list).set(frame, at);
    at += frame.length;
  }
  // The first checksum covers the header, so nothing may rely on the header before it.
  const first = await nextFrame();
  const problem = problemOf(opening.problem, list, name);
  const header = { content, problem, fold: opening.fold as Fold, filtered: opening.filtered === true };
  const Type = content === 'halves' ? new Layout(problem, header.fold).Type : Float64Array;

  async function* batches(): AsyncGenerator<Batch> {
    for (let frame = first; frame; frame = await nextFrame()) {
      const batch = newBatch<Batch>(Type).subarray(0, frame.length / Type.BYTES_PER_ELEMENT);
      bytesOf(batch).set(frame);
      yield batch;
    }
    if (!(await objects.next()).done) trailing(name);
  }
  return { header, batches: batches() };
}

async function readLines(input: Input, content: Content, mostModes: number): Promise<StageStream> {
  const { name } = input;
  const source = input.lines();
  let [lines, at, number]: [string[], number, number] = [[], 0, 0];

  /** The next record of those read so far, which spares an await for each line. */
  const take = (): Fields | undefined => {
    while (at < lines.length) {
      const line = lines[at++];
      number++;
      if (line.trim() === '') continue;
      try {
        return Object(JSON.parse(line));
      } catch {
        if (number === 1 && line.trim() !== '{')
          fail(`${name} is not a wavesieve stream`, `pipe in the output of \`wavesieve ${PRODUCERS[content]}\``);
        fail(`${name}, line ${number}: not a JSON object, so the stream is truncated or corrupt`, 'with jq, pass -c');
      }
    }
    return undefined;
  };
  const wait = async (): Promise<Fields | undefined> => {
    for (let record = take(); ; record = take()) {
      if (record) return record;
      const batch = await source.next();
      if (batch.done) return undefined;
      [lines, at] = [batch.value, 0];
    }
  };
  const next = async () => (await wait()) ?? truncated(name, `; also, ${KEEP_MARKED}`);

  const opening = await next();
  const list = open(opening, content, name, mostModes);
  for (let filled = 0; list && filled < list.length; ) {
    const { modes } = await next();
    if (!Array.isArray(modes) || modes.length === 0) fail(`${name} has lost its list of modes`, KEEP_MARKED);
    for (const mode of modes) list[filled++] = packMode(mode?.[0], mode?.[1]);
  }
  const problem = problemOf(opening.problem, list, name);
  const converter = toBatches(content, problem);

  async function* batches(): AsyncGenerator<Batch> {
    for (let record = await next(); record.wavesieve !== 'end'; record = take() ?? (await next())) {
      try {
        for (const batch of converter.add(record)) yield batch;
      } catch (error) {
        throw placed(`${name}, line ${number}`, error);
      }
    }
    if (await wait()) trailing(name);
    yield* converter.end();
  }
  // Dropping a class keeps the symmetry of the domain. Dropping a mode or a half may not.
  return {
    header: { content, problem, fold: content === 'classes' ? foldOf(problem) : 1, filtered: true },
    batches: batches(),
  };
}

/** Reads the header of a stream in either format. */
export async function readStream(input: Input, content: Content, mostModes: number): Promise<StageStream> {
  if ((await input.peek(1)).length === 0)
    fail(
      `${input.name} is empty, so the stage before this one failed`,
      `it should be \`wavesieve ${PRODUCERS[content]}\``,
    );
  return ((await input.isMessagePack()) ? readFrames : readLines)(input, content, mostModes);
}
