import { CHUNK_BYTES } from '../config.js';

/** A piece of output. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly rows: number;
  /** Whether the next chunk comes from the next thread. */
  readonly endsTurn: boolean;
  /** When present, everything before this key or unit is out, and nothing after it. */
  readonly cursor?: number;
}

/** Something that fills buffers with rows. */
export interface Filler {
  readonly length: number;
  readonly rows: number;
  open(buffer: ArrayBuffer): void;
}

/** A thread's place among those that take turns, and the buffers that came back to it. */
export interface Seat {
  readonly index: number;
  readonly count: number;
  readonly spares: ArrayBuffer[];
}

/**
 * Shares ordered output between threads without any messages between them. All walk the same work and add up the same
 * costs, so all agree where a turn ends; each renders its own turns only.
 */
export class Turns {
  private turn = 0;
  private spent = 0;
  private buffer: ArrayBuffer;

  constructor(
    private readonly seat: Seat,
    private readonly filler: Filler,
    readonly turnCost = 1,
  ) {
    this.buffer = this.refill();
  }

  get isMine(): boolean {
    return this.turn === this.seat.index;
  }

  /** Returns whether the turn is over. */
  spend(cost: number): boolean {
    this.spent += cost;
    return this.spent >= this.turnCost;
  }

  /** What is rendered so far, in the middle of a turn. */
  take(): Chunk {
    const { length, rows } = this.filler;
    const bytes = new Uint8Array(this.buffer, 0, length);
    this.buffer = this.refill();
    return { bytes, rows, endsTurn: false };
  }

  /** Ends the turn, and returns its last chunk if it was this thread's. */
  pass(cursor?: number): Chunk[] {
    const last = this.isMine ? [{ ...this.take(), endsTurn: true, cursor }] : [];
    this.turn = (this.turn + 1) % this.seat.count;
    this.spent = 0;
    return last;
  }

  private refill(): ArrayBuffer {
    const buffer = this.seat.spares.pop() ?? new ArrayBuffer(CHUNK_BYTES);
    this.filler.open(buffer);
    return buffer;
  }
}
