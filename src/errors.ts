import { remember } from './once.js';

/** What is wrong, and the things that would help. Whoever shows it leaves out those that the user cannot do. */
export type Advice = readonly [cause: string, ...remedies: string[]];
export type Warn = (...advice: Advice) => void;

/** A fault that the user can act on. Its message names the cause and the remedy. */
export class WavesieveError extends Error {
  override name = 'WavesieveError';
}

const advices = new WeakMap<WavesieveError, Advice>();

export function withAdvice<Fault extends WavesieveError>(error: Fault, ...advice: Advice): Fault {
  advices.set(error, advice);
  error.message = wordAdvice(advice);
  return error;
}

export function adviceOf(error: WavesieveError): Advice {
  return advices.get(error) ?? [error.message];
}

/** A remedy that does not apply may be given as false or undefined. */
export function fail(cause: string, ...remedies: (string | false | undefined)[]): never {
  throw withAdvice(new WavesieveError(), cause, ...remedies.filter((remedy) => typeof remedy === 'string'));
}

/** For work that may fail harmlessly: its result, or undefined if it does fail. */
export function ifPossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** A refusal with the place of its cause in front, such as a line of a file. Other errors pass unchanged. */
export function placed(place: string, error: unknown): unknown {
  if (!(error instanceof WavesieveError)) return error;
  const [cause, ...remedies] = adviceOf(error);
  return withAdvice(new WavesieveError(), `${place}: ${cause}`, ...remedies);
}

/** An option as a message names it, outside the commands and the user's text that it quotes. */
export const OPTION = /`[^`]*`|"[^"]*"|(?<![\w/.-])(--[a-z][a-z-]*|-[DTo])(?![\w/]|\.\w)/g;

/** One line, without the remedies that need an option which is not offered. */
export function wordAdvice([cause, ...remedies]: Advice, offers: (option: string) => boolean = () => true): string {
  const open = remedies.filter((remedy) =>
    [...remedy.matchAll(OPTION)].every(([, option]) => !option || offers(option)),
  );
  return open.length > 0 ? `${cause}; ${open.join(', or ')}` : cause;
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_FAULTS: Record<string, Advice> = {
  ENOSPC: ['the disk is full', 'free some space or choose another disk'],
  EDQUOT: ['the disk quota is used up', 'free some space or choose another disk'],
  EFBIG: ['the file is too large for this disk or for `ulimit -f`', 'raise the limit or choose another disk'],
  EACCES: ['permission denied', 'change the permissions or choose another path'],
  EPERM: ['the operation is not permitted', 'change the permissions or choose another path'],
  EROFS: ['the file system is read-only', 'choose another path'],
  ENOENT: ['no such file or folder', 'check the path'],
  ENOTDIR: ['a part of the path is not a folder', 'check the path'],
  EEXIST: ['a file is in the way', 'choose another path'],
  EISDIR: ['it is a folder', 'name a file'],
  ENAMETOOLONG: ['the name is too long for this disk', 'choose a shorter one'],
  EBADF: ['it is not open for writing', 'redirect it in the shell', 'name a file'],
  EMFILE: ['too many open files', 'raise `ulimit -n`', 'lower --threads'],
};

/** Turns a system error into one that says what was being done. A closed pipe and all other errors pass unchanged. */
export function explain(action: string, error: unknown): unknown {
  const code = codeOf(error);
  if (code === 'EPIPE' || !(error as NodeJS.ErrnoException | undefined)?.syscall) return error;
  const [cause, ...remedies] = SYSTEM_FAULTS[code ?? ''] ?? [messageOf(error)];
  return withAdvice(new WavesieveError('', { cause: error }), `cannot ${action}: ${cause}`, ...remedies);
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
  const remedies = ['raise `ulimit -v`', 'lower --memory', 'lower --threads'];
  return withAdvice(new WavesieveError(), 'the system grants no more memory', ...remedies);
}

/** A formula may be read several times, and should warn once. */
export function onceEach(warn: Warn): Warn {
  const said = new Map<string, true>();
  const say = (advice: Advice) => {
    warn(...advice);
    return true as const;
  };
  return (...advice) => void remember(said, advice[0], () => say(advice));
}
