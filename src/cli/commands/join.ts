import type { Command } from 'commander';
import type { Resources } from '../../plan/resources.js';
import { formatCount } from '../../problem/quantities.js';
import { openForJoin } from '../../run/stage-store.js';
import { deliver, needsOf } from '../deliver.js';
import { spareStore } from '../paths.js';
import {
  define,
  JSON_OUTPUT,
  OUTPUT,
  outputOf,
  RESOURCES,
  ROW_STYLE,
  type RowFlags,
  refuseStrayJson,
  runOptionsOf,
} from '../flags.js';
import { terminal } from '../terminal.js';

export function addJoin(program: Command): void {
  define(
    program,
    'join <dir>',
    'stages 5 and 6: sort the buckets of a store and list its angle quartets',
    [RESOURCES, OUTPUT, ROW_STYLE, JSON_OUTPUT],
    ['wavesieve join halves | head', 'wavesieve join halves --count --kind two-class'],
  )
    .option('--kind <kinds>', 'two-class, one-class-angle or angle (default: as the store was asked)')
    .option('--count', 'count them instead')
    .action(
      async (folder: string, flags: Resources & RowFlags & { kind?: string; count?: boolean; json?: boolean }) => {
        refuseStrayJson(flags.json, flags.count, '--count');
        spareStore(folder, flags);
        const [style, destination] = outputOf(flags);
        const run = openForJoin(folder, runOptionsOf(flags), needsOf(flags, destination));
        const total = await deliver(run, flags, style, destination);
        terminal.summarise(`joined ${formatCount(total)} quartets`);
      },
    );
}
