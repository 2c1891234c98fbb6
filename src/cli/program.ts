import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { addCascade } from './commands/cascade.js';
import { addClasses } from './commands/classes.js';
import { addClosest } from './commands/closest.js';
import { addClusters } from './commands/clusters.js';
import { addCount } from './commands/count.js';
import { addDecompose } from './commands/decompose.js';
import { addDeficiency } from './commands/deficiency.js';
import { addJoin } from './commands/join.js';
import { addMerge } from './commands/merge.js';
import { addPaper } from './commands/paper.js';
import { addPartners } from './commands/partners.js';
import { addPlot } from './commands/plot.js';
import { addScale } from './commands/scale.js';
import { addSlurm } from './commands/slurm.js';
import { addSolve } from './commands/solve.js';
import { addSpill } from './commands/spill.js';
import { addStats } from './commands/stats.js';
import { addVerify } from './commands/verify.js';
import { terminal } from './terminal.js';

const SECTIONS = {
  'Resonances:': [addSolve, addCount, addPartners, addClosest, addVerify],
  'Analysis:': [addStats, addClusters, addCascade, addPlot, addPaper],
  'Stages, for pipes:': [addClasses, addDecompose, addDeficiency, addSpill, addJoin, addScale],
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
