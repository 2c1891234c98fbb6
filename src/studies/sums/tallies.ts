// Where the sums of each mode are kept, and what adds the rows to them.

import { summedPlacesOf, weigherOf } from '../../evaluation/weigher.js';
import type { RowBatch } from '../../flow/search.js';
import { RowImages, reflectionsIn, subsetTest } from '../../math/images.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, mOf, nOf, packMode, unpacked } from '../../math/modes.js';
import type { Range } from '../../problem/domain/domain.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import type { Weight } from '../../problem/options/formulas.js';
import type { Problem } from '../../problem/problem.js';
import { coordinatesOf, wavesOf } from '../../problem/process.js';
import { Symmetry } from '../../problem/symmetry.js';
import type { Visitor } from '../../run/sweeps.js';
import type { Thread } from '../../run/thread.js';
import type { WindowWork } from '../modes/windows.js';

/** It is plain data. */
export interface Summing {
  readonly weights: readonly Weight[];
  /** The packed modes whose sums are wanted, unless all are. */
  readonly targets?: Float64Array;
  /** Whether the rows come for one of those after another. */
  readonly isAround: boolean;
  /** The images of a mode under these share their tallies. The greatest of them is their leader. */
  readonly reflections: readonly number[];
}

/** The sums of a mode are some tallies of its window, divided by the modes that share them. */
interface Entry {
  readonly m: number;
  readonly n: number;
  readonly start: number;
  readonly sharers: number;
}

export interface Ledger {
  readonly ranks: number;
  readonly talliesPerRank: number;
  /** What a thread holds besides the tallies. */
  readonly bytes: number;
  /** Where the tallies of a mode start, counted from those of the rank 0. It is negative if they are not wanted. */
  startOf(m: number, n: number): number;
  /** The lines of the table that a window gives. */
  entriesIn(window: Range): Iterable<Entry>;
}

/** For a mode in a list and in a `Map`. */
const TARGET_BYTES = 80;

export function ledgerOf(problem: Problem, { weights, targets, reflections }: Summing): Ledger {
  const [form, width] = [formOf(problem), weights.length * summedPlacesOf(problem).length];
  const [symmetry, image] = [new Symmetry(form, reflections), new Int32Array(2)];

  function imageOf(reflection: number, m: number, n: number): number {
    form.reflect(reflection, m, n, image, 0);
    return packMode(image[0], image[1]);
  }
  const leaderOf = (m: number, n: number) => reflections.reduce((most, each) => Math.max(most, imageOf(each, m, n)), 0);
  const imagesOf = (mode: Mode) => symmetry.imagesOf(Int32Array.from(mode));

  if (targets) {
    // They are all one rank, as they are held anyway.
    const numbers = new Map(Array.from(targets, (mode, number) => [leaderOf(mOf(mode), nOf(mode)), number]));
    const startOf = (m: number, n: number) => width * (numbers.get(leaderOf(m, n)) ?? -1);
    function* entriesIn(): Generator<Entry> {
      for (const [m, n] of unpacked(targets ?? []))
        yield { m, n, start: startOf(m, n), sharers: imagesOf([m, n]).length };
    }
    return {
      ranks: 1,
      talliesPerRank: width * targets.length,
      bytes: TARGET_BYTES * targets.length,
      startOf,
      entriesIn,
    };
  }

  // With all reflections of a fold, only the first slot of a rank is a leader.
  const index = new ModeIndex(problem);
  const slots = reflections.length >= index.fold ? 1 : index.fold;
  const startAt = (m: number, n: number) => width * (slots === 1 ? index.rankOf(m, n) : index.slotOf(m, n));
  return {
    ranks: index.count,
    talliesPerRank: width * slots,
    bytes: 0,
    startOf(m, n) {
      const leader = leaderOf(m, n);
      return startAt(mOf(leader), nOf(leader));
    },
    *entriesIn(window) {
      for (const [m, n] of index.modes(window)) {
        if (!symmetry.leads(m, n)) continue;
        const [images, start] = [imagesOf([m, n]), startAt(m, n) - width * slots * window.from];
        for (const mode of images.map((each) => imageOf(each, m, n)))
          yield { m: mOf(mode), n: nOf(mode), start, sharers: images.length };
      }
    },
  };
}

export function sumVisitor({ problem, index }: Thread, work: Summing & WindowWork): Visitor {
  const { weights, targets, isAround, reflections, window, tallies } = work;
  const { talliesPerRank, startOf } = ledgerOf(problem, work);
  const [first, end] = [window.from * talliesPerRank, window.to * talliesPerRank];
  function startInWindow(m: number, n: number): number {
    const start = startOf(m, n);
    return start >= first && start < end ? start - first : -1;
  }
  const weigh = weigherOf(problem, { weights, sums: tallies[index], startOf: startInWindow });
  const [form, coordinates] = [formOf(problem), coordinatesOf(problem)];
  const [images, stride] = [new RowImages(form, wavesOf(problem)), coordinates + 1];
  const unfolded = new Int32Array(stride * form.reflections.length);
  const keepsSums = subsetTest(() => reflections);
  const width = talliesPerRank / (targets?.length ?? 1);

  function weighImages(rows: RowBatch, at: number, own: readonly number[], only: number): number {
    let length = 0;
    images.each(rows, at, own, (image, start) => {
      for (let i = 0; i < coordinates; i++) unfolded[length++] = image[start + i];
      unfolded[length++] = rows[at + coordinates];
    });
    weigh(unfolded, 0, length, 1, only);
    return at + stride;
  }

  return {
    rows(rows, unit) {
      const only = isAround ? width * unit : -1;
      for (let at = 0; at < rows.length; ) {
        const own = reflectionsIn(rows[at + coordinates]);
        at = keepsSums(own) ? weigh(rows, at, rows.length, own.length, only) : weighImages(rows, at, own, only);
      }
    },
  };
}
