// The exact triads of Rossby waves on the square lattice, by Wu and Peng's resonance circles. With modes as Gaussian
// integers, w = k3, M = |w|² and κ = k1·k2, a triad is resonant exactly when c = 2·m3·κ − M·w has the norm M³. So for
// each M the c are built from its prime factors, those that give a whole κ are kept, and k1 solves z² − wz + κ = 0.

import { MIB } from '../config.js';
import type { Search } from '../flow/search.js';
import { isqrt } from '../math/integers.js';
import { mOf, nOf, packMode } from '../math/modes.js';
import { PAIR } from '../math/pairs.js';
import { factor, primesThrough } from '../math/primes.js';
import { SIDE } from '../math/row.js';
import { gaussianPrime } from '../math/two-squares.js';
import { normsOf, Shells } from '../pipeline/shells.js';
import type { Range } from '../problem/domain/domain.js';
import { hasMode, planeDomainOf } from '../problem/domain/domains.js';
import { parseDispersion } from '../problem/laws/dispersion.js';
import type { Problem } from '../problem/problem.js';
import { hasLocalPartners } from '../problem/question.js';
import { sieveSearch } from './sieve.js';

/** Up to this norm, c + M·w is exact in a double, and no more than so many c differ by more than a unit. */
const MOST_NORM = 2e10;
const MOST_CIRCLE_POINTS = 2 ** 16;
/** A window with more norms is too sparse to sieve. */
const MOST_SIEVED_NORMS = 2 ** 18;

export function hasCircles(problem: Problem): boolean {
  return hasLocalPartners(problem) && problem.normM === problem.normN && problem.maxNorm <= MOST_NORM;
}

/** Finds the primes 4j + 1 of the norms of a window, all but at most one that is above their square root. */
function splitPrimeSieve(maxNorm: number, memory: Int32Array) {
  const primes = primesThrough(isqrt(maxNorm)).filter((p) => p % 4 === 1);
  // Each norm has a list of (prime, next). The reciprocals of these primes add up to less than 1.5.
  const [heads, links] = [memory.subarray(0, MOST_SIEVED_NORMS), memory.subarray(MOST_SIEVED_NORMS)];
  let start = -1;
  return {
    cover({ from, to }: Range): void {
      start = to - from <= MOST_SIEVED_NORMS ? from : -1;
      if (start < 0) return;
      heads.fill(0, 0, to - from);
      for (let i = 0, link = PAIR; i < primes.length && primes[i] * primes[i] < to; i++) {
        const p = primes[i];
        for (let at = (Math.ceil(from / p) * p - from) | 0; at < to - from; at += p, link += PAIR) {
          links[link] = p;
          links[link + 1] = heads[at];
          heads[at] = link;
        }
      }
    },
    each(norm: number, visit: (p: number) => void): void {
      if (start < 0) for (const p of new Set(factor(norm).filter((prime) => prime % 4 === 1))) visit(p);
      else for (let link = heads[norm - start]; link > 0; link = links[link + 1]) visit(links[link]);
    },
  };
}

/** The Gaussian integers of norm M³, up to units and conjugation, built up prime by prime. */
function circleBuilder() {
  const [xs, ys] = [new Float64Array(MOST_CIRCLE_POINTS), new Float64Array(MOST_CIRCLE_POINTS)];
  /** What is left of a mode of norm M once the primes so far are divided out, and the points so far. */
  const rest = new Float64Array(2);
  const circle = { xs, ys, length: 0 };

  /** Multiplies the points by π^j·π̄^(times − j), for j from 0 to below `choices`. */
  function extend(a: number, b: number, times: number, choices: number): void {
    const { length } = circle;
    for (let choice = choices - 1; choice >= 0; choice--) {
      let x = 1;
      let y = 0;
      for (let i = 0; i < times; i++) {
        const imaginary = i < choice ? b : -b;
        const next = x * a - y * imaginary;
        y = x * imaginary + y * a;
        x = next;
      }
      for (let i = 0, at = choice * length; i < length; i++, at++) {
        const next = xs[i] * x - ys[i] * y;
        ys[at] = xs[i] * y + ys[i] * x;
        xs[at] = next;
      }
    }
    circle.length = length * choices;
  }

  function divideBy(a: number, b: number, p: number): boolean {
    const x = (rest[0] * a + rest[1] * b) / p;
    const y = (rest[1] * a - rest[0] * b) / p;
    if (x !== Math.floor(x) || y !== Math.floor(y)) return false;
    rest[0] = x;
    rest[1] = y;
    return true;
  }

  return {
    circle,
    begin(m: number, n: number): void {
      rest[0] = m;
      rest[1] = n;
      xs[0] = 1;
      ys[0] = 0;
      circle.length = 1;
    },
    addPrime(p: number): void {
      const prime = gaussianPrime(p);
      let exponent = 0;
      while (divideBy(prime[0], prime[1], p) || divideBy(prime[0], -prime[1], p)) exponent++;
      extend(prime[0], prime[1], 3 * exponent, 3 * exponent + 1);
    },
    /** The rest has at most one more prime 4j + 1, and two of its four choices are the conjugates of the others. */
    end(): void {
      const isOwnConjugate = rest[0] * rest[1] === 0 || Math.abs(rest[0]) === Math.abs(rest[1]);
      extend(rest[0], rest[1], 3, isOwnConjugate ? 1 : 2);
    },
  };
}

