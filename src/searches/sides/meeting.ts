// The two lists of a split, brought together: the shorter is held in order, and the longer is streamed past it.

import { BLOCK_SIDES, type HeldSides, heldRoom, heldSides } from './held-sides.js';
import type { Momenta } from './momenta.js';
import { CHUNK_SIDES, type ModeSet, type ModeTable, type SideList, type Sides, sideList } from './side-list.js';
import { type Split, sidesPerTotal, type Term } from './splits.js';

/** Some of the streamed sides. */
export interface Stretch {
  readonly sides: Sides;
  readonly from: number;
  readonly to: number;
}

export interface Meeting {
  readonly held: HeldSides;
  readonly heldList: SideList;
  readonly streamedList: SideList;
  /** Whether both lists have the same sides, so that each row turns up twice. */
  readonly isTwin: boolean;
  /** Yields every stretch for every block of `held`, and now and then nothing. */
  stretches(total: number): Generator<Stretch | undefined>;
}

/** The streamed terms, the held ones, and a bound on the held sides of one total. `modes` counts the plain ones. */
function rolesOf([first, second]: Split, modes: number, { mostPerPosition }: Momenta) {
  const [streamed, held] =
    sidesPerTotal(first, modes) < sidesPerTotal(second, modes) ? [second, first] : [first, second];
  return { streamed, held, mostSides: Math.max(1, sidesPerTotal(held, modes) * mostPerPosition) };
}

/** The integers that a meeting needs. */
export function meetingRoom(split: Split, modes: number, momenta: Momenta): number {
  return heldRoom(Math.min(BLOCK_SIDES, rolesOf(split, modes, momenta).mostSides));
}

export function meetingOf(
  table: ModeTable,
  split: Split,
  plain: ModeSet,
  special: ModeSet,
  memory?: Int32Array,
): Meeting {
  const modes = plain.numbers.length;
  const { streamed, held: heldTerms, mostSides } = rolesOf(split, modes, table.momenta);
  const setOf = ({ isSpecial }: Term) => (isSpecial ? special : plain);
  const [streamedList, heldList] = [streamed, heldTerms].map((terms) => sideList(table, terms, setOf));
  const isEven = streamed.length === heldTerms.length;
  const isTwin = isEven && split.flat().every(({ sign, isSpecial }) => sign === 1 && !isSpecial);
  const room = memory ?? new Int32Array(meetingRoom(split, modes, table.momenta));
  const held = heldSides(heldList, mostSides, room, isEven ? 0 : 4);

  function* stretches(total: number): Generator<Stretch | undefined> {
    const { block } = held;
    for (const isReady of held.blocks(total)) {
      if (!isReady) yield;
      else if (isTwin && block.isWhole)
        for (let from = 0; from < block.count; from += CHUNK_SIDES)
          yield { sides: block, from, to: Math.min(block.count, from + CHUNK_SIDES) };
      else for (const sides of streamedList.chunks(total)) yield { sides, from: 0, to: sides.count };
    }
  }

  return { held, heldList, streamedList, isTwin, stretches };
}
