// The three studies of links, on the sorted pairs of each sum. Their cost is the pairs, however many rows those make.
// One sum stands for its reflections, so whatever is found at it is applied to all of them.

import type { ModeTally } from '../../flow/search.js';
import type { ModeForm } from '../../math/mode-form.js';
import { PAIR } from '../../math/pairs.js';
import type { ModeIndex } from '../../problem/domain/mode-index.js';
import { Symmetry } from '../../problem/symmetry.js';
import type { UnitWalker } from '../../run/sweeps.js';
import type { PairWalk } from '../../searches/near.js';

const UNUSED = -1;

/** The slots of the modes by their numbers among the pairs, and of their reflections. */
function slotsOf({ source, numbers }: PairWalk, index: ModeIndex) {
  const slots = new Int32Array(numbers).fill(UNUSED);
  source.eachMode((number, m, n) => {
    slots[number] = index.slotOf(m, n);
  });
  const modes = new Int32Array(2 * PAIR);
  /** For the first or the second mode of a pair of the current sum. */
  function imageOf(pair: number, isSecond: boolean, reflection: number): number {
    source.write(pair, modes, 0);
    index.form.reflect(reflection, modes[isSecond ? 2 : 0], modes[isSecond ? 3 : 1], modes, 0);
    return index.slotOf(modes[0], modes[1]);
  }
  return { slots, imageOf };
}

/** Adds to each mode the rows that contain it, in shares that need not be whole. */
export function tallyPairs(walk: PairWalk, form: ModeForm, { byPlace, add }: ModeTally): UnitWalker {
  const { source, pairs, windows, reflections } = walk;
  const symmetry = new Symmetry(form, reflections);
  const totals = new Float64Array(walk.numbers);
  const { partners } = windows;
  function addSum(count: number, images: number): void {
    for (let index = 0; index < count; index++) {
      const first = pairs[PAIR * index + 1];
      const second = source.secondOf(first);
      totals[first] += images * partners[index];
      if (byPlace || second !== first) totals[second] += images * partners[index];
    }
  }
  const image = new Int32Array(2);
  function handOver(number: number, m: number, n: number): void {
    for (const reflection of totals[number] > 0 ? reflections : []) {
      form.reflect(reflection, m, n, image, 0);
      // Every reflection is applied, though each sum has been counted for all its images.
      add(image[0], image[1], totals[number] / reflections.length);
    }
    totals[number] = 0;
  }
  function* addUnit(unit: number): Generator<undefined> {
    for (const _ of source.sums(unit, symmetry.leads, 2)) {
      const count = yield* walk.load();
      yield* windows.countPartners(count);
      addSum(count, symmetry.imagesOf(source.sum).length);
      yield;
    }
  }
  return function* (units) {
    for (const unit of units) yield* addUnit(unit);
    source.eachMode(handOver);
  };
}

export interface Forest {
  rootOf(slot: number): number;
  unite(slot: number, other: number): number;
}

/** Unites the modes of each row. */
export function unitePairs(walk: PairWalk, index: ModeIndex, forest: Forest): UnitWalker {
  const { source, pairs, windows, reflections } = walk;
  const { slots, imageOf } = slotsOf(walk, index);
  const { rootOf, unite } = forest;
  const { leads } = new Symmetry(index.form, reflections);
  const someSlot = slots.find((slot) => slot !== UNUSED) ?? 0;
  const rootAt = (pair: number, isSecond: boolean) => rootOf(slots[isSecond ? source.secondOf(pair) : pair]);

  function link(place: number, otherPlace: number): void {
    const [pair, other] = [pairs[PAIR * place + 1], pairs[PAIR * otherPlace + 1]];
    const root = rootAt(pair, false);
    if (root === rootAt(pair, true) && root === rootAt(other, false) && root === rootAt(other, true)) return;
    for (const reflection of reflections) {
      const [one, another] = [pair, other].map((side) =>
        unite(imageOf(side, false, reflection), imageOf(side, true, reflection)),
      );
      unite(one, another);
    }
  }

  // The modes below this number are in one cluster. Once all are, no row can add anything.
  let joined = 0;
  return function* (units) {
    for (const unit of units) {
      while (joined < slots.length && (slots[joined] === UNUSED || rootOf(slots[joined]) === rootOf(someSlot)))
        joined++;
      if (joined === slots.length) continue;
      for (const _ of source.sums(unit, leads, 2)) {
        windows.eachLink(yield* walk.load(), link);
        yield;
      }
    }
  };
}

