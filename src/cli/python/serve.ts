// One call of the Python package. It has put its request and its tables in a folder, and hears of the job line by line.

import { closeSync, openSync, readFileSync, rmSync } from 'node:fs';
import { devNull } from 'node:os';
import { join, sep } from 'node:path';
import { atExit } from '../../disk/cleanup.js';
import { type Advice, wordAdvice } from '../../errors.js';
import { hasFlag } from '../../library/options.js';
import type { Progress } from '../../plan/job.js';
import { FAULT, reportFault, runCommand } from '../program.js';
import { type Caller, openTerminal, terminal } from '../terminal.js';
import { flaggedOptionsOf } from './keywords.js';
import { type Answer, type Request, translate } from './request.js';
import { inPython } from './wording.js';

export { description } from './keywords.js';

/** A job ends with a fault or an answer. */
type Event = { warning: string } | { progress: Progress; line: string } | { fault: string } | { answer: Answer };

/** Without the remedies of a shell, and with the files of the folder called by their keywords. */
function wordFor({ command }: Request, folder: string, [cause, ...remedies]: Advice): string {
  const offers = (flag: string) =>
    terminal.offers(flag) && flaggedOptionsOf(command).some((option) => hasFlag(option, flag));
  const open = remedies.filter((remedy) => !/\bpipe\b|^see --help$/.test(remedy));
  const message = wordAdvice([cause, ...open], offers).replaceAll(folder + sep, '\0');
  return inPython(message.replace(/\0result\.\w+/g, 'the result').replace(/\0(\w+)/g, '`$1`'));
}

/** Returns the exit code. */
export async function answer(
  request: Request,
  folder: string,
  send: (event: Event) => void,
  onBudget?: (bytes: number) => void,
): Promise<number> {
  const caller: Caller = {
    onFault: (advice) => send({ fault: wordFor(request, folder, advice) }),
    onWarning: (advice) => send({ warning: wordFor(request, folder, advice) }),
    onProgress: (progress, line) => send({ progress, line }),
  };
  const printed = join(folder, 'result.txt');
  const stdio = { stdin: openSync(devNull, 'r'), stdout: openSync(printed, 'w'), stderr: 2, caller };
  openTerminal(stdio);
  try {
    const { words, answer } = translate(request, folder, printed);
    const code = await runCommand(words, stdio, onBudget);
    if (code !== FAULT) send({ answer });
    return code;
  } catch (error) {
    return reportFault(error);
  } finally {
    for (const fd of [stdio.stdin, stdio.stdout]) closeSync(fd);
  }
}

/** The caller holds standard input open. When that ends, the caller is gone or has given up, and nothing may be left. */
export async function serve(folder: string, onBudget: (bytes: number) => void): Promise<number> {
  const request: Request = JSON.parse(readFileSync(join(folder, 'request.json'), 'utf8'));
  let isOver = false;
  atExit(() => isOver || rmSync(folder, { recursive: true, force: true }));
  process.stdin.on('end', () => process.exit(FAULT)).resume();
  // As on the command line, an event loop that runs dry must end the process.
  process.stdin.unref?.();
  const code = await answer(request, folder, (event) => process.stdout.write(`${JSON.stringify(event)}\n`), onBudget);
  await new Promise((resolve) => process.stdout.write('', resolve));
  isOver = true;
  return code;
}
