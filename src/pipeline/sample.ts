// Seeded samples of a domain. They use only correctly rounded arithmetic, so every machine draws the same ones.

import { MAX_SHELL_MODES } from '../config.js';
import { type Fold, mOf, nOf, orbitSize, unfoldMode } from '../math/modes.js';
import { normOf } from '../math/row.js';
import { planeDomainOf } from '../problem/domain/domains.js';
import type { Problem } from '../problem/problem.js';
import { normReflectionsOf } from '../problem/symmetry.js';

/** `share` is the number of the domain's halves that this one stands for. */
export type HalfVisitor = (mL: number, nL: number, mR: number, nR: number, share: number) => void;

/** Uniform numbers in [0, 1), from a linear congruential generator. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** One mode from each of `samples` equal stretches of the folded domain, or every mode of a smaller one. */
function sampleModes(problem: Problem, samples: number, visit: (m: number, n: number, share: number) => void): void {
  const domain = planeDomainOf(problem);
  const stride = Math.max(1, Math.floor(domain.foldedCount / samples));
  const random = seededRandom(samples);
  const ranks = function* () {
    for (let start = 0; start < domain.foldedCount; start += stride) {
      const rank = start + Math.floor(random() * stride);
      if (rank < domain.foldedCount) yield rank;
    }
  };
  for (const mode of domain.foldedModes(ranks()))
    visit(mOf(mode), nOf(mode), stride * orbitSize(mOf(mode), nOf(mode), domain.fold));
}

/**
 * Visits the halves of sampled modes, each up to the domain's symmetry. Halves between a mode and its own reflections
 * need no factoring and hold most of the quartets, so `mirrorFactor` times as many modes are drawn for them.
 */
export function sampleHalves(problem: Problem, samples: number, mirrorFactor: number, visit: HalfVisitor): void {
  const domain = planeDomainOf(problem);
  const freeFold = normReflectionsOf(problem).length as Fold;
  const images = new Float64Array(8);
  const shell = new Float64Array(MAX_SHELL_MODES);

  sampleModes(problem, samples * mirrorFactor, (m, n, share) => {
    for (let i = unfoldMode(Math.abs(m), Math.abs(n), freeFold, images, 0) - 1; i >= 0; i--) {
      const x = mOf(images[i]);
      const y = nOf(images[i]);
      if ((x !== m || y !== n) && domain.contains(x, y)) visit(m, n, x, y, share / 2);
    }
  });

  sampleModes(problem, samples, (m, n, share) => {
    for (let other = domain.shell(normOf(problem, m, n), shell) - 1; other >= 0; other--) {
      const x = mOf(shell[other]);
      if (Math.abs(x) === Math.abs(m) || (freeFold === 8 && Math.abs(x) === Math.abs(n))) continue;
      for (let i = unfoldMode(x, nOf(shell[other]), domain.fold, images, 0) - 1; i >= 0; i--)
        visit(m, n, mOf(images[i]), nOf(images[i]), share / 2);
    }
  });
}
