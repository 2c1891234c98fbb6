import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fsync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { promisify } from 'node:util';
import { attempt, explain, ifPossible } from '../errors.js';
import { atExit } from './cleanup.js';
import { checksumOf, renameDurably, writeAt } from './files.js';
import { isCompressed, throughGzip } from './gzip.js';
import { DRAFT_SUFFIX, draftPath, isSpecial, targetOf } from './output-path.js';
import { descriptorSink, type Sink, writeAll } from './sink.js';

/** A path, or somewhere to stream to. */
export type Destination = string | Sink;

/** A store, which can resume a draft. */
export interface DraftKeeper {
  /** Tells it from every other store. */
  readonly name: string;
  /** How far its draft has come, if it has one. */
  readonly earlier?: object;
}

/** A file that is written as a draft beside its path, and takes that path only when it is complete. */
export class OutputFile implements Sink {
  readonly path: string;
  private readonly draft: string;
  private readonly fd: number;
  private readonly tidy: () => void;
  private length = 0;

  /** A draft with a keeper outlives a failure, for that keeper alone to resume. */
  constructor(path: string, keeper?: DraftKeeper) {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing) accessSync(path, constants.W_OK);
    this.path = targetOf(path);
    this.draft = draftPath(this.path, keeper?.name ?? `${process.pid} ${Math.random()}`);
    // Stores of format version 1 named their draft after the file alone.
    const earlier = this.path + DRAFT_SUFFIX;
    if (keeper?.earlier && !existsSync(this.draft) && existsSync(earlier)) renameSync(earlier, this.draft);
    const mode = existing && (existing.mode & 0o777) | 0o600;
    this.tidy = atExit(() => keeper || rmSync(this.draft, { force: true }));
    try {
      this.fd = openSync(this.draft, constants.O_RDWR | constants.O_CREAT, mode);
    } catch (error) {
      this.tidy();
      throw error;
    }
    // CIFS and WSL refuse. The draft was made with this mode less the umask, so it is no more open than the file.
    if (mode) ifPossible(() => fchmodSync(this.fd, mode));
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

/** Lets `produce` write to a destination. A file appears only if it succeeds, and is compressed if its name says so. */
export async function writeTo<T>(
  destination: Destination,
  produce: (sink: Sink) => Promise<T>,
  keeper?: DraftKeeper,
): Promise<T> {
  if (typeof destination !== 'string') return produce(destination);
  const packs = isCompressed(destination);
  const fill = (sink: Sink) => (packs ? throughGzip(sink, produce) : produce(sink));
  if (isSpecial(destination)) {
    const fd = attempt(`write ${destination}`, () => openSync(destination, 'a'));
    return fill(descriptorSink(fd, destination)).finally(() => closeSync(fd));
  }
  const file = attempt(`write ${destination}`, () => new OutputFile(destination, packs ? undefined : keeper));
  try {
    const result = await fill(file);
    await file.commit();
    return result;
  } finally {
    file.close();
  }
}

export function writeText(destination: Destination, text: string): Promise<void> {
  return writeTo(destination, (sink) => sink.write(Buffer.from(text)));
}

/** Whether it is an ordinary file, which can have a receipt beside it. */
export function isFile(destination: Destination): destination is string {
  return typeof destination === 'string' && !isSpecial(destination);
}
