// The two lists of a split, brought together: the shorter is held in order, and the longer is streamed past it.

import type { Range } from '../../problem/domain/domain.js';
import { filterBytes } from '../pairs/filter.js';
import { BLOCK_SIDES, heldRoom, heldSides } from './held-sides.js';
import type { Momenta } from './momenta.js';
import { CHUNK_SIDES, type ModeSet, type ModeTable, type Sides, sideList } from './side-list.js';
import { areTwins, type Split, sidesPerTotal, type Term } from './splits.js';

/** Some of the streamed sides. */
export interface Stretch {
  readonly sides: Sides;
  readonly from: number;
  readonly to: number;
  /** The shares of the total's work that are done before it and after it. */
  readonly done: Range;
}

/** The share of the total's work that is done at one side of a stretch. */
export function shareAt({ from, to, done }: Stretch, side: number): number {
  return done.from + ((side - from) / (to - from || 1)) * (done.to - done.from);
}

/** The streamed terms, the held ones, and a bound on the held sides of one total. `modes` counts the plain ones. */
function rolesOf([first, second]: Split, modes: number, { mostPerPosition }: Momenta) {
  const [streamed, held] =
    sidesPerTotal(first, modes) < sidesPerTotal(second, modes) ? [second, first] : [first, second];
  // Three modes that follow each other come in one of their six orders. Burnside's lemma bounds the sides with equal modes.
  const isOrdered = held.length === 3 && held[1].follows && held[2].follows && held[2].place === held[0].place + 2;
  const choices = isOrdered ? Math.ceil((modes * (modes + 5)) / 6) : sidesPerTotal(held, modes);
  return { streamed, held, mostSides: Math.max(1, choices * mostPerPosition) };
}

/** The integers that a meeting needs, and the extra memory with which it can filter its sides. */
export function meetingNeeds(split: Split, modes: number, momenta: Momenta): { room: number; extraBytes: number } {
  const capacity = Math.min(BLOCK_SIDES, rolesOf(split, modes, momenta).mostSides);
  return { room: heldRoom(capacity), extraBytes: areTwins(split) ? filterBytes(capacity) : 0 };
}

export function meetingOf(table: ModeTable, split: Split, plain: ModeSet, special: ModeSet, memory?: Int32Array) {
  const modes = plain.numbers.length;
  const { streamed, held: heldTerms, mostSides } = rolesOf(split, modes, table.momenta);
  const setOf = ({ isSpecial }: Term) => (isSpecial ? special : plain);
  const [streamedList, heldList] = [streamed, heldTerms].map((terms) => sideList(table, terms, setOf));
  const isEven = streamed.length === heldTerms.length;
  /** Whether both lists have the same sides, so that each row turns up twice. */
  const isTwin = areTwins(split);
  const room = memory ?? new Int32Array(meetingNeeds(split, modes, table.momenta).room);
  const held = heldSides(heldList, mostSides, room, isEven ? 0 : 4);

  /** The block is its own stream. */
  function* stretchesOfTwin(start: number): Generator<Stretch> {
    const { block } = held;
    const { count } = block;
    for (let done = 0, from = Math.floor(start * count); done < count; ) {
      const length = Math.min(CHUNK_SIDES, count - from, count - done);
      yield { sides: block, from, to: from + length, done: { from: done / count, to: (done + length) / count } };
      [done, from] = [done + length, (from + length) % count];
    }
  }

  /**
   * Yields every stretch for every block of `held`, and now and then nothing. `start` is that of a `Gauge`. Given a gap,
   * twins may leave out the sides with no other within it, and `held.seen` counts those. `onBlockEnd` is called before a block is dropped.
   */
  function* stretches(total: number, gap?: number, start = 0, onBlockEnd?: () => void): Generator<Stretch | undefined> {
    const { block } = held;
    let done = { from: 0, to: 0 };
    for (const isReady of held.blocks(total, isTwin ? gap : undefined)) {
      if (!isReady) yield;
      else if (isTwin && block.isWhole) yield* stretchesOfTwin(start);
      else {
        const before = done.to;
        for (const sides of streamedList.chunks(total)) {
          done = { from: done.to, to: before + sides.share * (block.share - before) };
          yield { sides, from: 0, to: sides.count, done };
        }
      }
      if (isReady) onBlockEnd?.();
    }
  }

  return { held, heldList, streamedList, isTwin, stretches };
}

export type Meeting = ReturnType<typeof meetingOf>;
