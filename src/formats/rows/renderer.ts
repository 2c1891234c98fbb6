// Writes rows into chunks. Most rows come in blocks that pair one half with a run of others, and a block differs from
// the last only in a few digits of that one half. So the last block is kept, stamped with those digits and copied out.
//
// The renderer is a closure over arrays that never change, which V8 compiles into its loops at twice the speed.

import { CHUNK_BYTES, KIB } from '../../config.js';
import { NO_ROW, sifterOf } from '../../evaluation/sifter.js';
import type { RowBatch, Workspace } from '../../flow/search.js';
import type { Chunk, Drain, Outlet } from '../../flow/turns.js';
import { labelIn, RowImages, reflectionsIn } from '../../math/images.js';
import { formOf } from '../../math/mode-form.js';
import { QUARTET } from '../../math/row.js';
import { once } from '../../once.js';
import type { Point } from '../../pipeline/point.js';
import { isSifted, type Problem } from '../../problem/problem.js';
import { coordinatesOf, wavesOf } from '../../problem/process.js';
import { reachesOf } from '../../problem/reaches.js';
import { loadBatchSpeller } from './batch-speller.js';
import { encodingOf } from './encoding.js';
import { columnSpeller, OVERRUN_BYTES, sizesOf } from './spelling.js';
import { measuresOf, type RowStyle, SHARED_MEASURES } from './style.js';

/** What a pipe holds. A writer that renders so much while the reader empties the pipe never has to sleep. */
const PIPE_BYTES = 64 * KIB;
/** A block with fewer rows is spelled number by number. */
const LEAST_BLOCK_ROWS = 3;
/** Such loose rows are gathered, so that one copy moves many. */
const LOOSE_BYTES = 16 * KIB;
/** A block is copied through a view made once, whose length is rounded up to a multiple of this. */
const COPY_STEP = 256;
/** To load the speller of batches pays after so many rows. */
const ROWS_BEFORE_SPELLER = 2000;
const MOST_INTEGER = 2 ** 31 - 1;
const LOOSE_START = CHUNK_BYTES + OVERRUN_BYTES;
const PIECES_START = LOOSE_START + LOOSE_BYTES + OVERRUN_BYTES;

/** A renderer that is used alone needs only one buffer. */
export function oneBuffer(): Pick<Outlet, 'buffer' | 'drain'> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  return { buffer: () => buffer };
}

