import { type QuartetBatch, recycle } from '../flow/batches.js';
import { type Chunk, Turns } from '../flow/turns.js';
import { type Metric, QUARTET, SHAPES, shapeOf } from '../math/quartet.js';
import type { Point } from '../problem/point.js';
import type { Problem } from '../problem/problem.js';
import { encodingOf, type RowEncoding, type RowStyle, SCALE } from './row-encoding.js';

/** The spelling of every number up to this size is kept in a table. It fits two words in every encoding. */
const TABLED = 4096;
/** Pieces are copied in whole words, which may run this far past a row. */
const OVERRUN_BYTES = 32;
/** A block with fewer rows is written number by number. */
const LEAST_BLOCK_ROWS = 3;

/** Byte strings, padded to equal numbers of words so that they can be copied without looking at their length. */
class Pieces {
  readonly words: Int32Array;
  readonly view: DataView;
  readonly lengths: Uint8Array;

  constructor(
    count: number,
    readonly stride: number,
  ) {
    this.words = new Int32Array(count * stride + OVERRUN_BYTES / 4);
    this.view = new DataView(this.words.buffer);
    this.lengths = new Uint8Array(count);
  }

  static of(strings: readonly Uint8Array[]): Pieces {
    const pieces = new Pieces(strings.length, Math.max(2, ...strings.map((bytes) => Math.ceil(bytes.length / 4))));
    strings.forEach((bytes, i) => {
      new Uint8Array(pieces.words.buffer).set(bytes, 4 * i * pieces.stride);
      pieces.lengths[i] = bytes.length;
    });
    return pieces;
  }

  copy(i: number, view: DataView, at: number): number {
    const { words } = this;
    const start = i * this.stride;
    const length = this.lengths[i];
    view.setInt32(at, words[start], true);
    view.setInt32(at + 4, words[start + 1], true);
    for (let word = 2; 4 * word < length; word++) view.setInt32(at + 4 * word, words[start + word], true);
    return at + length;
  }
}

/**
 * Writes rows into a buffer. Most rows come in blocks that pair one half with a run of others, and the next block
 * differs only in a few digits of that one half: so it is made by copying the last block and stamping those digits.
 */
export class RowRenderer {
  length = 0;
  rows = 0;
  readonly mostRowBytes: number;
  private bytes = new Uint8Array(0);
  private view = new DataView(new ArrayBuffer(0));
  private readonly before: Pieces;
  private readonly endings: Pieces;
  private readonly numbers = new Pieces(2 * TABLED + 1, 2);
  /** Four for each half: as k1, k2, k3 and k4. */
  private places: Pieces;
  private hasPlaces = false;
  /** The last block: its half, its partners, its label and where it starts. */
  private half = -1;
  private from = 0;
  private to = 0;
  private label = 0;
  private start = 0;
  /** For each partner, where k1 and k3 lie from the start of the block. */
  private firstAt = new Int32Array(0);
  private thirdAt = new Int32Array(0);

  constructor(
    private readonly encoding: RowEncoding,
    domain: { maxM: number; maxN: number },
  ) {
    const reach = Math.max(domain.maxM, domain.maxN);
    this.before = Pieces.of(encoding.before);
    this.endings = Pieces.of(encoding.endings);
    for (let value = -Math.min(reach, TABLED); value <= Math.min(reach, TABLED); value++) {
      const at = 8 * (value + TABLED);
      this.numbers.lengths[value + TABLED] = encoding.number(this.numbers.view, at, value) - at;
    }
    const numberBytes = encoding.number(new DataView(new ArrayBuffer(16)), 0, -reach - 1);
    const modeBytes = 2 * (numberBytes + Math.max(...this.before.lengths));
    this.places = new Pieces(0, Math.ceil(modeBytes / 4) + 2);
    this.mostRowBytes = 4 * modeBytes + Math.max(...this.endings.lengths);
  }

  /** The rows that are sure to fit. */
  get room(): number {
    return Math.floor((this.bytes.length - OVERRUN_BYTES - this.length) / this.mostRowBytes);
  }

  open(buffer: ArrayBuffer): void {
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
    this.length = 0;
    this.rows = 0;
    this.half = -1;
  }

  quartet(quartets: Int32Array, start: number, label: number): void {
    let at = this.length;
    for (let column = 0; column < QUARTET; column += 2) {
      at = this.putMode(this.view, at, column, quartets[start + column], quartets[start + column + 1]);
    }
    this.length = this.endings.copy(label, this.view, at);
    this.rows++;
  }

  /** Forgets the last point, or its last image. */
  turn(): void {
    this.hasPlaces = false;
    this.half = -1;
  }

  /** The rows L + R′ = R + L′ of one half with each partner in [from, to). There must be room for them. */
  block(point: Point, half: number, from: number, to: number, label: number): void {
    this.rows += to - from;
    if (!this.hasPlaces && to - from < LEAST_BLOCK_ROWS) {
      for (let partner = from; partner < to; partner++) this.spell(point, half, partner, label);
      return;
    }
    if (!this.hasPlaces) this.preparePlaces(point);
    const start = this.length;
    const repeats = this.repeatsLast(half, from, to, label);
    if (repeats) this.restamp(half);
    this.assemble(half, repeats ? this.to : from, to, label, start);
    this.half = half;
    this.from = from;
    this.to = to;
    this.label = label;
    this.start = start;
  }

  private putNumber(view: DataView, start: number, column: number, value: number): number {
    const at = this.before.copy(column, view, start);
    if (value < -TABLED || value > TABLED) return this.encoding.number(view, at, value);
    return this.numbers.copy(value + TABLED, view, at);
  }

