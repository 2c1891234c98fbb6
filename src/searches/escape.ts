// The rows that leave a starting set: all places but one lie in it. The cost follows that set, not the domain.

import { LISTED_MODE_BYTES } from '../config.js';
import type { Search } from '../flow/search.js';
import { Detuner } from '../frequency/detuner.js';
import { frequenciesOf } from '../frequency/laws.js';
import { firstIndex } from '../math/integers.js';
import { formOf } from '../math/mode-form.js';
import { mOf, nOf, packMode } from '../math/modes.js';
import { PAIR } from '../math/pairs.js';
import { SIDE } from '../math/row.js';
import { countRanks, hasMode } from '../problem/domain/domains.js';
import { completions } from '../problem/laws/selection.js';
import { boxSizeOf, type Problem } from '../problem/problem.js';
import { escapeReflectionsOf, STARTING_MODE_BYTES, startingModesOf } from '../problem/question.js';
import { Symmetry } from '../problem/symmetry.js';
import { escapeFilterOf } from './lines/companions.js';
import { mostModesOf, planPairs } from './pairs/choose-source.js';
import { sortedPairs, sortingRoom } from './pairs/sorted-pairs.js';
import { ticksOf } from './pairs/ticks.js';
import { sieveSearch } from './sieve.js';

/** For each mode of a starting set: its place in a list and in a hash table, and its leader or its tick. */
const START_MODE_BYTES = LISTED_MODE_BYTES + STARTING_MODE_BYTES + 12;

/** The filter tries each starting mode with so many others in the time that one is tried without it. */
const FILTER_SPEED = 300;

export function triadEscape(problem: Problem, start: Problem): Search {
  const [units, form] = [countRanks(start), formOf(problem)];
  const filterPlan = escapeFilterOf(problem, start);
  const size = {
    units,
    threadBytes: START_MODE_BYTES * units,
    extraBytes: filterPlan?.bytes,
    seconds: (1e-7 * units * units * form.branches.length) / (filterPlan ? FILTER_SPEED : 1),
  };
  return sieveSearch('escape', problem, problem.kinds, size, function* (trial, { hasExtras }) {
    const [{ row }, image, frequencies] = [trial, new Int32Array(2), frequenciesOf(problem)];
    const { modes, numberOf } = startingModesOf(start);
    const symmetry = new Symmetry(form, escapeReflectionsOf(problem, start));
    const isOutside = (m: number, n: number) => numberOf(m, n) < 0;
    const filter = filterPlan && hasExtras ? yield* filterPlan.open(symmetry.reflections) : undefined;

    function reflected(reflection: number, mode: number): number {
      form.reflect(reflection, mOf(mode), nOf(mode), image, 0);
      return packMode(image[0], image[1]);
    }

    // The greatest of a mode's reflections leads them, and its unit finds the rows of all.
    const leaders = new Int32Array(modes.length).map((_, unit) => {
      const greatest = symmetry.reflections.reduce((most, each) => Math.max(most, reflected(each, modes[unit])), 0);
      return numberOf(mOf(greatest), nOf(greatest));
    });

    return function* (unit: number) {
      if (leaders[unit] !== unit) return;
      const own = Int32Array.of(mOf(modes[unit]), nOf(modes[unit]));
      const images = symmetry.imagesOf(own);
      const bound = filter ? trial.bound(frequencies.value(own[0], own[1])) : 0;
      for (const place of filter ? yield* filter(unit, bound) : modes.keys()) {
        const other = [mOf(modes[place]), nOf(modes[place])];
        // Two starting modes on one side meet in both orders. The earlier leader goes first, or else the greater mode.
        trial.reflections =
          leaders[place] === unit
            ? images.filter((each) => reflected(each, modes[unit]) >= reflected(each, modes[place]))
            : images;
        row.set(own);
        row.set(other, 2);
        if (leaders[place] >= unit) yield* completions(problem, row, SIDE, isOutside);
        trial.reflections = images;
        row.set(other, SIDE);
        yield* completions(problem, row, 2, isOutside);
      }
    };
  });
}

/** For each sum of two starting modes, each way to make it from only one is looked up among those pairs, by frequency. */
export function quartetEscape(problem: Problem, start: Problem): Search {
  const plan = planPairs(start);
  const count = mostModesOf(start);
  const seconds = 2e-8 * count * Math.min(count ** 2 / 2, 2 ** formOf(start).axes.length * boxSizeOf(start));
  const size = { units: plan.units, threadBytes: plan.bytes + START_MODE_BYTES * count, seconds };
  return sieveSearch('escape', problem, problem.kinds, size, function* (trial) {
    const { row, bound } = trial;
    const ticks = yield* ticksOf(start);
    const detuner = new Detuner(start);
    const symmetry = new Symmetry(formOf(problem), escapeReflectionsOf(problem, start));
    const source = yield* plan.open(ticks);
    const { pairs, load, settleSome } = sortedPairs(source, ticks, detuner, new Int32Array(sortingRoom(count)), count);
    const [modes, { numberOf }] = [new Int32Array(3 * count), startingModesOf(start)];
    let filled = 0;
    yield* ticks.each((m, n, tick) => modes.set([m, n, tick], 3 * filled++));

    function* trySum(end: number): Generator<boolean> {
      do yield false;
      while (!settleSome());
      trial.reflections = symmetry.imagesOf(source.sum);
      for (let at = 0; at < 3 * filled; at += 3) {
        const m = source.sum[0] - modes[at];
        const n = source.sum[1] - modes[at + 1];
        if (numberOf(m, n) >= 0 || !hasMode(problem, m, n)) continue;
        const frequency = detuner.frequencies.value(m, n);
        const target = modes[at + 2] + ticks.of(m, n);
        // The ticks were scaled for the starting set, so the error of the outside mode's frequency comes on top. And the
        // pairs are in their exact order, in which a tick may lie below the one before it by up to the tolerance.
        const slack = ticks.tolerance + 2 * detuner.frequencies.error * ticks.scale + 1e-14 * Math.abs(target) + 1;
        // The gap narrows as closer rows are found.
        const gap = () => ticks.gapOf(bound(frequency)) + slack;
        const lowest = target - gap();
        const first = firstIndex(0, end / PAIR, (i) => pairs[PAIR * i] >= lowest);
        for (let pair = PAIR * first; pair < end && pairs[pair] <= target + gap(); pair += PAIR) {
          source.write(pairs[pair + 1], row, 0);
          row.set([modes[at], modes[at + 1], m, n], SIDE);
          if (detuner.signOf(row) < 0) row.set([...row.subarray(SIDE), ...row.subarray(0, SIDE)]);
          yield true;
        }
      }
    }

    return function* (unit: number) {
      for (const _ of source.sums(unit, symmetry.leads, 1)) yield* trySum(load());
    };
  });
}
