// A writer marks a folder with a file that names its process. A mark whose process is gone counts for nothing.
import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { attempt, codeOf, fail } from '../errors.js';
import { atExit } from './cleanup.js';

const LOCK = /^lock\.(\d+)\.(\d*)\.(.*)$/;
/** A process on another machine cannot be asked, so it keeps touching its mark. */
const HEARTBEAT_MILLISECONDS = 10_000;
const SILENCE_MILLISECONDS = 60_000;

export function isLock(name: string): boolean {
  return LOCK.test(name);
}

/** When a live process started, which tells it from a later one with its number. Empty where nobody says. */
function birthOf(pid: number): string | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? undefined : fields[19];
  } catch {
    try {
      process.kill(pid, 0);
    } catch (error) {
      if (codeOf(error) === 'ESRCH') return undefined;
    }
    return '';
  }
}

function refuseIfLive(folder: string, name: string): void {
  const [, pid, birth, host] = LOCK.exec(name) as RegExpExecArray;
  if (host === hostname()) {
    if (![birth, ''].includes(birthOf(Number(pid)) ?? 'never')) return;
    fail(
      `the store ${folder} is in use: process ${pid} is writing it; wait for that process to end, or use another folder`,
    );
  }
  const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Date.now() - touched > SILENCE_MILLISECONDS) return;
  fail(`the store ${folder} is in use: process ${pid} on ${host} is writing it; wait until a minute after it ends`);
}

export function refuseIfLocked(folder: string): void {
  for (const name of readdirSync(folder).filter(isLock)) refuseIfLive(folder, name);
}

/** Marks first and looks second, so that two processes can both lose but never both win. Returns the release. */
export function lock(folder: string): () => void {
  refuseIfLocked(folder);
  const own = `lock.${process.pid}.${birthOf(process.pid)}.${hostname()}`;
  const path = join(folder, own);
  attempt(`write to ${folder}`, () => writeFileSync(path, ''));
  const heartbeat = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // If the folder is gone, the next write to it says so.
    }
  }, HEARTBEAT_MILLISECONDS).unref();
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
  return release;
}
