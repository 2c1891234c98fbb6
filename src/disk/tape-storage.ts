import { closeSync, ftruncateSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../errors.js';
import { atExit } from './cleanup.js';
import type { Medium } from './tape.js';

/** Where the tapes of a run lie: in memory, in a temporary folder or in a store. */
export interface TapeStorage {
  medium(index: number): Medium;
  /** Frees the room of tapes that are no longer in the journal. */
  trim(): void;
  close(): void;
}

export function memoryStorage(bytes: number): TapeStorage {
  const memory = new SharedArrayBuffer(bytes);
  return { medium: () => ({ memory }), trim() {}, close() {} };
}

/** The folder is made when the first tape is needed. */
export function temporaryStorage(parent: string): TapeStorage {
  const files: { path: string; fd: number }[] = [];
  let folder: string | undefined;
  let remove: (() => void) | undefined;
  return {
    medium: (index) =>
      attempt(`write to the temporary folder ${parent}`, () => {
        remove ??= atExit(() => folder && rmSync(folder, { recursive: true, force: true }));
        folder ??= mkdtempSync(join(parent, 'wavesieve-'));
        const path = join(folder, `buckets-${index}.msgpack`);
        files[index] = { path, fd: openSync(path, 'wx+') };
        return files[index];
      }),
    trim() {
      for (const { fd } of files) ftruncateSync(fd);
    },
    close() {
      for (const { fd } of files.splice(0)) closeSync(fd);
      remove?.();
    },
  };
}
