// Which modes may be in a triad with a given one, k: for its partners, its sums, and an escape. The kernel finds them without
// trying the others, and the search then tries just those, in its own order.
//
// The first layer has modes y. The second has modes x at −x, with the frequency −ω(x). A pair across the layers then
// stands for y − x, which is k in a row k + x = y, and −k in a row k + y = x.

import { WavesieveError } from '../../errors.js';
import { isBreathDue } from '../../flow/breath.js';
import { boundOf } from '../../flow/search.js';
import { MODULE_BYTES } from '../../flow/webassembly.js';
import { Detuner } from '../../frequency/detuner.js';
import { formOf } from '../../math/mode-form.js';
import { type Mode, mOf, nOf } from '../../math/modes.js';
import { SIDE, TRIAD } from '../../math/row.js';
import { yielding } from '../../once.js';
import { Hull } from '../../problem/domain/hull.js';
import { axisRulesOf, isProperTriad } from '../../problem/laws/selection.js';
import type { Problem } from '../../problem/problem.js';
import { isTriads } from '../../problem/process.js';
import { startingModesOf } from '../../problem/question.js';
import { fromReaches, reachesOf } from '../../problem/reaches.js';
import { knownReflectionsOf, Symmetry } from '../../problem/symmetry.js';
import { mostModesOf } from '../pairs/choose-source.js';
import type { Bulk, NearTaker, Trial } from '../sieve.js';
import { fillTable } from './fill.js';
import { fitsKernel, kernelBytes, openKernel } from './kernel.js';
import { PAIR_SECONDS } from './line-search.js';
import { ABSENT, Table } from './table.js';
import { triadLines } from './triad-lines.js';

/** With fewer modes, more branches or more cells for each mode, it is quicker to try them all. */
const LEAST_MODES = 200;
const MOST_BRANCHES = 512;
const MOST_CELLS_PER_MODE = { ofStart: 200, ofDomain: 20 };

/** A filter that a search may open if it has its extras. Where some mode has no frequency, there is none after all. */
export interface FilterPlan<Args extends unknown[], Filter> {
  readonly bytes: number;
  open(...args: Args): Generator<number, Filter | undefined>;
}

function planOf<Args extends unknown[], Filter>(
  problem: Problem,
  hull: Hull,
  ownBytes: number,
  open: (...args: Args) => Generator<number, Filter>,
): FilterPlan<Args, Filter> | undefined {
  const suits =
    isTriads(problem) && !axisRulesOf(problem).unconserved && formOf(problem).branches.length <= MOST_BRANCHES;
  if (!suits || !fitsKernel(hull)) return undefined;
  return {
    bytes: MODULE_BYTES + kernelBytes(hull, 'layer') + ownBytes,
    *open(...args) {
      try {
        return yield* open(...args);
      } catch (error) {
        // The search itself says so, if a row needs that mode.
        if (error instanceof WavesieveError) return undefined;
        throw error;
      }
    },
  };
}

/** Every mode is both an x and a y. But given a starting set, its modes are the x and the others the y. */
function* differencesOf(problem: Problem, hull: Hull, reflections: readonly number[], start?: Problem) {
  const [table, form] = [new Table(hull, openKernel(hull, 'layer', true)), formOf(problem)];
  const scaling = yield* fillTable(problem, new Symmetry(form, reflections), table);
  const { scan } = triadLines(problem, table, { ...scaling, hasNegatives: true });
  const [{ values, layerCells }, row] = [table, new Int32Array(TRIAD)];

  const negate = (at: number) => form.negate(row, at);

  for (let cell = 0; cell < layerCells; cell++) {
    if (isBreathDue()) yield 1;
    if (values[cell] === ABSENT) continue;
    table.write(cell, row, 0);
    if (start && startingModesOf(start).numberOf(row[0], row[1]) < 0) continue;
    negate(0);
    values[layerCells + table.cellOf(row[0], row[1])] = -values[cell];
    if (start) values[cell] = ABSENT;
  }
  yield* yielding(1, table.settle());

  /** For an x, k. Yields true when the row holds a y and an x for which y − x may be ±k, and now and then false.
   * Any taker is shown the row likewise. */
  function* differences(
    [m, n]: Mode,
    sign: number,
    bound: () => number,
    given?: NearTaker,
    bulk?: Bulk,
  ): Generator<boolean> {
    const takeNear = () => {
      negate(2);
      return given?.takeNear() === true;
    };
    const taker = given && { limit: given.limit, takeNear };
    row.set([m, n], SIDE);
    negate(SIDE);
    const frequency = -values[layerCells + table.cellOf(row[SIDE], row[SIDE + 1])];
    if (sign > 0) negate(SIDE);
    for (const isPair of scan(row, { bound, isAcross: true, target: sign * frequency, taker, bulk })) {
      if (isPair) negate(2);
      yield isPair;
    }
  }

  return { row, scan, differences };
}

