// The process: its heap, its signals and its exit.

import { isatty } from 'node:tty';
import { cleanUpOn } from '../disk/cleanup.js';
import { fitHeap, keepHeapSmall } from './heap.js';
import { FAULT, reportFault, runCommand } from './program.js';

// Node undoes the "ignore" that nohup sets. A job with no output to a terminal loses nothing when one hangs up.
const needsTerminal = isatty(1) || isatty(2);
if (!needsTerminal) process.on('SIGHUP', () => {});
cleanUpOn('SIGINT', 'SIGTERM', ...(needsTerminal ? (['SIGHUP'] as const) : []));
// Schedulers send this as a notice, on which Node would open its debugger.
process.on('SIGUSR1', () => {});
process.on('uncaughtException', (error) => process.exit(reportFault(error)));
// Until the command has finished, an event loop that runs dry is a fault and must not look like success.
process.exitCode = FAULT;
keepHeapSmall();

const words = process.argv.slice(2);
// The Python package starts the program with this word and the folder of its request.
const running =
  words[0] === '--from-python'
    ? import('./python/serve.js').then(({ serve }) => serve(words[1], fitHeap))
    : runCommand(words, { stdin: 0, stdout: 1, stderr: 2 }, fitHeap);
running.then((code) => process.exit(code));
