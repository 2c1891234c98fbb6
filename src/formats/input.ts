import { createReadStream } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { type DecoderOptions, decodeMultiStream } from '@msgpack/msgpack';
import { MAX_FRAME_BYTES, MAX_LINE_BYTES } from '../config.js';
import { explain, fail, WavesieveError } from '../errors.js';
import { noteGarbage } from '../flow/memory.js';
import { formatBytes } from '../problem/quantities.js';

/** The decoder's own limits are all 2^32 − 1. */
const DECODER_LIMITS: DecoderOptions = {
  maxBinLength: MAX_FRAME_BYTES,
  maxStrLength: 1024,
  maxArrayLength: 64,
  maxMapLength: 64,
  maxExtLength: 0,
};

/** Bytes from a file or a pipe, whose start can be looked at before it is read. */
export class Input {
  private readonly chunks: AsyncIterator<Uint8Array>;
  private ahead: Buffer = Buffer.of();

  /** `-` is standard input. */
  static open(path: string): Input {
    return path === '-' ? new Input(process.stdin, 'standard input') : new Input(createReadStream(path), path);
  }

  constructor(
    source: AsyncIterable<Uint8Array>,
    readonly name: string,
  ) {
    this.chunks = source[Symbol.asyncIterator]();
  }

  /** At least so many of the next bytes, unless the input ends first. */
  async peek(length: number): Promise<Buffer> {
    while (this.ahead.length < length) {
      const next = await this.chunks.next().catch((error) => Promise.reject(explain(`read ${this.name}`, error)));
      if (next.done) break;
      noteGarbage(next.value.length);
      const { buffer, byteOffset, byteLength } = next.value;
      this.ahead =
        this.ahead.length > 0 ? Buffer.concat([this.ahead, next.value]) : Buffer.from(buffer, byteOffset, byteLength);
    }
    return this.ahead;
  }

  skip(length: number): void {
    this.ahead = this.ahead.subarray(length);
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

  /** Whether it starts with a MessagePack map whose first key is "wavesieve". */
  async isMessagePack(): Promise<boolean> {
    const start = await this.peek(11);
    return (start[0] & 0xf0) === 0x80 && start.toString('latin1', 1, 11) === '\xa9wavesieve';
  }

  /** The decoder ends silently at a cut, so callers must look for a trailer. */
  async *objects(): AsyncGenerator<unknown> {
    try {
      yield* decodeMultiStream(this.bytes(), DECODER_LIMITS);
    } catch (error) {
      if (error instanceof WavesieveError) throw error;
      fail(
        `${this.name} is corrupt: it is not valid MessagePack, or has a frame over ${formatBytes(MAX_FRAME_BYTES)}; make it again`,
      );
    }
  }

  /** Batches of lines, from UTF-8 or UTF-16 with any line ends. */
  async *lines(): AsyncGenerator<string[]> {
    const decode = this.decoderFor(await this.peek(4));
    let [rest, count, isFirst] = ['', 0, true];
    for await (const chunk of this.bytes()) {
      let text = rest + decode(chunk);
      if (isFirst) text = text.replace(/^\uFEFF/, '');
      isFirst &&= text === '';
      // A carriage return at the very end may be half of a CRLF.
      const lines = text.includes('\r') ? text.split(/\r*\n|\r(?!\r*$)/) : text.split('\n');
      const long = lines.findIndex((line) => line.length > MAX_LINE_BYTES);
      if (long >= 0)
        fail(
          `${this.name}, line ${count + long + 1}: longer than the limit of ${formatBytes(MAX_LINE_BYTES)}; put each record on a line of its own`,
        );
      rest = lines.pop() as string;
      count += lines.length;
      yield lines;
    }
    if (rest !== '') yield [rest];
  }

  private decoderFor(start: Buffer): (chunk: Buffer) => string {
    const [first, second] = start;
    const magic = start.toString('hex', 0, 4);
    if (magic.startsWith('1f8b')) fail(`${this.name} is compressed; pipe it through gunzip first`);
    if (magic === '504b0304' || magic === 'd0cf11e0') fail(`${this.name} is a workbook or an archive; save it as CSV`);
    if (magic === 'fffe0000' || magic === '0000feff') fail(`${this.name} is in UTF-32; save it as UTF-8`);
    const isBig = magic.startsWith('feff') || (first === 0 && second > 0);
    const isLittle = magic.startsWith('fffe') || (first > 0 && second === 0);
    if (isBig) {
      const decoder = new TextDecoder('utf-16be');
      return (chunk) => decoder.decode(chunk, { stream: true });
    }
    const decoder = new StringDecoder(isLittle ? 'utf16le' : 'utf8');
    return (chunk) => decoder.write(chunk);
  }
}
