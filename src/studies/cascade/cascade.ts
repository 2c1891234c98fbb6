// In each generation, every row with all places active but one activates the mode in that one.

import { crc32 } from 'node:zlib';
import { fail } from '../../errors.js';
import { realTypesOf } from '../../formats/tables/table-writer.js';
import { subsetTest } from '../../math/images.js';
import { sharedArray } from '../../math/integers.js';
import { formOf } from '../../math/mode-form.js';
import { mOf, nOf, orbitSize } from '../../math/modes.js';
import { groupKeeping } from '../../math/reflections.js';
import { roundReal } from '../../math/rounding.js';
import { once } from '../../once.js';
import type { Point } from '../../pipeline/point.js';
import { type Job, jobOf } from '../../plan/job.js';
import { withModesToSearch } from '../../plan/open.js';
import { domainOf, symmetryOf } from '../../problem/domain/domains.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { angleKindsOf, type Problem } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';
import { LINKS } from '../../problem/question.js';
import { waveNumbersOf } from '../../problem/wave-numbers.js';
import { Run, type RunOptions } from '../../run/run.js';
import { Sweeper } from '../../run/sweeper.js';
import { unfolding, type Visitor } from '../../run/sweeps.js';
import type { Thread } from '../../run/thread.js';
import { type Choice, eachChosenMode } from '../modes/chosen.js';
import { spreadPairs } from '../modes/from-pairs.js';
import { countSlots, eachFolded, HalfSlots, modeCells } from '../modes/per-mode.js';
import { studyOfModes } from '../modes/physical-table.js';
import type { Study, StudyOptions } from '../study.js';
import { ASK_PUMP, type CascadeStart, defineCascade } from './start.js';

const MOST_GENERATIONS = 2 ** 16 - 3;

export interface GenerationRow {
  generation: number;
  /** The modes that are active by then, and their smallest and largest norm, which for sides with many digits is not whole. */
  active: number;
  min_norm: number;
  max_norm: number;
  /** With `physical`, their smallest and largest |k|. */
  min_k?: number;
  max_k?: number;
}

export interface ActivationRow {
  m: number;
  n: number;
  generation: number;
}

interface StepWork {
  /** For each slot its generation plus 1, or 0. Threads that race to mark a slot write the same value. */
  readonly marks: Uint16Array;
  readonly last: GenerationRow;
}

/** The symmetries of a problem that keep a set of slots. */
function reflectionsKeeping(problem: Problem, index: ModeIndex, isIn: (slot: number) => boolean): readonly number[] {
  const image = new Int32Array(2);
  return groupKeeping(symmetryOf(problem).reflections, (reflection) => {
    let keeps = true;
    const check = (m: number, n: number) => {
      if (!isIn(index.slotOf(m, n))) return;
      index.form.reflect(reflection, m, n, image, 0);
      keeps &&= isIn(index.slotOf(image[0], image[1]));
    };
    for (const folded of index.folded()) {
      index.eachImage(folded, check);
      if (!keeps) break;
    }
    return keeps;
  });
}

export function cascadeVisitor(thread: Thread, work: StepWork): Visitor {
  const { marks, last } = work;
  const index = new ModeIndex(thread.problem);
  const slots = new HalfSlots(index);
  const coordinates = coordinatesOf(thread.problem);
  const { twoClass, oneClass } = angleKindsOf(thread.problem);
  const mark = last.generation + 2;
  const isActive = (slot: number) => marks[slot] !== 0 && marks[slot] !== mark;

  function countFull(from: number, to: number): number {
    let full = 0;
    for (let half = from; half < to; half++) if (isActive(slots.left[half]) && isActive(slots.right[half])) full++;
    return full;
  }

  /** A half with one active mode needs a partner with two. */
  function spread({ count, classEnd }: Point): void {
    const { left, right } = slots;
    const full = countFull(0, count);
    for (let half = 0, inClass = 0; full > 0 && full < count && half < count; half++) {
      if (half === 0 || classEnd[half] !== classEnd[half - 1])
        inClass = twoClass && oneClass ? 0 : countFull(half, classEnd[half]);
      const isLeftActive = isActive(left[half]);
      if (isLeftActive === isActive(right[half]) || twoClass * (full - inClass) + oneClass * inClass === 0) continue;
      marks[isLeftActive ? right[half] : left[half]] = mark;
    }
  }

  /** The place of the one mode of a row that is not active, or −1. */
  function idlePlaceOf(rows: Int32Array, start: number): number {
    let idle = -1;
    for (let at = start; at < start + coordinates; at += 2) {
      if (isActive(index.slotOf(rows[at], rows[at + 1]))) continue;
      if (idle >= 0) return -1;
      idle = at;
    }
    return idle;
  }

  const spreadImages = unfolding(thread.problem, (rows, start) => {
    const at = idlePlaceOf(rows, start);
    if (at >= 0) marks[index.slotOf(rows[at], rows[at + 1])] = mark;
  });
  const sources = once(() => ({
    count: last.active,
    reflections: reflectionsKeeping(thread.problem, index, isActive),
  }));
  const keepsActive = subsetTest(() => sources().reflections);

  /** Images that keep the active modes have their idle modes in the same places. */
  function spreadRow(rows: Int32Array, start: number, reflections: readonly number[]): void {
    if (!keepsActive(reflections) || idlePlaceOf(rows, start) >= 0) spreadImages(rows, start, reflections);
  }

  return {
    point(point) {
      let reachable = 0;
      for (let half = 0; half < point.count; half++)
        if (point.norm[half] >= last.min_norm && point.norm[half] <= last.max_norm) reachable++;
      if (reachable < 2) return;
      for (const image of point.images) {
        slots.orient(point, image);
        spread(point);
      }
    },
    pairs: (walk) => spreadPairs(walk, index, marks, mark),
    row: spreadRow,
    links: {
      isSource: (m, n) => isActive(index.slotOf(m, n)),
      sources,
      isOpen: (m, n) => marks[index.slotOf(m, n)] === 0,
      link: spreadRow,
    },
  };
}

