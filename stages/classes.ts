// Stage 1: the classes that have a mode in the domain, each with the weights at which it has one.

import type { Readable } from 'node:stream';
import { Batcher, CLASS, type ClassBatch, newBatch, recycle } from '../src/flow/batches.js';
import { source } from '../src/flow/stage.js';
import { endOfKey, PAIR } from '../src/math/pairs.js';
import { classOf, normOfShell, WeightSieve } from '../src/math/weights.js';
import { Shells, windowsWithin } from '../src/pipeline/shells.js';
import type { Range } from '../src/problem/domain/domain.js';
import { planeDomainOf } from '../src/problem/domain/domains.js';
import { powerOf } from '../src/problem/laws/dispersion.js';
import type { Problem } from '../src/problem/problem.js';

/**
 * Streams the classes whose lowest norm lies in the given ranges, so that ranges that do not overlap share no class.
 * With `leastWeights`, it may leave out classes that have fewer weights.
 */
export function classes(
  problem: Problem,
  ranges: Iterable<Range> = [{ from: 1, to: problem.maxNorm + 1 }],
  leastWeights = 1,
): Readable {
  return source(sieve(problem, ranges, leastWeights));
}

function* sieve(problem: Problem, ranges: Iterable<Range>, leastWeights: number): Generator<ClassBatch> {
  const { maxNorm } = problem;
  const { root } = powerOf(problem);
  const domain = planeDomainOf(problem);
  const shells = Shells.borrow(problem);
  const weights = new WeightSieve(root, newBatch(Int32Array));
  const out = new Batcher<ClassBatch>(Float64Array);
  // The next shell of the window, and the next shell to write. A weight of 0 means that the class is finished.
  const next = { at: 0, q: 0, weight: 0 };

  /** Starts a class, if the shell with this norm is its lightest. */
  function begin(norm: number): void {
    const weight = weights.of(norm);
    const q = classOf(norm, weight, root);
    // With a root of 1 every norm is a weight of class 1, and the windows bring them in order.
    if (root > 1 && leastWeights > 1 && normOfShell(q, weight + leastWeights - 1, root) > maxNorm) return;
    if (root > 1 && weight > 1 && shells.hasLighter(q, weight)) return;
    next.q = q;
    next.weight = weight;
  }

  /** Returns false when the window is finished, and true when the batch is full first. */
  function fill(): boolean {
    const { pairs, length } = shells.window;
    while (out.room >= CLASS) {
      if (next.weight > 0) {
        out.values[out.length++] = next.q;
        out.values[out.length++] = next.weight;
        next.weight = root > 1 ? shells.nextHeavier(next.q, next.weight) : 0;
      } else if (next.at < length) {
        begin(pairs[next.at]);
        next.at = endOfKey(pairs, next.at, length);
      } else return false;
    }
    return true;
  }

  for (const norms of windowsWithin(domain, ranges)) {
    shells.walk(norms);
    weights.cover(norms.from, norms.to, shells.window.length / PAIR);
    next.at = 0;
    while (fill()) yield out.take();
    // Passing on each window's classes at once keeps threads from taking windows far ahead of their work.
    if (out.length > 0) yield out.take();
  }
  shells.release();
  recycle(weights.segment);
  yield* out.end();
}
