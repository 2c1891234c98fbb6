// The stages as Node streams that a program can put its own between. As in NDJSON, nothing here is folded, and every
// stage checks what it is given.

import { Duplex, type Readable, type Writable } from 'node:stream';
import { classes } from '../../stages/classes.js';
import { decompose } from '../../stages/decompose.js';
import { deficiency } from '../../stages/deficiency.js';
import { scale } from '../../stages/scale.js';
import { fail } from '../errors.js';
import type { Batch } from '../flow/batches.js';
import { chain } from '../flow/chain.js';
import { Arena } from '../flow/memory.js';
import type { RowBatch } from '../flow/search.js';
import { Stage, source } from '../flow/stage.js';
import { toBatches } from '../formats/streams/record-checks.js';
import { type Content, type StreamRecord, toRecords } from '../formats/streams/records.js';
import type { Fold } from '../math/modes.js';
import { QUARTET } from '../math/row.js';
import { once } from '../once.js';
import { Layout } from '../pipeline/layout.js';
import { jobOf, type Resources } from '../plan/job.js';
import { loneArenaOf } from '../plan/parts.js';
import { checkStages, type DomainOptions, defineProblem, type ProblemOptions } from '../problem/options/define.js';
import type { ExactPhysicsOptions } from '../problem/options/physics.js';
import type { Problem } from '../problem/problem.js';
import { foldOf } from '../problem/symmetry.js';
import { integerRows } from '../run/objects.js';
import { openForJoin, openForSpill, spillStream } from '../run/stage-store.js';
import { guard, guardEach, guardNow } from './guard.js';
import { readLists, type WithPaths } from './lists.js';

/** Streams in object mode whose items are typed arrays of whole records. A stream in between may drop records. */
export interface Stages {
  /** Float64Arrays of (class, weight). */
  classes(): Readable;
  /** From those to Float64Arrays of (class, weight, m, n). */
  decompose(): Duplex;
  /** From modes to Int32Arrays of (mL, nL, mR, nR). */
  deficiency(): Duplex;
  /** From halves into a new store. */
  spill(folder: string): Writable;
  /** The angle quartets of a store, as Int32Arrays of (m1, n1, …, m4, n4). */
  join(folder: string): Readable;
  /** From modes to scale quartets in the same form. */
  scale(): Duplex;
}

const FIELDS: Record<Content, readonly string[]> = {
  classes: ['q', 'weights'],
  modes: ['q', 'weight', 'm', 'n'],
  halves: ['mL', 'nL', 'mR', 'nR'],
};
const RECORDS_PER_BATCH = 8192;

async function* checked(problem: Problem, content: Content, input: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  const fields = FIELDS[content];
  const converter = toBatches(content, problem);
  for await (const batch of input) {
    if (batch?.length % fields.length !== 0)
      fail(`a batch of ${content} must hold whole records of ${fields.length} numbers`);
    for (let at = 0; at < batch.length; at += fields.length) {
      const record: StreamRecord = {};
      for (const [i, name] of fields.entries()) record[name] = name === 'weights' ? [batch[at + i]] : batch[at + i];
      for (const full of converter.add(record)) yield full;
    }
  }
  yield* converter.end();
}

function unfolder(problem: Problem, content: 'modes' | 'halves', fold: Fold): Duplex {
  const records = toRecords({ content, problem, fold, filtered: true });
  const Type = content === 'modes' ? Float64Array : Int32Array;
  return new Stage(function* (batch: Batch) {
    const values: number[] = [];
    for (const record of records.add(batch)) {
      for (const name of FIELDS[content]) values.push(record[name] as number);
      if (values.length >= RECORDS_PER_BATCH * FIELDS[content].length) yield new Type(values.splice(0));
    }
    if (values.length > 0) yield new Type(values);
  });
}

function unlabeller(): Duplex {
  return new Stage((rows: RowBatch) => [rows.filter((_, at) => at % (QUARTET + 1) < QUARTET)]);
}

/** The receiver may keep these, unlike the batches that the stages reuse among themselves. */
export async function* copies<T extends Batch>(batches: AsyncIterable<T>): AsyncGenerator<T> {
  for await (const batch of batches) if (batch.length > 0) yield batch.slice() as T;
}

function checkFolder(folder: unknown): string {
  return typeof folder === 'string' ? folder : fail('the folder of a store must be a path as a string');
}

type StageOptions = DomainOptions & ExactPhysicsOptions & Resources;

export function stages(options: WithPaths<StageOptions>): Stages {
  return guardNow('stages', options, (given) => {
    const define = (read: ProblemOptions) => checkStages(defineProblem(read));
    // A bad problem is refused at once. Only a file of modes has to wait until a stream is read.
    const known = typeof given.modes === 'string' ? undefined : define(given as ProblemOptions);
    return stagesOf(
      once(async () => known ?? define(await readLists(given))),
      given,
    );
  });
}

function stagesOf(open: () => Promise<Problem>, resources: Resources): Stages {
  const from = (batchesOf: (problem: Problem) => AsyncIterable<Batch>) =>
    guardEach('stages', {}, async () => copies(batchesOf(await open())));
  const through = (content: Content, stepsOf: (problem: Problem) => Duplex[]) =>
    Duplex.from(async function* (input: AsyncIterable<Batch>) {
      yield* from((problem) => chain<Batch>(source(checked(problem, content, input)), ...stepsOf(problem)));
    });
  async function spillTo(folder: string, input: AsyncIterable<Batch>): Promise<void> {
    const problem = await open();
    const header = { content: 'halves', problem, fold: 1, filtered: true } as const;
    const store = openForSpill(checkFolder(folder));
    await spillStream(store, { header, batches: checked(problem, 'halves', input) }, resources);
  }
  const joined = (folder: string) =>
    openForJoin(checkFolder(folder), { ...resources, kind: undefined }, { renders: true }).stream(integerRows);
  return {
    classes: () => source(from((problem) => chain<Batch>(classes(problem)))),
    decompose: () => through('classes', (problem) => [decompose(problem), unfolder(problem, 'modes', foldOf(problem))]),
    deficiency: () =>
      through('modes', (problem) => [deficiency(new Layout(problem, 1)), unfolder(problem, 'halves', 1)]),
    scale: () =>
      through('modes', (problem) => {
        const arena = new Arena(loneArenaOf(jobOf(problem), resources).bytes);
        return [scale({ problem, fold: 1, arena }), unlabeller()];
      }),
    spill: (folder) => Duplex.from((input: AsyncIterable<Batch>) => guard('stages', {}, () => spillTo(folder, input))),
    join: (folder) => source(from(() => joined(folder))),
  };
}
