// Beside stages 3 to 6: the quartets within one class that change wavelength.

import type { ModeBatch } from '../src/flow/batches.js';
import { isBreathDue } from '../src/flow/breath.js';
import type { Arena } from '../src/flow/memory.js';
import { RowBatcher } from '../src/flow/row-batcher.js';
import type { RowBatch } from '../src/flow/search.js';
import { Stage } from '../src/flow/stage.js';
import { scaleLabel } from '../src/math/labels.js';
import type { Fold } from '../src/math/modes.js';
import { QUARTET, SHAPES, shapeOf } from '../src/math/row.js';
import { Sum } from '../src/math/sum.js';
import { ClassMatcher } from '../src/pipeline/class-matcher.js';
import { leastWeightsOf } from '../src/pipeline/scale-units.js';
import { WHOLE } from '../src/pipeline/weight-sums.js';
import type { Range } from '../src/problem/domain/domain.js';
import { powerOf } from '../src/problem/laws/dispersion.js';
import type { Problem } from '../src/problem/problem.js';
import { isQuartets } from '../src/problem/process.js';

/** The share of the arena that holds the modes of a class. */
const CLASS_SHARE = 0.2;

export interface ScaleOptions {
  readonly problem: Problem;
  /** How the incoming modes are folded. */
  readonly fold: Fold;
  readonly arena: Arena;
  /** The part of each class's frequency sums to search, as fractions. */
  readonly slice?: Range;
  /** Where in its slice a sample begins, as for a `Gauge`. */
  readonly start?: number;
  /** Is told the lowest norm of the class at hand, and the share of its slice that is done. */
  readonly onShare?: (norm: number, share: number) => void;
}

/** Whether a search of frequency sums should yield now. If so, this also tells how far it has come. */
function needsBreath({ slice = WHOLE, onShare }: ScaleOptions, search: ClassMatcher): boolean {
  if (!isBreathDue()) return false;
  onShare?.(search.lowestNorm, search.shareOf(slice));
  return true;
}

/** Streams the quartets. Some batches are empty: they show that a long search goes on. */
export function scale(options: ScaleOptions): Stage<ModeBatch, RowBatch> {
  const out = new RowBatcher();
  const quartet = new Int32Array(QUARTET);
  const isWanted = shapeFilter(options.problem, quartet);
  function* visit(search: ClassMatcher): Generator<RowBatch> {
    for (const shellPairs of search.groups(options.slice, options.start)) {
      if (needsBreath(options, search)) yield out.take();
      if (search.match(shellPairs, 1) === 0) continue;
      for (const _ of search.quartets(quartet, 1)) {
        if (isWanted && !isWanted()) continue;
        if (out.isFull) yield out.take();
        out.add(quartet, scaleLabel(options.problem, quartet, 0));
      }
    }
  }
  return eachClass(options, visit, (isLast) => (isLast ? out.end() : [out.take()]), true);
}

/** Streams partial counts, which add up to the number of quartets. */
export function countScale(options: ScaleOptions): Stage<ModeBatch, number> {
  const countGroup = groupCounter(options);
  const count = new Sum();
  const take = () => [Number(count.take())];
  function* visit(search: ClassMatcher): Generator<number> {
    for (const shellPairs of search.groups(options.slice, options.start)) {
      count.add(countGroup(search, shellPairs));
      if (needsBreath(options, search)) yield* take();
    }
  }
  return eachClass(options, visit, take);
}

/** Counts the quartets of one frequency sum. It expands them only to tell their shapes. */
function groupCounter({ problem, fold }: ScaleOptions): (search: ClassMatcher, shellPairs: number[]) => number {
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

/** Gathers each class, and visits it if it has enough weights. `take` gives what has been found, after each batch. */
export function eachClass<Out>(
  { problem, fold, arena }: ScaleOptions,
  visit: (search: ClassMatcher) => Iterable<Out>,
  take: (isLast: boolean) => Iterable<Out>,
  inOrder = false,
): Stage<ModeBatch, Out> {
  const part = (from: number, to: number) => arena.part(Int32Array, from, to);
  const law = { ...problem, ...powerOf(problem) };
  const search = new ClassMatcher(law, part(0, CLASS_SHARE), part(CLASS_SHARE, 0.75), part(0.75, 1));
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
    yield* take(false);
  }

  return new Stage(step, function* () {
    yield* closeClass();
    yield* take(true);
  });
}
