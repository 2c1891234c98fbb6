/** A piece of output. Its bytes last until the next chunk is asked for. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly rows: number;
  /** Whether the next chunk comes from the next thread. */
  readonly endsTurn?: boolean;
  /** When present, everything before this key or unit is out, and nothing after it. */
  readonly cursor?: number;
}

/** Takes bytes straight from a renderer, before their chunk is complete. */
export type Drain = (bytes: Uint8Array) => void;

/** Where a thread's output goes, and its place among the threads that take turns. */
export interface Outlet {
  readonly index: number;
  readonly count: number;
  /** An empty buffer for the next chunk. */
  readonly buffer: () => Uint8Array;
  readonly drain?: Drain;
}

/**
 * Shares ordered output between threads without any messages between them. All walk the same work and add up the same
 * costs, so all agree where a turn ends; each renders its own turns only.
 */
export class Turns {
  private turn = 0;
  private spent = 0;

  constructor(
    private readonly outlet: Outlet,
    private readonly filler: { take(): Chunk },
    readonly turnCost = 1,
  ) {}

  get isMine(): boolean {
    return this.turn === this.outlet.index;
  }

  /** Returns whether the turn is over. */
  spend(cost: number): boolean {
    this.spent += cost;
    return this.spent >= this.turnCost;
  }

  /** Ends the turn, and returns its last chunk if it was this thread's. */
  pass(cursor?: number): Chunk[] {
    const taken = this.isMine ? this.filler.take() : undefined;
    if (++this.turn === this.outlet.count) this.turn = 0;
    this.spent = 0;
    return taken ? [{ bytes: taken.bytes, rows: taken.rows, endsTurn: true, cursor }] : [];
  }
}
