// A store is a folder with a manifest and one file for each tape. The manifest is replaced only after the tapes that
// it describes are on the disk, so whatever a crash leaves is the last checkpoint, perhaps with unclaimed bytes after it.

import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { decode, encode } from '@msgpack/msgpack';
import { attempt, fail, ifPossible } from '../errors.js';
import type { Fold } from '../math/modes.js';
import type { Problem } from '../problem/problem.js';
import { checkVersion, listOf, problemOf, recordOf, versionOf } from '../problem/record.js';
import { bytesOf, draftOf, isLitter, replaceFile, withFile } from './files.js';
import { type FolderLock, isLock, lock, refuseIfLocked } from './lock.js';
import { isSnapshot, type Position } from './snapshots.js';
import { type Medium, type Tape, type TapeIndex, TapeReader, totalLength } from './tape.js';

export const MANIFEST = 'manifest.msgpack';
const MANIFEST_LIMITS = { maxArrayLength: 0, maxMapLength: 16 };
const TAPE = /^buckets-\d+\.msgpack$/;

export function isOfStore(name: string): boolean {
  return name === MANIFEST || TAPE.test(name) || isSnapshot(name);
}

/** The buckets of one range of keys. They hold the classes whose lowest norm is below `nextNorm`. */
export interface Pass {
  readonly edges: readonly number[];
  tapes: Tape[];
  nextNorm: number;
}

/** Counts so far, in decimal, of everything before a key or a unit of a search. */
export interface Tally {
  cursor: number;
  counts: string[];
}

/** How far an output file has come. */
export interface Written extends Position {
  /** The path and the options of the file. */
  readonly signature: string;
  rows: number;
  /** The bytes of the rows in each section, and their checksum. */
  readonly bytes: number[];
  crc32: number;
}

/** The progress of a run. */
export interface Journal {
  pass?: Pass;
  readonly tallies: Record<string, Tally>;
  written?: Written;
  /** Whether the direct method has worked on it, which needs no buckets. */
  isDirect?: boolean;
}

export interface Subject {
  readonly problem: Problem;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly fold: Fold;
  /** Whether the halves came as NDJSON somewhere, so that some may have been dropped. */
  readonly filtered: boolean;
}

export function isWhole(pass: Pass, problem: Problem): boolean {
  return pass.nextNorm > problem.maxNorm;
}

export class Store {
  subject?: Subject;
  journal: Journal = { tallies: {} };
  private readonly fds: number[] = [];
  private manifest?: Buffer;
  /** Windows syncs only a file that is open for writing. */
  private readonly writable = new Set<number>();
  private lock?: FolderLock;
  private created?: string;

  /** Reads and checks whatever the folder holds, and changes nothing. */
  static open(folder: string, accept: (subject: Subject) => void = () => {}): Store {
    const store = new Store(folder);
    try {
      if (existsSync(folder)) attempt(`read the store ${folder}`, () => store.load(accept));
    } catch (error) {
      store.close();
      throw error;
    }
    return store;
  }

  private constructor(readonly folder: string) {}

  get bytes(): number {
    return totalLength(this.journal.pass?.tapes ?? []);
  }

  get holdsWork(): boolean {
    const { pass, tallies } = this.journal;
    if (!this.manifest) return false;
    return pass !== undefined || Object.keys(tallies).length > 0 || readdirSync(this.folder).some(isSnapshot);
  }

  /** Tells it from every other store, and from its own copies. The folder must exist. */
  get name(): string {
    return `${realpathSync(this.folder)} ${statSync(this.folder, { bigint: true }).ino}`;
  }

  /** Becomes the only writer, and drops what a crash left after the last checkpoint. */
  claim(): void {
    if (this.lock) return;
    this.created = attempt(`create the folder ${this.folder}`, () => mkdirSync(this.folder, { recursive: true }));
    this.lock = lock(this.folder);
    if (!(this.readManifest() ?? Buffer.of()).equals(this.manifest ?? Buffer.of())) {
      this.close();
      fail(`the store ${this.folder} is in use: another process has just written it`, 'run the command again');
    }
    if (!this.manifest) this.save();
    this.trim();
  }

  /** Makes it, unless it exists. */
  create(): void {
    if (!this.manifest) this.claim();
  }

  /** The file of a tape, opened for writing. */
  medium(index: number): Medium {
    this.claim();
    const path = this.tapePath(index);
    const fd = attempt(`write ${path}`, () => openSync(path, existsSync(path) ? 'r+' : 'w+'));
    this.fds.push(fd);
    this.writable.add(fd);
    return { path, fd };
  }

