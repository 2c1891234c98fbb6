// Beside stages 3 to 6: the quartets within one class that change wavelength.
import { MAX_SHELL_MODES } from '../src/config.js';
import { Batcher, endOfShell, MODE, type ModeBatch, type QuartetBatch } from '../src/flow/batches.js';
import type { Arena } from '../src/flow/memory.js';
import { Stage } from '../src/flow/stage.js';
import { QUARTET, SHAPES, shapeOf } from '../src/math/quartet.js';
import { type Fold, unfoldMode } from '../src/math/symmetry.js';
import type { Range } from '../src/problem/domain.js';
import type { Problem } from '../src/problem/problem.js';
import { ScaleSearch } from '../src/problem/scale-search.js';
import { WeightSums } from '../src/problem/weight-sums.js';

/** A scale quartet has at least three different weights. */
export const LEAST_SCALE_WEIGHTS = 3;
/** The share of the arena that holds the modes of a class. */
export const CLASS_SHARE = 0.2;
export const WHOLE: Range = { from: 0, to: 1 };
/** After this many sums a search lets its thread attend to other things. */
const SUMS_PER_BREATH = 256;

export interface ScaleOptions {
  readonly problem: Problem;
  /** How the incoming modes are folded. */
  readonly fold: Fold;
  readonly arena: Arena;
  /** The parts of each class's frequency sums to search, as fractions. */
  readonly slices?: Iterable<Range>;
}

/** Streams the quartets. Some batches are empty: they show that a long search goes on. */
export function scale(options: ScaleOptions): Stage<ModeBatch, QuartetBatch> {
  const out = new Batcher<QuartetBatch>(Int32Array);
  const quartet = new Int32Array(QUARTET);
  const isWanted = shapeFilter(options.problem, quartet);
  let sums = 0;
  return searchClasses(
    options,
    function* (search, shellPairs) {
      if (++sums % SUMS_PER_BREATH === 0) yield out.take();
      if (search.match(shellPairs, 1) === 0) return;
      for (const _ of search.quartets(quartet, 1)) {
        if (isWanted && !isWanted()) continue;
        if (out.room < QUARTET) yield out.take();
        for (let column = 0; column < QUARTET; column++) out.values[out.length++] = quartet[column];
      }
    },
    () => out.end(),
  );
}

/** Streams partial counts, which add up to the number of quartets. It expands them only to tell their shapes. */
export function countScale(options: ScaleOptions): Stage<ModeBatch, number> {
  const { problem, fold } = options;
  const quartet = new Int32Array(QUARTET);
  const isWanted = shapeFilter(problem, quartet);
  let [count, sums] = [0, 0];
  return searchClasses(
    options,
    (search, shellPairs) => {
      const found = search.match(shellPairs, fold);
      if (!isWanted) count += found;
      else if (found > 0) for (const copies of search.quartets(quartet, fold)) if (isWanted()) count += copies;
      if (++sums % SUMS_PER_BREATH > 0) return [];
      const partial = [count];
      count = 0;
      return partial;
    },
    () => [count],
  );
}

function shapeFilter(problem: Problem, quartet: Int32Array): (() => boolean) | undefined {
  if (problem.shapes.length === SHAPES.length) return undefined;
  return () => problem.shapes.includes(shapeOf(problem, quartet, 0));
}

/** Gathers each class, and visits each set of its pairs of shells that have one frequency sum. */
function searchClasses<Out>(
  { problem, fold, arena, slices = [WHOLE] }: ScaleOptions,
  visit: (search: ScaleSearch, shellPairs: number[]) => Iterable<Out>,
  end: () => Iterable<Out>,
): Stage<ModeBatch, Out> {
  const part = (from: number, to: number) => arena.part(Int32Array, from, to);
  const search = new ScaleSearch(part(0, CLASS_SHARE), part(CLASS_SHARE, 0.75), part(0.75, 1));
  const sums = new WeightSums(problem.exponent);
  const shell = new Float64Array(MAX_SHELL_MODES);
  let q = 0;

  function* searchClass(): Generator<Out> {
    if (search.weights.length >= LEAST_SCALE_WEIGHTS) {
      for (const slice of slices)
        for (const shellPairs of sums.groups(search.weights, slice)) yield* visit(search, shellPairs);
    }
    search.clear();
  }

  function* step(modes: ModeBatch): Generator<Out> {
    for (let start = 0, stop = 0; start < modes.length; start = stop) {
      if (modes[start] !== q) yield* searchClass();
      q = modes[start];
      stop = endOfShell(modes, start);
      let count = 0;
      for (let at = start; at < stop; at += MODE) count = unfoldMode(modes[at + 2], modes[at + 3], fold, shell, count);
      // Sorting makes the order of the rows the same for folded and unfolded input.
      search.addShell(modes[start + 1], shell.subarray(0, count).sort(), count);
    }
  }

  return new Stage(step, function* () {
    yield* searchClass();
    yield* end();
  });
}
