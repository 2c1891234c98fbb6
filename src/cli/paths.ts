// The files of a command: where its input comes from and its output goes, and that the two are not the same.

import { existsSync, readdirSync } from 'node:fs';
import { devNull } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { isatty } from 'node:tty';
import { COUNT_FORMATS, formatByName } from '../disk/file-types.js';
import { Input } from '../disk/input.js';
import type { Destination } from '../disk/output.js';
import { descriptorOf, isSameFile } from '../disk/output-path.js';
import { isOfStore, MANIFEST } from '../disk/store.js';
import { fail } from '../errors.js';
import { terminal } from './terminal.js';

export type OutputFlags = { output?: string };

function outputOfFlags({ output = '-' }: OutputFlags): string | number {
  if (process.platform === 'win32' && /^nul$/i.test(output)) return devNull;
  return output === '-' ? terminal.stdio.stdout : (descriptorOf(output) ?? output);
}

export function destinationOf(flags: OutputFlags): Destination {
  const output = outputOfFlags(flags);
  return typeof output === 'number' ? terminal.sinkFor(output) : output;
}

export function countDestinationOf(flags: OutputFlags & { json?: boolean }): Destination {
  if (!flags.json) formatByName(flags.output, COUNT_FORMATS);
  return destinationOf(flags);
}

export function refuseToOverwrite(input: string, flags: OutputFlags): void {
  if (!isSameFile(input === '-' ? terminal.stdio.stdin : input, outputOfFlags(flags))) return;
  fail(
    `the output would overwrite ${input === '-' ? 'the file on standard input' : input}, which is also an input`,
    'write to another file',
  );
}

export function spareStore(folder: string | undefined, flags: OutputFlags): void {
  if (folder === undefined || !existsSync(join(folder, MANIFEST))) return;
  for (const name of readdirSync(folder).filter(isOfStore)) refuseToOverwrite(join(folder, name), flags);
}

export function openInput(path: string, what: string, flags: OutputFlags): Input {
  if (path === '-' && isatty(terminal.stdio.stdin))
    fail(`${what} should come on standard input, which is a terminal`, 'pipe it in');
  refuseToOverwrite(path, flags);
  return path === '-' ? new Input(terminal.stdin, 'standard input') : Input.open(path);
}

/** The files that a name with * or ? stands for. The shells of Windows leave that to the program. */
export function expand(pattern: string): string[] {
  const [folder, name] = [dirname(pattern), basename(pattern)];
  if (!/[*?]/.test(name) || existsSync(pattern) || !existsSync(folder)) return [pattern];
  const escaped = name.replace(/[^\w*?]/g, '\\$&');
  const matcher = new RegExp(`^${escaped.replaceAll('?', '.').replaceAll('*', '.*')}$`);
  const names = readdirSync(folder).filter((found) => matcher.test(found) && !found.startsWith('.'));
  return names.length > 0
    ? names.map((found) => join(folder, found))
    : fail(`no file matches ${pattern}`, 'check the name');
}
