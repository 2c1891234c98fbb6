import type { Command } from 'commander';
import { deficiency } from '../../../stages/deficiency.js';
import { source } from '../../flow/stage.js';
import { Layout } from '../../pipeline/layout.js';
import { define, MEMORY } from '../flags.js';
import { readUpstream, STREAM_OUTPUT, type StreamFlags, writeDownstream } from '../stage-io.js';

export function addDeficiency(program: Command): void {
  define(
    program,
    'deficiency',
    'stage 3: the halves and their deficiency points',
    [MEMORY, STREAM_OUTPUT],
    ['wavesieve classes -D 5 | wavesieve decompose | wavesieve deficiency --format ndjson'],
  ).action(async (flags: StreamFlags) => {
    const { header, batches } = await readUpstream('modes', flags);
    const stage = deficiency(new Layout(header.problem, header.fold));
    await writeDownstream(flags, { ...header, content: 'halves' }, source(batches), stage);
  });
}
