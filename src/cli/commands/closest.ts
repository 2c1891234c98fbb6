import type { Command } from 'commander';
import { closest, closestProblem } from '../../studies/closest.js';
import { prepareProblem } from '../../plan/prepare.js';
import { writeFound } from '../../formats/rows/search-rows.js';
import {
  define,
  type JobFlags,
  MEASURES,
  OUTPUT,
  outputOf,
  PROBLEM,
  problemOptionsOf,
  RESONANCE,
  RESOURCES,
  ROW_STYLE,
  type RowFlags,
  runOptionsOf,
} from '../flags.js';

export function addClosest(program: Command): void {
  define(
    program,
    'closest',
    'list the near rows of least detuning, in order',
    [PROBLEM, RESONANCE, RESOURCES, OUTPUT, ROW_STYLE, MEASURES],
    ['wavesieve closest -D 20 --top 8', 'wavesieve closest -D 50 --dispersion "sqrt(k*tanh(0.1*k))" -o closest.csv'],
  )
    .option('--top <K>', 'so many rows (default: 10)')
    .action(async (flags: JobFlags & RowFlags & { top?: string }) => {
      const [style, destination] = outputOf({ ...flags, labelDetuning: true });
      const options = await problemOptionsOf(flags);
      const problem = await prepareProblem(closestProblem(options), options);
      await writeFound(destination, problem, style, () => closest(problem, runOptionsOf(flags)));
    });
}
