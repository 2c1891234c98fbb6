// One list of what must not outlive the process. It is run at exit, and by the command line on a signal.

const chores = new Set<() => void>();

export function cleanUp(): void {
  for (const chore of chores) {
    try {
      chore();
    } catch {
      // The process is ending, and the other chores should still be done.
    }
  }
  chores.clear();
}

/** Does a chore at the end of the process at the latest. The function returned does it at once. */
export function atExit(chore: () => void): () => void {
  if (chores.size === 0) process.once('exit', cleanUp);
  chores.add(chore);
  return () => {
    if (chores.delete(chore)) chore();
    if (chores.size === 0) process.off('exit', cleanUp);
  };
}
