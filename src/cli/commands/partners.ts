import type { Command } from 'commander';
import { fail } from '../../errors.js';
import type { Mode } from '../../math/symmetry.js';
import { prepareProblem } from '../../plan/prepare.js';
import { defineProblem, through } from '../../problem/define.js';
import { parseInteger } from '../../problem/quantities.js';
import { checkLabels } from '../../formats/rows/style.js';
import { Run } from '../../run/run.js';
import { deliver, needsOf } from '../deliver.js';
import {
  define,
  type JobFlags,
  JSON_OUTPUT,
  MEASURES,
  OUTPUT,
  outputOf,
  PROBLEM,
  problemOptionsOf,
  RESONANCE,
  RESOURCES,
  ROW_STYLE,
  type RowFlags,
  refuseStrayJson,
} from '../flags.js';

function parseMode(text: string): Mode {
  const parts = text.replace(/^\s*[([{](.*)[)\]}]\s*$/, '$1').split(',');
  if (parts.length !== 2) fail(`a mode is written M,N, such as -20,15, but this is "${text}"`);
  return [parseInteger(parts[0], 'M'), parseInteger(parts[1], 'N')];
}

export function addPartners(program: Command): void {
  define(
    program,
    'partners <M,N>',
    'list the rows that contain one mode',
    [PROBLEM, RESONANCE, RESOURCES, OUTPUT, ROW_STYLE, MEASURES, JSON_OUTPUT],
    ['wavesieve partners -20,15 -D 50 --kind scale', 'wavesieve partners 1000000,1000000 -D 1e6 --kind angle --count'],
  )
    .option('--count', 'count them instead')
    .action(async (text: string, flags: JobFlags & RowFlags & { count?: boolean; json?: boolean }) => {
      refuseStrayJson(flags.json, flags.count, '--count');
      const [style, destination] = outputOf(flags);
      const [mode, options] = [parseMode(text), await problemOptionsOf(flags)];
      const problem = await prepareProblem(through(defineProblem(options), mode), options);
      checkLabels(style, problem);
      const run = Run.open(problem, options, needsOf(flags, destination));
      await deliver(run, flags, style, destination);
    });
}
