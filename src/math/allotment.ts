// A fixed amount of memory that is dealt out from its start. Only the pages that are written become resident, and nothing
// waits for the garbage collector, so what is dealt out is all that is used.

export type View<T> = {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
};

/** The allotment asks for leave to grow by at least so much at a time, once it is no longer tiny. */
const STEP_BYTES = 2 ** 19;

export class OutOfRoom extends Error {
  /** The bytes that the step which failed would have needed in all, if they are known. */
  constructor(readonly bytes?: number) {
    super('out of room');
  }
}

export class Allotment {
  /** The bytes that are dealt out. Setting this to an earlier value takes back all that came after. */
  used = 0;
  private readonly buffer: ArrayBuffer;

  /** The bytes that may have been written. */
  private granted = 0;

  /** `mayGrow` has the last word on whether so many more bytes may become resident. */
  constructor(
    bytes: number,
    private readonly mayGrow: (bytes: number) => boolean,
  ) {
    this.buffer = new ArrayBuffer(8 * Math.floor(Math.max(0, bytes) / 8));
  }

  /** Whether so many bytes may be written after those that are dealt out. */
  allows(bytes: number): boolean {
    const end = this.used + bytes;
    if (end <= this.granted) return true;
    const wanted = Math.min(this.buffer.byteLength, end + STEP_BYTES);
    if (end > wanted || (wanted > 2 * STEP_BYTES && !this.mayGrow(wanted - this.granted))) return false;
    this.granted = wanted;
    return true;
  }

  /** Deals out some bytes as they are, and returns where they start. */
  claim(bytes: number): number {
    const [start, end] = [this.used, this.used + 8 * Math.ceil(bytes / 8)];
    if (!this.allows(end - start)) throw new OutOfRoom(end);
    this.used = end;
    return start;
  }

  zeros<T extends Int32Array | Float64Array>(Type: View<T>, length: number): T {
    return new Type(this.buffer, this.claim(length * Type.BYTES_PER_ELEMENT), length).fill(0) as T;
  }

  /** All that is left. Whoever fills it asks first what is allowed, and claims afterwards what must stay. */
  rest(): Int32Array {
    return new Int32Array(this.buffer, this.used);
  }
}
