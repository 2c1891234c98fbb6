import { createGzip } from 'node:zlib';
import { KIB } from '../config.js';
import { noteGarbage } from '../flow/memory.js';
import type { Sink } from './sink.js';

/** The compressor is fed in blocks of one size, so that its bytes cannot depend on how the writer cut them. */
const BLOCK_BYTES = 256 * KIB;

export function isCompressed(path: string): boolean {
  return /\.(gz|svgz)$/i.test(path);
}

/** Lets `produce` write to a sink through gzip, at its fastest level. */
export async function throughGzip<T>(sink: Sink, produce: (sink: Sink) => Promise<T>): Promise<T> {
  const gzip = createGzip({ level: 1, chunkSize: BLOCK_BYTES / 4 });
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
