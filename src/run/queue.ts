import { sharedArray } from '../math/integers.js';
import type { Range } from '../problem/domain/domain.js';

/** Numbered units that threads claim in order, until none is left or a checkpoint is due. */
export interface Queue {
  readonly units: Range;
  readonly claimed: Int32Array;
  readonly deadline: number;
}

/** The deadline is a time of `Date.now`. */
export function newQueue(units: Range, deadline = Number.POSITIVE_INFINITY): Queue {
  return { units, claimed: sharedArray(Int32Array, 1), deadline };
}

export function* claim({ units, claimed, deadline }: Queue): Generator<number> {
  do {
    const unit = units.from + Atomics.add(claimed, 0, 1);
    if (unit >= units.to) return;
    yield unit;
  } while (Date.now() < deadline);
}

/** The first unit that no thread has claimed. Once all threads have returned, those before it are done. */
export function nextUnit({ units, claimed }: Queue): number {
  return Math.min(units.to, units.from + Atomics.load(claimed, 0));
}
