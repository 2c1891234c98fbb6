#!/usr/bin/env node

// The process: its heap, its signals, and the one place where errors become exit codes.

import { isatty } from 'node:tty';
import { CommanderError } from 'commander';
import { cleanUpOn } from '../disk/cleanup.js';
import { adviceOf, codeOf, explainMemory, messageOf, WavesieveError } from '../errors.js';
import { keepHeapSmall } from './heap.js';
import { buildProgram } from './program.js';
import { terminal } from './terminal.js';

const FAULT = 2;

function exitCodeOf(error: unknown): number {
  // A check that has already said no still does so when nobody reads the rest.
  if (codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET') return terminal.verdict;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : FAULT;
  if (error instanceof WavesieveError) terminal.say(...adviceOf(error));
  else terminal.say(`unexpected fault: ${messageOf(error)}`, 'please report it with this command');
  return FAULT;
}

function end(error: unknown): never {
  terminal.clear();
  process.exit(exitCodeOf(explainMemory(error)));
}

// Node undoes the "ignore" that nohup sets. A job with no output to a terminal loses nothing when one hangs up.
const needsTerminal = isatty(1) || isatty(2);
if (!needsTerminal) process.on('SIGHUP', () => {});
cleanUpOn('SIGINT', 'SIGTERM', ...(needsTerminal ? (['SIGHUP'] as const) : []));
process.on('uncaughtException', end);
// Until the command has finished, an event loop that runs dry is a fault and must not look like success.
process.exitCode = FAULT;
keepHeapSmall();

// A mode such as -20,15 would be taken for an option.
const words = process.argv.slice(2).map((word) => word.replace(/^-(?=\d[\d.e]*,)/, '−'));
buildProgram()
  .parseAsync(words, { from: 'user' })
  .then(() => process.exit(terminal.verdict), end);
