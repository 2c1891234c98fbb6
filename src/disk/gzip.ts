import { createGunzip, createGzip, type Gunzip, gzipSync } from 'node:zlib';
import { KIB } from '../config.js';
import { codeOf, fail, messageOf } from '../errors.js';
import { noteGarbage } from '../flow/memory.js';
import type { Sink } from './sink.js';

/** The compressor is fed in blocks of one size, so that its bytes cannot depend on how the writer cut them. */
const BLOCK_BYTES = 256 * KIB;
/** The fastest. */
const LEVEL = 1;

export function isCompressed(path: string): boolean {
  return /\.(gz|svgz)$/i.test(path);
}

/** Lets `produce` write to a sink through gzip, at its fastest level. */
export async function throughGzip<T>(sink: Sink, produce: (sink: Sink) => Promise<T>): Promise<T> {
  const gzip = createGzip({ level: LEVEL, chunkSize: BLOCK_BYTES / 4 });
  const drained = (async () => {
    for await (const bytes of gzip) {
      await sink.write(bytes);
      noteGarbage(bytes.length);
    }
  })();
  // A failed sink must end the write that is waiting for it.
  let wake: (error?: Error | null) => void = () => {};
  drained.catch((error) => wake(error));
  const block = new Uint8Array(BLOCK_BYTES);
  let length = 0;

  async function write(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      const part = bytes.subarray(done, done + BLOCK_BYTES - length);
      block.set(part, length);
      done += part.length;
      length = (length + part.length) % BLOCK_BYTES;
      if (length > 0) continue;
      await new Promise((resolve) => {
        wake = resolve;
        gzip.write(block, resolve);
      });
      if (gzip.destroyed) await drained;
    }
  }

  try {
    const result = await produce({ write });
    gzip.end(block.subarray(0, length));
    await drained;
    return result;
  } finally {
    gzip.destroy();
    await drained.catch(() => {});
  }
}

/** Node's gunzip ends in silence at a zero byte after a member. Tapes and `dd` pad so, and more members may follow. */
export async function* gunzipped(source: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<Uint8Array> {
  const chunks = source[Symbol.asyncIterator]();
  let rest: Uint8Array | undefined = Buffer.of();

  /** Feeds members until zeros or the end stop them, and leaves what follows in `rest`. */
  async function feed(gunzip: Gunzip): Promise<void> {
    for (let fed = 0; rest && !gunzip.destroyed; rest = (await chunks.next()).value) {
      const chunk = rest;
      await new Promise((resolve) => gunzip.write(chunk, resolve));
      rest = chunk.subarray(gunzip.bytesWritten - fed);
      if (rest.length > 0) return;
      fed += chunk.length;
    }
    gunzip.end();
  }

  try {
    while (rest) {
      const start: number = rest.findIndex((byte) => byte !== 0);
      rest = start < 0 ? (await chunks.next()).value : rest.subarray(start);
      if (start < 0) continue;
      const gunzip = createGunzip();
      const feeding = feed(gunzip).catch((error) => gunzip.destroy(error));
      yield* gunzip;
      await feeding;
    }
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    fail(`${name} is truncated or corrupt: gzip says "${messageOf(error)}"`, 'write it again');
  } finally {
    chunks.return?.().catch(() => {});
  }
}

/** What some bytes shrink to, and how long that takes. */
export function tryGzip(bytes: Uint8Array): { bytes: number; seconds: number } {
  const start = performance.now();
  return { bytes: gzipSync(bytes, { level: LEVEL }).length, seconds: (performance.now() - start) / 1000 };
}
