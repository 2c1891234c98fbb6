// The growth on the sorted pairs of each sum, under an absolute limit. Its cost is the pairs, however many rows those make.

import { addToTree, sumBefore } from '../../math/fenwick.js';
import { formOf } from '../../math/mode-form.js';
import { PAIR } from '../../math/pairs.js';
import type { Sum } from '../../math/sum.js';
import type { Problem } from '../../problem/problem.js';
import { Symmetry } from '../../problem/symmetry.js';
import type { UnitWalker } from '../../run/sweeps.js';
import type { PairWalk } from '../../searches/near.js';

/** Nested squares or discs. */
export interface Nest {
  levelOf(m: number, n: number): number;
  /** The rows whose highest level is each one. The last level is outside all. */
  readonly nested: readonly Sum[];
  /** If they are wanted, those that lie wholly at each level. */
  readonly alone?: readonly Sum[];
}

/** The reflections of the walk must keep the levels. */
export function growPairs(problem: Problem, walk: PairWalk, nests: readonly Nest[]): UnitWalker {
  const { source, pairs } = walk;
  const { firsts, lasts, endOfEquals } = walk.windows;
  const symmetry = new Symmetry(formOf(problem), walk.reflections);
  const outside = nests[0].nested.length - 1;
  const levelsOfModes = nests.map(({ levelOf }) => {
    const levels = new Uint16Array(walk.numbers);
    source.eachMode((number, m, n) => {
      levels[number] = levelOf(m, n);
    });
    return levels;
  });
  /** For each pair of the sum: its higher level, and the level of both its modes or else the last. */
  const [highs, shared] = [0, 1].map(() => new Uint16Array(walk.mostPairs));
  /** A Fenwick tree of the pairs in the window by their levels. */
  const tree = new Int32Array(outside + 1);
  /** By the two kinds of level, those of them that come before the pair at hand. */
  const [earlierHighs, earlierShared] = [0, 1].map(() => new Int32Array(outside + 1));

  function put(from: number, to: number, change: number): void {
    for (let index = from; index < to; index++) addToTree(tree, outside, highs[index], change);
  }

  function pass(from: number, to: number, change: number): void {
    for (let index = from; index < to; index++) {
      earlierHighs[highs[index]] += change;
      earlierShared[shared[index]] += change;
    }
  }

  function findLevels(count: number, levels: Uint16Array): void {
    for (let index = 0; index < count; index++) {
      const first = pairs[PAIR * index + 1];
      const one = levels[first];
      const other = levels[source.secondOf(first)];
      highs[index] = Math.max(one, other);
      shared[index] = one === other ? one : outside;
    }
  }

  /** A row is counted at its side of the higher level, or if they have one level at its later side. */
  function addSum(count: number, { nested, alone }: Nest, images: number): void {
    let [tail, head] = [0, 0];
    for (let from = 0, to = 0; from < count; from = to) {
      // These pairs have one window, and make no row with each other.
      to = endOfEquals(from, 1) + 1;
      put(tail, firsts[from], -1);
      pass(tail, firsts[from], -1);
      tail = firsts[from];
      if (tail === from && lasts[from] < to) {
        tail = head = to;
        continue;
      }
      put(head, lasts[from] + 1, 1);
      head = lasts[from] + 1;
      if (to - from > 1) put(from, to, -1);
      for (let index = from; index < to; index++) {
        nested[highs[index]].add(images * (sumBefore(tree, highs[index]) + earlierHighs[highs[index]]));
        alone?.[shared[index]].add(images * earlierShared[shared[index]]);
      }
      if (to - from > 1) put(from, to, 1);
      pass(from, to, 1);
    }
    put(tail, count, -1);
    pass(tail, count, -1);
  }

  return function* (units) {
    for (const unit of units) {
      for (const _ of source.sums(unit, symmetry.leads, 2)) {
        const count = yield* walk.load();
        const images = symmetry.imagesOf(source.sum).length;
        for (const [i, nest] of nests.entries()) {
          findLevels(count, levelsOfModes[i]);
          addSum(count, nest, images);
        }
        yield;
      }
    }
  };
}
