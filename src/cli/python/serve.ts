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

/** The remedies that only a shell can follow. */
const FOR_A_SHELL = /\bpipe\b|^see --help$/;

/** The files of the folder are named for their keywords, and the user knows them only as those. */
function withoutFolder(message: string, folder: string): string {
  return message
    .replaceAll(folder + sep, '\0')
    .replace(/\0result\.\w+(.*choose another disk)?/, (_, rest) => `the result${rest ? `${rest} with -T` : ''}`)
    .replace(/\0(\w+)(, line)?/g, (_, keyword, line) => `\`${keyword}\`${line ? ', row' : ''}`);
}

function wordFor({ command }: Request, folder: string, [cause, ...remedies]: Advice): string {
  const offers = (flag: string) =>
    terminal.offers(flag) && flaggedOptionsOf(command).some((option) => hasFlag(option, flag));
  const open = remedies.filter((remedy) => !FOR_A_SHELL.test(remedy));
  return inPython(withoutFolder(wordAdvice([cause, ...open], offers), folder));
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
