// The rows of the search by sides that may change a study of links. Such a row has an open mode, and at most one place
// without a source. Totals and sides that cannot be in one are skipped.

import type { Links, Searcher } from '../../flow/search.js';
import { formOf } from '../../math/mode-form.js';
import type { Problem } from '../../problem/problem.js';
import type { Trial } from '../sieve.js';
import { NO_SIDES } from './held-sides.js';
import type { SideWalk } from './offer.js';
import { sideList } from './side-list.js';
import { splitOf } from './splits.js';

/** With sources below this share of the modes, many totals have no side of sources alone. */
const FEW_SOURCES = 1 / 4;

type ModeTest = (m: number, n: number) => boolean;

/**
 * Finds the first side from one on that passes a test, or an end. A side that has failed must fail for good, so that
 * `skips` can hold how far to jump from it. They start as zeros.
 */
function nextPassing(skips: Int32Array, from: number, to: number, passes: (side: number) => boolean): number {
  let side = from;
  while (side < to && (skips[side] > 0 || !passes(side))) {
    skips[side] ||= 1;
    if (side + skips[side] < to) skips[side] += skips[side + skips[side]];
    side += skips[side];
  }
  return Math.min(side, to);
}

export function sideLinker(problem: Problem, walk: SideWalk): Required<Searcher>['findLinks'] {
  const { table, reflections, numbers } = walk;
  const { held, heldList, streamedList } = walk.meeting;
  const [{ ms, ns }, { block }] = [table, held];
  const [form, image] = [formOf(problem), new Int32Array(2)];

  function hasImage(m: number, n: number, isIn: ModeTest): boolean {
    for (let i = 0; i < reflections.length; i++) {
      form.reflect(reflections[i], m, n, image, 0);
      if (isIn(image[0], image[1])) return true;
    }
    return false;
  }

  // A row stands for its images. So here a mode is idle only if no image of it is a source, and closed if none is open.
  const [idle, closed] = [0, 1].map(() => new Uint8Array(ms.length));
  /** No mode before this one is open. */
  let firstOpen = 0;
  /** The study at hand, the rows that it has been given, and after how many it may choose anew which modes are open. */
  let [study, linked, refocusAt] = [{} as Links, 0, 0];
  /** The jumps over the held sides that cannot give, and over those that cannot take. `first` names their block. */
  const skips = { first: -1, givers: NO_SIDES, takers: NO_SIDES };

  function forgetClosed(): void {
    closed.fill(0);
    [skips.first, firstOpen] = [-1, 0];
  }

  function isOpen(number: number): boolean {
    if (closed[number] === 0 && !hasImage(ms[number], ns[number], study.isOpen)) closed[number] = 1;
    return closed[number] === 0;
  }

  function isAnyOpen(): boolean {
    while (firstOpen < ms.length && !isOpen(firstOpen)) firstOpen++;
    return firstOpen < ms.length;
  }

  function idleIn(modes: Int32Array, places: Int32Array): number {
    let count = 0;
    for (let term = 0; term < places.length; term++) count += idle[modes[places[term]]];
    return count;
  }

  function hasOpen(modes: Int32Array, places: Int32Array): boolean {
    for (let term = 0; term < places.length; term++) if (isOpen(modes[places[term]])) return true;
    return false;
  }

  const heldModes = new Int32Array(numbers.length);
  function idleInHeld(side: number): number {
    heldList.decode(block, side, heldModes);
    return idleIn(heldModes, heldList.places);
  }
  const canGive = (side: number) => idleInHeld(side) === 0;
  const canTake = (side: number) => idleInHeld(side) <= 1 && hasOpen(heldModes, heldList.places);

  function nextOfUse(from: number, to: number): number {
    if (skips.first !== block.first) {
      skips.first = block.first;
      [skips.givers, skips.takers] = held.takeSpares();
    }
    const idlePlaces = idleIn(numbers, streamedList.places);
    if (idlePlaces > 1) return to;
    if (!hasOpen(numbers, streamedList.places))
      return idlePlaces === 0 ? nextPassing(skips.takers, from, to, canTake) : to;
    return idlePlaces === 0 ? from : nextPassing(skips.givers, from, to, canGive);
  }

  function linkRow(trial: Trial): void {
    study.link(trial.row, 0, trial.reflections);
    if (++linked < refocusAt || !study.refocus) return;
    study.refocus();
    forgetClosed();
    refocusAt = 2 * linked;
  }

  /** Notes the idle modes, and returns the test of whether either list has a side of sources alone at a total. */
  function takeSources(isSource?: ModeTest): (total: number) => boolean {
    idle.fill(isSource ? 1 : 0);
    if (!isSource) return () => true;
    const sources = table.setOf((m, n) => hasImage(m, n, isSource));
    for (const number of sources.numbers) idle[number] = 0;
    if (sources.numbers.length > FEW_SOURCES * ms.length) return () => true;
    const lists = splitOf(problem.process).map((terms) => sideList(table, terms, () => sources));
    return (total) =>
      lists.some((list) => {
        const [chunk] = list.chunks(total);
        return chunk !== undefined && chunk.count > 0;
      });
  }

  return (units, links) => {
    [study, linked, refocusAt] = [links, 0, ms.length];
    forgetClosed();
    const hasSources = takeSources(links.isSource);
    return walk.visit(units, { onRow: linkRow, nextOfUse, wants: (total) => isAnyOpen() && hasSources(total) });
  };
}
