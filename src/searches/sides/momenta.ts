// Momentum as one integer, so that the mode that completes a total can be looked up. The position of a mode adds up as
// the mode does, and the totals are numbered. Modes that differ only in their branch or in an
// unconserved index share a position. A total has several positions, its aliases, where momentum wraps around.

import { fail } from '../../errors.js';
import { periodOf, ruleOf } from '../../math/axes.js';
import { scatteringStride } from '../../math/integers.js';
import { formOf } from '../../math/mode-form.js';
import { factor } from '../../math/primes.js';
import { reflected } from '../../math/reflections.js';
import { sumOf } from '../../math/sum.js';
import { domainOf } from '../../problem/domain/domains.js';
import { ModeIndex } from '../../problem/domain/mode-index.js';
import { Region } from '../../problem/domain/region.js';
import { boxSizeOf, type Problem } from '../../problem/problem.js';
import { reachesOf } from '../../problem/reaches.js';
import { mostModesOf } from '../pairs/choose-source.js';
import { type Deal, dealOf } from './deal.js';
import { areTwins, MOST_TERMS, type Split, type Term } from './splits.js';

/** Below this share of its bounding box, a domain goes by residues. */
const LEAST_DENSITY = 0.1;
const MOST_PER_RESIDUE = 12;
const MOST_POSITIONS = 2 ** 28;
/** On a grid, modes are scattered if they span more positions than this, and their sums reach few of its totals. */
const FEW_POSITIONS = 2 ** 18;
const MOST_LIVE_SHARE = 1 / 64;
const MOST_LIVE_TOTALS = 2 ** 24;
/** A full grid has fewer. */
const POSITIONS_PER_TOTAL = 16;
/** How often a sum may wrap around the grid. */
const TURNS = [-2, -1, 0, 1, 2];

type Vector = [m: number, n: number, p: number];

export interface Momenta {
  readonly totals: number;
  readonly deal: Deal;
  /** Whether a total is one momentum. A residue may hold several. */
  readonly isExact: boolean;
  /** How many positions the modes span, and how many modes may share one. */
  readonly positions: number;
  readonly mostPerPosition: number;
  /** If the modes are so scattered that nothing is kept for each position or total: the most totals that can have rows. */
  readonly liveTotals?: number;
  positionOf(m: number, n: number): number;
  aliasesOf(total: number): readonly number[];
  /** One reflection for each distinct image of a total, or none if another total stands for it. */
  imagesOf(total: number, reflections: readonly number[]): number[];
  totalOf(m: number, n: number): number;
  /** The indices of a total, if it is exact. */
  vectorOf?(total: number): number[];
  /** The total that is left without a mode, or −1 if no side has that. */
  without(total: number, m: number, n: number): number;
  /** The total of no mode at all. */
  readonly zero: number;
  /** The totals that are their own negatives, where modes can cancel in pairs. */
  readonly ownNegatives: readonly number[];
  /** About how many sides a total has, as a share of those of the fullest. */
  crowdingOf(total: number): number;
}

/** The largest indices of the modes, which a condition may keep far inside their bounds. */
function extentOf(problem: Problem): number[] {
  const domain = domainOf(problem);
  return reachesOf(domain instanceof Region ? domain.extent : problem);
}

/** For each of the three axes: 1 if its index is a part of the momentum, and else 0. */
function sharesOf(problem: Problem): number[] {
  return [0, 1, 2].map((axis) => +(ruleOf(problem, axis) !== 'unconserved'));
}

/** At least the modes that have one momentum. */
function crowdOf(problem: Problem): number {
  const { unconserved = [] } = problem;
  const labels = unconserved.reduce((product, axis) => product * (2 * extentOf(problem)[axis] + 1), 1);
  return formOf(problem).branches.length * Math.min(labels, mostModesOf(problem));
}

const shorterOf = ([first, second]: Split) => (first.length < second.length ? first : second);

