/** A fault that the user can act on. Its message names the cause and the remedy. */
export class WavesieveError extends Error {
  override name = 'WavesieveError';
}

export function fail(message: string): never {
  throw new WavesieveError(message);
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_FAULTS: Record<string, string> = {
  ENOSPC: 'the disk is full; free some space or choose another disk',
  EDQUOT: 'the disk quota is used up; free some space or choose another disk',
  EFBIG: 'the file is too large for this disk or for `ulimit -f`; raise the limit or choose another disk',
  EACCES: 'permission denied; change the permissions or choose another path',
  EPERM: 'the operation is not permitted; change the permissions or choose another path',
  EROFS: 'the file system is read-only; choose another path',
  ENOENT: 'no such file or folder; check the path',
  ENOTDIR: 'a part of the path is not a folder; check the path',
  EEXIST: 'a file is in the way; choose another path',
  EISDIR: 'it is a folder; name a file',
  ENAMETOOLONG: 'the name is too long for this disk; choose a shorter one',
  EBADF: 'it is not open for writing; redirect it in the shell, or name a file',
  EMFILE: 'too many open files; raise `ulimit -n`, or lower --threads',
};

/** Turns a system error into one that says what was being done. A closed pipe and all other errors pass unchanged. */
export function explain(action: string, error: unknown): unknown {
  const code = codeOf(error);
  if (code === 'EPIPE' || !(error as NodeJS.ErrnoException | undefined)?.syscall) return error;
  return new WavesieveError(`cannot ${action}: ${SYSTEM_FAULTS[code ?? ''] ?? messageOf(error)}`, { cause: error });
}

export function attempt<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explain(action, error);
  }
}

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT'].includes(codeOf((error as Error | undefined)?.cause) ?? '');
}

/** A failed allocation is the user's to act on, unlike other faults of the program. */
export function explainMemory(error: unknown): unknown {
  if (!(error instanceof RangeError && /allocat/i.test(error.message))) return error;
  return new WavesieveError(
    'the system grants no more memory; raise `ulimit -v`, or lower --memory, or lower --threads',
  );
}

/** An option as a message names it, outside the commands and the user's text that it quotes. */
export const OPTION = /`[^`]*`|"[^"]*"|(?<![\w/.-])(--[a-z][a-z-]*|-[DTo])(?![\w/]|\.\w)/g;

/** A message ends in "; one remedy, or another". This leaves out those that need an option which is not offered. */
export function adviseOnly(message: string, offers: (option: string) => boolean): string {
  const start = message.lastIndexOf('; ');
  if (start < 0) return message;
  const isOpen = (remedy: string) => [...remedy.matchAll(OPTION)].every(([, option]) => !option || offers(option));
  const remedies = message
    .slice(start + 2)
    .split(', or ')
    .filter(isOpen);
  return message.slice(0, start) + (remedies.length > 0 ? `; ${remedies.join(', or ')}` : '');
}

/** A formula may be read several times, and should warn once. */
export function onceEach(warn: (message: string) => void): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) warn(message);
    if (said.size < 1000) said.add(message);
  };
}
