import { closeSync, createReadStream, fstatSync, openSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { StringDecoder } from 'node:string_decoder';
import { type DecoderOptions, decodeMultiStream } from '@msgpack/msgpack';
import { CHUNK_BYTES, KIB, MAX_FRAME_BYTES, MAX_LINE_BYTES } from '../config.js';
import { attempt, explain, fail, WavesieveError } from '../errors.js';
import { noteGarbage } from '../flow/memory.js';
import { formatBytes } from '../problem/quantities.js';
import { MAGIC_BYTES, typeByContent } from './file-types.js';
import { openNameless, readAt, writeAt } from './files.js';
import { gunzipped } from './gzip.js';

/** The decoder's own limits are all 2^32 − 1. */
const DECODER_LIMITS: DecoderOptions = {
  maxBinLength: MAX_FRAME_BYTES,
  maxStrLength: MAX_FRAME_BYTES,
  maxArrayLength: 64,
  maxMapLength: 64,
  maxExtLength: 0,
};

const GZIP_MAGIC = '1f8b';
/** Smaller pieces of text make rows that die young, which keeps the heap small. */
const TEXT_BYTES = 8 * KIB;

export function refuseLongLine(name: string, line: number): never {
  fail(
    `${name}, line ${line}: longer than the limit of ${formatBytes(MAX_LINE_BYTES)}`,
    'put each record on a line of its own',
  );
}

/** Bytes from a file or a pipe, whose start can be looked at before it is read. gzip is undone on the way. */
export class Input {
  isCompressed = false;
  private chunks: AsyncIterator<Uint8Array>;
  private ahead: Buffer = Buffer.of();
  private skipped = 0;

  /** `-` is standard input. */
  static open(path: string): Input {
    if (path === '-') return new Input(process.stdin, 'standard input');
    // The file is opened at the first read, so that a fault reaches the reader.
    const chunks = async function* () {
      yield* createReadStream(path);
    };
    return new Input(chunks(), path, path);
  }

  constructor(
    source: AsyncIterable<Uint8Array>,
    readonly name: string,
    private readonly path?: string,
  ) {
    this.chunks = source[Symbol.asyncIterator]();
  }

  /** At least so many of the next bytes, unless the input ends first. */
  async peek(length: number): Promise<Buffer> {
    const isAtStart = this.skipped === 0 && !this.isCompressed;
    while (this.ahead.length < Math.max(length, isAtStart ? 2 : 0)) {
      const next = await this.chunks.next().catch((error) => Promise.reject(explain(`read ${this.name}`, error)));
      if (next.done) break;
      noteGarbage(next.value.length);
      const { buffer, byteOffset, byteLength } = next.value;
      this.ahead =
        this.ahead.length > 0 ? Buffer.concat([this.ahead, next.value]) : Buffer.from(buffer, byteOffset, byteLength);
    }
    if (!isAtStart || this.ahead.toString('hex', 0, 2) !== GZIP_MAGIC) return this.ahead;
    const { ahead, chunks } = this;
    const packed = async function* () {
      yield ahead;
      yield* { [Symbol.asyncIterator]: () => chunks };
    };
    [this.chunks, this.ahead, this.isCompressed] = [gunzipped(packed(), this.name), Buffer.of(), true];
    return this.peek(length);
  }

  skip(length: number): void {
    this.ahead = this.ahead.subarray(length);
    this.skipped += length;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  async *bytes(): AsyncGenerator<Buffer> {
    for (let chunk = await this.peek(1); chunk.length > 0; chunk = await this.peek(1)) {
      this.skip(chunk.length);
      yield chunk;
    }
  }

  /** What is left, in a file that the caller must close. From a pipe or from gzip it is copied to a temporary one. */
  async restAsFile(): Promise<{ fd: number; start: number; length: number }> {
    const { path, skipped: start } = this;
    if (path && !this.isCompressed && statSync(path).isFile()) {
      const fd = attempt(`read ${path}`, () => openSync(path, 'r'));
      return { fd, start, length: fstatSync(fd).size - start };
    }
    const action = `write to the temporary folder ${tmpdir()}`;
    const fd = attempt(action, () => openNameless(tmpdir()));
    try {
      for await (const chunk of this.bytes())
        attempt(action, () => writeAt(fd, chunk, this.skipped - start - chunk.length));
      return { fd, start: 0, length: this.skipped - start };
    } catch (error) {
      closeSync(fd);
      throw error;
    }
  }

  /** Whether it starts with a MessagePack map whose first key is "wavesieve". */
  async isMessagePack(): Promise<boolean> {
    const start = await this.peek(11);
    return (start[0] & 0xf0) === 0x80 && '\xa9wavesieve'.startsWith(start.toString('latin1', 1, 11));
  }

  /** The decoder ends silently at a cut, so callers must look for a trailer. */
  async *objects(): AsyncGenerator<unknown> {
    try {
      yield* decodeMultiStream(this.bytes(), DECODER_LIMITS);
    } catch (error) {
      if (error instanceof WavesieveError) throw error;
      fail(
        `${this.name} is corrupt: it is not valid MessagePack, or has a frame over ${formatBytes(MAX_FRAME_BYTES)}`,
        'make it again',
      );
    }
  }

  /** Pieces of text, from UTF-8 or UTF-16. Every line ends with a line feed, the last too. */
  async *text(): AsyncGenerator<string> {
    const decode = this.decoderFor(await this.peek(MAGIC_BYTES));
    let [returns, last] = ['', ''];
    for await (const chunk of this.bytes()) {
      for (let at = 0; at < chunk.length; at += TEXT_BYTES) {
        let text = returns + decode(chunk.subarray(at, at + TEXT_BYTES));
        if (last === '') text = text.replace(/^\uFEFF/, '');
        // Carriage returns at the very end may be the start of a CRLF.
        returns = text.endsWith('\r') ? (/\r{1,2}$/.exec(text.slice(-2))?.[0] as string) : '';
        text = text.slice(0, text.length - returns.length).replace(/\r{1,2}\n|\r/g, '\n');
        if (text.includes('\0\0'))
          fail(`${this.name} has zero bytes, so it is damaged or no text`, 'save it as CSV or npy');
        last = text.at(-1) ?? last;
        yield text.replaceAll('\0', '\uFFFD');
      }
    }
    const end = decode();
    if (end !== '' || last !== '\n') yield `${end}\n`;
  }

  /** Batches of lines. */
  async *lines(): AsyncGenerator<string[]> {
    let [rest, count] = ['', 0];
    for await (const text of this.text()) {
      const lines = (rest + text).split('\n');
      if (lines[0].length > MAX_LINE_BYTES) refuseLongLine(this.name, count + 1);
      rest = lines.pop() as string;
      count += lines.length;
      yield lines;
    }
  }

  /** Without a chunk, the decoder gives what it has held back. */
  private decoderFor(start: Buffer): (chunk?: Buffer) => string {
    const [first, second] = start;
    const magic = start.toString('hex', 0, 2);
    const type = typeByContent(start);
    if (type) fail(`${this.name} is ${type.name}`, type.read.split('FILE').join(this.path ?? 'FILE'));
    const isBig = magic === 'feff' || (first === 0 && second > 0);
    const isLittle = magic === 'fffe' || (first > 0 && second === 0);
    if (isBig) {
      const decoder = new TextDecoder('utf-16be');
      return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
    }
    const decoder = new StringDecoder(isLittle ? 'utf16le' : 'utf8');
    return (chunk) => (chunk ? decoder.write(chunk) : decoder.end());
  }
}

/** The bytes of a file from an offset on, unpacked if it is gzip. Each piece lasts until the next is asked for. */
export async function* bytesOfFile(path: string, start = 0): AsyncGenerator<Uint8Array> {
  const fd = attempt(`read ${path}`, () => openSync(path, 'r'));
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const read = (at: number, length: number) =>
    attempt(`read ${path}`, () => buffer.subarray(0, readAt(fd, buffer.subarray(0, length), at)));
  const input = Input.open(path);
  noteGarbage(CHUNK_BYTES);
  try {
    let at = 0;
    if (read(0, 2).toString('hex') === GZIP_MAGIC) {
      for await (const piece of input.bytes()) {
        if (at + piece.length > start) yield piece.subarray(Math.max(0, start - at));
        at += piece.length;
      }
    } else {
      for (let piece = read(start, CHUNK_BYTES); piece.length > 0; piece = read(start + at, CHUNK_BYTES)) {
        yield piece;
        at += piece.length;
      }
    }
  } finally {
    closeSync(fd);
    await input.close();
  }
}
