// The files of a command: where its input comes from and its output goes, and that the two are not the same.

import { devNull } from 'node:os';
import { isatty } from 'node:tty';
import { Input } from '../disk/input.js';
import type { Destination } from '../disk/output.js';
import { descriptorOf } from '../disk/output-path.js';
import { spareInput } from '../disk/spare.js';
import { fail } from '../errors.js';
import { terminal } from './terminal.js';

export type OutputFlags = { output?: string };

/** A path, or a descriptor. */
export function outputOfFlags({ output = '-' }: OutputFlags): string | number {
  if (process.platform === 'win32' && /^nul$/i.test(output)) return devNull;
  return output === '-' ? terminal.stdio.stdout : (descriptorOf(output) ?? output);
}

export function destinationOf(flags: OutputFlags): Destination {
  const output = outputOfFlags(flags);
  return typeof output === 'number' ? terminal.sinkFor(output) : output;
}

export function openInput(path: string, what: string, flags: OutputFlags): Input {
  if (path === '-' && isatty(terminal.stdio.stdin))
    fail(`${what} should come on standard input, which is a terminal`, 'pipe it in');
  spareInput(path === '-' ? terminal.stdio.stdin : path, outputOfFlags(flags));
  return path === '-' ? new Input(terminal.stdin, 'standard input') : Input.open(path);
}
