// A row of standing modes, and the rows of travelling waves that it is made of. Those are its choices of signs for which
// momentum holds, and one of them is its **leader**. A search of the cover finds each once, so to keep the leaders is to
// have each standing row once.
//
// The signs along one axis do not depend on those along another. Along each, the leader has the largest total of a side.
// Of several such choices it has the first, with the modes in their normal order.

import { formOf } from '../math/mode-form.js';
import { type Mode, mOf, nOf } from '../math/modes.js';
import type { Physics } from './problem.js';
import { coordinatesOf, normalOrderOf, wavesOf } from './process.js';

// What the totals along the axes say of a row of waves, as bits.
const LEADS = 0;
const IS_TIED = 1;
const FOLLOWS = 2;

/** A choice of signs has a bit for each place whose index is negated. */
export function signChooser(
  physics: Physics,
): (axis: number, rows: Int32Array, at: number, choices: Uint8Array) => number {
  const [form, { left }, waves] = [formOf(physics), physics.process, wavesOf(physics)];
  const [sums, signs] = [new Int32Array(2 ** waves), new Uint8Array(2 ** waves)];
  const { isPlanar } = form;

  /** For the standing row that starts at a place, this writes the choices for which momentum holds, and returns their number. */
  return (axis, rows, at, choices) => {
    let count = 1;
    sums[0] = 0;
    for (let place = 0; place < waves; place++) {
      const index = isPlanar
        ? rows[at + 2 * place + axis]
        : form.index(axis, rows[at + 2 * place], rows[at + 2 * place + 1]);
      if (index === 0) continue;
      const term = place < left ? index : -index;
      for (let i = 0; i < count; i++) {
        sums[count + i] = sums[i] - term;
        signs[count + i] = signs[i] | (1 << place);
        sums[i] += term;
      }
      count *= 2;
    }
    let found = 0;
    for (let i = 0; i < count; i++) if (sums[i] === 0) choices[found++] = signs[i];
    return found;
  };
}

export interface StandingRows {
  /**
   * Turns a row of waves into its standing row, and tells whether that is a row and this was its leader. In a search for the
   * rows with some wave, the leader is mirrored so that it has that wave.
   */
  stand(row: Int32Array, wave?: Mode): boolean;
  /** Writes the leader of a standing row, with its places as they are. */
  lead(row: Int32Array, out: Int32Array): void;
}

export function standingRowsOf(physics: Physics): StandingRows {
  const [form, { left }, waves, { walls = [] }] = [formOf(physics), physics.process, wavesOf(physics), physics];
  const [choose, choices] = [signChooser(physics), new Uint8Array(2 ** waves)];
  const [given, ordered, leader] = [0, 1, 2].map(() => new Int32Array(coordinatesOf(physics)));
  const [order, otherOrder] = [[], []] as number[][];
  const { isPlanar } = form;
  const indexAt = (axis: number, row: Int32Array, place: number) =>
    isPlanar ? row[2 * place + axis] : form.index(axis, row[2 * place], row[2 * place + 1]);
  /** The largest total along the last axis that was looked at, and how many choices have it. */
  const best = { total: 0, ties: 0 };

  function totalOf(axis: number, row: Int32Array, signs: number): number {
    let total = 0;
    for (let place = 0; place < left; place++) total += (1 - 2 * ((signs >> place) & 1)) * indexAt(axis, row, place);
    return total;
  }

  function leadingSigns(axis: number, row: Int32Array): number {
    let signs = 0;
    best.total = -1;
    for (let i = 0, count = choose(axis, row, 0, choices); i < count; i++) {
      const total = totalOf(axis, row, choices[i]);
      if (total === best.total) best.ties++;
      if (total <= best.total) continue;
      signs = choices[i];
      best.total = total;
      best.ties = 1;
    }
    return signs;
  }

  function lead(row: Int32Array, out: Int32Array, wave?: Mode): void {
    let pinned = -1;
    for (let place = waves - 1; wave && place >= 0; place--)
      if (row[2 * place] === wave[0] && row[2 * place + 1] === wave[1]) pinned = place;
    out.set(row);
    for (const axis of walls) {
      const leading = leadingSigns(axis, row);
      const signs = pinned >= 0 && (leading >> pinned) & 1 ? ~leading : leading;
      for (let place = 0; place < waves; place++) if ((signs >> place) & 1) form.flip(axis, out, 2 * place);
    }
  }

  function hasModeOnBothSides(row: Int32Array): boolean {
    for (let at = 0; at < 2 * left; at += 2)
      for (let other = 2 * left; other < 2 * waves; other += 2)
        if (row[at] === row[other] && row[at + 1] === row[other + 1]) return true;
    return false;
  }

  function isLeaderOf(row: Int32Array, wave?: Mode): boolean {
    normalOrderOf(physics, row, 0, order);
    for (let place = 0; place < waves; place++) {
      ordered[2 * place] = mOf(order[place]);
      ordered[2 * place + 1] = nOf(order[place]);
    }
    lead(ordered, leader, wave);
    normalOrderOf(physics, leader, 0, order);
    normalOrderOf(physics, given, 0, otherOrder);
    return order.every((mode, place) => mode === otherOrder[place]);
  }

  /** What the totals along one axis say of a row of waves. */
  function judge(axis: number, row: Int32Array): number {
    for (let at = 0; at < 2 * waves; at += 2) {
      ordered[at] = row[at];
      ordered[at + 1] = row[at + 1];
      form.stand(ordered, at);
    }
    leadingSigns(axis, ordered);
    return best.total !== totalOf(axis, row, 0) ? FOLLOWS : best.ties > 1 ? IS_TIED : LEADS;
  }

  /**
   * The same for a triad or a 2 → 2 quartet. A side of two has only two totals that are not negative: the sum of the sizes of
   * its indices, and their difference. So a larger total exists only if both sides have it as that sum.
   */
  function judgePairs(axis: number, row: Int32Array): number {
    const first = indexAt(axis, row, 0);
    const second = indexAt(axis, row, 1);
    const total = first + second;
    const size = Math.abs(first) + Math.abs(second);
    const otherSize = Math.abs(indexAt(axis, row, 2)) + (waves > 3 ? Math.abs(indexAt(axis, row, 3)) : 0);
    if (total < 0 || (size === otherSize && size > total)) return FOLLOWS;
    return total === 0 && size + otherSize > 0 ? IS_TIED : LEADS;
  }

  function stand(row: Int32Array, wave?: Mode): boolean {
    let verdict = wave ? IS_TIED : LEADS;
    for (let i = 0; !wave && i < walls.length; i++)
      verdict |= left === 2 ? judgePairs(walls[i], row) : judge(walls[i], row);
    if (verdict & FOLLOWS) return false;
    if (verdict === IS_TIED) given.set(row);
    for (let at = 0; at < 2 * waves; at += 2) form.stand(row, at);
    return !hasModeOnBothSides(row) && (verdict === LEADS || isLeaderOf(row, wave));
  }

  return { stand, lead };
}