/** For the number of a starting mode and a bound on |Δ|: the numbers of those that may escape with it, in increasing order. */
export type EscapeFilter = (own: number, bound: number) => Generator<boolean, Int32Array>;

export function escapeFilterOf(
  problem: Problem,
  start: Problem,
): FilterPlan<[reflections: readonly number[]], EscapeFilter> | undefined {
  const [outer, inner, count] = [reachesOf(problem), reachesOf(start), mostModesOf(start)];
  const reaches = problem.umklapp ? outer : outer.map((most, axis) => Math.min(most, 2 * inner[axis]));
  const hull = new Hull({ ...problem, ...fromReaches(reaches) });
  if (count < LEAST_MODES || hull.cells > MOST_CELLS_PER_MODE.ofStart * count) return undefined;
  return planOf(problem, hull, (Int32Array.BYTES_PER_ELEMENT + 1) * count, function* (reflections) {
    const { row, differences } = yield* differencesOf(problem, hull, reflections, start);
    const { modes, numberOf } = startingModesOf(start);
    const [found, isFound] = [new Int32Array(modes.length), new Uint8Array(modes.length)];
    return function* (own, bound) {
      let end = 0;
      for (const sign of [1, -1]) {
        for (const isPair of differences([mOf(modes[own]), nOf(modes[own])], sign, () => bound)) {
          if (isBreathDue()) yield false;
          const number = isPair ? numberOf(row[2], row[3]) : -1;
          if (number < 0 || isFound[number]) continue;
          found[end++] = number;
          isFound[number] = 1;
        }
      }
      for (let i = 0; i < end; i++) isFound[found[i]] = 0;
      return found.subarray(0, end).sort();
    };
  });
}

/** Whether a mode of the domain may be in a row with the one whose partners are sought. */
export type PartnerFilter = (m: number, n: number) => boolean;

export function partnerFilterOf(problem: Problem, mode: Mode): FilterPlan<[], PartnerFilter> | undefined {
  const [hull, count] = [new Hull(problem), mostModesOf(problem)];
  if (count < LEAST_MODES || hull.cells > MOST_CELLS_PER_MODE.ofDomain * count) return undefined;
  return planOf(problem, hull, hull.cells, function* () {
    const { row, scan, differences } = yield* differencesOf(problem, hull, knownReflectionsOf(problem));
    const detuner = new Detuner(problem);
    const limit = problem.detuning && detuner.limitOf(problem.detuning);
    const widest = boundOf(limit, detuner.frequencies.value(...mode));
    const [isFound, bound] = [new Uint8Array(hull.cells), () => widest];
    function* mark(pairs: Iterable<boolean>): Generator<number> {
      for (const isPair of pairs) {
        if (isPair) isFound[hull.cellOf(row[0], row[1])] = isFound[hull.cellOf(row[2], row[3])] = 1;
        if (isBreathDue()) yield 1;
      }
    }
    yield* mark(differences(mode, 1, bound));
    row.set(mode, SIDE);
    yield* mark(scan(row, { bound }));
    isFound[hull.cellOf(...mode)] = 1;
    return (m, n) => isFound[hull.cellOf(m, n)] === 1;
  });
}

/** Offers the triads of any mode, each once. */
export type TriadsAround = (trial: Trial) => (mode: Mode) => Iterable<boolean>;

/** `seconds` is a guess for one mode. */
export function triadsAroundOf(problem: Problem): (FilterPlan<[], TriadsAround> & { seconds: number }) | undefined {
  const [hull, count] = [new Hull(problem), mostModesOf(problem)];
  if (count < LEAST_MODES || hull.cells > MOST_CELLS_PER_MODE.ofDomain * count) return undefined;
  const plan = planOf(problem, hull, 0, function* (): Generator<number, TriadsAround> {
    const { row: found, scan, differences } = yield* differencesOf(problem, hull, knownReflectionsOf(problem));
    const { frequencies } = new Detuner(problem);
    return (trial) => {
      const { row, limit } = trial;
      /** Makes k + x = y of the y and the x that were found. */
      function complete(): boolean {
        row[2] = found[2];
        row[3] = found[3];
        row[SIDE] = found[0];
        row[SIDE + 1] = found[1];
        return isProperTriad(problem, row);
      }
      const asFirst = { limit, takeNear: () => complete() && trial.takeNear() };
      return function* (mode) {
        const widest = trial.bound(frequencies.value(...mode));
        // With k = 0, the x and the y of a pair may be one mode.
        const bulk = formOf(problem).isZero(...mode) ? undefined : trial.bulk();
        row.set(mode);
        for (const isPair of differences(mode, 1, () => widest, asFirst, bulk)) yield isPair && complete();
        row.set(mode, SIDE);
        yield* scan(row, { bound: () => widest, taker: trial, bulk: trial.bulk() });
      };
    };
  });
  return plan && { ...plan, seconds: 2 * PAIR_SECONDS * hull.cells * formOf(problem).branches.length };
}
