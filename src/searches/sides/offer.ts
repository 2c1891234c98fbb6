// Turns the sides that meet into rows. Those that their ticks prove to be near go on without a decision.

import { Detuner } from '../../frequency/detuner.js';
import { formOf } from '../../math/mode-form.js';
import { PAIR } from '../../math/pairs.js';
import type { Problem } from '../../problem/problem.js';
import { wavesOf } from '../../problem/process.js';
import type { Trial } from '../sieve.js';
import { type Meeting, type Stretch, shareAt } from './meeting.js';
import type { ModeTable, Sides } from './side-list.js';
import type { Split } from './splits.js';

/** The gap narrows as closer rows are found. */
export function widestGapOf({ ticks }: ModeTable, trial: Trial): number {
  return ticks.reachOf(trial.bound(ticks.largest)).possible;
}

/** Offers the candidates of one stretch of streamed sides. */
export function offerer(problem: Problem, table: ModeTable, split: Split, meeting: Meeting, trial: Trial) {
  const { held, heldList, streamedList, isTwin } = meeting;
  const { block, find, nextMatch } = held;
  const { ticks, momenta } = table;
  const { left } = problem.process;
  const { row } = trial;
  const [detuner, form] = [new Detuner(problem), formOf(problem)];
  const numbers = new Int32Array(wavesOf(problem));
  const followers = split.flat().flatMap(({ place, follows }) => (follows ? [place] : []));

  /** Each list keeps its own terms in order, but a side may be cut between the two. Residues may hide a wrong momentum. */
  function isRow(): boolean {
    for (const place of followers) if (numbers[place] < numbers[place - 1]) return false;
    for (let place = 0; place < left; place++)
      for (let other = left; other < numbers.length; other++) if (numbers[place] === numbers[other]) return false;
    if (momenta.isExact) return true;
    for (const axis of form.axes) {
      let sum = 0;
      for (let place = 0; place < numbers.length; place++)
        sum += (place < left ? 1 : -1) * form.index(axis, row[2 * place], row[2 * place + 1]);
      if (sum !== 0) return false;
    }
    return true;
  }

  /** Of the two orders of equal sides, a row has the one with Δ > 0, or if it is exact with the lower first mode. */
  const leads = () => (detuner.signOf(row) || numbers[left] - numbers[0]) > 0;

  const { tolerance } = ticks;
  const sure = trial.limit && !trial.limit.relative ? ticks.reachOf(trial.limit.value).sure : -1;
  /** The held side to go on with, and the end of those that the streamed side at hand may meet. */
  const window = { next: 0, end: 0 };

  /** Hands rows to the trial up to one in doubt, and then returns true. It returns false at the end, or for the trial. */
  function handOn(sides: Sides, side: number): boolean {
    const tick = sides.records[PAIR * side];
    while (window.next < window.end) {
      const other = window.next++;
      if (sides === block && other === side) continue;
      heldList.write(block, other, row, numbers);
      if (!isRow()) continue;
      const gap = Math.abs(tick - block.records[PAIR * other]);
      if (gap <= tolerance) return !isTwin || leads();
      if (gap > sure) return true;
      if (trial.takeNear()) break;
    }
    return false;
  }

  return function* (stretch: Stretch, onShare: (share: number) => void): Generator<boolean> {
    const { sides, from, to } = stretch;
    const widest = () => widestGapOf(table, trial);
    for (let side = nextMatch(sides, from, to, widest()); side < to; side = nextMatch(sides, side + 1, to, widest())) {
      const tick = sides.records[PAIR * side];
      const gap = widest();
      onShare(shareAt(stretch, side));
      window.next = find(tick - gap);
      window.end = find(tick + (isTwin ? Math.min(gap, tolerance) : gap) + 1);
      streamedList.write(sides, side, row, numbers);
      while (window.next < window.end) yield handOn(sides, side);
    }
    onShare(stretch.done.to);
  };
}
