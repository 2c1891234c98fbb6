// Beside stages 3 to 6: the quartets within one class that change wavelength.

import { Batcher, type ModeBatch } from '../src/flow/batches.js';
import type { Arena } from '../src/flow/memory.js';
import type { RowBatch } from '../src/flow/search.js';
import { Stage } from '../src/flow/stage.js';
import { scaleLabel } from '../src/math/labels.js';
import type { Fold } from '../src/math/modes.js';
import { QUARTET, SHAPES, shapeOf } from '../src/math/row.js';
import { ClassMatcher } from '../src/pipeline/class-matcher.js';
import { leastWeightsOf } from '../src/pipeline/scale-units.js';
import { powerOf } from '../src/problem/dispersion.js';
import type { Range } from '../src/problem/domain.js';
import type { Problem } from '../src/problem/problem.js';
import { isQuartets } from '../src/problem/process.js';

/** The share of the arena that holds the modes of a class. */
const CLASS_SHARE = 0.2;
/** After this many sums a search lets its thread attend to other things. */
const SUMS_PER_BREATH = 256;

export interface ScaleOptions {
  readonly problem: Problem;
  /** How the incoming modes are folded. */
  readonly fold: Fold;
  readonly arena: Arena;
  /** The part of each class's frequency sums to search, as fractions. */
  readonly slice?: Range;
}

/** Streams the quartets. Some batches are empty: they show that a long search goes on. */
export function scale(options: ScaleOptions): Stage<ModeBatch, RowBatch> {
  const out = new Batcher<RowBatch>(Int32Array);
  const quartet = new Int32Array(QUARTET);
  const isWanted = shapeFilter(options.problem, quartet);
  let sums = 0;
  return eachClass(
    options,
    function* (search) {
      for (const shellPairs of search.groups(options.slice)) {
        if (++sums % SUMS_PER_BREATH === 0) yield out.take();
        if (search.match(shellPairs, 1) === 0) continue;
        for (const _ of search.quartets(quartet, 1)) {
          if (isWanted && !isWanted()) continue;
          if (out.room <= QUARTET) yield out.take();
          for (let column = 0; column < QUARTET; column++) out.values[out.length++] = quartet[column];
          out.values[out.length++] = scaleLabel(options.problem, quartet, 0);
        }
      }
    },
    () => out.end(),
    true,
  );
}

/** Streams partial counts, which add up to the number of quartets. */
export function countScale(options: ScaleOptions): Stage<ModeBatch, number> {
  const countGroup = groupCounter(options);
  let [count, sums] = [0, 0];
  return eachClass(
    options,
    function* (search) {
      for (const shellPairs of search.groups(options.slice)) {
        count += countGroup(search, shellPairs);
        if (++sums % SUMS_PER_BREATH > 0) continue;
        yield count;
        count = 0;
      }
    },
    () => [count],
  );
}

/** Counts the quartets of one frequency sum. It expands them only to tell their shapes. */
export function groupCounter({ problem, fold }: ScaleOptions): (search: ClassMatcher, shellPairs: number[]) => number {
  const quartet = new Int32Array(QUARTET);
  const isWanted = shapeFilter(problem, quartet);
  return (search, shellPairs) => {
    if (!isWanted && fold > 1) return search.count(shellPairs, fold);
    const found = search.match(shellPairs, fold);
    if (!isWanted || found === 0) return found;
    let wanted = 0;
    for (const copies of search.quartets(quartet, fold)) if (isWanted()) wanted += copies;
    return wanted;
  };
}

function shapeFilter(problem: Problem, quartet: Int32Array): (() => boolean) | undefined {
  if (problem.shapes.length === SHAPES.length) return undefined;
  return () => problem.shapes.includes(shapeOf(problem, quartet, 0));
}

/** Gathers each class, and visits it if it has enough weights. */
export function eachClass<Out>(
  { problem, fold, arena }: ScaleOptions,
  visit: (search: ClassMatcher) => Iterable<Out>,
  end: () => Iterable<Out>,
  inOrder = false,
): Stage<ModeBatch, Out> {
  const part = (from: number, to: number) => arena.part(Int32Array, from, to);
  const search = new ClassMatcher(
    { ...problem, ...powerOf(problem) },
    part(0, CLASS_SHARE),
    part(CLASS_SHARE, 0.75),
    part(0.75, 1),
  );
  const withZero = problem.zeroMode === true && isQuartets(problem);
  const leastWeights = leastWeightsOf(problem) + +withZero;
  let q = 0;

  function* closeClass(): Generator<Out> {
    if (search.weights.length >= leastWeights) yield* visit(search);
    search.clear(withZero);
  }

  function* step(modes: ModeBatch): Generator<Out> {
    for (let at = 0; at < modes.length; at = search.addShell(modes, at, fold, inOrder)) {
      if (modes[at] !== q) yield* closeClass();
      q = modes[at];
    }
  }

  return new Stage(step, function* () {
    yield* closeClass();
    yield* end();
  });
}