/** The totals at which the shorter list of a split has a side, or if both lists are alike, two sides. */
function liveTotalsOf(
  problem: Problem,
  splits: readonly Split[],
  most: number,
  totalAt: (...vector: Vector) => number,
): Float64Array {
  const form = formOf(problem);
  const vectors = Array.from(new ModeIndex(problem).modes(), (mode) =>
    [0, 1, 2].map((axis) => form.index(axis, ...mode)),
  );
  const totals = new Float64Array(most);
  let count = 0;
  function addSums([term, ...rest]: readonly Term[], from: number, ...[m, n, p]: Vector): void {
    if (!term) totals[count++] = totalAt(m, n, p);
    // Terms of one sign give the same sum in any order.
    for (let mode = from; term && mode < vectors.length; mode++) {
      const [x, y, z] = vectors[mode];
      addSums(rest, rest[0]?.sign === term.sign ? mode : 0, m + term.sign * x, n + term.sign * y, p + term.sign * z);
    }
  }
  for (const split of splits) addSums(shorterOf(split), 0, 0, 0, 0);
  const sorted = totals.subarray(0, count).sort();
  const needsTwo = splits.every(areTwins);
  return sorted.filter((total, i) => total >= 0 && total !== sorted[i - 1] && (!needsTwo || total === sorted[i + 1]));
}

/** The indices are the digits of a position, with a base that no sum of three can reach. A total has digits too. */
function byLines(problem: Problem, reach: readonly number[], splits: readonly Split[]): Momenta {
  const { umklapp } = problem;
  const [form, shares] = [formOf(problem), sharesOf(problem)];
  const [ofM, ofN, ofP] = shares;
  const extent = extentOf(problem).map((most, axis) => shares[axis] * most);
  const [, baseN, baseP = 1] = extent.map((most) => 2 * MOST_TERMS * most + 1);
  // The totals are those within reach. Where that passes the edge of the grid, they wrap around.
  const sizes = reach.map((most, axis) =>
    Math.min(2 * shares[axis] * most + 1, periodOf(problem, axis) || Number.POSITIVE_INFINITY),
  );
  const [sizeM, sizeN, sizeP = 1] = sizes;
  const positions = (2 * extent[0] + 1) * baseN * baseP;
  const totals = sizeM * sizeN * sizeP;
  const sums = sumOf(splits.map((split) => mostModesOf(problem) ** shorterOf(split).length));
  // A small starting set has few totals, however far apart the other modes lie. So the positions count too.
  const mostLive = Math.min(MOST_LIVE_TOTALS, MOST_LIVE_SHARE * Math.max(totals, positions / POSITIONS_PER_TOTAL));
  const isScattered = umklapp !== undefined && positions > FEW_POSITIONS && sums <= mostLive;
  if (positions > MOST_POSITIONS && !isScattered)
    fail('the modes lie too far apart for this process', 'use a smaller domain');

  const positionAt = (m: number, n: number, p: number) => (ofM * m * baseN + ofN * n) * baseP + ofP * p;
  const mAt = (total: number) => Math.floor(total / (sizeN * sizeP)) - (sizeM >> 1);
  const nAt = (total: number) => (Math.floor(total / sizeP) % sizeN) - (sizeN >> 1);
  const pAt = (total: number) => (total % sizeP) - (sizeP >> 1);
  const vectorOf = (total: number) => [mAt(total), nAt(total), pAt(total)];
  function totalAt(m: number, n: number, p: number): number {
    const x = ofM * form.wrapped(0, m) + (sizeM >> 1);
    const y = ofN * form.wrapped(1, n) + (sizeN >> 1);
    const z = ofP * form.wrapped(2, p) + (sizeP >> 1);
    return Math.min(x, y, z) >= 0 && x < sizeM && y < sizeN && z < sizeP ? (x * sizeN + y) * sizeP + z : -1;
  }
  /** Joins every choice of one index along each axis. */
  function joinAll(choicesAlong: (axis: number) => number[], join: typeof totalAt): number[] {
    const [ms, ns, ps = [0]] = form.axes.map(choicesAlong);
    const joined: number[] = [];
    for (const m of ms) for (const n of ns) for (const p of ps) joined.push(join(m, n, p));
    return joined;
  }
  const unwrapped = (index: number, axis: number) =>
    (umklapp?.[axis] ? TURNS.map((turn) => index + turn * umklapp[axis]) : [index]).filter(
      (alias) => Math.abs(alias) <= MOST_TERMS * extent[axis],
    );
  const halvesAlong = (axis: number) => (umklapp?.[axis] && umklapp[axis] % 2 === 0 ? [0, umklapp[axis] / 2] : [0]);
  /** Each list of each split asks for the aliases of one total in turn. */
  let last = { total: -1, aliases: [0] };

  return {
    totals,
    liveTotals: isScattered ? sums : undefined,
    deal: dealOf(
      [sizeM, sizeN * sizeP],
      umklapp && !form.isSpace ? [umklapp[0] || sizeM, umklapp[1] || sizeN] : undefined,
      isScattered ? () => liveTotalsOf(problem, splits, sums, totalAt) : undefined,
    ),
    isExact: true,
    vectorOf,
    positions,
    mostPerPosition: crowdOf(problem),
    zero: totalAt(0, 0, 0),
    ownNegatives: joinAll(halvesAlong, totalAt).filter((total) => total >= 0),
    crowdingOf(total) {
      // A sum of three indices from −M to M is about normal, with the deviation M. Wrapping around evens it out.
      const vector = vectorOf(total);
      const spread = (axis: number) =>
        sizes[axis] === umklapp?.[axis] ? 0 : (vector[axis] / (extent[axis] + 0.5)) ** 2;
      return Math.exp(-sumOf(form.axes.map(spread)) / 2);
    },
    positionOf: (m, n) => positionAt(form.index(0, m, n), form.index(1, m, n), form.index(2, m, n)),
    aliasesOf(total) {
      if (total === last.total) return last.aliases;
      const vector = vectorOf(total);
      last = { total, aliases: joinAll((axis) => unwrapped(vector[axis], axis), positionAt) };
      return last.aliases;
    },
    imagesOf(total, reflections) {
      if (reflections.length === 1) return [0];
      const vector = vectorOf(total);
      const images: number[] = [];
      for (const reflection of reflections) {
        const [m, n, p] = reflected(reflection, vector);
        if (images[images.push(totalAt(m, n, p)) - 1] > total) return [];
      }
      return reflections.filter((_, i) => images.indexOf(images[i]) === i);
    },
    without: (total, m, n) =>
      totalAt(mAt(total) - form.index(0, m, n), nAt(total) - form.index(1, m, n), pAt(total) - form.index(2, m, n)),
    totalOf: (m, n) => totalAt(form.index(0, m, n), form.index(1, m, n), form.index(2, m, n)),
  };
}

