// The searches that start from a few modes, and so try far fewer rows than the domain has: partners, and the escape.

import { LISTED_MODE_BYTES } from '../src/config.js';
import { Detuner } from '../src/detuning/detuner.js';
import { Keys } from '../src/detuning/keys.js';
import { frequenciesOf } from '../src/detuning/laws.js';
import { mostModesOf, planPairs } from '../src/detuning/pairs.js';
import { reflectionsOf, Symmetry } from '../src/detuning/reflections.js';
import { sieveSearch } from '../src/detuning/row-sieve.js';
import { sortedPairs, sortingRoom } from '../src/detuning/sorted-pairs.js';
import type { Search } from '../src/flow/search.js';
import { firstIndex } from '../src/math/integers.js';
import { PAIR } from '../src/math/pairs.js';
import { type Kind, SIDE } from '../src/math/quartet.js';
import { type Mode, packMode } from '../src/math/symmetry.js';
import { SPHERE } from '../src/problem/dispersion.js';
import { countRanks, hasMode } from '../src/problem/domains.js';
import { ModeIndex } from '../src/problem/mode-index.js';
import { isProperTriad, type Problem } from '../src/problem/problem.js';

/** For each mode of a starting set: its place in a list, and its share of the pairs of one sum. */
const START_MODE_BYTES = LISTED_MODE_BYTES + 64;
/** The folded modes that one unit tries as partners in a triad. */
const RANKS_PER_UNIT = 1024;

/** The quartets with one mode as k1. For each k2, the pairs of the same sum are searched for one frequency. */
export function quartetPartners(problem: Problem, kinds: readonly Kind[], [m, n]: Mode): Search {
  const plan = planPairs(problem);
  const size = {
    units: plan.units,
    threadBytes: plan.bytes,
    seconds: 1e-11 * plan.nanosecondsPerPair * mostModesOf(problem) ** 2,
  };
  return sieveSearch('partners', problem, kinds, size, ({ row, bound }) => {
    const keys = new Keys(problem);
    const source = plan.open(keys);
    const gap = keys.gapOf(bound(frequenciesOf(problem).value(m, n)));
    return function* (unit) {
      for (const _ of source.sums(unit, (x, y) => hasMode(problem, x - m, y - n), 2)) {
        row.set([m, n, source.sum[0] - m, source.sum[1] - n]);
        for (const pair of source.find(keys.of(m, n) + keys.of(row[2], row[3]), gap)) {
          source.write(pair, row, SIDE);
          yield !((row[4] === m && row[5] === n) || (row[6] === m && row[7] === n));
        }
      }
    };
  });
}

/** Tries each mode of the domain that makes a triad with two others, as k3 or else as k2. */
function* completions(
  problem: Problem,
  row: Int32Array,
  place: number,
  isWanted: (m: number, n: number) => boolean,
): Generator<boolean> {
  const [sign, known] = place === SIDE ? [1, 2] : [-1, SIDE];
  const m = row[known] + sign * row[0];
  const n = row[known + 1] + sign * row[1];
  // On the sphere the degree is not conserved, but lies in a triangle with the other two.
  const [least, most] =
    problem.formula === SPHERE
      ? [Math.max(m, Math.abs(row[1] - row[known + 1])), Math.min(problem.maxN, row[1] + row[known + 1])]
      : [n, n];
  row[place] = m;
  for (let degree = least; degree <= most && (m > 0 || problem.formula !== SPHERE); degree++) {
    row[place + 1] = degree;
    if (isProperTriad(problem, row) && hasMode(problem, m, degree) && isWanted(m, degree)) yield true;
  }
}

