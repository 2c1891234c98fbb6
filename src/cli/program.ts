// One command, from its words to its exit code.

import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { adviceOf, codeOf, explainMemory, messageOf, WavesieveError } from '../errors.js';
import { memoryOf } from '../plan/budget.js';
import { addMerge } from './commands/merge.js';
import { addPlot } from './commands/plot.js';
import { addClosest, addCount, addPartners, addPump, addSolve } from './commands/resonances.js';
import { addSlurm } from './commands/slurm.js';
import { addStages } from './commands/stages.js';
import { addCascade, addClusters, addInvariants, addModes, addPaper, addStats } from './commands/studies.js';
import { addVerify } from './commands/verify.js';
import { openTerminal, type Stdio, terminal } from './terminal.js';

export const FAULT = 2;

/** What adds each command, by its name. All stages are added together. */
const SECTIONS: Record<string, Record<string, (program: Command) => void>> = {
  'Resonances:': {
    solve: addSolve,
    count: addCount,
    partners: addPartners,
    closest: addClosest,
    verify: addVerify,
    modes: addModes,
  },
  'Analysis:': {
    stats: addStats,
    clusters: addClusters,
    invariants: addInvariants,
    cascade: addCascade,
    pump: addPump,
    plot: addPlot,
    paper: addPaper,
  },
  'Stages, for pipes:': { classes: addStages },
  'Many machines:': { merge: addMerge, slurm: addSlurm },
};

const EXAMPLES = `
Examples:
  wavesieve count -D 1000 --kind two-class
  wavesieve solve -D 50 --kind scale --label
  wavesieve solve --help

Exit codes: 0 done, 1 a check said no, 2 bad usage, bad input or a fault.`;

function inOneLine(error: string): string {
  const message = error.replace(/^error: /, '').trim();
  return message.replaceAll('\n', ' ');
}

/** If the first word names a command, the others are left out. To add them all takes longer than a small job. */
function buildProgram(word = ''): Command {
  const program = new Command('wavesieve')
    .description('Every resonance of waves on an integer lattice.')
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeErr: (text) => terminal.print(text),
      outputError: (text) => terminal.refuse(inOneLine(text), 'see --help'),
    })
    .addHelpText('after', EXAMPLES);
  const isNamed = Object.values(SECTIONS).some((commands) => Object.hasOwn(commands, word));
  for (const [title, commands] of Object.entries(SECTIONS)) {
    program.commandsGroup(title);
    for (const [name, add] of Object.entries(commands)) if (!isNamed || name === word) add(program);
  }
  return program;
}

/** The one place where errors become messages and exit codes. */
export function reportFault(caught: unknown): number {
  const error = explainMemory(caught);
  terminal.clear();
  // A check that has already said no still does so when nobody reads the rest.
  if (codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET') return terminal.verdict;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : FAULT;
  if (error instanceof WavesieveError) terminal.refuse(...adviceOf(error));
  else terminal.refuse(`unexpected fault: ${messageOf(error)}`, 'please report it with this command');
  return FAULT;
}

/** Returns the exit code. `onBudget` is told the bytes of --memory before any work. One command runs at a time. */
export async function runCommand(words: string[], stdio: Stdio, onBudget = (_bytes: number) => {}): Promise<number> {
  openTerminal(stdio);
  // A mode such as -20,15 would be taken for an option.
  const escaped = words.map((word) => word.replace(/^-(?=\d[\d.e]*,)/, '−'));
  try {
    await buildProgram(words[0])
      .hook('preAction', (_, command) => onBudget(memoryOf(command.opts())))
      .parseAsync(escaped, { from: 'user' });
    return terminal.verdict;
  } catch (error) {
    return reportFault(error);
  } finally {
    terminal.clear();
  }
}
