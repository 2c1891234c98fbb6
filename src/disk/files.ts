// Whole reads and writes, and the steps that make them survive a power cut.

import { closeSync, fsyncSync, openSync, readSync, renameSync, rmSync, unlinkSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { CHUNK_BYTES } from '../config.js';
import { attempt, ifPossible } from '../errors.js';

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Node reads and writes less than 2 GiB in one call. */
const MOST_BYTES = 2 ** 30;

export function writeAt(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(fd, bytes, done, Math.min(MOST_BYTES, bytes.length - done), position + done);
}

/** Returns the bytes read, which fall short only at the end of the file. */
export function readAt(fd: number, bytes: Uint8Array, position: number): number {
  let done = 0;
  for (let read = 1; read > 0 && done < bytes.length; done += read)
    read = readSync(fd, bytes, done, Math.min(MOST_BYTES, bytes.length - done), position + done);
  return done;
}

/** The checksum of a part of a file, or −1 if the file ends before it does. */
export function checksumOf(fd: number, start: number, length: number): number {
  const buffer = new Uint8Array(Math.min(length, CHUNK_BYTES));
  let checksum = 0;
  for (let done = 0; done < length; done += buffer.length) {
    const part = buffer.subarray(0, length - done);
    if (readAt(fd, part, start + done) < part.length) return -1;
    checksum = crc32(part, checksum);
  }
  return checksum;
}

export function withFile<T>(path: string, flags: string, use: (fd: number) => T): T {
  const fd = openSync(path, flags);
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

export function renameDurably(from: string, to: string): void {
  renameSync(from, to);
  // Some file systems cannot sync a folder. The rename is atomic all the same.
  ifPossible(() => withFile(dirname(to), 'r', fsyncSync));
}

export function draftOf(path: string): string {
  return `${path}.new`;
}

/** After a crash the file is either as it was or wholly new. */
export function replaceFile(path: string, parts: readonly Uint8Array[], draft = draftOf(path)): void {
  attempt(`write ${path}`, () =>
    withFile(draft, 'w', (fd) => {
      try {
        let at = 0;
        for (const part of parts) {
          writeAt(fd, part, at);
          at += part.length;
        }
        fsyncSync(fd);
      } catch (error) {
        rmSync(draft, { force: true });
        throw error;
      }
    }),
  );
  attempt(`write ${path}`, () => renameDurably(draft, path));
}

/** A temporary file that is gone when it is closed. */
export function openNameless(folder: string): number {
  const path = join(folder, `wavesieve-${process.pid}-${Math.random().toString(36).slice(2)}`);
  const fd = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return fd;
}

/** What file browsers and file systems leave in any folder, and so does not make it somebody else's. */
export function isLitter(name: string): boolean {
  return /^(\.DS_Store|\._.*|\.localized|\.directory|\.nfs[\da-f]+|\.gitkeep|lost\+found|Thumbs\.db|desktop\.ini)$/i.test(
    name,
  );
}
