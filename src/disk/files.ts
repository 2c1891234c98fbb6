// Whole reads and writes, and the steps that make them survive a power cut.

import { closeSync, fsyncSync, openSync, readSync, renameSync, unlinkSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from '../errors.js';

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function writeAt(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, position + done);
}

/** Returns the bytes read, which fall short only at the end of the file. */
export function readAt(fd: number, bytes: Uint8Array, position: number): number {
  let done = 0;
  for (let read = 1; read > 0 && done < bytes.length; done += read) {
    read = readSync(fd, bytes, done, bytes.length - done, position + done);
  }
  return done;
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
  try {
    withFile(dirname(to), 'r', fsyncSync);
  } catch {
    // Some file systems cannot sync a folder. The rename is atomic all the same.
  }
}

export function draftOf(path: string): string {
  return `${path}.new`;
}

/** After a crash the file is either as it was or wholly new. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  attempt(`write ${path}`, () => {
    withFile(draftOf(path), 'w', (fd) => {
      writeAt(fd, bytes, 0);
      fsyncSync(fd);
    });
    renameDurably(draftOf(path), path);
  });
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