  private putMode(view: DataView, at: number, column: number, m: number, n: number): number {
    return this.putNumber(view, this.putNumber(view, at, column, m), column + 1, n);
  }

  /** k1 and k4 are the modes L of their halves; k2 and k3 are the modes R. */
  private putPlace(view: DataView, at: number, place: number, point: Point, half: number): number {
    const isRight = place === 1 || place === 2;
    return this.putMode(
      view,
      at,
      2 * place,
      point.m[half] - (isRight ? point.dm : 0),
      point.n[half] - (isRight ? point.dn : 0),
    );
  }

  private spell(point: Point, half: number, partner: number, label: number): void {
    let at = this.length;
    for (let place = 0; place < 4; place++) at = this.putPlace(this.view, at, place, point, place & 1 ? partner : half);
    this.length = this.endings.copy(label, this.view, at);
  }

  private preparePlaces(point: Point): void {
    if (this.firstAt.length < point.m.length) {
      this.places = new Pieces(4 * point.m.length, this.places.stride);
      this.firstAt = new Int32Array(point.m.length);
      this.thirdAt = new Int32Array(point.m.length);
    }
    const { view, stride, lengths } = this.places;
    for (let piece = 0; piece < 4 * point.countWithWitnesses; piece++) {
      const at = 4 * piece * stride;
      lengths[piece] = this.putPlace(view, at, piece & 3, point, piece >> 2) - at;
    }
    this.hasPlaces = true;
  }

  private assemble(half: number, from: number, to: number, label: number, start: number): void {
    const { places, endings, view, firstAt, thirdAt } = this;
    let at = this.length;
    for (let partner = from; partner < to; partner++) {
      firstAt[partner] = at - start;
      at = places.copy(4 * half, view, at);
      at = places.copy(4 * partner + 1, view, at);
      thirdAt[partner] = at - start;
      at = places.copy(4 * half + 2, view, at);
      at = places.copy(4 * partner + 3, view, at);
      at = endings.copy(label, view, at);
    }
    this.length = at;
  }

  private repeatsLast(half: number, from: number, to: number, label: number): boolean {
    if (this.half < 0 || from !== this.from || to < this.to || label !== this.label) return false;
    const { lengths } = this.places;
    const first = lengths[4 * half];
    const third = lengths[4 * half + 2];
    return first === lengths[4 * this.half] && third === lengths[4 * this.half + 2] && first >= 4 && third >= 4;
  }

  /** Copies the last block, and rewrites the words of k1 and k3 in which the new half differs. */
  private restamp(half: number): void {
    const start = this.length;
    this.bytes.copyWithin(start, this.start, start);
    this.length += start - this.start;
    let first = this.nextChange(half, 0, 0);
    let third = this.nextChange(half, 2, 0);
    while (first >= 0 || third >= 0) {
      this.stamp(start, half, Math.max(first, 0), Math.max(third, 0));
      if (first >= 0) first = this.nextChange(half, 0, first + 4);
      if (third >= 0) third = this.nextChange(half, 2, third + 4);
    }
  }

  /** The offset of a word within the piece that covers its next changed byte, or −1. */
  private nextChange(half: number, place: number, from: number): number {
    const { view, stride, lengths } = this.places;
    const length = lengths[4 * half + place];
    const now = 4 * stride * (4 * half + place);
    const last = 4 * stride * (4 * this.half + place);
    for (let at = from; at < length; at++) {
      if (view.getUint8(now + at) !== view.getUint8(last + at)) return Math.min(at, length - 4);
    }
    return -1;
  }

  private stamp(start: number, half: number, first: number, third: number): void {
    const { view, firstAt, thirdAt, places, to } = this;
    const firstWord = places.view.getInt32(16 * places.stride * half + first, true);
    const thirdWord = places.view.getInt32(16 * places.stride * half + 8 * places.stride + third, true);
    const firstBase = start + first;
    const thirdBase = start + third;
    for (let partner = this.from; partner < to; partner++) {
      view.setInt32((firstBase + firstAt[partner]) | 0, firstWord, true);
      view.setInt32((thirdBase + thirdAt[partner]) | 0, thirdWord, true);
    }
  }
}

export function scaleLabel(metric: Metric, quartets: ArrayLike<number>, at: number): number {
  return SCALE + SHAPES.indexOf(shapeOf(metric, quartets, at));
}

/** Renders a batch of scale quartets and recycles it. Yields the chunks that fill up on the way. */
export function* renderScale(
  metric: Metric,
  quartets: QuartetBatch,
  renderer: RowRenderer,
  turns: Turns,
): Generator<Chunk> {
  for (let at = 0; at < quartets.length; at += QUARTET) {
    if (renderer.room < 1) yield turns.take();
    renderer.quartet(quartets, at, scaleLabel(metric, quartets, at));
  }
  recycle(quartets);
}

/** Renders batches of quartets of one label, or of scale quartets, in this thread alone. */
export async function* renderAlone(
  problem: Problem,
  style: RowStyle,
  batches: AsyncIterable<QuartetBatch>,
): AsyncGenerator<Chunk> {
  const seat = { index: 0, count: 1, spares: [] as ArrayBuffer[] };
  const renderer = new RowRenderer(encodingOf(style), problem);
  const turns = new Turns(seat, renderer);
  for await (const quartets of batches) {
    for (const chunk of renderScale(problem, quartets, renderer, turns)) {
      yield chunk;
      seat.spares.push(chunk.bytes.buffer as ArrayBuffer);
    }
  }
  yield turns.take();
}
