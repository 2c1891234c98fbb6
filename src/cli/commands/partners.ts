import type { Command } from 'commander';
import { countPartners, partners } from '../../analysis/partners.js';
import { writeText } from '../../disk/output.js';
import { fail } from '../../errors.js';
import type { Mode } from '../../math/symmetry.js';
import { parseInteger } from '../../problem/quantities.js';
import { writeBatches } from '../../rows/batches.js';
import { countText } from '../../shards/receipt.js';
import {
  define,
  type JobFlags,
  JSON_OUTPUT,
  OUTPUT,
  outputOf,
  PROBLEM,
  problemOf,
  RESOURCES,
  ROW_STYLE,
  type RowFlags,
  refuseStrayJson,
} from '../options.js';

function parseMode(text: string): Mode {
  const parts = text.replace(/^\s*[([{](.*)[)\]}]\s*$/, '$1').split(',');
  if (parts.length !== 2) fail(`a mode is written M,N, such as -20,15, but this is "${text}"`);
  return [parseInteger(parts[0], 'M'), parseInteger(parts[1], 'N')];
}

export function addPartners(program: Command): void {
  define(
    program,
    'partners <M,N>',
    'list the quartets that contain one mode',
    [PROBLEM, RESOURCES, OUTPUT, ROW_STYLE, JSON_OUTPUT],
    ['wavesieve partners -20,15 -D 50 --kind scale', 'wavesieve partners 1000000,1000000 -D 1e6 --kind angle --count'],
  )
    .option('--count', 'count them instead')
    .action(async (text: string, flags: JobFlags & RowFlags & { count?: boolean; json?: boolean }) => {
      refuseStrayJson(flags.json, flags.count, '--count');
      const [style, destination] = outputOf(flags);
      const [mode, problem] = [parseMode(text), await problemOf(flags)];
      if (flags.count)
        return writeText(destination, countText(await countPartners(problem, mode), flags.json === true));
      await writeBatches(
        destination,
        problem,
        style,
        partners(problem, mode),
        async () => (await countPartners(problem, mode)).total,
      );
    });
}
