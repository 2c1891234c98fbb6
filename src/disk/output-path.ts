// What the path of an output really names.

import { fstatSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { crc32 } from 'node:zlib';
import { attempt, fail, ifPossible } from '../errors.js';

export const DRAFT_SUFFIX = '.wavesieve-partial';
/** Most file systems allow 255 bytes in a name, and encrypted ones as few as 143. */
const MOST_DRAFT_STEM_BYTES = 100;
const MOST_LINKS = 40;
const STANDARD = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];
const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;

/** Follows links, also to a file that does not exist yet. It stops at a descriptor, whose link is no path to write to. */
export function targetOf(path: string): string {
  let target = path;
  for (let links = 0; links < MOST_LINKS; links++) {
    target = join(realpathSync.native(dirname(target)), basename(target));
    if (DESCRIPTOR.test(target) || !lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return target;
    const link = readlinkSync(target);
    target = isAbsolute(link) ? link : dirname(target) + sep + link;
  }
  fail(`cannot write ${path}: its links go in a circle`, 'name a file');
}

/** The descriptor of this process that a path such as /dev/stderr or /dev/fd/3 stands for. */
export function descriptorOf(path: string): number | undefined {
  if (STANDARD.includes(path)) return STANDARD.indexOf(path);
  if (path === '' || process.platform === 'win32') return undefined;
  const [, pid, fd] = DESCRIPTOR.exec(attempt(`write ${path}`, () => targetOf(path))) ?? [];
  return fd !== undefined && (pid === undefined || pid === readlinkSync('/proc/self')) ? Number(fd) : undefined;
}

/** Whether a path is a device, a pipe or another process's descriptor, which must be written in place. */
export function isSpecial(path: string): boolean {
  if (process.platform === 'win32' && path.startsWith('\\\\.\\')) return true;
  const stats = attempt(`write ${path}`, () => statSync(path, { throwIfNoEntry: false }));
  if (stats?.isDirectory() || path === '' || path.endsWith('/') || path.endsWith(sep))
    fail(`cannot write "${path}": it is a folder`, 'name a file');
  return stats !== undefined && (!stats.isFile() || DESCRIPTOR.test(targetOf(path)));
}

/** The draft of a file. No two writers may have the same `owner`. */
export function draftPath(target: string, owner: string): string {
  const stem = [...basename(target)];
  while (Buffer.byteLength(stem.join('')) > MOST_DRAFT_STEM_BYTES) stem.pop();
  return join(dirname(target), `${stem.join('')}.${crc32(basename(target) + owner).toString(36)}${DRAFT_SUFFIX}`);
}

/** Whether two paths or descriptors are one regular file. */
export function isSameFile(one: string | number, other: string | number): boolean {
  const statsOf = (file: string | number) =>
    typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  const [a, b] = [one, other].map((file) => ifPossible(() => statsOf(file)));
  return a?.isFile() === true && a.ino !== 0n && a.ino === b?.ino && a.dev === b.dev;
}
