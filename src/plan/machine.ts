// What the machine, a container or Slurm grants this process.

import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync, statfsSync, statSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, posix, resolve } from 'node:path';
import { KIB, MIB } from '../config.js';
import { attempt, fail, ifPossible } from '../errors.js';

const CGROUPS = '/sys/fs/cgroup';
/** No file system counts its space in smaller blocks than it prefers to write, if those are this small. */
const PAGE_BYTES = 4096;
const TMPFS = 0x01021994;
const RAMFS = 0x858458f6;
const UNLIMITED = Number.POSITIVE_INFINITY;

type Environment = Record<string, string | undefined>;

function readSystemFile(path: string): string {
  return ifPossible(() => readFileSync(path, 'utf8')) ?? '';
}

function positive(text: string | undefined): number {
  return Number(text) > 0 ? Number(text) : UNLIMITED;
}

/** The tightest CPU quota of this control group and those above it, in either version of cgroups. */
function quotaCores(read: (path: string) => string): number {
  const groups = read('/proc/self/cgroup');
  const lineage = (group = '/'): string[] => (group === '/' ? [group] : [group, ...lineage(posix.dirname(group))]);
  const [, controllers = 'cpu', oldGroup] = /^\d+:((?:\w+,)*cpu(?:,\w+)*):(\/.*)$/m.exec(groups) ?? [];
  const quotas = [
    ...lineage(/^0::(\/.*)$/m.exec(groups)?.[1]).map((group) => read(posix.join(CGROUPS, group, 'cpu.max')).split(' ')),
    ...lineage(oldGroup).flatMap((group) =>
      ['cpu', controllers].map((mount) =>
        ['quota', 'period'].map((name) => read(posix.join(CGROUPS, mount, group, `cpu.cfs_${name}_us`))),
      ),
    ),
  ];
  return Math.min(...quotas.map(([quota, period]) => Math.ceil(positive(quota) / (Number(period) || 1))));
}

/** A Slurm task sees every core of its node, whatever it was granted. */
function slurmCores(env: Environment): number {
  return positive(env.SLURM_CPUS_PER_TASK ?? env.SLURM_CPUS_ON_NODE);
}

export function grantedCores(env: Environment = process.env, read = readSystemFile): number {
  return Math.min(availableParallelism(), quotaCores(read), slurmCores(env));
}

export function grantedMemory(env: Environment = process.env): number {
  const perCore = positive(env.SLURM_MEM_PER_CPU) * (slurmCores(env) === UNLIMITED ? 1 : slurmCores(env));
  return Math.min(process.constrainedMemory() || UNLIMITED, MIB * positive(env.SLURM_MEM_PER_NODE), MIB * perCore);
}

/** Node holds about 24 descriptors, and each thread takes up to 7 more. */
export function threadsWithinFileLimit(): number {
  const limit = positive(/^Max open files\s+(\d+)/m.exec(readSystemFile('/proc/self/limits'))?.[1]);
  return Math.max(1, Math.floor((limit - 28) / 7));
}

/** What `ulimit -v` leaves. Node reserves far more addresses than it uses, and V8 aborts when it is refused some. */
export function freeAddresses(): number {
  const limit = positive(/^Max address space\s+(\d+)/m.exec(readSystemFile('/proc/self/limits'))?.[1]);
  return limit === UNLIMITED
    ? limit
    : limit - KIB * Number(/^VmSize:\s*(\d+)/m.exec(readSystemFile('/proc/self/status'))?.[1] ?? 0);
}

/** Free blocks are of `frsize` bytes. Docker Desktop's mounts have a far larger `bsize`, the only one that old Nodes tell. */
export function freeBytesOf(
  folder: string,
  { bavail, bsize, frsize }: { bavail: number; bsize: number; frsize?: number },
): number {
  if (frsize || bsize <= PAGE_BYTES) return bavail * (frsize || bsize);
  const kibibytes = /\s(\d+)\s+\d+%\s/.exec(spawnSync('df', ['-Pk', folder], { encoding: 'utf8' }).stdout ?? '')?.[1];
  return kibibytes === undefined ? bavail * bsize : KIB * Number(kibibytes);
}

export interface Disk {
  readonly folder: string;
  readonly freeBytes: number;
  readonly isRam: boolean;
}

/** The disk that a folder is on, or will be on. What the job holds there already counts as free. */
export function diskFor(folder: string, heldBytes = 0): Disk {
  let existing = resolve(folder);
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  return attempt(`use the folder ${folder}`, () => {
    const stats = statfsSync(existing);
    return { folder, freeBytes: freeBytesOf(existing, stats) + heldBytes, isRam: [TMPFS, RAMFS].includes(stats.type) };
  });
}

function writableDisk(folder: string): Disk {
  attempt(`use the temporary folder ${folder}`, () => accessSync(folder, constants.W_OK));
  if (!statSync(folder).isDirectory()) fail(`the temporary folder ${folder} is a file`, 'name a folder with -T');
  return diskFor(folder);
}

/** The folder asked for, or the system's. When the system's is RAM and nobody chose it, /var/tmp is better. */
export function temporaryDisk(asked?: string): Disk {
  const disk = writableDisk(asked ?? tmpdir());
  if (!disk.isRam || asked || process.env.TMPDIR) return disk;
  const other = ifPossible(() => writableDisk('/var/tmp'));
  return other && !other.isRam ? other : disk;
}
