// The stages as commands. Each reads the stream before it and writes the one after.

import type { Duplex, Readable } from 'node:stream';
import type { Command } from 'commander';
import { classes } from '../../../stages/classes.js';
import { decompose } from '../../../stages/decompose.js';
import { deficiency } from '../../../stages/deficiency.js';
import { countScale, scale } from '../../../stages/scale.js';
import { INPUT_BYTES } from '../../config.js';
import { formatByName } from '../../disk/file-types.js';
import { writeText, writeTo } from '../../disk/output.js';
import { spareStore } from '../../disk/spare.js';
import type { Batch } from '../../flow/batches.js';
import { chain } from '../../flow/chain.js';
import { Arena } from '../../flow/memory.js';
import type { RowBatch } from '../../flow/search.js';
import { source } from '../../flow/stage.js';
import { writeBatches } from '../../formats/rows/search-rows.js';
import type { Content, StreamHeader } from '../../formats/streams/records.js';
import { readStream, type StageStream } from '../../formats/streams/stream-reader.js';
import { STREAM_FORMATS, type StreamFormat, writeStream } from '../../formats/streams/stream-writer.js';
import { type Counting, deliver, needsOf } from '../../library/deliver.js';
import { Layout } from '../../pipeline/layout.js';
import { mostListedModes } from '../../plan/budget.js';
import { jobOf, type Resources } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { loneArenaOf } from '../../plan/parts.js';
import { checkSize } from '../../plan/plan.js';
import { checkStages } from '../../problem/options/define.js';
import { parseSelection } from '../../problem/options/kinds.js';
import { formatSome } from '../../problem/quantities.js';
import { foldOf } from '../../problem/symmetry.js';
import { openForJoin, openForSpill, spillStream } from '../../run/stage-store.js';
import { define, type JobFlags, outputOf, type RowFlags, readOptions, refuseStrayJson, withHooks } from '../flags.js';
import { destinationOf, type OutputFlags, openInput, outputOfFlags } from '../paths.js';
import { terminal } from '../terminal.js';

type StreamFlags = Resources & OutputFlags & { format?: StreamFormat };

const MODES = 'wavesieve classes -D 50 | wavesieve decompose';
const STORE = `${MODES} | wavesieve deficiency | wavesieve spill halves`;

function readUpstream(content: Content, flags: Resources & OutputFlags): Promise<StageStream> {
  return readStream(openInput('-', `a stream of ${content}`, flags), content, mostListedModes(flags));
}

async function writeDownstream(
  flags: StreamFlags,
  header: StreamHeader,
  first: Readable,
  ...stages: Duplex[]
): Promise<void> {
  const isReadable = !flags.output && terminal.showsData;
  const format = flags.format ?? formatByName(flags.output, STREAM_FORMATS) ?? (isReadable ? 'ndjson' : 'msgpack');
  await writeTo(destinationOf(flags), (sink) => writeStream(sink, format, header, chain<Batch>(first, ...stages)));
  terminal.summarise(`wrote the ${header.content}`);
}

async function runClasses(flags: JobFlags & StreamFlags): Promise<void> {
  const problem = checkStages(await openProblem(await readOptions(flags)));
  checkSize(jobOf(problem));
  const header = { content: 'classes', problem, fold: foldOf(problem), filtered: false } as const;
  await writeDownstream(flags, header, classes(problem));
}

async function runDecompose(flags: StreamFlags): Promise<void> {
  const { header, batches } = await readUpstream('classes', flags);
  await writeDownstream(flags, { ...header, content: 'modes' }, source(batches), decompose(header.problem));
}

async function runDeficiency(flags: StreamFlags): Promise<void> {
  const { header, batches } = await readUpstream('modes', flags);
  const stage = deficiency(new Layout(header.problem, header.fold));
  await writeDownstream(flags, { ...header, content: 'halves' }, source(batches), stage);
}

async function runSpill(folder: string, flags: Resources): Promise<void> {
  const store = openForSpill(folder);
  const halves = await spillStream(store, await readUpstream('halves', flags), withHooks(flags));
  terminal.summarise(`stored ${formatSome(halves, 'records')}`);
}

async function runJoin(folder: string, flags: Resources & RowFlags & Counting & { kind?: string }): Promise<void> {
  refuseStrayJson(flags.json, flags.count, '--count');
  spareStore(folder, outputOfFlags(flags));
  const [style, destination] = outputOf(flags);
  const run = openForJoin(folder, withHooks(flags), needsOf(flags, destination));
  terminal.summarise(await deliver(run, flags, style, destination));
}

async function runScale(flags: Resources & RowFlags & Counting & { shape?: string }): Promise<void> {
  const [style, destination] = outputOf(flags);
  const { header, batches } = await readUpstream('modes', flags);
  const problem = { ...header.problem, ...parseSelection({ shape: flags.shape ?? header.problem.shapes }) };
  const arena = new Arena(loneArenaOf(jobOf(problem, { renders: true, sharedBytes: INPUT_BYTES }), flags).bytes);
  const options = { problem, fold: header.fold, arena };
  if (!flags.count) {
    const { rows } = await writeBatches(destination, problem, style, chain<RowBatch>(source(batches), scale(options)));
    return terminal.summarise(`wrote ${formatSome(rows, 'quartets')}`);
  }
  let total = 0n;
  for await (const count of chain<number>(source(batches), countScale(options))) total += BigInt(count);
  await writeText(destination, `${total}\n`);
  terminal.summarise(`counted ${formatSome(total, 'quartets')}`);
}

export function addStages(program: Command): void {
  const add = (usage: string, summary: string, action: Parameters<Command['action']>[0], ...examples: string[]) =>
    define(program, usage, summary, ...examples).action(action);
  add('classes', 'stage 1: the classes of a problem and their weights', runClasses, 'wavesieve classes -D 5', STORE);
  add('decompose', 'stage 2: the modes of each class', runDecompose, `${MODES} --format ndjson`);
  add('deficiency', 'stage 3: the halves and their deficiency points', runDeficiency, STORE);
  add('spill <dir>', 'stage 4: halves into buckets in a new folder', runSpill, STORE);
  add(
    'join <dir>',
    'stages 5 and 6: sort a store and list its angle quartets',
    runJoin,
    'wavesieve join halves --count',
  );
  add('scale', 'the scale quartets of decomposed classes', runScale, `${MODES} | wavesieve scale --shape trident`);
}
