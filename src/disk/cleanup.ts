// One list of what must not outlive the process. It is run at exit and, in the command line, on a signal.

import { ifPossible } from '../errors.js';

const chores = new Set<() => void>();
let signals: readonly NodeJS.Signals[] = [];

function cleanUp(): void {
  // The process is ending, and a chore that fails should not stop the others.
  for (const chore of chores) ifPossible(chore);
  chores.clear();
}

function stopListening(): void {
  process.off('exit', cleanUp);
  for (const signal of signals) process.off(signal, dieOf);
}

/** Dying of the signal itself tells the shell what happened. */
function dieOf(signal: NodeJS.Signals): void {
  cleanUp();
  stopListening();
  process.kill(process.pid, signal);
}

/** These are caught only while there are chores. Otherwise they end the process at once, even in a blocked write. */
export function cleanUpOn(...caught: NodeJS.Signals[]): void {
  signals = caught;
}

export function hasChores(): boolean {
  return chores.size > 0;
}

/** Does a chore at the end of the process at the latest. The function returned does it at once. */
export function atExit(chore: () => void): () => void {
  if (chores.size === 0) {
    process.on('exit', cleanUp);
    for (const signal of signals) process.on(signal, dieOf);
  }
  chores.add(chore);
  return () => {
    if (chores.delete(chore)) chore();
    if (chores.size === 0) stopListening();
  };
}
