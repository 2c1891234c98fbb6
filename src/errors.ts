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
  EMFILE: 'too many open files; raise `ulimit -n` or lower --threads',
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
