import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { addMerge } from './commands/merge.js';
import { addPlot } from './commands/plot.js';
import { addClosest, addCount, addPartners, addSolve } from './commands/resonances.js';
import { addSlurm } from './commands/slurm.js';
import { addStages } from './commands/stages.js';
import { addCascade, addClusters, addInvariants, addPaper, addStats } from './commands/studies.js';
import { addVerify } from './commands/verify.js';
import { terminal } from './terminal.js';

const SECTIONS = {
  'Resonances:': [addSolve, addCount, addPartners, addClosest, addVerify],
  'Analysis:': [addStats, addClusters, addInvariants, addCascade, addPlot, addPaper],
  'Stages, for pipes:': [addStages],
  'Many machines:': [addMerge, addSlurm],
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

export function buildProgram(): Command {
  const program = new Command('wavesieve')
    .description('Every resonance of waves on an integer lattice.')
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeErr: (text) => terminal.print(text),
      outputError: (text) => terminal.say(`${inOneLine(text)}; see --help`),
    })
    .addHelpText('after', EXAMPLES);
  for (const [title, commands] of Object.entries(SECTIONS)) {
    program.commandsGroup(title);
    for (const add of commands) add(program);
  }
  return program;
}
