// A writer marks a folder with a file that names its process, and keeps touching it. A mark counts for nothing once
// its process is known to be gone or, where that cannot be known, once it has gone untouched for a while.

import {
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { attempt, codeOf, fail, ifPossible } from '../errors.js';
import { atExit } from './cleanup.js';

const LOCK = /^lock\.(\d+)\.(\d*)\.([^@]*)(?:@(.*))?$/;
const HEARTBEAT_MILLISECONDS = 5000;
const SILENCE_MILLISECONDS = 60_000;

export interface FolderLock {
  /** Fails if another process has taken the folder, as it may while this one is suspended. */
  check(): void;
  release(): void;
}

export function isLock(name: string): boolean {
  return LOCK.test(name);
}

const orEmpty = (read: () => string) => ifPossible(read) ?? '';

/** Process ids mean the same only within one boot of a kernel and one namespace, whatever the host is called. */
function scope(): string {
  const boot = orEmpty(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  return crc32(boot + orEmpty(() => readlinkSync('/proc/self/ns/pid'))).toString(36);
}

/** When a live process started, which tells it from a later one with its number. Empty where nobody says. */
function birthOf(pid: number): string | undefined {
  const hasOwnProc = orEmpty(() => readlinkSync('/proc/self')) === String(process.pid);
  const stat = hasOwnProc ? orEmpty(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) : '';
  const fields = stat.replace(/^.*\) /s, '').split(' ');
  if (stat) return fields[0] === 'Z' ? undefined : fields[19];
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return undefined;
  }
  return '';
}

function refuseIfLive(folder: string, name: string): void {
  // The marks of format version 1 name no scope.
  const [, pid, birth, host, itsScope = scope()] = LOCK.exec(name) as RegExpExecArray;
  const isHere = host === hostname() && itsScope === scope();
  const found = isHere ? birthOf(Number(pid)) : '';
  if (found === undefined || (found && birth && found !== birth)) return;
  const use = `the store ${folder} is in use: process ${pid}`;
  if (found && birth) fail(`${use} is writing it`, 'wait for that process to end', 'use another folder');
  const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Date.now() - touched > SILENCE_MILLISECONDS) return;
  const where = host === hostname() && !isHere ? `in another container or boot of ${host}` : `on ${host}`;
  fail(`${use} ${where} is writing it`, 'wait until a minute after it ends', `remove ${name} from the store if it has`);
}

export function refuseIfLocked(folder: string): void {
  for (const name of readdirSync(folder).filter(isLock)) refuseIfLive(folder, name);
}

/** Marks first and looks second, so that two processes can both lose but never both win. */
export function lock(folder: string): FolderLock {
  refuseIfLocked(folder);
  const own = `lock.${process.pid}.${birthOf(process.pid)}.${hostname()}@${scope()}`;
  const path = join(folder, own);
  attempt(`write to ${folder}`, () => writeFileSync(path, ''));
  // If the mark is gone, the next checkpoint says so.
  const touch = () => ifPossible(() => utimesSync(path, new Date(), new Date()));
  const heartbeat = setInterval(touch, HEARTBEAT_MILLISECONDS).unref();
  const release = atExit(() => {
    clearInterval(heartbeat);
    rmSync(path, { force: true });
  });
  try {
    for (const name of readdirSync(folder).filter((name) => isLock(name) && name !== own)) {
      refuseIfLive(folder, name);
      rmSync(join(folder, name), { force: true });
    }
  } catch (error) {
    release();
    throw error;
  }
  const check = () => {
    if (!existsSync(path))
      fail(`the store ${folder} was removed, or taken over by another process`, 'run the command again');
  };
  return { check, release };
}