// The states of a mode in one generation. Those of a pair add up to ACTIVE if it has an idle mode to activate, and to
// twice that if it can activate others.
const IDLE = 0;
const ACTIVE = 1;
const REACHED = 4;
/** What other threads have reached is looked up after so many pairs for each mode. */
const PAIRS_PER_LOOK = 32;

/** One generation of a cascade. `marks` has 0 for an idle slot, and gets `mark` for one that is reached. */
export function spreadPairs(walk: PairWalk, index: ModeIndex, marks: Uint16Array, mark: number): UnitWalker {
  const { source, pairs, windows } = walk;
  const { slots, imageOf } = slotsOf(walk, index);
  const states = new Uint8Array(walk.numbers);
  const isSource = new Uint8Array(walk.mostPairs);
  const stateOf = (slot: number) => (marks[slot] === 0 ? IDLE : marks[slot] === mark ? REACHED : ACTIVE);
  const stateOfPair = (pair: number) => states[pair] + states[source.secondOf(pair)];

  // Only the reflections that keep the active modes are of use, and only the sums of two active modes.
  let { reflections } = walk;
  const image = new Int32Array(2);
  let [leastM, mostM, leastN, mostN] = [2 ** 30, -(2 ** 30), 2 ** 30, -(2 ** 30)];
  source.eachMode((number, m, n) => {
    if (stateOf(slots[number]) !== ACTIVE) return;
    [leastM, mostM, leastN, mostN] = [Math.min(leastM, m), Math.max(mostM, m), Math.min(leastN, n), Math.max(mostN, n)];
    reflections = reflections.filter((reflection) => {
      index.form.reflect(reflection, m, n, image, 0);
      return stateOf(index.slotOf(image[0], image[1])) === ACTIVE;
    });
  });
  const { leads } = new Symmetry(index.form, reflections);
  const isWanted = (x: number, y: number) =>
    x >= 2 * leastM && x <= 2 * mostM && y >= 2 * leastN && y <= 2 * mostN && leads(x, y);

  /** Keeps the pairs that can activate or be activated, if there are both. */
  function keep(end: number): number {
    let [kept, seen] = [0, 0];
    for (let at = 0; at < end; at += PAIR) {
      const state = stateOfPair(pairs[at + 1]);
      if (state === IDLE || state >= REACHED) continue;
      pairs[kept] = pairs[at];
      pairs[kept + 1] = pairs[at + 1];
      kept += PAIR;
      seen |= state;
    }
    return seen === (ACTIVE | (2 * ACTIVE)) ? kept : 0;
  }

  function activate(place: number): void {
    const pair = pairs[PAIR * place + 1];
    if (stateOfPair(pair) !== ACTIVE) return;
    const isSecond = states[pair] === ACTIVE;
    states[isSecond ? source.secondOf(pair) : pair] = REACHED;
    for (const reflection of reflections) marks[imageOf(pair, isSecond, reflection)] = mark;
  }

  /** Returns whether any mode is still idle. */
  function look(): boolean {
    for (let number = 0; number < slots.length; number++)
      states[number] = slots[number] === UNUSED ? REACHED : stateOf(slots[number]);
    return states.includes(IDLE);
  }

  function spreadSum(count: number): void {
    for (let place = 0; place < count; place++) isSource[place] = stateOfPair(pairs[PAIR * place + 1]) >> 1;
    windows.eachReached(count, isSource, activate);
  }

  let [hasIdle, pairsToLook] = [true, 0];
  return function* (units) {
    for (const unit of units) {
      for (const _ of hasIdle ? source.sums(unit, isWanted, 2) : []) {
        if (pairsToLook <= 0) [hasIdle, pairsToLook] = [look(), PAIRS_PER_LOOK * slots.length];
        pairsToLook -= source.countPairs();
        spreadSum(yield* walk.load(keep));
        yield;
      }
    }
  };
}
