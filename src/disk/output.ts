import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  fsync,
  ftruncateSync,
  openSync,
  realpathSync,
  rmSync,
  statSync,
  write,
  writeSync,
} from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import { CHUNK_BYTES } from '../config.js';
import { attempt, codeOf, explain, fail } from '../errors.js';
import { atExit } from './cleanup.js';
import { readAt, renameDurably, writeAt } from './files.js';

export const DRAFT_SUFFIX = '.wavesieve-partial';

/** The bytes may be reused as soon as the write has finished. */
export interface Sink {
  write(bytes: Uint8Array): Promise<void>;
  /** For a pipe: a write that blocks this thread, during which no signal handler can run. */
  readonly writeNow?: (bytes: Uint8Array) => void;
}

/** A path, or somewhere to stream to. */
export type Destination = string | Sink;

const writeSome = promisify(write);

/** The writes block in the thread pool, so the main thread goes on rendering and can still take a signal. */
async function writeAll(fd: number, name: string, bytes: Uint8Array, position?: number): Promise<void> {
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
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function descriptorSink(fd: number, name: string): Sink {
  const stats = fstatSync(fd);
  const writeNow = (bytes: Uint8Array) => writeAllNow(fd, name, bytes);
  const write = (bytes: Uint8Array) => writeAll(fd, name, bytes);
  if (stats.isFIFO() || stats.isSocket()) return { write, writeNow };
  // Where nothing can stall, the trip through the thread pool costs more than it saves.
  return { write: isatty(fd) ? write : async (bytes) => writeNow(bytes) };
}

/** A file that is written as a draft beside its path, and takes that path only when it is complete. */
export class OutputFile implements Sink {
  readonly path: string;
  private readonly draft: string;
  private readonly fd: number;
  private readonly tidy: () => void;
  private length = 0;

  /** A resumable draft has a fixed name and outlives a failure. */
  constructor(path: string, resumable: boolean) {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing) accessSync(path, constants.W_OK);
    this.path = existing ? realpathSync(path) : path;
    this.draft = `${this.path}${resumable ? '' : `.${process.pid}`}${DRAFT_SUFFIX}`;
    this.tidy = atExit(() => resumable || rmSync(this.draft, { force: true }));
    this.fd = openSync(this.draft, constants.O_RDWR | constants.O_CREAT);
    if (existing) fchmodSync(this.fd, existing.mode | 0o600);
  }

  /** Whether the draft holds these bytes, as an earlier run left them. */
  holds(start: number, length: number, checksum: number): boolean {
    return checksumOf(this.fd, start, length) === checksum;
  }

  /** Goes on writing after so many bytes. */
  seek(length: number): void {
    attempt(`write ${this.path}`, () => ftruncateSync(this.fd, length));
    this.length = length;
  }

  async write(bytes: Uint8Array): Promise<void> {
    await writeAll(this.fd, this.path, bytes, this.length);
    this.length += bytes.length;
  }

  rewriteHead(bytes: Uint8Array): void {
    attempt(`write ${this.path}`, () => writeAt(this.fd, bytes, 0));
  }

  async sync(): Promise<void> {
    await promisify(fsync)(this.fd).catch((error) => Promise.reject(explain(`write ${this.path}`, error)));
  }

  async commit(): Promise<void> {
    this.seek(this.length);
    await this.sync();
    attempt(`write ${this.path}`, () => renameDurably(this.draft, this.path));
  }

  close(): void {
    closeSync(this.fd);
    this.tidy();
  }
}

/** The checksum of a part of a file, or −1 if the file ends before it does. */
export function checksumOf(fd: number, start: number, length: number, seed = 0): number {
  const buffer = new Uint8Array(Math.min(length, CHUNK_BYTES));
  let checksum = seed;
  for (let done = 0; done < length; done += buffer.length) {
    const part = buffer.subarray(0, length - done);
    if (readAt(fd, part, start + done) < part.length) return -1;
    checksum = crc32(part, checksum);
  }
  return checksum;
}

/** Whether a path is a device or a pipe, which must be written in place. */
export function isSpecial(path: string): boolean {
  const stats = attempt(`write ${path}`, () => statSync(path, { throwIfNoEntry: false }));
  if (stats?.isDirectory() || path === '' || path.endsWith('/'))
    fail(`cannot write "${path}": it is a folder; name a file`);
  return stats !== undefined && !stats.isFile();
}

/** Lets `produce` write to a destination. A file appears only if it succeeds. */
export async function writeTo<T>(
  destination: Destination,
  produce: (sink: Sink) => Promise<T>,
  resumable = false,
): Promise<T> {
  if (typeof destination !== 'string') return produce(destination);
  if (isSpecial(destination)) {
    const fd = attempt(`write ${destination}`, () => openSync(destination, 'w'));
    return produce(descriptorSink(fd, destination)).finally(() => closeSync(fd));
  }
  const file = attempt(`write ${destination}`, () => new OutputFile(destination, resumable));
  try {
    const result = await produce(file);
    await file.commit();
    return result;
  } finally {
    file.close();
  }
}

export function writeText(destination: Destination, text: string): Promise<void> {
  return writeTo(destination, (sink) => sink.write(Buffer.from(text)));
}