export function rowRenderer(
  style: RowStyle,
  problem: Problem,
  {
    buffer: nextBuffer,
    drain,
    hasExtras,
  }: Pick<Outlet, 'buffer' | 'drain'> & Pick<Workspace, 'hasExtras'> = oneBuffer(),
  mostHalves = 0,
) {
  const coordinates = coordinatesOf(problem);
  const stride = coordinates + 1;
  const encoding = encodingOf(style, problem);
  const named = measuresOf(style, problem);
  const [measures, areShared] = [
    Object.values(named),
    Object.keys(named).map((name) => SHARED_MEASURES.includes(name)),
  ];
  const form = formOf(problem);
  const splits = !form.isPlanar && !style.isInner;
  const reach =
    splits || form.isPlanar ? Math.max(...reachesOf(problem), ...form.branches.map(Math.abs)) : MOST_INTEGER;
  const { mostModeBytes, mostEndingBytes } = sizesOf(encoding, reach, encoding.before.length / wavesOf(problem));
  const mostRowBytes = wavesOf(problem) * mostModeBytes + mostEndingBytes;
  // The workspace holds the last block, then loose rows, then each half of the point spelled as k1, k2, k3 and k4.
  const pieceWords = Math.max(3, Math.ceil(mostModeBytes / 4));
  const pieceBytes = 4 * pieceWords;
  const buffer = new ArrayBuffer(PIECES_START + 4 * mostHalves * pieceBytes + OVERRUN_BYTES);
  const bytes = new Uint8Array(buffer);
  const words = new Int32Array(buffer);
  const view = new DataView(buffer);
  const lengths = new Uint8Array(4 * mostHalves);
  const { putNumber, putEnding } = columnSpeller(encoding, reach, view);
  const [images, columns] = [new RowImages(form, wavesOf(problem)), new Int32Array(encoding.before.length)];
  // For each partner: where its row starts in the block, times 256, plus where k3 starts in the row.
  const offsets = new Int32Array(mostHalves);
  const prefixes: Uint8Array[] = [];
  const last = { half: -1, from: 0, to: 0, label: 0, length: 0 };
  const filled = { length: 0, looseEnd: LOOSE_START, rows: 0, hasPieces: false };
  let chunk = nextBuffer();

  const pieceAt = (piece: number) => PIECES_START + piece * pieceBytes;
  const putMode = (at: number, place: number, m: number, n: number) =>
    putNumber(putNumber(at, 2 * place, m), 2 * place + 1, n);

  /** The rows that are sure to fit in the chunk. */
  const room = () => ((CHUNK_BYTES - COPY_STEP - filled.length - filled.looseEnd + LOOSE_START) / mostRowBytes) | 0;

  function flushLoose(): void {
    if (filled.looseEnd === LOOSE_START) return;
    chunk.set(bytes.subarray(LOOSE_START, filled.looseEnd), filled.length);
    filled.length += filled.looseEnd - LOOSE_START;
    filled.looseEnd = LOOSE_START;
  }

  function copyBlock(): void {
    const steps = Math.ceil(last.length / COPY_STEP);
    while (prefixes.length <= steps) prefixes.push(bytes.subarray(0, prefixes.length * COPY_STEP));
    chunk.set(prefixes[steps], filled.length);
    filled.length += last.length;
  }

  function send(to: Drain, length: number): void {
    to(chunk.subarray(0, length));
    chunk.copyWithin(0, length, filled.length);
    filled.length -= length;
  }

  /** Where the next loose row goes. */
  function looseRow(): number {
    if (filled.looseEnd + mostRowBytes > LOOSE_START + LOOSE_BYTES) flushLoose();
    return filled.looseEnd;
  }

  function putPiece(at: number, piece: number): number {
    const word = pieceAt(piece) >> 2;
    view.setInt32(at, words[word], true);
    view.setInt32(at + 4, words[word + 1], true);
    view.setInt32(at + 8, words[word + 2], true);
    if (pieceWords > 3) for (let i = 3; i < pieceWords; i++) view.setInt32(at + 4 * i, words[word + i], true);
    return at + lengths[piece];
  }

  /** k1 and k4 are the modes L of their halves; k2 and k3 are the modes R. */
  function spellPieces({ m, n, dm, dn, countWithWitnesses }: Point): void {
    for (let piece = 0; piece < 4 * countWithWitnesses; piece++) {
      // This is 0, 1, 1, 0 for the four places.
      const isRight = (piece ^ (piece >> 1)) & 1;
      const at = pieceAt(piece);
      lengths[piece] = putMode(at, piece & 3, m[piece >> 2] - isRight * dm, n[piece >> 2] - isRight * dn) - at;
    }
    filled.hasPieces = true;
  }

  function spellRow({ m, n, dm, dn }: Point, half: number, partner: number, label: number): void {
    let at = looseRow();
    for (let place = 0; place < 4; place++) {
      const isRight = (place ^ (place >> 1)) & 1;
      const which = place & 1 ? partner : half;
      at = putMode(at, place, m[which] - isRight * dm, n[which] - isRight * dn);
    }
    filled.looseEnd = putEnding(at, label);
  }

  function assemble(half: number, from: number, to: number, label: number): void {
    let at = last.length;
    for (let partner = from; partner < to; partner++) {
      const third = putPiece(putPiece(at, 4 * half), 4 * partner + 1);
      offsets[partner] = (at << 8) | (third - at);
      at = putEnding(putPiece(putPiece(third, 4 * half + 2), 4 * partner + 3), label);
    }
    last.length = at;
  }

  function repeatsLast(half: number, from: number, to: number, label: number): boolean {
    if (last.half < 0 || from !== last.from || to < last.to || label !== last.label) return false;
    const first = lengths[4 * half];
    const third = lengths[4 * half + 2];
    return first === lengths[4 * last.half] && third === lengths[4 * last.half + 2] && first >= 4 && third >= 4;
  }

  /** The offset of a word in a piece that covers the next byte in which it differs from the last block's, or −1. */
  function nextChange(half: number, place: number, from: number): number {
    const length = lengths[4 * half + place];
    const now = pieceAt(4 * half + place);
    const before = pieceAt(4 * last.half + place);
    for (let at = from; at < length; at++) if (bytes[now + at] !== bytes[before + at]) return Math.min(at, length - 4);
    return -1;
  }

  /** Writes one word of k1 and one of k3 into every row of the block. On the axes, no more ever changes. */
  function stampOne(half: number, first: number, third: number): void {
    const firstWord = view.getInt32(pieceAt(4 * half) + first, true);
    const thirdWord = view.getInt32(pieceAt(4 * half + 2) + third, true);
    const end = last.to;
    for (let partner = last.from; partner < end; partner++) {
      const row = offsets[partner] >> 8;
      const middle = row + (offsets[partner] & 255);
      view.setInt32((row + first) | 0, firstWord, true);
      view.setInt32((middle + third) | 0, thirdWord, true);
    }
  }

  function stampTwo(half: number, firstA: number, firstB: number, thirdA: number, thirdB: number): void {
    const firstWordA = view.getInt32(pieceAt(4 * half) + firstA, true);
    const firstWordB = view.getInt32(pieceAt(4 * half) + firstB, true);
    const thirdWordA = view.getInt32(pieceAt(4 * half + 2) + thirdA, true);
    const thirdWordB = view.getInt32(pieceAt(4 * half + 2) + thirdB, true);
    const end = last.to;
    for (let partner = last.from; partner < end; partner++) {
      const row = offsets[partner] >> 8;
      const middle = row + (offsets[partner] & 255);
      view.setInt32((row + firstA) | 0, firstWordA, true);
      view.setInt32((row + firstB) | 0, firstWordB, true);
      view.setInt32((middle + thirdA) | 0, thirdWordA, true);
      view.setInt32((middle + thirdB) | 0, thirdWordB, true);
    }
  }

  /** Writes the words in which this half's k1 and k3 differ from the last block's. A piece that has none rewrites its first. */
  function restamp(half: number): void {
    for (let first = nextChange(half, 0, 0), third = nextChange(half, 2, 0); first >= 0 || third >= 0; ) {
      const firstB = first < 0 ? -1 : nextChange(half, 0, first + 4);
      const thirdB = third < 0 ? -1 : nextChange(half, 2, third + 4);
      if (firstB < 0 && thirdB < 0) stampOne(half, Math.max(first, 0), Math.max(third, 0));
      else stampTwo(half, Math.max(first, 0), Math.max(firstB, 0), Math.max(third, 0), Math.max(thirdB, 0));
      first = firstB < 0 ? -1 : nextChange(half, 0, firstB + 4);
      third = thirdB < 0 ? -1 : nextChange(half, 2, thirdB + 4);
    }
  }

  /** Writes L + R′ = R + L′ for one half and each partner in [from, to), and returns the first that did not fit. */
  function block(point: Point, half: number, from: number, end: number, label: number): number {
    // A block is cut only when even an empty chunk cannot hold it.
    if (end - from > room() && filled.rows > 0) return from;
    const to = Math.min(end, from + room());
    filled.rows += to - from;
    if (!filled.hasPieces && to - from < LEAST_BLOCK_ROWS) {
      for (let partner = from; partner < to; partner++) spellRow(point, half, partner, label);
      return to;
    }
    if (!filled.hasPieces) spellPieces(point);
    const repeats = repeatsLast(half, from, to, label);
    if (repeats) restamp(half);
    else last.length = 0;
    assemble(half, repeats ? last.to : from, to, label);
    last.half = half;
    last.from = from;
    last.to = to;
    last.label = label;
    flushLoose();
    copyBlock();
    if (drain && filled.length >= PIPE_BYTES) send(drain, filled.length - (filled.length % PIPE_BYTES));
    return to;
  }

  /** The label of the row at hand, and its real columns as far as they are those of all its images. */
  const current = { label: 0, reals: measures.map(() => Number.NaN) };

  function putSingleRow(rows: Int32Array, start: number): void {
    const { label, reals } = current;
    let at = looseRow();
    if (splits) {
      for (let mode = start, end = 0; mode < start + coordinates; mode += 2)
        end = form.split(rows[mode], rows[mode + 1], columns, end);
      for (let column = 0; column < columns.length; column++) at = putNumber(at, column, columns[column]);
    } else {
      for (let column = 0; column < coordinates; column++) at = putNumber(at, column, rows[start + column]);
    }
    at = putEnding(at, label);
    for (let i = 0; i < measures.length; i++) {
      const value = Number.isNaN(reals[i]) ? measures[i](rows, start, label) : reals[i];
      if (areShared[i]) reals[i] = value;
      at = encoding.real(view, at, value);
      const after = encoding.afterReals[i];
      for (let byte = 0; byte < after.length; byte++) bytes[at++] = after[byte];
    }
    filled.looseEnd = at;
  }

  /** Writes the images of a row one by one. It returns false, and writes nothing, when the chunk is full. */
  function singleRows(rows: Int32Array, start: number, tag: number): boolean {
    const reflections = reflectionsIn(tag);
    if (room() < reflections.length) return false;
    current.label = labelIn(tag);
    for (let i = 0; i < measures.length; i++) current.reals[i] = Number.NaN;
    images.each(rows, start, reflections, putSingleRow);
    filled.rows += reflections.length;
    return true;
  }

  // A real column may need many digits, so such rows go one at a time.
  const isMeasured = measures.length > 0;
  const suitsSpeller = hasExtras && !isMeasured && (splits || form.isPlanar);
  const loadSpeller = once(() => loadBatchSpeller(problem, encoding, reach, mostRowBytes));
  let rowsBefore = 0;

  /** Writes some rows of a batch, from a place on, and returns where to go on. It writes none only if the chunk is full. */
  function someRows(rows: RowBatch, from: number): number {
    const spell = suitsSpeller && rowsBefore++ >= ROWS_BEFORE_SPELLER && loadSpeller();
    if (!spell) return singleRows(rows, from, rows[from + coordinates]) ? from + stride : from;
    flushLoose();
    const spelled = spell(rows, from, room());
    chunk.set(spelled.text, filled.length);
    filled.length += spelled.text.length;
    filled.rows += spelled.rows;
    return spelled.next;
  }

  const quartet = new Int32Array(QUARTET);

  /** Rows with real columns differ too much to be stamped, and so do those that are sifted. */
  function looseBlock(point: Point, half: number, from: number, to: number, label: number): number {
    if (to - from > room() && filled.rows > 0) return from;
    const sifter = sifterOf(problem);
    for (let partner = from; partner < to; partner++) {
      point.writeQuartet(half, partner, quartet);
      const own = sifter ? sifter.take(quartet, label) : label;
      if (own !== NO_ROW && !singleRows(quartet, 0, own)) return partner;
    }
    return to;
  }

  /** Forgets the last point, or its last image. */
  function turn(): void {
    filled.hasPieces = false;
    last.half = -1;
  }

  function take(): Chunk {
    flushLoose();
    if (drain) send(drain, filled.length);
    const taken = { bytes: chunk.subarray(0, filled.length), rows: filled.rows };
    chunk = nextBuffer();
    filled.length = 0;
    filled.rows = 0;
    return taken;
  }

  return { mostRowBytes, block: isMeasured || isSifted(problem) ? looseBlock : block, someRows, turn, take };
}

export type RowRenderer = ReturnType<typeof rowRenderer>;
