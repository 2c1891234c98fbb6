// When the next checkpoint of a store is due. They come as often as was asked, unless they would then slow the job.

/** So much longer than a checkpoint takes is the work before it. A sweep may end with one more, so both stay under a twentieth. */
const PATIENCE = 40;
/** What a disk is taken to write in a millisecond, or less. */
const BYTES_PER_MILLISECOND = 200_000;

export class Cadence {
  /** The size of a checkpoint, if that is large. */
  bytes = 0;
  private readonly began = Date.now();
  private last = this.began;
  /** The milliseconds that the last two took. The lesser counts, so that one slow moment puts nothing off. */
  private costs = [0, 0];

  /** With 0 seconds there is a checkpoint after every unit, whatever that costs. */
  constructor(readonly seconds: number) {}

  /** As `Date.now` tells the time. */
  get due(): number {
    return this.last + Math.max(1000 * this.seconds, this.worthwhile);
  }

  /** Notes a checkpoint for which the work began to stop at some time. */
  noteTaken(since: number): void {
    this.last = Date.now();
    this.costs = [this.costs[1], this.last - since];
  }

  /** Whether the work since some time is worth a checkpoint at its end. That of a job shorter than one interval never is. */
  isWorthKeeping(since: number): boolean {
    return Date.now() >= Math.max(this.began + 1000 * this.seconds, since + this.worthwhile);
  }

  /** The milliseconds of work that pay for a checkpoint. */
  private get worthwhile(): number {
    if (this.seconds === 0) return 0;
    return PATIENCE * Math.max(this.bytes / BYTES_PER_MILLISECOND, Math.min(...this.costs));
  }
}
