import type { Command } from 'commander';
import { decompose } from '../../../stages/decompose.js';
import { source } from '../../flow/stage.js';
import { define, MEMORY } from '../flags.js';
import { readUpstream, STREAM_OUTPUT, type StreamFlags, writeDownstream } from '../stage-io.js';

export function addDecompose(program: Command): void {
  define(
    program,
    'decompose',
    'stage 2: the modes of each class',
    [MEMORY, STREAM_OUTPUT],
    ['wavesieve classes -D 5 | wavesieve decompose --format ndjson'],
  ).action(async (flags: StreamFlags) => {
    const { header, batches } = await readUpstream('classes', flags);
    await writeDownstream(flags, { ...header, content: 'modes' }, source(batches), decompose(header.problem));
  });
}