/** The triads with one mode as k1 or as k3. */
export function triadPartners(problem: Problem, [m, n]: Mode): Search {
  const ranks = countRanks(problem);
  const seconds = 2e-7 * mostModesOf(problem) * (problem.formula === SPHERE ? problem.maxN / 4 : 1);
  return sieveSearch(
    'partners',
    problem,
    problem.kinds,
    { units: Math.ceil(ranks / RANKS_PER_UNIT), seconds },
    ({ row }) => {
      const index = new ModeIndex(problem);
      return function* (unit) {
        for (const [x, y] of index.modes({
          from: unit * RANKS_PER_UNIT,
          to: Math.min(ranks, (unit + 1) * RANKS_PER_UNIT),
        })) {
          row.set([m, n, x, y]);
          yield* completions(problem, row, SIDE, () => true);
          row.set([x, y, 0, 0, m, n]);
          yield* completions(problem, row, 2, (m2, n2) => packMode(x, y) <= packMode(m2, n2));
        }
      };
    },
  );
}

/** The reflections under which both the starting set and the domain repeat. */
function sharedSymmetry(problem: Problem, start: Problem): Symmetry {
  const outer = reflectionsOf(problem);
  return new Symmetry(reflectionsOf(start).filter((reflection) => outer.includes(reflection)));
}

/** The triads with two places in a starting set and one outside it. */
export function triadEscape(problem: Problem, start: Problem): Search {
  const units = countRanks(start);
  return sieveSearch(
    'escape',
    problem,
    problem.kinds,
    { units, threadBytes: START_MODE_BYTES * units, seconds: 1e-7 * units * units },
    ({ row }) => {
      const [modes, symmetry] = [[...new ModeIndex(start).modes()], sharedSymmetry(problem, start)];
      const isOutside = (m: number, n: number) => !hasMode(start, m, n);
      return function* (unit) {
        for (const other of symmetry.leads(...modes[unit]) ? modes : []) {
          row.set([...modes[unit], ...other]);
          yield* completions(problem, row, SIDE, isOutside);
          row.set(other, SIDE);
          yield* completions(problem, row, 2, isOutside);
        }
      };
    },
  );
}

/**
 * The quartets with three places in a starting set and one outside it. For each sum of two starting modes, each other
 * way to make that sum from one starting mode is looked up among those pairs, in order of frequency.
 */
export function quartetEscape(problem: Problem, start: Problem): Search {
  const [plan, count] = [planPairs(start), mostModesOf(start)];
  const seconds = 2e-8 * count * Math.min(count ** 2 / 2, (4 * start.maxM + 1) * (4 * start.maxN + 1));
  const size = { units: plan.units, threadBytes: plan.bytes + START_MODE_BYTES * count, seconds };
  return sieveSearch('escape', problem, problem.kinds, size, ({ row, bound }) => {
    const [keys, detuner, symmetry] = [new Keys(start), new Detuner(start), sharedSymmetry(problem, start)];
    const source = plan.open(keys);
    const { pairs, load } = sortedPairs(source, keys, detuner, new Int32Array(sortingRoom(count)), count);
    const modes: number[] = [];
    keys.each((m, n, key) => modes.push(m, n, key));

    function* trySum(end: number): Generator<boolean> {
      for (let at = 0; at < modes.length; at += 3) {
        const m = source.sum[0] - modes[at];
        const n = source.sum[1] - modes[at + 1];
        if (!hasMode(problem, m, n) || hasMode(start, m, n)) continue;
        const target = modes[at + 2] + keys.of(m, n);
        // The tolerance of the keys does not cover a mode outside them, nor the exact order's departures from theirs.
        const slack = keys.tolerance + 2 * detuner.frequencies.error * keys.scale + 1e-14 * Math.abs(target) + 1;
        const gap = () => keys.gapOf(bound(0)) + slack;
        const lowest = target - gap();
        for (
          let pair = PAIR * firstIndex(0, end / PAIR, (i) => pairs[PAIR * i] >= lowest);
          pair < end && pairs[pair] <= target + gap();
          pair += PAIR
        ) {
          source.write(pairs[pair + 1], row, 0);
          row.set([modes[at], modes[at + 1], m, n], SIDE);
          if (detuner.signOf(row) < 0) row.set([...row.subarray(SIDE), ...row.subarray(0, SIDE)]);
          yield true;
        }
      }
    }

    return function* (unit) {
      for (const _ of source.sums(unit, symmetry.leads, 1)) yield* trySum(load());
    };
  });
}
