// Stage 1: the classes that have a mode in the domain, each with the weights at which it has one.
import type { Readable } from 'node:stream';
import { Batcher, CLASS, type ClassBatch, newBatch, recycle } from '../src/flow/batches.js';
import { source } from '../src/flow/stage.js';
import { endOfKey, PAIR } from '../src/math/pair-sort.js';
import { classOf, normOfShell, sieveWeights, weightOf } from '../src/math/weights.js';
import { domainOf, type Range } from '../src/problem/domain.js';
import type { Problem } from '../src/problem/problem.js';
import { Shells, windowsWithin } from '../src/problem/shells.js';

/** A window with more norms than this for each of its modes is too sparse to sieve. */
const SIEVED_NORMS_PER_MODE = 32;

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
  const { root, maxNorm } = problem;
  const domain = domainOf(problem);
  const shells = Shells.borrow(problem);
  const sieved = newBatch(Int32Array);
  const out = new Batcher<ClassBatch>(Float64Array);

  for (const norms of windowsWithin(domain, ranges)) {
    shells.walk(norms);
    const { pairs, length } = shells.window;
    const isDense = root > 1 && norms.to - norms.from <= (SIEVED_NORMS_PER_MODE * length) / PAIR;
    let segment = -sieved.length;

    for (let at = 0; at < length; at = endOfKey(pairs, at, length)) {
      const norm = pairs[at];
      if (isDense && norm >= segment + sieved.length) {
        segment = norm;
        sieveWeights(sieved.subarray(0, norms.to - segment), segment, root);
      }
      const lightest = isDense ? sieved[norm - segment] : weightOf(norm, root);
      const q = classOf(norm, lightest, root);
      // With a root of 1 every norm is a weight of class 1, and the windows bring them in order.
      if (root > 1 && leastWeights > 1 && normOfShell(q, lightest + leastWeights - 1, root) > maxNorm) continue;
      if (root > 1 && lightest > 1 && shells.hasLighter(q, lightest)) continue;

      for (let weight = lightest; weight > 0; weight = root > 1 ? domain.nextWeight(q, weight) : 0) {
        if (weight > lightest && shells.read(q, weight) === 0) continue;
        if (out.room < CLASS) yield out.take();
        out.values[out.length++] = q;
        out.values[out.length++] = weight;
      }
    }
    // Passing on each window's classes at once keeps threads from taking windows far ahead of their work.
    if (out.length > 0) yield out.take();
  }
  shells.release();
  recycle(sieved);
  yield* out.end();
}