async function census(run: Run, index: ModeIndex, marks: Uint16Array, generation: number): Promise<GenerationRow> {
  const row = { generation, active: 0, min_norm: Number.POSITIVE_INFINITY, max_norm: 0 };
  const waveNumbers = waveNumbersOf(run.problem);
  await eachFolded(index, run.options, (folded, rank) => {
    const before = row.active;
    for (let slot = rank * index.fold; slot < (rank + 1) * index.fold; slot++) if (marks[slot] !== 0) row.active++;
    if (row.active === before) return;
    const norm = waveNumbers.normOf(mOf(folded), nOf(folded));
    row.min_norm = Math.min(row.min_norm, norm);
    row.max_norm = Math.max(row.max_norm, norm);
  });
  return row;
}

async function openCascade(options: StudyOptions & CascadeStart): Promise<{ job: Job; start: Choice }> {
  const defined = defineCascade(options);
  const problem = await withModesToSearch(defined.problem, options);
  const title = 'this cascade';
  const sharedBytes = Uint16Array.BYTES_PER_ELEMENT * countSlots(problem, title, Uint16Array.BYTES_PER_ELEMENT);
  const needs = { title, expands: true, isOpenEnded: true, sharedBytes, threadBytes: domainOf(problem).ranksBytes };
  return { job: jobOf(problem, needs, LINKS), start: defined.start };
}

/** A cascade at the end of a generation. */
interface Spread {
  readonly last: GenerationRow;
  readonly index: ModeIndex;
  readonly marks: Uint16Array;
}

/** Yields after the start, and after each generation that adds a mode. */
function generationsOf(job: Job, start: Choice, options: RunOptions): AsyncGenerator<Spread> {
  const { problem } = job;
  return Run.open(job, options).stream(async function* (run) {
    const index = new ModeIndex(problem);
    const marks = sharedArray(Uint16Array, index.count * index.fold);
    await eachChosenMode(problem, start, options, (m, n) => {
      marks[index.slotOf(m, n)] = 1;
    });
    let modes = 0;
    await eachFolded(index, options, (folded) => {
      modes += orbitSize(mOf(folded), nOf(folded), index.fold);
    });
    let generations = [await census(run, index, marks, 0)];
    const startingSet = `${generations[0].active} modes, checksum ${crc32(marks).toString(16)}`;
    const sweeper = new Sweeper<GenerationRow[]>(run, `cascade from ${startingSet}`);
    sweeper.recall(({ facts, read }) => {
      generations = facts;
      read([marks]);
    });
    // A fault in the frequencies should come before the first line of output.
    if (generations[0].active < modes) await run.prepare();
    for (const last of generations) {
      if (last.generation >= MOST_GENERATIONS)
        fail(`the cascade passes the limit of ${MOST_GENERATIONS} generations`, 'use a smaller domain');
      yield { last, index, marks };
      if (last !== generations.at(-1) || last.active === modes) continue;
      run.meter.generation = last.generation + 1;
      const findings = { arrays: () => [marks], facts: () => generations };
      await sweeper.sweep(cascadeVisitor, () => ({ marks, last }), findings);
      // The loop goes on to the generation that is added here.
      const next = await census(run, index, marks, last.generation + 1);
      if (next.active > last.active) generations.push(next);
    }
    if (generations.length === 1 && generations[0].active === 1 && modes > 1)
      options.onWarning?.(
        'one mode alone starts no cascade, which needs all places of a row but one to be active',
        ASK_PUMP,
      );
  });
}

export async function cascade(options: StudyOptions & CascadeStart): Promise<Study> {
  const { job, start } = await openCascade(options);
  const waveNumbers = waveNumbersOf(job.problem);
  const [normColumns, lengthColumns] = [['min_norm', 'max_norm'], options.physical ? ['min_k', 'max_k'] : []];
  async function* cells() {
    for await (const { last } of generationsOf(job, start, options)) {
      const norms = [last.min_norm, last.max_norm];
      const lengths = options.physical ? norms.map((norm) => roundReal(waveNumbers.lengthAt(norm))) : [];
      yield [last.generation, last.active, ...(waveNumbers.hasWholeNorm ? norms : norms.map(roundReal)), ...lengths];
    }
  }
  return {
    job,
    columns: ['generation', 'active', ...normColumns, ...lengthColumns],
    types: realTypesOf([...(waveNumbers.hasWholeNorm ? [] : normColumns), ...lengthColumns]),
    isLive: true,
    cells: cells(),
  };
}

export async function activations(options: StudyOptions & CascadeStart): Promise<Study> {
  const { job, start } = await openCascade(options);
  async function* cells() {
    let end: Spread | undefined;
    for await (end of generationsOf(job, start, options));
    const { index, marks } = end as Spread;
    yield* modeCells(index, options, (rank, m, n) => {
      const mark = marks[index.slotAt(rank, m, n)];
      return mark === 0 ? undefined : mark - 1;
    });
  }
  return studyOfModes({ job, columns: [...formOf(job.problem).columns, 'generation'], cells: cells() }, options);
}
