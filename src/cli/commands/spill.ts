import type { Command } from 'commander';
import type { Resources } from '../../plan/resources.js';
import { formatCount } from '../../problem/quantities.js';
import { openForSpill, spillStream } from '../../run/stage-store.js';
import { define, MEMORY, runOptionsOf } from '../flags.js';
import { readUpstream } from '../stage-io.js';
import { terminal } from '../terminal.js';

export function addSpill(program: Command): void {
  define(
    program,
    'spill <dir>',
    'stage 4: halves into buckets in a new folder',
    [MEMORY],
    ['wavesieve classes -D 50 | wavesieve decompose | wavesieve deficiency | wavesieve spill halves'],
  )
    .option('--max-disk <size>', 'stop rather than write more than this')
    .action(async (folder: string, flags: Resources) => {
      const store = openForSpill(folder);
      const halves = await spillStream(store, await readUpstream('halves', flags), runOptionsOf(flags));
      terminal.summarise(`stored ${formatCount(halves)} records`);
    });
}
