// Somewhere that bytes go.

import { fstatSync, write, writeSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { attempt, codeOf, explain } from '../errors.js';
import { sharedArray } from '../math/integers.js';

/** The bytes may be reused as soon as the write has finished. */
export interface Sink {
  write(bytes: Uint8Array): Promise<void>;
  /** For a pipe: a write that blocks this thread, during which no signal handler can run. */
  readonly writeNow?: (bytes: Uint8Array) => void;
}

const writeSome = promisify(write);

/** The writes block in the thread pool, so the main thread goes on rendering and can still take a signal. */
export async function writeAll(fd: number, name: string, bytes: Uint8Array, position?: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += (await writeSome(fd, bytes, done, bytes.length - done, position === undefined ? null : position + done))
        .bytesWritten;
    } catch (error) {
      // Another holder of the pipe may have made it non-blocking.
      if (codeOf(error) !== 'EAGAIN') throw explain(`write ${name}`, error);
      await setTimeout(1);
    }
  }
}

function writeAllNow(fd: number, name: string, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(fd, bytes, done, bytes.length - done);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw explain(`write ${name}`, error);
      Atomics.wait(sharedArray(Int32Array, 1), 0, 0, 1);
    }
  }
}

export function descriptorSink(fd: number, name: string): Sink {
  // Not every handle of Windows can be asked what it is, and there any of them may be a pipe.
  const stats = process.platform === 'win32' ? undefined : attempt(`write ${name}`, () => fstatSync(fd));
  const writeNow = (bytes: Uint8Array) => writeAllNow(fd, name, bytes);
  const write = (bytes: Uint8Array) => writeAll(fd, name, bytes);
  if (!stats || stats.isFIFO() || stats.isSocket()) return { write, writeNow };
  // Where nothing can stall, the trip through the thread pool costs more than it saves.
  return { write: isatty(fd) ? write : async (bytes) => writeNow(bytes) };
}
