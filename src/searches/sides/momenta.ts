// Momentum as one integer, so that the mode that completes a total can be looked up. The position of a mode adds up as
// the mode does, and the totals are numbered. A total has several positions, its aliases, where momentum wraps around.

import { fail } from '../../errors.js';
import { scatteringStride } from '../../math/integers.js';
import { type Mode, reflect, wrapIndex } from '../../math/modes.js';
import { factor } from '../../math/primes.js';
import { domainOf } from '../../problem/domains.js';
import { ModeIndex } from '../../problem/mode-index.js';
import type { Problem } from '../../problem/problem.js';
import { Region } from '../../problem/region.js';
import { mostModesOf } from '../pairs/choose-source.js';
import { type Deal, dealOf } from './deal.js';

/** A list has at most three terms. */
export const MOST_TERMS = 3;
/** Below this share of its bounding box, a domain goes by residues. */
const LEAST_DENSITY = 0.1;
const MOST_PER_RESIDUE = 12;
const MOST_POSITIONS = 2 ** 28;

export interface Momenta {
  readonly totals: number;
  readonly deal: Deal;
  /** Whether a total is one momentum. A residue may hold several. */
  readonly isExact: boolean;
  /** How many positions the modes span, and how many modes may share one. */
  readonly positions: number;
  readonly mostPerPosition: number;
  positionOf(m: number, n: number): number;
  aliasesOf(total: number): number[];
  /** One reflection for each distinct image of a total, or none if another total stands for it. */
  imagesOf(total: number, reflections: readonly number[]): number[];
  /** The total that is left without a mode, or −1 if no side has that. */
  without(total: number, m: number, n: number): number;
  /** The total of no mode at all. */
  readonly zero: number;
  /** The totals that are their own negatives, where modes can cancel in pairs. */
  readonly ownNegatives: readonly number[];
  /** About how many sides a total has, as a share of those of the fullest. */
  crowdingOf(total: number): number;
}

/** The largest |m| and |n| of the modes, which a condition may keep far inside their bounds. */
function extentOf(problem: Problem): Mode {
  const domain = domainOf(problem);
  const { maxM, maxN } = domain instanceof Region ? domain.extent : problem;
  return [maxM, maxN];
}

/** The position of (m, n) is m·width + n, with a width that no sum of three n can reach. */
function byLines(problem: Problem, reach: Mode): Momenta {
  const { umklapp } = problem;
  const [maxM, maxN] = extentOf(problem);
  const width = 2 * MOST_TERMS * maxN + 1;
  // The totals are those within reach. Where that passes the edge of the grid, they wrap around.
  const [across, along] = reach.map((most, axis) =>
    Math.min(2 * most + 1, umklapp?.[axis] ?? Number.POSITIVE_INFINITY),
  );
  const [periodM, periodN] = umklapp ?? [0, 0];
  const positions = (2 * maxM + 1) * width;
  if (positions > MOST_POSITIONS) fail('the modes lie too far apart for this process', 'use a smaller domain');
  const vectorOf = (total: number) => [Math.floor(total / along) - (across >> 1), (total % along) - (along >> 1)];
  function totalOf(m: number, n: number): number {
    const line = (umklapp ? wrapIndex(m, periodM) : m) + (across >> 1);
    const column = (umklapp ? wrapIndex(n, periodN) : n) + (along >> 1);
    return line >= 0 && line < across && column >= 0 && column < along ? line * along + column : -1;
  }
  const turns = umklapp ? [-2, -1, 0, 1, 2] : [0];
  const unwrapped = (index: number, period: number, most: number) =>
    turns.map((turn) => index + turn * period).filter((alias) => Math.abs(alias) <= MOST_TERMS * most);
  const halvesOf = (period: number) => (period > 0 && period % 2 === 0 ? [0, period / 2] : [0]);
  const image = new Int32Array(2);
  return {
    totals: across * along,
    deal: dealOf([across, along], umklapp),
    isExact: true,
    positions,
    mostPerPosition: 1,
    zero: totalOf(0, 0),
    ownNegatives: halvesOf(periodM)
      .flatMap((m) => halvesOf(periodN).map((n) => totalOf(m, n)))
      .filter((total) => total >= 0),
    crowdingOf(total) {
      // A sum of three indices from −M to M is about normal, with the deviation M. Wrapping around evens it out.
      const [x, y] = vectorOf(total);
      const spread = (index: number, most: number, period: number, totals: number) =>
        totals === period ? 0 : (index / (most + 0.5)) ** 2;
      return Math.exp(-(spread(x, maxM, periodM, across) + spread(y, maxN, periodN, along)) / 2);
    },
    positionOf: (m, n) => m * width + n,
    aliasesOf(total) {
      const [x, y] = vectorOf(total);
      return unwrapped(x, periodM, maxM).flatMap((m) => unwrapped(y, periodN, maxN).map((n) => m * width + n));
    },
    imagesOf(total, reflections) {
      const [x, y] = vectorOf(total);
      const images = reflections.map((reflection) => {
        reflect(reflection, x, y, image, 0);
        return totalOf(image[0], image[1]);
      });
      return Math.max(...images) > total ? [] : reflections.filter((_, i) => images.indexOf(images[i]) === i);
    },
    without: (total, m, n) =>
      totalOf(Math.floor(total / along) - (across >> 1) - m, (total % along) - (along >> 1) - n),
  };
}

/** The position of (m, n) is (a·m + n) mod a prime that is about the number of modes, and spreads them evenly. */
function byResidues(problem: Problem): Momenta {
  for (let prime = mostModesOf(problem) + 1; ; prime++) {
    if (factor(prime).length > 1) continue;
    const multiplier = scatteringStride(prime);
    const positionOf = (m: number, n: number) => (((multiplier * m + n) % prime) + prime) % prime;
    const counts = new Int32Array(prime);
    for (const [m, n] of new ModeIndex(problem).modes()) counts[positionOf(m, n)]++;
    const mostPerPosition = counts.reduce((most, count) => Math.max(most, count), 1);
    if (mostPerPosition > MOST_PER_RESIDUE) continue;
    const aliasesOf = (total: number) => [-3, -2, -1, 0, 1, 2].map((turn) => total + turn * prime);
    return {
      totals: prime,
      deal: dealOf([1, prime]),
      isExact: false,
      positions: prime,
      mostPerPosition,
      zero: 0,
      ownNegatives: [0],
      crowdingOf: () => 1,
      positionOf,
      aliasesOf,
      imagesOf: () => [0],
      without: (total, m, n) => (total + prime - positionOf(m, n)) % prime,
    };
  }
}

/** Every total is the sum of so many terms that are modes of `plain`, which is a part of the problem. */
export function momentaOf(problem: Problem, plain: Problem, terms: number): Momenta {
  const box = (2 * problem.maxM + 1) * (2 * problem.maxN + 1);
  if (!problem.umklapp && mostModesOf(problem) < LEAST_DENSITY * box) return byResidues(problem);
  // Without Umklapp there is no grid to deal the totals by, so the bounds fix the units.
  const [maxM, maxN] = problem.umklapp ? extentOf(plain) : [plain.maxM, plain.maxN];
  return byLines(problem, [terms * maxM, terms * maxN]);
}