  save(): void {
    this.claim();
    this.lock?.check();
    const { problem, ...subject } = this.subject as Subject;
    const { pass } = this.journal;
    const tapes = pass?.tapes.map(({ medium, ...index }) => {
      if ('fd' in medium && this.writable.has(medium.fd)) attempt(`write ${medium.path}`, () => fsyncSync(medium.fd));
      return index;
    });
    const list = problem.list && bytesOf(problem.list);
    const fields = { ...subject, problem: recordOf(problem), list, ...this.journal, pass: pass && { ...pass, tapes } };
    const body = encode(fields, { ignoreUndefined: true });
    replaceFile(join(this.folder, MANIFEST), [
      encode({ wavesieve: 'store', version: versionOf(recordOf(problem)), crc32: crc32(body), body }),
    ]);
  }

  /** Cuts the tapes to what the journal claims of them. */
  trim(): void {
    const tapes = this.journal.pass?.tapes ?? [];
    attempt(`write to ${this.folder}`, () => {
      for (const name of readdirSync(this.folder).filter((name) => TAPE.test(name))) {
        const index = Number(/\d+/.exec(name));
        withFile(this.tapePath(index), 'r+', (fd) => ftruncateSync(fd, tapes[index]?.length ?? 0));
      }
    });
  }

  /** Removes what this process wrote, and the folder if it made it. */
  discard(): void {
    if (!this.lock) return;
    const names = readdirSync(this.folder);
    // Without its tapes a manifest is an unfinished store, whereas tapes without a manifest are a damaged one.
    for (const name of [...names.filter((name) => TAPE.test(name)), draftOf(MANIFEST), MANIFEST])
      rmSync(join(this.folder, name), { force: true });
    this.close();
    if (this.created && readdirSync(this.folder).length === 0) rmdirSync(this.folder);
  }

  close(): void {
    for (const fd of this.fds.splice(0)) closeSync(fd);
    this.writable.clear();
    this.lock?.release();
    this.lock = undefined;
  }

  private tapePath(index: number): string {
    return join(this.folder, `buckets-${index}.msgpack`);
  }

  private readManifest(): Buffer | undefined {
    const path = join(this.folder, MANIFEST);
    return existsSync(path) ? readFileSync(path) : undefined;
  }

  private damaged(reason: string): never {
    fail(`the store ${this.folder} is damaged: ${reason}`, 'remove the folder and run the job again');
  }

  private load(accept: (subject: Subject) => void): void {
    refuseIfLocked(this.folder);
    this.manifest = this.readManifest();
    if (!this.manifest) {
      const names = readdirSync(this.folder).filter(
        (name) => !isLock(name) && !isLitter(name) && name !== draftOf(MANIFEST),
      );
      if (names.some(isOfStore)) this.damaged(`${MANIFEST} is missing`);
      if (names.length > 0)
        fail(
          `${this.folder} is not a wavesieve store and holds other files, such as ${names[0]}`,
          'name a new or empty folder',
        );
      return;
    }
    const { problem, list, shard, fold, filtered, pass, tallies, written, isDirect } = this.decodeManifest(
      this.manifest,
    );
    this.subject = { problem: problemOf(problem, list && listOf([list]), this.folder), shard, fold, filtered };
    accept(this.subject);
    const whole = pass && isWhole(pass, this.subject.problem);
    const tapes = pass?.tapes.map((index, i) => this.openTape(index, i, whole === true)) ?? [];
    this.journal = { pass: pass && { ...pass, tapes }, tallies, written, isDirect };
  }

  private decodeManifest(bytes: Buffer): Omit<Subject, 'problem'> & Journal & { problem: unknown; list?: Uint8Array } {
    const outer: Record<string, unknown> = Object(ifPossible(() => decode(bytes, MANIFEST_LIMITS)));
    if (outer.wavesieve !== 'store') this.damaged(`${MANIFEST} is not a manifest`);
    checkVersion(outer.version, `the store ${this.folder}`);
    if (!(outer.body instanceof Uint8Array) || crc32(outer.body) !== outer.crc32)
      this.damaged(`the checksum of ${MANIFEST} is wrong`);
    return decode(outer.body) as ReturnType<Store['decodeManifest']>;
  }

  private openTape(index: TapeIndex, number: number, isFinal: boolean): Tape {
    const path = this.tapePath(number);
    if (!existsSync(path)) this.damaged(`${path} is missing`);
    const fd = openSync(path, 'r');
    this.fds.push(fd);
    const { size } = fstatSync(fd);
    if (size < index.length || (isFinal && size > index.length))
      this.damaged(`${path} has ${size} bytes instead of ${index.length}`);
    const tape = { ...index, medium: { path, fd } };
    const reader = new TapeReader();
    for (let bucket = 0; bucket < index.last.length; bucket++) reader.walk(tape, bucket, () => {});
    return tape;
  }
}
