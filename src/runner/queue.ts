import { sharedArray } from '../flow/memory.js';
import type { Range } from '../problem/domain.js';

/** Numbered tasks that lanes claim in order, until none is left or a checkpoint is due. */
export interface Queue {
  readonly tasks: Range;
  readonly claimed: Int32Array;
  readonly deadline: number;
}

export function newQueue(tasks: Range, seconds = Number.POSITIVE_INFINITY): Queue {
  return { tasks, claimed: sharedArray(Int32Array, 1), deadline: Date.now() + 1000 * seconds };
}

export function* claim({ tasks, claimed, deadline }: Queue): Generator<number> {
  do {
    const task = tasks.from + Atomics.add(claimed, 0, 1);
    if (task >= tasks.to) return;
    yield task;
  } while (Date.now() < deadline);
}

/** The first task that no lane has claimed. Once all lanes have returned, those before it are done. */
export function nextTask({ tasks, claimed }: Queue): number {
  return Math.min(tasks.to, tasks.from + Atomics.load(claimed, 0));
}