export function rossbySearch(problem: Problem): Search {
  // The modes of the whole lattice, folded, hold each k3 up to its signs and the order of m and n.
  const lattice: Problem = {
    ...problem,
    dispersion: parseDispersion(),
    where: undefined,
    rowCondition: undefined,
    runs: undefined,
  };
  const { windows, foldedCount, fold } = planeDomainOf(lattice);
  const size = {
    units: windows,
    arenaBytes: 16 * MOST_SIEVED_NORMS + MIB,
    threadBytes: 16 * MOST_CIRCLE_POINTS,
    seconds: 6e-8 * fold * foldedCount,
  };

  return sieveSearch('rossby', problem, ['exact'], size, ({ row }, { arena }) => {
    const shells = Shells.borrow(lattice);
    const sieve = splitPrimeSieve(problem.maxNorm, arena.part(Int32Array));
    const { circle, begin, addPrime, end } = circleBuilder();
    const { xs, ys } = circle;
    /** The triads of the window as m1, n1, m3, n3. */
    const found: number[] = [];

    /** Solves for k1, if this c gives a whole κ. */
    function solve(m: number, n: number, norm: number, x: number, y: number): void {
      const real = (x + norm * m) / (2 * m);
      const imaginary = (y + norm * n) / (2 * m);
      if (imaginary !== Math.floor(imaginary) || real !== Math.floor(real)) return;
      if (Math.abs(real) + Math.abs(imaginary) > 2 * problem.maxNorm) return;
      // (k1 − k2)² = w² − 4κ
      const u = m * m - n * n - 4 * real;
      const v = 2 * m * n - 4 * imaginary;
      const length = Math.sqrt(u * u + v * v);
      const a = Math.round(Math.sqrt((length + u) / 2));
      const b = (v < 0 ? -1 : 1) * Math.round(Math.sqrt((length - u) / 2));
      if (a < m && a * a - b * b === u && 2 * a * b === v) found.push((m - a) / 2, (n - b) / 2, m, n);
    }

    /** m3 must divide the real part of c. */
    function tryMode(m: number, n: number, norm: number): void {
      const over = 1 / m;
      for (let i = 0; i < circle.length; i++) {
        const x = xs[i];
        const y = ys[i];
        if (Math.floor(x * over + 0.5) * m === x)
          for (let signs = 0; signs < 4; signs++) solve(m, n, norm, signs & 1 ? -x : x, signs & 2 ? -y : y);
        if (Math.floor(y * over + 0.5) * m === y)
          for (let signs = 0; signs < 4; signs++) solve(m, n, norm, signs & 1 ? -y : y, signs & 2 ? -x : x);
      }
    }

    function searchWindow(norms: Range): void {
      shells.walk(norms);
      sieve.cover(norms);
      const { pairs, length } = shells.window;
      for (let at = 0; at < length; at += PAIR) {
        const norm = pairs[at];
        const m = mOf(pairs[at + 1]);
        const n = nOf(pairs[at + 1]);
        if (at === 0 || norm !== pairs[at - PAIR]) {
          begin(m, n);
          sieve.each(norm, addPrime);
          end();
        }
        if (m > 1) tryMode(m, n, norm);
        if (fold === 8 && n > 1 && n !== m) tryMode(n, m, norm);
      }
    }

    return function* (unit) {
      found.length = 0;
      searchWindow(normsOf(planeDomainOf(lattice), unit));
      const seen = new Set<string>();
      for (let at = 0; at < found.length; at += 4) {
        const [m1, n1, m3, n3] = found.slice(at, at + 4);
        for (const sign of n3 === 0 ? [1] : [1, -1]) {
          row.set([m1, sign * n1, m3 - m1, sign * (n3 - n1), m3, sign * n3]);
          const name = `${Math.min(packMode(row[0], row[1]), packMode(row[2], row[3]))} ${row.subarray(SIDE)}`;
          if (seen.size < seen.add(name).size)
            yield [0, 2, SIDE].every((place) => hasMode(problem, row[place], row[place + 1]));
        }
      }
    };
  });
}
