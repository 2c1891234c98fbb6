// The exact triads of a power law. Each lies in one class, and its weights have γ1^A + γ2^A = γ3^A.

import { eachClass, type ScaleOptions } from '../../stages/scale.js';
import type { ModeBatch } from '../flow/batches.js';
import { isBreathDue } from '../flow/breath.js';
import { RowBatcher } from '../flow/row-batcher.js';
import type { RowBatch, Search } from '../flow/search.js';
import type { Stage } from '../flow/stage.js';
import { firstIndex, scatteringStride } from '../math/integers.js';
import { EXACT } from '../math/labels.js';
import { type Fold, isFolded, orbitSize, packMode } from '../math/modes.js';
import { normOf, SIDE, TRIAD } from '../math/row.js';
import { Sum } from '../math/sum.js';
import type { ClassMatcher } from '../pipeline/class-matcher.js';
import { hasMode } from '../problem/domain/domains.js';
import { powerOf } from '../problem/laws/dispersion.js';
import type { Problem } from '../problem/problem.js';
import { classSearch } from './class-search.js';

/** Each shell of a class with more weights is slow enough for a breath of its own. */
const LIGHT_CLASS_WEIGHTS = 256;

/** The weight whose frequency is the sum of those of two others, or 0. */
function weightOfSum(a: number, b: number, exponent: number): number {
  if (exponent === 1) return a + b;
  const rough = (a ** exponent + b ** exponent) ** (1 / exponent);
  const c = Math.round(rough);
  if (Math.abs(rough - c) > 1e-6) return 0;
  const [x, y, z] = [a, b, c].map((weight) => BigInt(weight) ** BigInt(Math.abs(exponent)));
  return (exponent > 0 ? x + y === z : (x + y) * z === x * y) ? c : 0;
}

/** A stage that visits the triads of each class whose k3 is folded, and yields what `take` gives when it is due. */
function eachTriad<Out>(
  options: ScaleOptions,
  fold: Fold,
  visit: (row: Int32Array) => boolean,
  take: () => Out,
): Stage<ModeBatch, Out> {
  const { problem, onShare } = options;
  const row = new Int32Array(TRIAD);

  function* match({ modes, starts }: ClassMatcher, first: number, second: number, third: number): Generator<Out> {
    const wanted = normOf(problem, modes[starts[second]], modes[starts[second] + 1]);
    for (let k3 = starts[third]; k3 < starts[third + 1]; k3 += 2) {
      for (let k1 = starts[first]; k1 < starts[first + 1] && isFolded(modes[k3], modes[k3 + 1], fold); k1 += 2) {
        const m = modes[k3] - modes[k1];
        const n = modes[k3 + 1] - modes[k1 + 1];
        if (normOf(problem, m, n) !== wanted || !hasMode(problem, m, n)) continue;
        if (first === second && packMode(m, n) < packMode(modes[k1], modes[k1 + 1])) continue;
        row.set([modes[k1], modes[k1 + 1], m, n, modes[k3], modes[k3 + 1]]);
        if (visit(row)) yield take();
      }
    }
  }

  function* search(shells: ClassMatcher): Generator<Out> {
    const { weights } = shells;
    // The light shells have far more triads, so the shells are taken from all over.
    const stride = scatteringStride(weights.length);
    for (let step = 0; step < weights.length; step++) {
      const first = (step * stride) % weights.length;
      for (let second = first; second < weights.length; second++) {
        const weight = weightOfSum(weights[first], weights[second], powerOf(problem).exponent);
        if (weight > weights[weights.length - 1]) break;
        const third = firstIndex(0, weights.length, (shell) => weights[shell] >= weight);
        if (weights[third] === weight) yield* match(shells, first, second, third);
      }
      if (weights.length <= LIGHT_CLASS_WEIGHTS && !isBreathDue()) continue;
      onShare?.(shells.lowestNorm, (step + 1) / weights.length);
      yield take();
    }
  }

  return eachClass(options, search, () => [take()], true);
}

function listTriads(options: ScaleOptions): Stage<ModeBatch, RowBatch> {
  const out = new RowBatcher();
  const add = (row: Int32Array) => {
    out.add(row, EXACT);
    return out.isFull;
  };
  return eachTriad(options, 1, add, () => out.take());
}

function countTriads(options: ScaleOptions): Stage<ModeBatch, number> {
  const count = new Sum();
  const add = (row: Int32Array) => {
    count.add(orbitSize(row[SIDE], row[SIDE + 1], options.fold));
    return false;
  };
  return eachTriad(options, options.fold, add, () => Number(count.take()));
}

export function classTriads(problem: Problem): Search {
  return { name: 'triads', tally: 'class triads', kinds: ['exact'], ...classSearch(problem, listTriads, countTriads) };
}
