// A thread attends to signals and progress only between two steps of its work. Some steps are a million times slower
// for one problem than for another, as where a formula needs many digits, so loops end a step by the clock.

import { BREATH_MILLISECONDS } from '../config.js';

/** Reading the clock takes about as long as the quickest of those loops need for one round. */
const ROUNDS_PER_LOOK = 16;

const clock = { rounds: 0, due: 0 };

/** Whether a loop should end its step now. It is cheap to ask in every round. */
export function isBreathDue(): boolean {
  if (++clock.rounds < ROUNDS_PER_LOOK) return false;
  clock.rounds = 0;
  const now = performance.now();
  if (now < clock.due) return false;
  clock.due = now + BREATH_MILLISECONDS / 4;
  return true;
}
