// A snapshot is what a study had found at a checkpoint. Each is a whole file beside the manifest of a store, and is
// replaced in one step. So it needs no lock, and several studies can share a finished store at one time.

import { existsSync, fstatSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { decode, encode } from '@msgpack/msgpack';
import { attempt, codeOf, fail } from '../errors.js';
import type { Range } from '../problem/domain/domain.js';
import { checkVersion, STUDY_VERSION } from '../problem/record.js';
import { bytesOf, checksumOf, readAt, replaceFile, withFile } from './files.js';

/** The checksum of the study's name, and the span. A draft has more after that. */
const FILE_NAME = /^study-([\da-f]+)-(\d+)-(\d+)\.snapshot(\..+)?$/;
const WORD_BYTES = 4;

export function isSnapshot(name: string): boolean {
  return FILE_NAME.test(name);
}

/** Where a visit to all rows stands. */
export interface Position {
  /** 0 among the angle quartets, and from 1 in the searches. */
  section: number;
  /** The first key or unit that is still to do. */
  cursor: number;
}

export interface SnapshotHead<Facts> {
  /** The ranks of the modes that it is about, for a study that takes them in parts. */
  readonly span: Range;
  readonly position: Position;
  /** Whatever the study keeps besides its arrays. */
  readonly facts: Facts;
}

export interface Snapshot<Facts> extends SnapshotHead<Facts> {
  /** Of all its arrays. */
  readonly bytes: number;
  /** Fills some arrays in turn, from so many bytes on. */
  read(arrays: readonly ArrayBufferView[], skipped?: number): void;
}

function wordOf(value: number): Uint8Array {
  return bytesOf(Uint32Array.of(value));
}

function wordAt(fd: number, position: number): number {
  const word = new Uint32Array(1);
  readAt(fd, bytesOf(word), position);
  return word[0];
}

/** The snapshots of one study. Its name must say everything that its findings depend on. */
export class Snapshots<Facts> {
  private readonly key: string;

  constructor(
    private readonly folder: string,
    private readonly study: string,
    /** The searches and their numbers of units, without which a position means nothing. */
    private readonly units: string,
  ) {
    this.key = crc32(study).toString(16);
  }

  /** Lends out the latest snapshot that covers a rank, if there is one. A later span lies within any earlier one. */
  use(rank: number, use: (snapshot: Snapshot<Facts>) => void): void {
    const [narrowest] = this.files()
      .filter(({ isDraft, from, to }) => !isDraft && from <= rank && rank < to)
      .sort((a, b) => a.to - a.from - (b.to - b.from));
    if (!narrowest) return;
    const { path } = narrowest;
    attempt(`read ${path}`, () =>
      withFile(path, 'r', (fd) => {
        const snapshot = this.open(fd, path);
        if (snapshot) use(snapshot);
      }),
    );
  }

  save(head: SnapshotHead<Facts>, arrays: readonly ArrayBufferView[]): void {
    const path = join(this.folder, `study-${this.key}-${head.span.from}-${head.span.to}.snapshot`);
    const fields = { wavesieve: 'snapshot', version: STUDY_VERSION, study: this.study, units: this.units, ...head };
    const packed = encode(fields, { ignoreUndefined: true });
    const parts = [wordOf(packed.length), packed, ...arrays.map(bytesOf)].filter(({ length }) => length > 0);
    const checksum = parts.reduce((sum, part) => crc32(part, sum), 0);
    const draft = `${path}.${Math.random().toString(36).slice(2)}`;
    attempt(`write to ${this.folder}`, () => {
      for (const file of this.files()) if (file.isDraft) rmSync(file.path, { force: true });
    });
    try {
      replaceFile(path, [...parts, wordOf(checksum)], draft);
    } catch (error) {
      // Another process at the same study has taken this draft for one that a crash left. Its snapshot is as good.
      const isOvertaken = codeOf((error as Error).cause) === 'ENOENT' && existsSync(this.folder);
      if (!isOvertaken) throw error;
    }
  }

  private files(): (Range & { path: string; isDraft: boolean })[] {
    return attempt(`read the store ${this.folder}`, () => readdirSync(this.folder)).flatMap((name) => {
      const [, key, from, to, draft] = FILE_NAME.exec(name) ?? [];
      const file = { path: join(this.folder, name), from: Number(from), to: Number(to), isDraft: draft !== undefined };
      return key === this.key ? [file] : [];
    });
  }

  /** Undefined if it is of other units, or of another study whose name has the same checksum. The first ones name no units. */
  private open(fd: number, path: string): Snapshot<Facts> | undefined {
    const end = fstatSync(fd).size - WORD_BYTES;
    if (end <= WORD_BYTES || checksumOf(fd, 0, end) !== wordAt(fd, end))
      fail(
        `the store ${this.folder} is damaged: the checksum of ${path} is wrong`,
        'remove that file to start its study again',
      );
    const packed = new Uint8Array(wordAt(fd, 0));
    const start = WORD_BYTES + readAt(fd, packed, WORD_BYTES);
    const { version, study, units = this.units, span, position, facts } = Object(decode(packed));
    checkVersion(version, path);
    if (study !== this.study || units !== this.units) return undefined;
    function read(arrays: readonly ArrayBufferView[], skipped = 0): void {
      let at = start + skipped;
      for (const array of arrays) at += readAt(fd, bytesOf(array), at);
    }
    return { span, position, facts, bytes: end - start, read };
  }
}
