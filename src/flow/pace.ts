/** The pace of some work over the later half or more of its time, so that a slow start is soon forgotten. */
export class Pace {
  /** All the time so far, and all that was done in it. */
  seconds = 0;
  done = 0;
  /** Two earlier states. Each time the seconds have doubled, the later takes the place of the earlier. */
  private earlier = { seconds: 0, done: 0 };
  private later = { seconds: 0, done: 0 };

  add(seconds: number, done: number): void {
    this.seconds += seconds;
    this.done += done;
    if (done <= 0 || this.seconds < 2 * this.later.seconds) return;
    [this.earlier, this.later] = [this.later, { seconds: this.seconds, done: this.done }];
  }

  /** What is done in a second. */
  get rate(): number {
    return (this.done - this.earlier.done) / (this.seconds - this.earlier.seconds) || 0;
  }

  /** Whether the work is still speeding up, as a search does that narrows with every row it finds. */
  get isRising(): boolean {
    return this.rate * this.earlier.seconds > 2 * this.earlier.done;
  }
}
