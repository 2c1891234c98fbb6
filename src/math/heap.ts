/** A binary heap of small integers, for merging sorted sequences that they name. */
export class Heap {
  constructor(
    private readonly items: Int32Array,
    public size: number,
    private readonly precedes: (a: number, b: number) => boolean,
  ) {
    for (let at = (size >> 1) - 1; at >= 0; at--) this.sink(at);
  }

  get top(): number {
    return this.items[0];
  }

  /** Restores the order after the top's sequence has moved on, or drops the top when its sequence has ended. */
  advance(ended: boolean): void {
    if (ended) this.items[0] = this.items[--this.size];
    this.sink(0);
  }

  private sink(start: number): void {
    const { items, size } = this;
    const item = items[start];
    let at = start;
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && this.precedes(items[child + 1], items[child])) child++;
      if (!this.precedes(items[child], item)) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = item;
  }
}
