// Turns the sides that meet into rows. Those that their ticks prove to be near go on without a decision.

import { Detuner } from '../../frequency/detuner.js';
import { ruleOf } from '../../math/axes.js';
import { formOf } from '../../math/mode-form.js';
import { PAIR } from '../../math/pairs.js';
import type { Problem } from '../../problem/problem.js';
import type { Trial } from '../sieve.js';
import { type Meeting, type Stretch, shareAt } from './meeting.js';
import type { ModeTable } from './side-list.js';
import { MOST_TERMS, type Split } from './splits.js';

const KEPT_SIDES = 4096;
/** After so many pairs of sides, the caller gets its chance to breathe. */
const STEPS_PER_TURN = 1024;
/** A shorter rest of a window is not worth a run, and so many sides of a run take as long as one step. */
const LEAST_RUN = 4;
const RUN_PER_STEP = 32;

/** The gap narrows as closer rows are found. */
export function widestGapOf({ ticks }: ModeTable, trial: Trial): number {
  return ticks.reachOf(trial.bound(ticks.largest)).possible;
}

/** What a study does in place of a list of the rows. */
export interface SideVisitor {
  onRow(trial: Trial): void;
  /** Whether a total may have rows of use. */
  wants?(total: number): boolean;
  /** The first held side of a window that may make such a row with the streamed side, or the window's end. */
  nextOfUse?(from: number, to: number): number;
  /** Takes some held sides whose ticks are surely near that of the streamed side. They may share a mode with it. */
  onRun?(from: number, to: number, images: number): void;
  onBlockEnd?(): void;
}

/** Where a search is. */
export interface Cursor {
  /** Those of the modes of the row at hand, or of its streamed side. */
  readonly numbers: Int32Array;
  visitor?: SideVisitor;
}

/** A search for all rows, lent to a study. */
export interface SideWalk extends Pick<Cursor, 'numbers'> {
  readonly table: ModeTable;
  readonly meeting: Meeting;
  /** Those by which one total stands for others. */
  readonly reflections: readonly number[];
  visit(units: Iterable<number>, visitor: SideVisitor): Iterable<undefined>;
}

/** Neighbouring sides have much the same window. So this decodes a held side, and keeps the latest. */
function heldDecoder({ held: { block }, heldList }: Meeting, numbers: Int32Array): (side: number) => void {
  const { places } = heldList;
  const [names, kept] = [new Float64Array(KEPT_SIDES).fill(-1), new Int32Array(MOST_TERMS * KEPT_SIDES)];
  return (side) => {
    const slot = side & (KEPT_SIDES - 1);
    if (names[slot] === block.first + side) {
      for (let term = 0; term < places.length; term++) numbers[places[term]] = kept[MOST_TERMS * slot + term];
      return;
    }
    heldList.decode(block, side, numbers);
    names[slot] = block.first + side;
    for (let term = 0; term < places.length; term++) kept[MOST_TERMS * slot + term] = numbers[places[term]];
  };
}

/** Offers the candidates of one stretch of streamed sides. */
export function offerer(
  problem: Problem,
  table: ModeTable,
  split: Split,
  meeting: Meeting,
  trial: Trial,
  cursor: Cursor,
) {
  const { held, streamedList, isTwin } = meeting;
  const { block, find, nextMatch } = held;
  const { ticks, momenta } = table;
  const { left } = problem.process;
  const [{ row }, { numbers }] = [trial, cursor];
  const [detuner, form] = [new Detuner(problem), formOf(problem)];
  const conserved = form.axes.filter((axis) => ruleOf(problem, axis) !== 'unconserved');
  const decodeHeld = heldDecoder(meeting, numbers);
  const followers = Int32Array.from(split.flat().flatMap(({ place, follows }) => (follows ? [place] : [])));

  /** Each list keeps its own terms in order, but a side may be cut between the two. */
  function isProper(): boolean {
    for (let i = 0; i < followers.length; i++) if (numbers[followers[i]] < numbers[followers[i] - 1]) return false;
    for (let other = left; other < numbers.length; other++)
      for (let place = 0; place < left; place++) if (numbers[place] === numbers[other]) return false;
    return true;
  }

  /** Residues may hide a wrong momentum. */
  function keepsMomentum(): boolean {
    for (const axis of conserved) {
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
  /** The streamed side at hand with its tick, the held side to go on with, and the end of those that it may meet. */
  const window = { side: 0, tick: 0, next: 0, end: 0 };

  /** Goes on to the next streamed side that has a window, unless there is none. */
  function slide({ sides, to }: Stretch, gap: number): boolean {
    window.side = nextMatch(sides, window.side + 1, to, gap);
    if (window.side === to) return false;
    const tick = sides.records[PAIR * window.side];
    window.tick = tick;
    window.next = find(tick - gap);
    window.end = find(tick + (isTwin ? Math.min(gap, tolerance) : gap) + 1);
    streamedList.decode(sides, window.side, numbers);
    return true;
  }

  /** Hands some rows to the trial. It returns true at one in doubt. */
  function handOn(stretch: Stretch): boolean {
    const [{ sides }, { visitor }] = [stretch, cursor];
    const widest = widestGapOf(table, trial);
    for (let steps = 0; steps < STEPS_PER_TURN; steps++) {
      if (window.next >= window.end && !slide(stretch, widest)) break;
      const other = visitor?.nextOfUse ? visitor.nextOfUse(window.next, window.end) : window.next;
      window.next = other + 1;
      if (other >= window.end || (sides === block && other === window.side)) continue;
      const { tick } = window;
      const gap = Math.abs(tick - block.records[PAIR * other]);
      if (visitor?.onRun && gap > tolerance && gap <= sure && other + LEAST_RUN <= window.end) {
        window.next = find(block.records[PAIR * other] < tick ? tick - tolerance : tick + sure + 1);
        visitor.onRun(other, window.next, trial.reflections.length);
        steps += Math.floor((window.next - other) / RUN_PER_STEP);
        continue;
      }
      decodeHeld(other);
      if (!isProper()) continue;
      table.write(numbers, row);
      if (!momenta.isExact && !keepsMomentum()) continue;
      if (gap <= tolerance) return !isTwin || leads();
      if (gap > sure) return true;
      if (trial.takeNear()) break;
    }
    return false;
  }

  return function* (stretch: Stretch, onShare: (share: number) => void): Generator<boolean> {
    [window.side, window.next, window.end] = [stretch.from - 1, 0, 0];
    while (window.side < stretch.to) {
      const isCandidate = handOn(stretch);
      onShare(shareAt(stretch, window.side));
      yield isCandidate;
    }
    onShare(stretch.done.to);
  };
}
