// When the next checkpoint of a store is due. They come as often as was asked, unless they would then slow the job.

/** A job has worked so many times as long as all its checkpoints have taken. That at the end of a sweep goes first. */
const PATIENCE = 40;
const PATIENCE_AT_END = 28;
/** What a disk is taken to write in a millisecond. */
const BYTES_PER_MILLISECOND = 400_000;

/** Its times are milliseconds, as `Date.now` tells them. */
export class Cadence {
  /** The size of a checkpoint, if that is large. */
  bytes = 0;
  private readonly began = Date.now();
  private last = this.began;
  private lastCost = 0;
  /** What a checkpoint usually takes, and what all have taken by that measure. */
  private cost = 0;
  private spent = 0;

  /** With 0 seconds there is a checkpoint after every unit, whatever that costs. */
  constructor(readonly seconds: number) {}

  get due(): number {
    return Math.max(this.last + 1000 * this.seconds, this.affordableAt(PATIENCE));
  }

  /** Whether the end of a sweep should be kept too. That of a job shorter than one interval never is. */
  get isDueAtEnd(): boolean {
    return Date.now() >= Math.max(this.began + 1000 * this.seconds, this.affordableAt(PATIENCE_AT_END));
  }

  /** Notes a checkpoint for which the work began to stop at some time. */
  noteTaken(since: number): void {
    this.last = Date.now();
    // The lesser of the last two counts, so that one slow moment, such as the start of a thread, puts nothing off.
    this.cost = Math.min(this.lastCost, this.last - since);
    this.lastCost = this.last - since;
    this.spent += this.nextCost;
  }

  private get nextCost(): number {
    return Math.max(this.cost, this.bytes / BYTES_PER_MILLISECOND);
  }

  private affordableAt(patience: number): number {
    return this.seconds === 0 ? 0 : this.began + patience * (this.spent + this.nextCost);
  }
}
