// The rows of each mode, for the search by sides. A long run of held sides that are surely near a streamed one is added
// as a whole, less the few that share a mode with it.

import type { Searcher } from '../../flow/search.js';
import { formOf } from '../../math/mode-form.js';
import type { Problem } from '../../problem/problem.js';
import type { Trial } from '../sieve.js';
import { NO_SIDES } from './held-sides.js';
import type { Momenta } from './momenta.js';
import type { SideWalk } from './offer.js';
import { MOST_TERMS } from './splits.js';

/** The sketch of a side has so many low bits of the number of each of its modes, and all three fit one integer. */
const SKETCH_BITS = 10;
const SKETCH_MASK = 2 ** SKETCH_BITS - 1;
/** To look at the sketch of one held side. */
export const SKETCH_SECONDS = 4e-9;

/** Two pairs with one total that share a mode are the same pair, unless they differ in a branch. */
export function mayShareModes({ process }: Problem, { mostPerPosition }: Momenta): boolean {
  return process.left !== 2 || process.right !== 2 || mostPerPosition > 1;
}

/** It takes runs only if each list is a whole side, with its exact momentum. */
export function sideTallier(problem: Problem, walk: SideWalk, takesRuns: boolean): Required<Searcher>['tallyModes'] {
  const { table, reflections, numbers } = walk;
  const { held, heldList, streamedList } = walk.meeting;
  const { block } = held;
  const [heldPlaces, streamedPlaces] = [heldList.places, streamedList.places];
  const allPlaces = numbers.map((_, place) => place);
  const tallies = new Float64Array(table.ms.length);
  const mayShare = mayShareModes(problem, table.momenta);
  let countsRepeats = false;

  /** Equal modes are on one side, and so follow each other. */
  function addTo(modes: Int32Array, places: Int32Array, rows: number): void {
    for (let term = 0; term < places.length; term++)
      if (countsRepeats || term === 0 || modes[places[term]] !== modes[places[term - 1]])
        tallies[modes[places[term]]] += rows;
  }

  /** For each side of a block that has had a run: its sketch, and how many more rows it is in than the side before it. */
  const runs = { first: -1, images: 0, sketches: NO_SIDES, rises: NO_SIDES };
  const heldModes = new Int32Array(numbers.length);
  /** Flags the low bits of the streamed side's modes. */
  const marks = new Uint8Array(SKETCH_MASK + 1);

  function startRuns(images: number): void {
    [runs.first, runs.images] = [block.first, images];
    [runs.sketches, runs.rises] = held.takeSpares();
    for (let side = 0; mayShare && side < block.count; side++) {
      heldList.decode(block, side, heldModes);
      for (let term = 0; term < MOST_TERMS; term++)
        runs.sketches[side] |= (heldModes[heldPlaces[term % heldPlaces.length]] & SKETCH_MASK) << (SKETCH_BITS * term);
    }
  }

  function addToHeld(from: number, to: number, rows: number): void {
    runs.rises[from] += rows;
    if (to < block.count) runs.rises[to] -= rows;
  }

  function sharesMode(side: number): boolean {
    heldList.decode(block, side, heldModes);
    for (let term = 0; term < heldPlaces.length; term++)
      for (let other = 0; other < streamedPlaces.length; other++)
        if (heldModes[heldPlaces[term]] === numbers[streamedPlaces[other]]) return true;
    return false;
  }

  function markStreamed(flag: number): void {
    for (let term = 0; term < streamedPlaces.length; term++) marks[numbers[streamedPlaces[term]] & SKETCH_MASK] = flag;
  }

  /** Takes off the sides of a run that share a mode with the streamed one, and returns their number. */
  function dropSharers(from: number, to: number): number {
    const { sketches } = runs;
    let sharers = 0;
    markStreamed(1);
    for (let side = from; side < to; side++) {
      const sketch = sketches[side];
      const isMarked =
        marks[sketch & SKETCH_MASK] | marks[(sketch >> SKETCH_BITS) & SKETCH_MASK] | marks[sketch >> (2 * SKETCH_BITS)];
      if (isMarked === 0 || !sharesMode(side)) continue;
      addToHeld(side, side + 1, -1);
      sharers++;
    }
    markStreamed(0);
    return sharers;
  }

  function onRun(from: number, to: number, images: number): void {
    if (runs.first !== block.first) startRuns(images);
    addToHeld(from, to, 1);
    addTo(numbers, streamedPlaces, images * (to - from - (mayShare ? dropSharers(from, to) : 0)));
  }

  function onBlockEnd(): void {
    for (let side = 0, rows = 0; runs.first === block.first && side < block.count; side++) {
      rows = (rows + runs.rises[side]) >>> 0;
      if (rows === 0) continue;
      heldList.decode(block, side, heldModes);
      addTo(heldModes, heldPlaces, runs.images * rows);
    }
  }

  const onRow = (trial: Trial) => addTo(numbers, allPlaces, trial.reflections.length);

  return function* (units, { byPlace, addIfFolded }) {
    const [form, image] = [formOf(problem), new Int32Array(2)];
    countsRepeats = byPlace;
    tallies.fill(0);
    yield* walk.visit(units, takesRuns ? { onRow, onRun, onBlockEnd } : { onRow });
    for (const [number, rows] of tallies.entries()) {
      for (const reflection of rows > 0 ? reflections : []) {
        form.reflect(reflection, table.ms[number], table.ns[number], image, 0);
        addIfFolded(image[0], image[1], rows / reflections.length);
      }
    }
  };
}