/** The position of (m, n) is (a·m + n) mod a prime that is about the number of modes, and spreads them evenly. */
function byResidues(problem: Problem): Momenta {
  const [form, [ofM, ofN, ofP]] = [formOf(problem), sharesOf(problem)];
  for (let prime = mostModesOf(problem) + 1; ; prime++) {
    if (factor(prime).length > 1) continue;
    const multiplier = scatteringStride(prime);
    function positionOf(m: number, n: number): number {
      const rest = form.innerN(ofN * form.index(1, m, n), ofP * form.index(2, m, n));
      return (((multiplier * ofM * form.index(0, m, n) + rest) % prime) + prime) % prime;
    }
    const counts = new Int32Array(prime);
    for (const [m, n] of new ModeIndex(problem).modes()) counts[positionOf(m, n)]++;
    const mostPerPosition = counts.reduce((most, count) => Math.max(most, count), 1);
    if (mostPerPosition > MOST_PER_RESIDUE * crowdOf(problem)) continue;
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
      totalOf: positionOf,
      aliasesOf,
      imagesOf: () => [0],
      without: (total, m, n) => (total + prime - positionOf(m, n)) % prime,
    };
  }
}

/** Every total is that of the shorter list of a split, whose terms are modes of `plain`, which is a part of the problem. */
export function momentaOf(problem: Problem, plain: Problem, splits: readonly Split[]): Momenta {
  if (!problem.umklapp && mostModesOf(problem) < LEAST_DENSITY * boxSizeOf(problem)) return byResidues(problem);
  // Without Umklapp there is no grid to deal the totals by, so the bounds fix the units.
  const reaches = problem.umklapp ? extentOf(plain) : reachesOf(plain);
  const reach = reaches.map((most) => shorterOf(splits[0]).length * most);
  return byLines(problem, reach, splits);
}
